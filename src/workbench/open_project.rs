//! The open project and all that keeps it checked.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::civil::Date;

use super::recovery::{Abandoned, Recovery};
use super::reload::{DiskNews, Reload, Watch};
use super::saving::{Destination, Saving};
use super::task::{Task, Wake};
use crate::advice::effect::Effect;
use crate::check::{Analysis, Control, Narrowing, Settings, narrow_analysis};
use crate::document::{Document, Saved};
use crate::model::{Edit, Problem, Project};
use crate::project_file::SaveError;
use crate::sat::{SolveResult, Undecided};

/// Programs write a file in steps, and the first of them already wakes us.
const WRITING_TIME: Duration = Duration::from_millis(80);

pub struct Workbench {
    document: Document,
    project: Project,
    saved: Project,
    unsaved: bool,
    done: Vec<Edit>,
    undone: Vec<Edit>,
    settings: Settings,
    narrowing: Narrowing,
    jobs: usize,
    wake: Wake,
    /// The check of the project as it is now; `None` once that has become `checked`.
    checking: Option<Task<Arc<Checked>>>,
    checked: Option<Arc<Checked>>,
    recovery: Recovery,
    saving: Option<Saving>,
    watch: Watch,
    /// A look at the files on disk, for the project as it is now.
    rereading: Option<Task<Result<Option<Reload>, String>>>,
}

/// A finished check.
pub struct Checked {
    pub analysis: Arc<Analysis>,
    /// The project of the check before, and what has happened to its findings.
    pub since: Option<(Project, Effect)>,
    pub took: Duration,
}

/// How the last finished check relates to the project as it is now.
pub enum Freshness<'a> {
    Current,
    Checking { done: usize, total: usize },
    Undecided(&'a Undecided),
}

impl Workbench {
    pub fn new(document: Document, settings: Settings, jobs: usize, wake: Wake) -> Self {
        let project = document.project().clone();
        let mut bench = Self {
            watch: Watch::new(&document, &wake),
            rereading: None,
            saving: None,
            recovery: Recovery::default(),
            narrowing: Narrowing::default(),
            document,
            saved: project.clone(),
            project,
            unsaved: false,
            done: Vec::new(),
            undone: Vec::new(),
            settings,
            jobs,
            wake,
            checking: None,
            checked: None,
        };
        bench.check();
        bench
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// The project as its files have it.
    pub fn saved(&self) -> &Project {
        &self.saved
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.unsaved
    }

    /// The last finished check, which may be of an earlier state.
    pub fn checked(&self) -> Option<&Checked> {
        self.checked.as_deref()
    }

    /// The check of the project as it is now, once there is one.
    pub fn current(&self) -> Option<&Arc<Analysis>> {
        self.checked()
            .filter(|_| self.checking.is_none())
            .map(|checked| &checked.analysis)
    }

    pub fn freshness(&self) -> Freshness<'_> {
        let Some(task) = &self.checking else {
            return Freshness::Current;
        };
        match (task.result(), task.progress()) {
            (Some(Err(why)), _) => Freshness::Undecided(why),
            (_, (done, total)) => Freshness::Checking { done, total },
        }
    }

    /// `edit` must have been drafted on the project as it is now.
    pub fn apply(&mut self, edit: Edit) {
        if !edit.is_empty() {
            self.change(&edit);
            self.done.push(edit);
            self.undone.clear();
        }
    }

    pub fn undo(&mut self) -> Option<&Edit> {
        let edit = self.done.pop()?;
        self.change(&edit.inverse());
        self.undone.push(edit);
        self.undone.last()
    }

    pub fn redo(&mut self) -> Option<&Edit> {
        let edit = self.undone.pop()?;
        self.change(&edit);
        self.done.push(edit);
        self.done.last()
    }

    fn change(&mut self, edit: &Edit) {
        self.look_at_disk_again();
        self.project = self.project.after(edit);
        self.unsaved = !self.project.is_same_as(&self.saved);
        self.check();
        self.recovery
            .note(&self.document.identity(), &self.saved, &self.project);
    }

    /// From now on, unsaved edits are kept in this folder.
    pub fn keep_edits_in(&mut self, folder: PathBuf) {
        self.recovery = Recovery::new(folder, &self.document.identity());
    }

    pub fn abandoned_edits(&mut self) -> Option<Result<Abandoned, Problem>> {
        self.recovery.offer(&self.project)
    }

    /// They stay if the edits that are unsaved now could not be kept in their place.
    pub fn discard_abandoned_edits(&mut self) {
        if self.recovery.failure.is_none() {
            self.recovery.discard_offer();
        }
    }

    /// Why unsaved edits would not outlive a crash, if they would not.
    pub fn recovery_failure(&self) -> Option<&str> {
        self.recovery.failure.as_deref()
    }

