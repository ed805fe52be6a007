//! Finds the column that names the parts, and what the columns are that could be taken for it.
//!
//! "Item" is a position, a part number or an assembly. "Material" is a part number, a variant, an
//! assembly or what a part is made of. "Number" counts rows or is a part number. A list without any
//! part numbers names its parts by their descriptions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::recurs_as_parent;
use super::{has_digits, is_code, is_short_number};
use crate::import::builder::Topic;
use crate::import::layout::cell_words::{Mark, is_substance};
use crate::import::layout::columns::DerivedRole;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::{HeaderMeaning, is_fallback};

pub fn is_item_column(column: &DraftColumn) -> bool {
    column.means(&HeaderMeaning::POSITION) && column.is_headed("item itemno itemnumber")
}

fn is_material_column(column: &DraftColumn) -> bool {
    column.is_headed("material")
        && (column.means(&HeaderMeaning::VARIANT) || column.means(&HeaderMeaning::PART))
}

fn is_number_column(column: &DraftColumn) -> bool {
    column.may_mean(&HeaderMeaning::NUMBER)
}

/// Tells positions from part numbers of four digits, which have no zeros in front and no steps of ten.
fn has_position_numbers(column: &DraftColumn) -> bool {
    // Numbers such as 10.01.001 are no tree, since none is at its top.
    let are_dotted_codes = column.all(|text| text.matches('.').count() > 1);
    !are_dotted_codes
        && column.mostly(|text| {
            let is_long = text.len() > 3 && text.bytes().all(|byte| byte.is_ascii_digit());
            is_short_number(text)
                && (!is_long || (text.len() == 4 && (text.starts_with('0') || text.ends_with('0'))))
        })
}

pub fn find(draft: &mut Draft) {
    find_assembly_beside_component(draft);
    settle_material(draft);
    if !draft.has(&HeaderMeaning::PART) {
        choose_among_candidates(draft);
    }
    prefer_numbers_to_names(draft);
    find_position(draft);
    if !draft.has(&HeaderMeaning::PART) && !draft.has(&HeaderMeaning::VARIANT) {
        take_names_for_parts(draft);
    }
}

/// Beside "Component", a column such as "Material" or "Item" to its left is the assembly, as in SAP.
fn find_assembly_beside_component(draft: &mut Draft) {
    let may_name_parts = |column: &DraftColumn| column.may_mean(&HeaderMeaning::PART);
    let is_component = |column: &DraftColumn| {
        may_name_parts(column)
            && column.words().has("component comp komponente child")
            && !column.all(|text| Mark::of(text).is_some())
    };
    let Some(component) = draft.columns.iter().position(is_component) else {
        return;
    };
    let is_position =
        |column: &DraftColumn| !is_material_column(column) && has_position_numbers(column);
    let others = draft.open_columns(|column| {
        (may_name_parts(column) || is_material_column(column) || is_item_column(column))
            && !is_component(column)
            && !is_position(column)
            && column.index < draft.columns[component].index
            && !column.mostly(is_substance)
    });
    let Some(&at) = others.first() else { return };
    let (column, parts) = (&draft.columns[at], &draft.columns[component]);
    let components = parts.distinct();
    let recurs = column.cells.iter().any(|(row, text)| {
        components.contains(text.as_ref()) && parts.value_in(*row) != Some(text)
    });
    let has_several_parts = column.distinct().len() < parts.cells.len();
    if draft.has(&HeaderMeaning::PARENT) || (!recurs && !has_several_parts) {
        return;
    }
    // Names such as "Seat" may as well be positions, whose components are alternatives.
    if recurs || column.mostly(is_code) {
        draft.set(at, HeaderMeaning::PARENT);
        draft.set(component, HeaderMeaning::PART);
    } else if !is_item_column(column) {
        let message = format!(
            "{} may be the assembly of each component, or its position",
            column.name()
        );
        draft.ask(at, message, &["parent", "node", "ignore"]);
    }
}

