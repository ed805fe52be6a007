//! The [`Workbench`]: the open project, its undo history, and the check that follows every change.
//!
//! No method here waits for a check, a save or a reload. Each of those is started as a [`Task`],
//! and the UI takes in its result later by calling the matching `poll_` method.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::civil::Date;

use super::file_watcher::FileWatcher;
use super::orders::ProjectOrders;
use super::recovery::{AbandonedEdits, Recovery};
use super::reload::{Reload, ReloadOutcome};
use super::saving::{RunningSave, SaveDestination};
use super::task::{Task, Wake};
use crate::advice::effect::Effect;
use crate::check::{Analysis, Control, Narrowing, Settings, narrow_analysis};
use crate::document::{Document, Saved};
use crate::model::{Edit, EditAction, EntryId, Problem, Project};
use crate::project_file::SaveError;
use crate::queries::release::ProofLog;
use crate::report::text::action::describe_edit;
use crate::sat::{SolveResult, Undecided};

/// How long to wait before reading a file that has changed. Programs write a file in several steps,
/// and the first of them already notifies the watcher.
const RELOAD_DELAY: Duration = Duration::from_millis(80);

/// An open project that is kept checked while it is edited.
pub struct Workbench {
    document: Document,
    /// The project with all edits, saved or not.
    project: Project,
    /// The project as its files have it.
    saved: Project,
    has_unsaved_edits: bool,
    undo_stack: Vec<Edit>,
    redo_stack: Vec<Edit>,
    settings: Settings,
    opening_date: Date,
    proofs: ProofLog,
    narrowing: Narrowing,
    /// The number of threads that each task may use.
    jobs: usize,
    wake: Wake,
    /// The check of the project as it is now, until its result has become `last_check`. A check
    /// that ends undecided stays here, so `last_check` then remains out of date.
    pending_check: Option<Task<Arc<FinishedCheck>>>,
    last_check: Option<Arc<FinishedCheck>>,
    recovery: Recovery,
    running_save: Option<RunningSave>,
    watcher: FileWatcher,
    orders: ProjectOrders,
    /// Reads the changed files and merges them with the project as it is now.
    pending_reload: Option<Task<Result<Option<Reload>, String>>>,
}

/// A check that has run to its end.
pub struct FinishedCheck {
    pub analysis: Arc<Analysis>,
    /// The comparison with the finished check before this one, unless this is the first.
    pub since_previous: Option<SincePreviousCheck>,
    pub duration: Duration,
}

/// What has happened to the findings between two finished checks.
pub struct SincePreviousCheck {
    /// The project as the earlier check saw it.
    pub earlier_project: Project,
    pub effect: Effect,
}

/// How far the check of the project as it is now has come.
pub enum CheckStatus<'a> {
    /// It has finished, so the last findings are up to date.
    Current,
    /// It is running. `total` is 0 while it still checks the rules.
    Checking { done: usize, total: usize },
    /// It has ended without an answer.
    Undecided(&'a Undecided),
}

impl Workbench {
    /// Opens the document and starts its first check.
    pub fn new(document: Document, settings: Settings, jobs: usize, wake: Wake) -> Self {
        let project = document.project().clone();
        let mut workbench = Self {
            watcher: FileWatcher::new(&document, &wake),
            orders: ProjectOrders::default(),
            pending_reload: None,
            running_save: None,
            recovery: Recovery::default(),
            narrowing: Narrowing::default(),
            document,
            saved: project.clone(),
            project,
            has_unsaved_edits: false,
            undo_stack: Vec::new(),
            redo_stack: Vec::new(),
            settings,
            opening_date: settings.date,
            proofs: ProofLog::default(),
            jobs,
            wake,
            pending_check: None,
            last_check: None,
        };
        workbench.start_check();
        workbench
    }

    /// Returns the project with all edits, saved or not.
    pub fn project(&self) -> &Project {
        &self.project
    }

