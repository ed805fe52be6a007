//! Derives single keys of materials and their nodes: phantoms from the kind of item, a position from a
//! group of alternatives, a parent from a heading, and a missing part number from the name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::builder::{ImportBuilder, Topic};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::cell_words::is_phantom;
use crate::import::layout::{BlockContents, DerivedRole, RecognisedTable};
use crate::model::{Key, Value};
use crate::util::text::listed;

/// With fewer parts that have a constraint, it is no wonder if none has an alternative.
const MIN_CONDITIONAL_PARTS: usize = 6;

/// Makes the kind of item the category, and marks the phantoms.
pub fn read_item_types(rows: &mut [ParsedRow], table: &RecognisedTable) {
    for column in table.layout.columns_with(DerivedRole::ItemType.into()) {
        for row in rows.iter_mut() {
            let Some(text) = table.text_at(row.location.row, column.index) else {
                continue;
            };
            if is_phantom(&text) {
                row.item.set(Key::Phantom, Some(Value::Flag(true)));
            }
            if row.item.get(Key::Category).is_none() {
                row.item.set(Key::Category, Some(text.as_str().into()));
            }
        }
    }
}

/// Puts the parts of each group of alternatives at one position, and gives a part that has neither
/// group nor position one of its own.
pub fn read_alternatives(rows: &mut [ParsedRow], table: &RecognisedTable) {
    let Some(column) = table.layout.index_of(DerivedRole::Alternatives) else {
        return;
    };
    for row in rows {
        let part = row.item.text(Key::Part).or(row.item.text(Key::Id));
        let own = part
            .filter(|_| row.node.get(Key::Id).is_none())
            .map(|part| format!("at-{part}"));
        if let Some(position) = table.text_at(row.location.row, column).or(own) {
            row.node.set(Key::Id, Some(position.as_str().into()));
        }
    }
}

/// Raises a doubt if many parts have constraints, but no two of them share a position. The numbers
/// then only count the rows, and no vehicle is checked for two alternatives at once.
pub fn doubt_lack_of_alternatives(
    rows: &[ParsedRow],
    table: &RecognisedTable,
    builder: &mut ImportBuilder,
) {
    if !table.layout.has_positions() {
        return;
    }
    let mut parts_by_position = FxHashMap::default();
    let mut open: Vec<(Option<usize>, usize)> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        open.truncate(open.partition_point(|&(level, _)| level < row.level));
        let assembly = (
            open.last().map(|&(_, index)| index),
            row.node.text(Key::Parent),
        );
        let part = [Key::Part, Key::Id, Key::When]
            .into_iter()
            .find_map(|key| row.item.text(key));
        let has_alternative = match row.node.text(Key::Id) {
            Some(position) => {
                *parts_by_position
                    .entry((assembly, position))
                    .or_insert(part)
                    != part
            }
            // Such a row joins the position above it.
            None => row.item.get(Key::When).is_some(),
        };
        if has_alternative {
            return;
        }
        open.push((row.level, index));
    }
    let is_conditional =
        |row: &&ParsedRow| row.item.get(Key::When).is_some() || row.item.get(Key::Types).is_some();
    // The positions 20.1 and 20.2, or 20 and 20a, look like alternatives, but are none.
    let mut stems = FxHashSet::default();
    let mut positions = rows
        .iter()
        .filter(is_conditional)
        .filter_map(|row| Some((row.level, row.node.text(Key::Id)?)));
    let look_alike = positions.any(|(level, position)| {
        let stem = position
            .split(|c: char| !c.is_ascii_digit())
            .next()
            .unwrap_or_default();
        level.is_none() && !stem.is_empty() && !stems.insert(stem) && stem != position
    });
    if look_alike || rows.iter().filter(is_conditional).count() >= MIN_CONDITIONAL_PARTS {
        let text = "no two parts share a position, so none are checked as alternatives; if a column says which are, give it as --column 'HEADER=alternatives'";
        builder.note(Topic::Doubt, format!("{}: {text}", table.label));
    }
}

/// Lets the name stand for the part number of a row that has a quantity but no number. Lists that
/// are kept by hand have none for screws and the like.
pub fn name_parts_without_numbers(
    rows: &mut [ParsedRow],
    table: &RecognisedTable,
    builder: &mut ImportBuilder,
) {
    let Some(quantity) = table.layout.index_of(Key::Quantity) else {
        return;
    };
    if !table.layout.has(&Key::Part.into()) {
        return;
    }
    let mut named = Vec::new();
    for row in rows {
        let is_unnumbered = [Key::Id, Key::Part, Key::Placeholder]
            .iter()
            .all(|&key| row.item.get(key).is_none());
        if is_unnumbered
            && table.text_at(row.location.row, quantity).is_some()
            && let Some(name) = row.item.text(Key::Name).map(String::from)
        {
            row.item.set(Key::Part, Some(name.as_str().into()));
            named.push(row.location.row.to_string());
        }
    }
    if !named.is_empty() {
        let text = format!(
            "row {} has no part number, so its name stands for one",
            listed(named, 10)
        );
        builder.note(Topic::Guessed, format!("{}: {text}", table.label));
    }
}

/// Gives each row the assembly that the heading of its block names, and leaves out the headings.
pub fn read_blocks(
    rows: &mut Vec<ParsedRow>,
    table: &RecognisedTable,
    builder: &mut ImportBuilder,
) {
    let blocks = &table.layout.blocks;
    rows.retain_mut(|row| {
        let above = &blocks[..blocks.partition_point(|block| block.heading <= row.location.row)];
        let Some(block) = above.last() else {
            return true;
        };
        match &block.contents {
            _ if block.heading == row.location.row => return false,
            BlockContents::ListOf(assembly) => {
                row.node.set(Key::Parent, Some(assembly.as_str().into()))
            }
            BlockContents::Top => {}
            BlockContents::Summary => {
                let place = row.location.at(block.heading).describe();
                builder.note(
                    Topic::Doubt,
                    format!("{place}: the rows below were left out as a summary of those above"),
                );
                return false;
            }
        }
        true
    });
}