/// Leaves "Material" out where it says what the parts are made of.
fn settle_material(draft: &mut Draft) {
    let Some(&at) = draft.open_columns(is_material_column).first() else {
        return;
    };
    let column = &draft.columns[at];
    let is_other_part = |other: &&DraftColumn| {
        other.index != column.index
            && (other.means(&HeaderMeaning::PART)
                || (other.suggests(&HeaderMeaning::PART) && other.mostly(is_code))
                || (is_item_column(other) && other.mostly(is_code) && !has_position_numbers(other)))
    };
    let other_part = draft.columns.iter().find(is_other_part);
    let name = draft
        .find(&HeaderMeaning::NAME)
        .map(|at| &draft.columns[at]);
    let Some(other) = other_part.or(name) else {
        return;
    };
    if column.all(|text| text.len() <= 2 || is_short_number(text) && !text.contains('.')) {
        return;
    }
    let names_substances = column.mostly(is_substance)
        || (column.values().any(is_substance) && !column.mostly(has_digits));
    let is_shared = !determines(column, other);
    let is_substance_column = if other_part.is_some() {
        let is_variant_id = column.cells.len() >= other.cells.len() && column.mostly(is_code);
        names_substances || is_shared || !is_variant_id
    } else {
        names_substances || (is_shared && !column.mostly(has_digits))
    };
    if is_substance_column {
        draft.set(at, None);
    } else if other_part.is_none()
        && (is_shared || !column.mostly(is_code))
        && other.index < column.index
    {
        let message = format!(
            "`Material` may be the part number, or what the part is made of: {}",
            column.examples()
        );
        draft.ask(at, message, &["part", "ignore"]);
    }
}

/// Tells whether the rows with one value in `column` always have one value in `other`.
fn determines(column: &DraftColumn, other: &DraftColumn) -> bool {
    let mut seen = FxHashMap::default();
    column.cells.iter().all(|(row, text)| {
        let value = other.value_in(*row);
        value.is_none() || *seen.entry(text).or_insert(value) == value
    })
}

/// Takes the likeliest of the columns that may have part numbers.
fn choose_among_candidates(draft: &mut Draft) {
    let name = draft
        .find(&HeaderMeaning::NAME)
        .map(|at| &draft.columns[at]);
    let has_variants = draft.has(&HeaderMeaning::VARIANT);
    let has_amounts = draft.has(&HeaderMeaning::QUANTITY)
        || draft.has_tree()
        || draft.derives(DerivedRole::Cross);
    let is_filled = |column: &DraftColumn| 2 * column.cells.len() >= draft.rows.len();

    // Beside a column that is surely the position, short numbers are those of parts.
    let has_position = draft.columns.iter().any(|column| {
        (column.means(&HeaderMeaning::POSITION) && !is_item_column(column))
            || column.suggests(&HeaderMeaning::POSITION)
    });
    let is_position = |column: &DraftColumn| {
        has_position_numbers(column) && !(has_position && column.words().has("item"))
    };

    let suggested = draft.unknown_columns(|column| {
        column.suggests(&HeaderMeaning::PART)
            && is_filled(column)
            && (column.mostly(is_code) || 2 * column.distinct().len() > column.cells.len())
            && name.is_none_or(|name| column.mostly(is_code) || determines(column, name))
            && !column.all(|text| Mark::of(text).is_some())
            && (!is_position(column) || !column.words().has("item"))
    });
    let others = draft.open_columns(|column| {
        let is_item = is_item_column(column) && (has_amounts || name.is_some());
        let is_code_column = column.means(&HeaderMeaning::OPTION) && has_amounts;
        let is_identified = name.is_none_or(|name| determines(column, name));
        (is_item || is_number_column(column) || is_code_column)
            && !has_variants
            && is_filled(column)
            && !is_position(column)
            && is_identified
    });
    let mut candidates = [suggested, others].concat();
    // In a table that names its variants "Material", those are the part numbers.
    if draft.columns.iter().any(is_material_column) {
        return;
    }
    if candidates
        .iter()
        .any(|&at| draft.columns[at].mostly(is_code))
    {
        candidates.retain(|&at| draft.columns[at].mostly(is_code));
    }
    let Some(&first) = candidates.first() else {
        return;
    };
    // Of a column of assemblies and one of parts, the parts are the second.
    let is_parent_of = |a: usize, b: usize| {
        a != b
            && recurs_as_parent(&draft.columns[a], &draft.columns[b])
            && draft.columns[a].distinct().len() <= draft.columns[b].distinct().len()
    };
    if let Some(&child) = candidates.iter().find(|&&other| is_parent_of(first, other)) {
        return draft.set(child, HeaderMeaning::PART);
    }
    let rival = candidates[1..].iter().copied().find(|&at| {
        let (a, b) = (&draft.columns[first], &draft.columns[at]);
        let goes_with_first = || determines(a, b) && determines(b, a);
        b.meaning != Some(HeaderMeaning::OPTION)
            && !is_number_column(b)
            && !goes_with_first()
            && !is_parent_of(at, first)
    });
    match rival {
        Some(rival) => {
            let (a, b) = (draft.columns[first].name(), draft.columns[rival].name());
            draft.ask(
                first,
                format!("both {a} and {b} may be the part number"),
                &["part", "parent", "ignore"],
            );
            draft.set(rival, HeaderMeaning::PART);
        }
        None => draft.set(first, HeaderMeaning::PART),
    }
}