    /// Returns the project as its files have it.
    pub fn saved(&self) -> &Project {
        &self.saved
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn orders(&self) -> ProjectOrders {
        self.orders.at(self.document.order_paths())
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Returns the date with which the workbench was opened. A release starts from that, so that
    /// looking at a later date skips no error before it.
    pub fn opening_date(&self) -> Date {
        self.opening_date
    }

    pub fn proofs(&self) -> &ProofLog {
        &self.proofs
    }

    pub fn narrowing(&self) -> &Narrowing {
        &self.narrowing
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.has_unsaved_edits
    }

    // Editing

    /// Applies an edit, which must have been made for the project as it is now.
    pub fn apply(&mut self, edit: Edit) {
        if !edit.is_empty() {
            self.change_project(&edit);
            self.undo_stack.push(edit);
            self.redo_stack.clear();
        }
    }

    /// Returns the entries of the last few edits, the latest first. A slip is likeliest among them.
    pub fn edited_lately(&self) -> Vec<EntryId> {
        const MAX_EDITS: usize = 8;
        let edits = self.undo_stack.iter().rev().take(MAX_EDITS);
        // Confirming a gap is meant to bring a finding, so taking it back is no repair.
        let is_suspect = |edit: &&Edit| !matches!(edit.action, EditAction::ConfirmGap { .. });
        edits
            .filter(is_suspect)
            .filter_map(|edit| edit.subject)
            .collect()
    }

    /// Takes back the last edit and returns it, if there is one.
    pub fn undo(&mut self) -> Option<&Edit> {
        let edit = self.undo_stack.pop()?;
        self.change_project(&edit.inverse());
        self.redo_stack.push(edit);
        self.redo_stack.last()
    }

    /// Applies the edit that was last undone and returns it, if there is one.
    pub fn redo(&mut self) -> Option<&Edit> {
        let edit = self.redo_stack.pop()?;
        self.change_project(&edit);
        self.undo_stack.push(edit);
        self.undo_stack.last()
    }

    /// Changes the project without touching the undo history, and starts to check it again.
    fn change_project(&mut self, edit: &Edit) {
        self.restart_pending_reload();
        self.project = self.project.after(edit);
        self.has_unsaved_edits = !self.project.is_same_as(&self.saved);
        self.start_check();
        self.update_journal();
    }

    // Checking

    pub fn set_narrowing(&mut self, narrowing: Narrowing) {
        self.narrowing = narrowing;
        self.start_check();
    }

    pub fn set_date(&mut self, date: Date) {
        self.settings.date = date;
        self.start_check();
    }

    /// Starts a check of the project as it is now, in place of any that is running.
    pub fn start_check(&mut self) {
        if let Some(selection) = self.narrowing.selection
            && !self.project.selections.contains(selection)
        {
            self.narrowing.selection = None;
        }
        let project = self.project.clone();
        let settings = self.settings;
        let narrowing = self.narrowing.clone();
        let earlier = self.last_check().map(|check| check.analysis.clone());
        let started = Instant::now();
        self.pending_check = Some(self.start(move |control| {
            let analysis = Analysis::run(&project, settings, earlier.as_deref(), control)?;
            let analysis = narrow_analysis(analysis, &narrowing, control)?;
            let since_previous = earlier.map(|earlier| SincePreviousCheck {
                earlier_project: earlier.project().clone(),
                effect: Effect::between(&earlier, &analysis),
            });
            Ok(Arc::new(FinishedCheck {
                analysis: Arc::new(analysis),
                since_previous,
                duration: started.elapsed(),
            }))
        }));
    }

    pub fn cancel_check(&self) {
        if let Some(task) = &self.pending_check {
            task.cancel();
        }
    }

    /// Takes in a check that has just finished. Returns whether there was one.
    pub fn poll_check(&mut self) -> bool {
        let Some(task) = &mut self.pending_check else {
            return false;
        };
        task.poll();
        let Some(check) = task.value().cloned() else {
            return false;
        };
        self.last_check = Some(check);
        self.pending_check = None;
        true
    }

    /// Returns the last finished check, which may be of an earlier state of the project.
    pub fn last_check(&self) -> Option<&FinishedCheck> {
        self.last_check.as_deref()
    }

    /// Returns the analysis of the project as it is now, once its check has finished.
    pub fn current_analysis(&self) -> Option<&Arc<Analysis>> {
        if self.pending_check.is_some() {
            return None;
        }
        self.last_check().map(|check| &check.analysis)
    }

    pub fn check_status(&self) -> CheckStatus<'_> {
        let Some(task) = &self.pending_check else {
            return CheckStatus::Current;
        };
        if let Some(Err(why)) = task.result() {
            return CheckStatus::Undecided(why);
        }
        let (done, total) = task.progress();
        CheckStatus::Checking { done, total }
    }

    // Other background work

    /// Runs `work` in the background.
    pub fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Control) -> SolveResult<T> + Send + 'static,
    ) -> Task<T> {
        Task::start(Control::with_jobs(self.jobs), self.wake.clone(), work)
    }

    /// Runs `query` on the current analysis in the background. Returns `None`, and starts nothing,
    /// while there is no current analysis.
    pub fn ask<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Analysis, &Control) -> SolveResult<T> + Send + 'static,
    ) -> Option<Task<T>> {
        let analysis = self.current_analysis()?.clone();
        Some(self.start(move |control| query(&analysis, control)))
    }

    /// Returns whether all tasks have ended. Each task holds a reference to `wake` until it ends.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        Arc::strong_count(&self.wake) == 1
    }

    // Recovering unsaved edits

    /// Keeps a journal of the unsaved edits in this folder from now on.
    pub fn keep_journal_in(&mut self, folder: PathBuf) {
        self.recovery = Recovery::new(folder, &self.document.identity());
    }

    fn update_journal(&mut self) {
        self.recovery
            .update_journal(&self.document.identity(), &self.saved, &self.project);
    }

    /// Removes the journal, for a user who quits and does not want to save.
    pub fn remove_journal(&mut self) {
        self.recovery.remove_journal();
    }

    /// Returns why the journal could not be written. The unsaved edits would then be lost in a
    /// crash.
    pub fn journal_failure(&self) -> Option<&str> {
        self.recovery.failure.as_deref()
    }

    /// Returns the edits that an earlier run left unsaved, or why they cannot be restored.
    pub fn abandoned_edits(&mut self) -> Option<Result<AbandonedEdits, Problem>> {
        self.recovery.abandoned_edits(&self.project)
    }

    /// Removes the journal of the earlier run. It stays if this run's journal could not be written,
    /// because it may then be the only copy of edits that have just been restored.
    pub fn discard_abandoned_edits(&mut self) {
        if self.recovery.failure.is_none() {
            self.recovery.discard_abandoned_edits();
        }
    }

    // Saving and reloading

    /// Starts to save the project as it is now. No other save may be running.
    pub fn start_saving(&mut self, destination: SaveDestination) {
        debug_assert!(self.running_save.is_none());
        self.restart_pending_reload();
        let document = self.document.clone();
        let project = self.project.clone();
        let task = self.start(move |_| Ok(destination.save(document, &project)));
        self.running_save = Some(RunningSave::new(self.project.clone(), task));
    }

    /// Takes in a save that has just ended, and returns its result.
    pub fn poll_save(&mut self) -> Option<Result<Saved, SaveError>> {
        let result = self.running_save.as_mut()?.poll()?;
        let written = self.running_save.take()?.project.clone();
        let (document, saved) = match result {
            Ok(success) => success,
            Err(error) => return Some(Err(error)),
        };
        let has_moved = document.identity() != self.document.identity();
        self.document = document;
        self.saved = written;
        self.has_unsaved_edits = !self.project.is_same_as(&self.saved);
        if has_moved {
            self.watcher = FileWatcher::new(&self.document, &self.wake);
            self.recovery.remove_journal();
        }
        self.update_journal();
        Some(Ok(saved))
    }

    /// Takes in a change of the files on disk. Returns what came of it, once that is known.
    pub fn poll_disk(&mut self) -> Option<ReloadOutcome> {
        // Our own save would look like someone else's change.
        if self.running_save.is_some() {
            return None;
        }
        if self.watcher.take_change() {
            self.start_reload();
        }
        let task = self.pending_reload.take_if(Task::poll)?;
        match task.value()?.clone() {
            Ok(Some(reload)) => Some(ReloadOutcome::Reloaded(self.apply_reload(reload))),
            Ok(None) => None,
            Err(why) => Some(ReloadOutcome::NotReloaded(why)),
        }
    }

    fn start_reload(&mut self) {
        let document = self.document.clone();
        let saved = self.saved.clone();
        let project = self.project.clone();
        self.pending_reload = Some(self.start(move |control| {
            std::thread::sleep(RELOAD_DELAY);
            control.stop.check()?;
            Ok(Reload::prepare(&document, &saved, &project))
        }));
    }

    /// Drops a reload that is being prepared for a state that is about to change. The next call of
    /// [`Self::poll_disk`] starts it again.
    fn restart_pending_reload(&mut self) {
        if self.pending_reload.take().is_some() {
            self.watcher.mark_changed();
        }
    }

    /// Applies a reload, if possible as an edit that can be undone. Returns a message for the user.
    fn apply_reload(&mut self, Reload { document, edit }: Reload) -> String {
        let mut message = describe_edit(&edit);
        let has_same_files = self.document.has_same_files_as(&document);
        self.saved = document.project().clone();
        self.document = document;
        self.change_project(&edit);
        self.redo_stack.clear();
        if !has_same_files {
            // Earlier states do not fit the files as they are now.
            self.undo_stack.clear();
            message += "; its includes or notation differ, so there is no undo";
            self.watcher = FileWatcher::new(&self.document, &self.wake);
        } else if !edit.is_empty() {
            self.undo_stack.push(edit);
        }
        message
    }
}
