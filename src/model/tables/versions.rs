//! Compares and merges versions of a variant table by their lines. It works on the texts alone, since
//! each version may be of a project with other names.

use rustc_hash::FxHashSet;

use super::syntax::{Line, lines};

/// Returns the line without its alignment.
fn plain(line: &Line) -> String {
    let cells: Vec<_> = line.cells.split('|').map(|cell| cell.text).collect();
    let comment = line.comment.map(|comment| format!("  # {comment}"));
    cells.join(" | ") + &comment.unwrap_or_default()
}

fn plain_lines(text: &str) -> impl Iterator<Item = String> {
    lines(text).map(|line| plain(&line))
}

/// Returns the lines of a table that the other lacks, without their alignment. The header is a line too.
pub fn lines_missing_in(text: &str, other: &str) -> Vec<String> {
    let known: FxHashSet<String> = plain_lines(other).collect();
    plain_lines(text)
        .filter(|line| !known.contains(line))
        .collect()
}

/// Returns our table without the rows that they have removed, and with those that they have added at
/// its end. Returns `None` if the columns differ, or if both may have changed one row in different ways.
pub(in crate::model) fn merged_text(base: &str, ours: &str, theirs: &str) -> Option<String> {
    let [header, our_header, their_header] =
        [base, ours, theirs].map(|text| plain_lines(text).next());
    let [old, our_rows, their_rows] =
        [base, ours, theirs].map(|text| plain_lines(text).collect::<FxHashSet<_>>());
    // A changed row looks like one that is removed and one that is added.
    let have_both_removed_one = old
        .iter()
        .any(|row| !our_rows.contains(row) && !their_rows.contains(row));
    if header != our_header
        || header != their_header
        || (have_both_removed_one && &our_rows - &old != &their_rows - &old)
    {
        return None;
    }
    let (mut text, mut copied) = (String::new(), 0);
    for line in lines(ours) {
        let row = plain(&line);
        if old.contains(&row) && !their_rows.contains(&row) {
            text += &ours[copied..line.span.start];
            copied = line.span.end;
        }
    }
    text += &ours[copied..];
    for line in lines(theirs) {
        let row = plain(&line);
        if !old.contains(&row) && !our_rows.contains(&row) {
            text.extend((!text.ends_with('\n')).then_some('\n'));
            text += &theirs[line.span];
        }
    }
    Some(text)
}
