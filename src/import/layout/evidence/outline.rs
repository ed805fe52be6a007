//! Finds a tree that shows only in how the rows look: in Excel's row groups, indents or headings.

use super::has_letters;
use crate::import::builder::Topic;
use crate::import::layout::cell_words::indent;
use crate::import::layout::columns::Outline;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;
use crate::import::sheets::Cell;
use rustc_hash::FxHashMap;

pub fn find(draft: &mut Draft) {
    if draft.has_tree() || draft.answers.all.is_flat {
        return;
    }
    // Such a table is complete without a tree, and a false one would part its alternatives.
    let has_positions_and_constraints = draft.has(&HeaderMeaning::POSITION) && draft.has_formula();
    let varies = |depth_of: &dyn Fn(usize) -> usize| {
        (1..draft.rows.len()).any(|row| depth_of(row) != depth_of(0))
    };
    let (outline, topic, what) = if varies(&|row| draft.rows[row].group_depth) {
        (
            Outline::RowGroups,
            if has_positions_and_constraints {
                Topic::Doubt
            } else {
                Topic::Guessed
            },
            "Excel's row groups".to_owned(),
        )
    } else if let Some((column, set_in)) = indented_column(draft) {
        // A single blank in front of a text is more often a slip than a level.
        let topic = if set_in > 1 && !has_positions_and_constraints {
            Topic::Guessed
        } else {
            Topic::Doubt
        };
        (
            Outline::Indents(column.index),
            topic,
            format!("the indents in {}", column.name()),
        )
    } else if has_headings(draft) {
        (
            Outline::Headings,
            Topic::Guessed,
            "the headings between the rows".to_owned(),
        )
    } else {
        return;
    };
    if outline != Outline::Headings && sets_variants_apart(draft, outline) {
        let text = format!("{what} only set the variants of a position apart, and are no tree");
        return draft.note(Topic::Guessed, text);
    }
    draft.outline = Some(outline);
    draft.note(
        topic,
        format!("{what} were read as the tree (else: --tree flat)"),
    );
}

/// Tells whether all rows that are set in have the position of the row before them, or none. They
/// are then its alternatives, and not its parts.
fn sets_variants_apart(draft: &Draft, outline: Outline) -> bool {
    let Some(position) = draft
        .find(&HeaderMeaning::POSITION)
        .map(|at| &draft.columns[at])
    else {
        return false;
    };
    let depth = |row: usize| match outline {
        Outline::Indents(column) => indent(draft.rows[row], column),
        _ => draft.rows[row].group_depth,
    };
    let has_constraint = |row: usize| {
        draft
            .find(&HeaderMeaning::WHEN)
            .is_some_and(|at| draft.columns[at].value_in(row).is_some())
    };
    let mut set_in = (1..draft.rows.len())
        .filter(|&row| depth(row) > depth(0))
        .peekable();
    set_in.peek().is_some()
        && set_in.all(|row| {
            let is_same = position
                .value_in(row)
                .is_none_or(|own| Some(own) == position.value_in(row - 1));
            is_same && has_constraint(row)
        })
}

/// Returns the column of parts or names whose first text is set in least and some others further,
/// with the number of those.
fn indented_column<'d>(draft: &'d Draft) -> Option<(&'d DraftColumn<'d>, usize)> {
    let meanings = [
        HeaderMeaning::PART,
        HeaderMeaning::VARIANT,
        HeaderMeaning::NAME,
    ];
    meanings.iter().find_map(|meaning| {
        let column = &draft.columns[draft.find(meaning)?];
        let indents = || {
            column
                .cells
                .iter()
                .map(|&(row, _)| indent(draft.rows[row], column.index))
        };
        let top = indents().next()?;
        let set_in = indents().filter(|&indent| indent > top).count();
        (set_in > 0 && indents().min() == Some(top)).then_some((column, set_in))
    })
}

/// Tells whether rows with a single text divide the list, and would otherwise pass for parts or
/// join the positions of different sections.
fn has_headings(draft: &Draft) -> bool {
    let is_heading = |row: usize| matches!(&draft.rows[row].cells[..], [(_, Cell::Text(text))] if has_letters(text));
    let headings: Vec<usize> = (0..draft.rows.len())
        .filter(|&row| is_heading(row))
        .collect();
    let wide_rows = draft.rows.iter().filter(|row| row.cells.len() > 2).count();
    if headings.first() != Some(&0) || headings.len() < 2 || wide_rows <= headings.len() {
        return false;
    }
    let Some(position) = draft.find(&HeaderMeaning::POSITION) else {
        return true;
    };
    let mut sections = FxHashMap::default();
    let starts_anew = draft.columns[position].cells.iter().any(|(row, number)| {
        let section = headings.partition_point(|heading| heading <= row);
        *sections.entry(number).or_insert(section) != section
    });
    starts_anew || draft.columns[position].value_in(0).is_none()
}
