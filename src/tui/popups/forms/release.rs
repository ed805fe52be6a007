//! The forms of a release: signing a task off, and recording the release.

use super::form::Form;
use super::line::FormLine;
use crate::model::{Problem, Shape};
use crate::report::prose::{Para, Role};
use crate::report::text::release::SIGN_OFF_IS_A_NOTE;
use crate::tui::popups::popup::Action;
use crate::workbench::{ReleaseStep, Workbench};

/// Returns the form that signs off the task with this id and this title.
pub fn sign_off(task: String, title: &str, last_signer: &str) -> Form {
    let note_help = "What you have looked at, or a change number.";
    let lines = [
        FormLine::new("by", SIGN_OFF_IS_A_NOTE, Shape::Text, last_signer.into()),
        FormLine::new("note", note_help, Shape::Text, String::new()),
    ];
    let title = Para::of(Role::Strong, format!("Sign off: {title}"));
    Form::with_fixed_lines(title, lines, move |[by, note], _| {
        let by = by
            .filled()
            .ok_or_else(|| Problem::new("a sign-off needs a name"))?;
        Ok(Action::Release(ReleaseStep::SignOff {
            task: task.clone(),
            by: by.into(),
            note: note.filled().map(String::from),
        }))
    })
}

pub fn record(workbench: &Workbench) -> Form {
    let help = "What to call the release, such as a model year. Empty: the next number.";
    let lines = [FormLine::new("name", help, Shape::Text, String::new())];
    let folder = workbench.document().release_folder();
    let title = Para::of(Role::Strong, "Record the release");
    Form::with_fixed_lines(title, lines, move |[name], _| {
        let name = folder
            .as_ref()
            .map_err(Problem::clone)?
            .new_name(name.filled())?;
        Ok(Action::Release(ReleaseStep::Record(name)))
    })
}
