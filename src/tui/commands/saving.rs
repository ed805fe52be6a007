//! Saving and quitting, with the questions that keep edits from being lost.

use crate::document::{OnConflict, Saved};
use crate::project_file::SaveError;
use crate::report::prose::{Para, Role};
use crate::report::text::import;
use crate::tui::app::App;
use crate::tui::popups::{self, Action, Question, SaveRequest};
use crate::util::text::listed;
use crate::workbench::Destination;

/// Where a save has got to. There is one at a time.
#[derive(Default)]
pub struct Saves {
    running: Option<SaveRequest>,
    /// It was asked for while another was running.
    next: Option<SaveRequest>,
    /// It waits until no popup is open, since typing there must not answer its question.
    failed: Option<(SaveRequest, SaveError)>,
}

impl Saves {
    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }
}

impl App {
    pub fn save(&mut self, request: SaveRequest) {
        if self.saves.is_running() {
            self.saves.next = Some(request);
            return;
        }
        let destination = request.path.clone().map_or(
            Destination::OwnFiles(request.on_conflict),
            Destination::NewFile,
        );
        if request.path.is_none() && !self.state.bench.document().has_files() {
            return self.open(popups::save_as(&self.state.bench, request, None));
        }
        self.state.bench.start_saving(destination);
        self.saves.running = Some(request);
    }

    pub fn follow_save(&mut self) {
        if let Some((result, request)) = self
            .state
            .bench
            .poll_save()
            .and_then(|result| Some((result, self.saves.running.take()?)))
        {
            let next = self.saves.next.take();
            match result {
                Ok(saved) => self.report_saved(&saved, request.then_quit, next),
                Err(error) => self.saves.failed = Some((request, error)),
            }
        }
        if let Some((request, error)) = self.saves.failed.take_if(|_| self.popups.is_empty()) {
            self.report_not_saved(request, error);
        }
    }

    fn report_saved(&mut self, saved: &Saved, then_quit: bool, next: Option<SaveRequest>) {
        self.status = report(saved);
        // A check that is still running must not replace the word that it was saved.
        if let Some(done) = &mut self.unreported {
            *done = format!("Saved. {done}");
        }
        self.state
            .changes
            .outdate(crate::tui::views::changes::UNSAVED);
        match next {
            Some(next) => self.save(SaveRequest {
                then_quit: then_quit || next.then_quit,
                ..next
            }),
            None if then_quit => self.ask_to_quit(),
            None => {}
        }
    }

    fn report_not_saved(&mut self, request: SaveRequest, error: SaveError) {
        if request.path.is_some() {
            return self.open(popups::save_as(
                &self.state.bench,
                request,
                Some(error.to_string()),
            ));
        }
        let mut question =
            Question::new("Not saved", format!("{error}. Your edits are still here."));
        if let SaveError::ChangedOnDisk(_) = error {
            let anyway = SaveRequest {
                on_conflict: OnConflict::KeepTheirsAside,
                ..request.clone()
            };
            question = question.answer(
                'o',
                "Save mine, and keep theirs beside it as a .theirs file",
                Action::Save(anyway),
            );
        }
        let elsewhere = Action::Open(Box::new(popups::save_as(&self.state.bench, request, None)));
        self.open(question.answer('a', "Save under another name", elsewhere));
    }

    pub fn offer_to_save_import(&mut self) {
        let bench = &self.state.bench;
        let Some(notes) = bench.document().import_notes() else {
            return;
        };
        let text = format!(
            "The sources have {}. They are never changed; edits need a project file.",
            import::contents(bench.project())
        );
        let question = Question::new("Imported", text).with_details(import::notes(notes));
        self.open(
            question
                .answer(
                    's',
                    "Save them as a project",
                    Action::Save(SaveRequest::default()),
                )
                .on_escape("Just look"),
        );
    }

    pub fn offer_abandoned_edits(&mut self) {
        let start = "Left unsaved last time";
        let question = match self.state.bench.abandoned_edits() {
            None => return,
            Some(Err(problem)) => {
                Question::new("Unsaved edits", format!("{start}, but {problem}."))
            }
            Some(Ok(left)) => {
                let overrules =
                    |clash| Para::of(Role::Warning, "overrules ").hanging().plain(clash);
                let restore = if left.clashes.is_empty() {
                    "Restore them"
                } else {
                    "Restore them over the newer changes in the file"
                };
                Question::new("Unsaved edits", format!("{start}: {}.", left.gist))
                    .with_details(left.clashes.iter().map(overrules).collect())
                    .answer('r', restore, Action::Restore(Some(left.edit)))
            }
        };
        self.open(
            question
                .answer('d', "Discard them", Action::Restore(None))
                .on_escape("Ask again next time"),
        );
    }

    pub fn ask_to_quit(&mut self) {
        if let Some(running) = &mut self.saves.running {
            running.then_quit = true;
            return;
        }
        if !self.state.bench.has_unsaved_edits() {
            self.quit = true;
            return;
        }
        let save = Action::Save(SaveRequest {
            then_quit: true,
            ..SaveRequest::default()
        });
        let question = Question::new("Quit", "There are unsaved edits. Save them first?".into());
        self.open(question.answer('y', "Save and quit", save).answer(
            'n',
            "Quit without saving",
            Action::Quit,
        ));
    }
}

fn report(saved: &Saved) -> Para {
    let names = |paths: &[std::path::PathBuf]| {
        listed(
            paths
                .iter()
                .filter_map(|path| path.file_name())
                .map(|name| name.to_string_lossy()),
            4,
        )
    };
    match (saved.written.as_slice(), saved.kept_aside.as_slice()) {
        ([], _) => Para::of(Role::Plain, "Nothing to save."),
        (written, []) => Para::of(Role::Good, format!("Saved {}", names(written))),
        (written, aside) => Para::of(
            Role::Good,
            format!("Saved {}; theirs is in {}", names(written), names(aside)),
        ),
    }
}
