//! Makes the item of a node from the rows that stand at its position, and gives a name to a node
//! that the sources do not name. Both `positions` and `lists` use this.

use rustc_hash::FxHashSet;

use super::part_row::PartRow;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::model::{EntryKind, Item, Key, Problem};
use crate::util::text::listed;

/// Returns a node with this id, and with each key as the first of its rows that has it gives it.
/// Rows that disagree about `complete_when` are an error.
///
/// The location is the one to name if the node is wrong: that of the row with its `complete_when`,
/// or else `first_row`.
pub fn node_of_rows(
    id: &str,
    rows: &[&PartRow],
    first_row: &SourceLocation,
    builder: &mut ImportBuilder,
) -> (Item, SourceLocation) {
    let mut node = Item::new(EntryKind::Node, id);
    let mut location = first_row;
    for row in rows {
        for key in [Key::Name, Key::Note, Key::Exclusive, Key::CompleteWhen] {
            let Some(value) = row.node.get(key) else {
                continue;
            };
            match node.get(key) {
                None => {
                    node.set(key, Some(value.clone()));
                    if key == Key::CompleteWhen {
                        location = &row.location;
                    }
                }
                Some(earlier) if key == Key::CompleteWhen && earlier != value => {
                    let message = format!("an earlier row of this position has `{earlier}` here");
                    builder.fail(&row.location, Problem::new(message).at(key));
                }
                Some(_) => {}
            }
        }
    }
    (node, location.clone())
}

/// Names a node that has no name after what its variants have in common: "Wheel" for "Wheel 26" and
/// "Wheel 28". If they have nothing in common, the name lists them.
pub fn name_after_parts(node: &mut Item, rows: &[&PartRow]) {
    let mut seen = FxHashSet::default();
    let names: Vec<&str> = rows
        .iter()
        .filter_map(|row| row.material.as_ref())
        .filter_map(|material| {
            material
                .text(Key::Name)
                .or(material.text(Key::Part))
                .or(material.text(Key::Id))
        })
        .filter(|&name| seen.insert(name))
        .collect();
    if names.is_empty() || node.get(Key::Name).is_some() {
        return;
    }
    // What part numbers have in common, such as `100`, is no name.
    let has_letters = |text: &str| text.chars().filter(|c| c.is_alphabetic()).count() > 2;
    let name = match common_first_words(&names) {
        Some(words) if names.len() == 1 || has_letters(words) => words.to_owned(),
        _ => listed(&names, 2),
    };
    node.set(Key::Name, Some(name.as_str().into()));
}

/// Returns the longest run of whole words with which all the names begin.
fn common_first_words<'a>(names: &[&'a str]) -> Option<&'a str> {
    let is_separator = |c: char| c.is_whitespace() || ",;-_/(".contains(c);
    let begins_with = |name: &str, prefix: &str| {
        name.strip_prefix(prefix)
            .is_some_and(|rest| rest.chars().next().is_none_or(is_separator))
    };
    let first = *names.first()?;
    let prefixes = first
        .match_indices(is_separator)
        .map(|(end, _)| &first[..end])
        .chain([first]);
    let longest = prefixes
        .rev()
        .find(|prefix| names.iter().all(|name| begins_with(name, prefix)))?;
    Some(longest.trim_end_matches(is_separator))
}
