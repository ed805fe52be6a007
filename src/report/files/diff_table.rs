//! The difference of two versions as a table, to carry edits back to the system that they came from.

use super::data::FileFormat;
use crate::import::sheets::{self, OutputTable};
use crate::model::Problem;
use crate::queries::change::Comparison;
use crate::report::text::diff;

/// As CSV if that is the format, and otherwise as a workbook.
pub fn render(comparison: &Comparison, format: FileFormat) -> Result<Vec<u8>, Problem> {
    let table = table(comparison);
    if format == FileFormat::Csv {
        sheets::csv(&table)
    } else {
        sheets::xlsx(&[table])
    }
}

/// One row for each value that differs.
fn table(comparison: &Comparison) -> OutputTable {
    let (old, new) = (&comparison.parts.before.0, &comparison.parts.after.0);
    let mut table = OutputTable::new(
        "Changes",
        [
            "table",
            "id",
            "node",
            "part",
            "change",
            "key",
            "old",
            "new",
            "formula is",
        ],
    );
    for change in &comparison.entries {
        let (id, project) = (change.id, if new.contains(change.id) { new } else { old });
        let node = project.container(id).map_or("", |node| project.code(node));
        for (key, [before, now]) in diff::values(old, new, id, &change.fate) {
            let relation = change
                .rewrite
                .as_ref()
                .filter(|_| Some(key) == id.kind().formula_key())
                .map_or("", |rewrite| rewrite.relation().name());
            let part = project.part_number(id).unwrap_or_default();
            table.push_texts([
                id.kind().table(),
                project.code(id),
                node,
                part,
                change.fate.name(),
                key.name(),
                &before.unwrap_or_default(),
                &now.unwrap_or_default(),
                relation,
            ]);
        }
    }
    table
}
