//! Asks what to write into which file, and waits while that is done.

use std::path::{Path, PathBuf};

use ratatui::Frame;
use ratatui::layout::Rect;

use super::form::{Form, Line};
use crate::model::{Problem, Shape, TypeId, TypeSet};
use crate::report::prose::{Para, Role, wrap};
use crate::tui::keys::chord::Chord;
use crate::tui::popups::question::Question;
use crate::tui::popups::{Action, FRAME_WIDTH, Popup, Reaction, floating};
use crate::tui::theme;
use crate::tui::widgets::field::complaint;
use crate::workbench::{Completed, Contents, Sending, Task, Workbench};

const FINDINGS: &str = "the findings";
const PROJECT: &str = "the project as tables";
const UNSAVED_EDITS: &str = "the unsaved edits";
const PARTS_LIST: &str = "the vehicle's parts list";

/// With `is_of_vehicle`, the form starts at the parts list.
pub fn send(
    bench: &Workbench,
    product_type: Option<TypeId>,
    vehicle: Option<Completed>,
    is_of_vehicle: bool,
) -> Form {
    let (ending, contents) = if is_of_vehicle {
        ("parts.xlsx", PARTS_LIST)
    } else {
        ("html", FINDINGS)
    };
    let path = bench.document().main_path().with_extension(ending);
    let lines = [
        Line::new(
            "file",
            "Its ending says which format: .html, .xlsx, .csv, or .xml for JUnit.",
            Shape::Text,
            path.display().to_string(),
        ),
        Line::new(
            "contents",
            "All but the findings go into a spreadsheet.",
            Shape::Choice(vec![FINDINGS, PROJECT, UNSAVED_EDITS, PARTS_LIST]),
            contents.into(),
        ),
    ];
    Form::of(
        Para::of(Role::Strong, "Write a report"),
        lines,
        move |[file, contents], _| {
            let contents = match contents.field.text() {
                PROJECT => Contents::Project,
                UNSAVED_EDITS => Contents::UnsavedEdits,
                PARTS_LIST => Contents::PartsList(vehicle.clone().ok_or_else(|| {
                    Problem::new("the vehicle has open options; C in the Vehicle view completes it")
                })?),
                _ => Contents::Findings,
            };
            let sending = Sending::new(contents, Path::new(file.field.text().trim()))?;
            let question = sending.path.exists().then(|| {
                Question::new(
                    "Replace it?",
                    format!("{} exists already.", sending.path.display()),
                )
            });
            let write = Action::Open(Box::new(Writing {
                sending,
                types: product_type.map(TypeSet::only),
                task: None,
            }));
            Ok(match question {
                Some(question) => Action::Open(Box::new(question.answer('y', "Replace it", write))),
                None => write,
            })
        },
    )
}

struct Writing {
    sending: Sending,
    types: Option<TypeSet>,
    task: Option<Task<Result<PathBuf, Problem>>>,
}

impl Popup for Writing {
    fn key(&mut self, _: Chord, _: &Workbench) -> Reaction {
        if self.task.as_ref().is_none_or(Task::is_running) {
            Reaction::NotYet
        } else {
            Reaction::Close
        }
    }

    fn poll(&mut self, bench: &Workbench) {
        self.task = self
            .task
            .take()
            .or_else(|| bench.send(self.sending.clone(), self.types.clone()));
        if let Some(task) = self.task.as_mut() {
            task.poll();
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let text = match self.task.as_ref().and_then(Task::result) {
            None => Para::of(
                Role::Plain,
                format!("Writing {}…", self.sending.path.display()),
            ),
            Some(Ok(Ok(path))) => Para::of(Role::Good, format!("Wrote {}", path.display())),
            Some(Ok(Err(problem))) => complaint(problem),
            Some(Err(why)) => Para::of(Role::Error, why.to_string()),
        };
        let lines = wrap(
            &text,
            body.width.min(70).saturating_sub(FRAME_WIDTH).max(8).into(),
        );
        let inside = floating(
            frame,
            body,
            Para::of(Role::Strong, "Report"),
            70,
            lines.len(),
        );
        theme::put_all(frame.buffer_mut(), inside, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        if self.task.as_ref().is_none_or(Task::is_running) {
            &[]
        } else {
            &[("Enter", "close")]
        }
    }
}
