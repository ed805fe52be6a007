//! Renders the difference of two versions as a table, with which edits can be carried back to the
//! system that the data came from. `bomproof diff --out` and the workbench's export call it.

use super::format::FileFormat;
use crate::import::sheets::{self, OutputTable};
use crate::model::Problem;
use crate::queries::change::Comparison;
use crate::report::text::diff;

const HEADER: [&str; 9] = [
    "table",
    "id",
    "node",
    "part",
    "change",
    "key",
    "old",
    "new",
    "formula is",
];

/// Returns the table as CSV if that is the format, and otherwise as a workbook.
pub fn render(comparison: &Comparison, format: FileFormat) -> Result<Vec<u8>, Problem> {
    let table = table(comparison);
    if format == FileFormat::Csv {
        sheets::csv(&table)
    } else {
        sheets::xlsx(&[table])
    }
}

/// Returns a table with one row for each value that differs.
fn table(comparison: &Comparison) -> OutputTable {
    let (old, _) = &comparison.parts.before;
    let (new, _) = &comparison.parts.after;
    let mut table = OutputTable::new("Changes", HEADER);
    for change in &comparison.entries {
        let id = change.id;
        let project = if new.contains(id) { new } else { old };
        let node = project.container(id).map_or("", |node| project.code(node));
        for value in diff::changed_values(old, new, id, &change.kind) {
            let is_formula = Some(value.key) == id.kind().formula_key();
            let relation = match &change.rewrite {
                Some(rewrite) if is_formula => rewrite.relation().name(),
                _ => "",
            };
            table.push_texts([
                id.kind().table(),
                project.code(id),
                node,
                project.part_number(id).unwrap_or_default(),
                diff::change_name(&change.kind),
                value.key.name(),
                &value.old.unwrap_or_default(),
                &value.new.unwrap_or_default(),
                relation,
            ]);
        }
    }
    table
}
