//! Cuts a text into rows of one width, and remembers where each of its characters has gone. It serves
//! text that is being typed, and the outline of a long formula.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::para::{Para, Role};
use crate::formula::Placement;
use crate::util::text::printable;

#[derive(Default)]
pub struct TextRow {
    pub para: Para,
    /// The column and the byte offset of each character, from left to right.
    pub stops: Vec<(usize, usize)>,
}

/// Returns at least one row. The last ends in a blank at the text's end, where a cursor can be.
///
/// `mark` gives what stands before an operand of the outline. `role_at` gives the style at a byte
/// offset, and is called with ascending offsets.
pub fn text_rows(
    text: &str,
    width: usize,
    placements: &[Placement],
    mark: impl Fn(&Range<usize>) -> Para,
    mut role_at: impl FnMut(usize) -> Role,
) -> Vec<TextRow> {
    let mut placements = placements.iter().peekable();
    let mut rows = Vec::new();
    let mut row = TextRow::default();
    let mut column = 0;
    for (offset, grapheme) in text.grapheme_indices(true).chain([(text.len(), " ")]) {
        while let Some(placement) = placements.next_if(|next| next.offset <= offset) {
            if placement.starts_line {
                rows.push(std::mem::take(&mut row));
            }
            let marked = placement.operand.as_ref().map(&mark).unwrap_or_default();
            row.para = row.para.padded(placement.column).then(marked);
            column = row.para.width();
        }
        // A comment of SAP ends with its line, so the break must be seen.
        let is_line_break = grapheme.ends_with('\n');
        let grapheme = printable(grapheme);
        if column > 0 && column + grapheme.width() > width {
            rows.push(std::mem::take(&mut row));
            column = 0;
        }
        row.stops.push((column, offset));
        column += grapheme.width();
        row.para = row.para.push(role_at(offset), grapheme);
        if is_line_break {
            rows.push(std::mem::take(&mut row));
            column = 0;
        }
    }
    rows.push(row);
    rows
}