    /// For quitting without saving, on purpose.
    pub fn give_up_edits(&mut self) {
        self.recovery.forget();
    }

    pub fn narrowing(&self) -> &Narrowing {
        &self.narrowing
    }

    pub fn set_narrowing(&mut self, narrowing: Narrowing) {
        self.narrowing = narrowing;
        self.check();
    }

    pub fn set_date(&mut self, date: Date) {
        self.settings.date = date;
        self.check();
    }

    /// Starts to save the project as it is now. No other save may be under way.
    pub fn start_saving(&mut self, destination: Destination) {
        debug_assert!(self.saving.is_none());
        self.look_at_disk_again();
        self.saving = Some(Saving::start(self, destination));
    }

    /// Takes in a save that has just ended.
    pub fn poll_save(&mut self) -> Option<Result<Saved, SaveError>> {
        let result = self.saving.as_mut()?.poll()?;
        let written = self.saving.take()?.project.clone();
        Some(result.map(|(document, saved)| {
            let has_moved = document.identity() != self.document.identity();
            (self.document, self.saved) = (document, written);
            self.unsaved = !self.project.is_same_as(&self.saved);
            if has_moved {
                self.watch = Watch::new(&self.document, &self.wake);
                self.recovery.forget();
            }
            self.recovery
                .note(&self.document.identity(), &self.saved, &self.project);
            saved
        }))
    }

    fn look_at_disk_again(&mut self) {
        if self.rereading.take().is_some() {
            self.watch.stir();
        }
    }

    /// Takes in a change of the files on disk, as an edit that can be undone.
    pub fn poll_disk(&mut self) -> Option<DiskNews> {
        // Our own save would look like someone else's change.
        if self.saving.is_some() {
            return None;
        }
        if self.watch.take() {
            let (document, saved, project) = (
                self.document.clone(),
                self.saved.clone(),
                self.project.clone(),
            );
            self.rereading = Some(self.start(move |control| {
                std::thread::sleep(WRITING_TIME);
                control
                    .stop
                    .check()
                    .map(|()| Reload::prepare(&document, &saved, &project))
            }));
        }
        let task = self.rereading.take_if(Task::poll)?;
        let Reload { document, edit } = match task.value()?.clone() {
            Ok(reload) => reload?,
            Err(why) => return Some(DiskNews::Kept(why)),
        };
        let (mut news, same_files) = (
            edit.description.clone(),
            self.document.has_frame_of(&document),
        );
        (self.saved, self.document) = (document.project().clone(), document);
        self.change(&edit);
        self.undone.clear();
        if same_files {
            self.done.extend((!edit.is_empty()).then_some(edit));
        } else {
            // Earlier states do not fit the files as they are now.
            self.done.clear();
            news += "; its includes or notation differ, so there is no undo";
            self.watch = Watch::new(&self.document, &self.wake);
        }
        Some(DiskNews::Reloaded(news))
    }

    /// Starts a check of the project as it is now, in place of any that is running.
    pub fn check(&mut self) {
        self.narrowing
            .selection
            .take_if(|&mut id| !self.project.selections.contains(id));
        let (project, settings, narrowing) =
            (self.project.clone(), self.settings, self.narrowing.clone());
        let earlier = self.checked().map(|checked| checked.analysis.clone());
        let started = Instant::now();
        self.checking = Some(self.start(move |control| {
            let analysis = narrow_analysis(
                Analysis::run(&project, settings, earlier.as_deref(), control)?,
                &narrowing,
                control,
            )?;
            let since = earlier.map(|earlier| {
                (
                    earlier.project().clone(),
                    Effect::between(&earlier, &analysis),
                )
            });
            Ok(Arc::new(Checked {
                analysis: Arc::new(analysis),
                since,
                took: started.elapsed(),
            }))
        }));
    }

    /// Whether every task has ended: each holds the waker until then.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        Arc::strong_count(&self.wake) == 1
    }

    pub fn cancel_check(&self) {
        self.checking.iter().for_each(Task::cancel);
    }

    /// Takes in a check that has just finished, and says so.
    pub fn poll(&mut self) -> bool {
        let Some(task) = &mut self.checking else {
            return false;
        };
        task.poll();
        let Some(checked) = task.value().cloned() else {
            return false;
        };
        (self.checked, self.checking) = (Some(checked), None);
        true
    }

    pub fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Control) -> SolveResult<T> + Send + 'static,
    ) -> Task<T> {
        Task::start(Control::with_jobs(self.jobs), self.wake.clone(), work)
    }

    /// Asks something of the current check; `None` while there is none.
    pub fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Analysis, &Control) -> SolveResult<T> + Send + 'static,
    ) -> Option<Task<T>> {
        let analysis = self.current()?.clone();
        Some(self.start(move |control| question(&analysis, control)))
    }
}
