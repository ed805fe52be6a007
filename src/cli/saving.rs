//! The last steps of the commands that edit a project: showing what an edit does, and saving it.

use anyhow::Result;

use super::args::orders::OrdersArgs;
use super::args::reporting::ReportingArgs;
use super::output;
use super::progress::with_progress;
use crate::advice::effect::effect_of;
use crate::check::{Analysis, Control};
use crate::document::{Document, OnConflict};
use crate::model::Edit;
use crate::queries::orders::OrdersDelta;
use crate::report::json::mend::EditJson;
use crate::report::prose::{Para, Role};
use crate::report::text::action::describe_edit;
use crate::report::text::findings::change;
use crate::report::text::order_changes;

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

/// Works out what the edit does to the orders that the project names. An edit is not held up by a
/// file that cannot be read.
pub fn orders_after(
    document: &Document,
    analysis: &Analysis,
    edit: &Edit,
    control: &Control,
) -> Result<Option<OrdersDelta>> {
    let files = OrdersArgs::default()
        .read(document)
        .unwrap_or_else(|error| {
            output::to_stderr(&format!("warning: the orders were not looked at.\n{error}"));
            None
        });
    let compare = |files| {
        with_progress("Trying the orders", control, || {
            OrdersDelta::of_edit(&files, &analysis.vehicles, edit, control)
        })
    };
    Ok(files.map(compare).transpose()?)
}

/// Prints what the edit changes, mends and causes in the analysed project, and does to its orders.
/// With `should_save`, it first saves the edit in the document.
pub fn preview_or_apply(
    analysis: &Analysis,
    edit: &Edit,
    document: &mut Document,
    should_save: bool,
    reporting: &ReportingArgs,
    control: &Control,
) -> Result<()> {
    let project = analysis.project();
    let effect = with_progress("Trying it", control, || effect_of(analysis, edit, control))?;
    let orders = orders_after(document, analysis, edit, control)?;
    let mut text = change::outcome(project, edit, &effect);
    text.extend(orders.iter().flat_map(order_changes::preview));
    text.push(if should_save {
        save(document, edit)?
    } else {
        Para::of(Role::Dim, "Nothing was saved; --apply does that.")
    });
    reporting.format.print(
        || text,
        || EditJson::new(project, edit, &effect).with_orders(orders.as_ref()),
    )
}
