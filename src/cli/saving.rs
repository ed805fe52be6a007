//! The last steps of the commands that edit a project: showing what an edit does, and saving it.

use anyhow::Result;

use super::args::reporting::ReportingArgs;
use super::progress::with_progress;
use crate::advice::effect::effect_of;
use crate::check::{Analysis, Control};
use crate::document::{Document, OnConflict};
use crate::model::Edit;
use crate::report::json::mend::EditJson;
use crate::report::prose::{Para, Role};
use crate::report::text::action::describe_edit;
use crate::report::text::findings::change;

/// Applies the edit to the document's project and writes the files. Returns a line that says so.
pub fn save(document: &mut Document, edit: &Edit) -> Result<Para> {
    let saved = document.save(&document.project().after(edit), OnConflict::Refuse)?;
    if saved.written.is_empty() {
        return Ok(Para::of(Role::Plain, "Nothing changed."));
    }
    let files: Vec<_> = saved
        .written
        .iter()
        .map(|path| path.display().to_string())
        .collect();
    let text = format!("{}. Saved {}.", describe_edit(edit), files.join(", "));
    Ok(Para::of(Role::Good, text))
}

/// Prints what the edit changes, mends and causes in the analysed project. If `save_to` is given,
/// it first saves the edit in that document.
pub fn preview_or_apply(
    analysis: &Analysis,
    edit: &Edit,
    save_to: Option<&mut Document>,
    reporting: &ReportingArgs,
    control: &Control,
) -> Result<()> {
    let project = analysis.project();
    let effect = with_progress("Trying it", control, || effect_of(analysis, edit, control))?;
    let last_line = match save_to {
        Some(document) => save(document, edit)?,
        None => Para::of(Role::Dim, "Nothing was saved; --apply does that."),
    };
    reporting.format.print(
        || [change::outcome(project, edit, &effect), vec![last_line]].concat(),
        || EditJson::new(project, edit, &effect),
    )
}
