//! Reads a rule set that has one formula on each line. Each line that is not empty becomes a rule.

use super::line_error::LineError;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::model::{EntryKind, Item, Key};

/// Adds the rules to the builder. This never fails, because the formulas are parsed only when the
/// project is made.
pub fn read(
    text: &str,
    file: &SourceLocation,
    builder: &mut ImportBuilder,
) -> Result<(), LineError> {
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if !line.is_empty() {
            let rule = Item::new(EntryKind::Rule, &builder.next_rule_id()).with(Key::Formula, line);
            builder.add(rule, &file.at(number));
        }
    }
    Ok(())
}