/// Beside a column of part numbers, "Part" or "Component" is the name.
fn prefer_numbers_to_names(draft: &mut Draft) {
    let is_part = |column: &DraftColumn| column.means(&HeaderMeaning::PART);
    let worded = draft.open_columns(|column| is_part(column) && !column.mostly(is_code));
    let numbered = draft.columns.iter().position(|column| {
        let may_be_part = is_part(column) || column.suggests(&HeaderMeaning::PART);
        let is_filled = is_part(column) || column.cells.len() == draft.rows.len();
        may_be_part && is_filled && column.mostly(is_code) && !has_position_numbers(column)
    });
    if let (Some(&worded), Some(numbered)) = (worded.first(), numbered)
        && !is_fallback(&draft.columns[numbered].header)
    {
        let has_name = draft.has(&HeaderMeaning::NAME);
        draft.set(worded, (!has_name).then_some(HeaderMeaning::NAME));
        draft.set(numbered, HeaderMeaning::PART);
    }
}

/// Finds the column of positions, if no header has named it. "Item" gives way to any other.
fn find_position(draft: &mut Draft) {
    let suggested = draft.unknown_columns(|column| {
        let is_item = column.suggests(&HeaderMeaning::PART) && column.words().has("item");
        column.suggests(&HeaderMeaning::POSITION) || (is_item && has_position_numbers(column))
    });
    let items = draft.open_columns(is_item_column);
    let is_named = |column: &DraftColumn| {
        column.means(&HeaderMeaning::POSITION) && (column.is_answered || !is_item_column(column))
    };
    let mut has_position = draft.columns.iter().any(is_named);
    let is_find_number = |at: &usize| draft.columns[*at].suggests(&HeaderMeaning::POSITION);
    let (found, weak): (Vec<usize>, Vec<usize>) = suggested.into_iter().partition(is_find_number);
    for at in [found, items, weak].concat() {
        if !has_position {
            draft.set(at, HeaderMeaning::POSITION);
            has_position = true;
        } else if is_item_column(&draft.columns[at]) {
            let is_name = !draft.has(&HeaderMeaning::NAME) && !draft.columns[at].mostly(is_code);
            draft.set(at, is_name.then_some(HeaderMeaning::NAME));
            draft.columns[at].suggestion = Some(HeaderMeaning::NUMBER);
        }
    }
}

fn take_names_for_parts(draft: &mut Draft) {
    let Some(&at) = draft
        .open_columns(|column| column.means(&HeaderMeaning::NAME))
        .first()
    else {
        return;
    };
    // Positions with constraints need no part numbers: each row is a variant.
    let has_variants = draft.has(&HeaderMeaning::POSITION)
        && draft.has_formula()
        && !draft.has(&HeaderMeaning::QUANTITY)
        && !draft.has_tree();
    let is_of_nodes = !draft.has(&HeaderMeaning::QUANTITY)
        && !draft.has_formula()
        && !draft.derives(DerivedRole::Cross)
        && !draft.has(&HeaderMeaning::LEVEL);
    if has_variants || is_of_nodes || draft.derives(DerivedRole::AtLevel) {
        return;
    }
    let text = format!(
        "there are no part numbers, so rows with the same {} are the same part",
        draft.columns[at].name()
    );
    draft.note(Topic::Guessed, text);
    draft.set(at, HeaderMeaning::PART);
}

/// Settles a column such as "No." beside the part numbers. If its numbers repeat, they are positions.
/// If they only count the rows of a tree, they are no variants, and are left out.
pub fn settle_running_numbers(draft: &mut Draft) {
    if !draft.has(&HeaderMeaning::PART) && !draft.derives(DerivedRole::AtLevel) {
        return;
    }
    for at in draft.open_columns(is_number_column) {
        let column = &draft.columns[at];
        let repeats = !column.is_unique() && column.mostly(is_short_number);
        let has_position =
            draft.has(&HeaderMeaning::POSITION) || draft.derives(DerivedRole::Chapter);
        if repeats && !has_position {
            draft.set(at, HeaderMeaning::POSITION);
        } else if draft.has_tree() && !repeats && !is_named_as_parent(draft, column) {
            draft.set(at, None);
        }
    }
}

fn is_named_as_parent(draft: &Draft, column: &DraftColumn) -> bool {
    let values: FxHashSet<&str> = column.distinct();
    let parent = draft.find(&HeaderMeaning::PARENT);
    parent.is_some_and(|at| draft.columns[at].mostly(|text| values.contains(text)))
}
