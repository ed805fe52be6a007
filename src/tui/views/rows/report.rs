//! Turns the indented lines of a report into rows, for the Vehicle, Changes and Release views.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::report::prose::tree::Line;
use crate::tui::widgets::row::{OutlineRow, RowKey};

/// Returns one row for each line.
///
/// A row's key is a hash of its entry (or its label, if it has no entry) and of its parent's key.
/// So it does not depend on the line's number, and the folds survive a change of the report.
pub fn rows(lines: Vec<Arc<Line>>) -> Vec<OutlineRow> {
    let mut ancestors: Vec<u64> = Vec::new();
    let mut taken = FxHashSet::default();
    let mut rows = Vec::with_capacity(lines.len());
    for line in lines {
        ancestors.truncate(line.depth);
        let parent = ancestors.last();
        let mut hash = match line.label.link {
            // An option moves between the sections of the Vehicle view, and the cursor follows it.
            Some(entry) if line.option.is_some() => FxBuildHasher.hash_one(entry),
            Some(entry) => FxBuildHasher.hash_one((parent, entry)),
            None => FxBuildHasher.hash_one((parent, without_sign(&line.label.text()))),
        };
        // Siblings may look alike, but their keys must differ.
        while !taken.insert(hash) {
            hash = hash.wrapping_add(1);
        }
        ancestors.push(hash);
        let mut row = OutlineRow::new(RowKey::Line(hash, line.label.link), line.depth);
        row.line = Some(line);
        rows.push(row);
    }
    rows
}

/// The sign of a task changes with its state, and the cursor must stay on it.
fn without_sign(label: &str) -> &str {
    label.trim_start_matches(|c: char| !c.is_ascii() && !c.is_alphanumeric())
}
