//! Reads a rule set that has one formula on each line. Each line that is not empty becomes a rule,
//! except for the comments of SAP.

use super::line_error::LineError;
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::model::{EntryKind, Item, Key};

/// Adds the rules to the builder. This never fails, because the formulas are parsed only when the
/// project is made.
pub fn read(
    text: &str,
    file: &SourceLocation,
    builder: &mut ImportBuilder,
) -> Result<(), LineError> {
    for (number, line) in lines(text) {
        if !(builder.notation == Notation::Sap && is_comment(line)) {
            let rule = Item::new(EntryKind::Rule, &builder.next_rule_id()).with(Key::Formula, line);
            builder.add(rule, &file.at(number));
        }
    }
    Ok(())
}

/// Returns the lines that are not empty, each with its number.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty())
}

/// Tells whether SAP takes the line for a comment.
fn is_comment(line: &str) -> bool {
    line.starts_with('*')
}
