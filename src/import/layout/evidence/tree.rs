//! Finds the column that says which rows stand below which: one of levels, parents or chapter numbers,
//! under whatever header.

use rustc_hash::FxHashSet;

use super::is_short_number;
use crate::import::builder::Topic;
use crate::import::layout::cell_words::{Mark, leading_chapter};
use crate::import::layout::columns::DerivedRole;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;
use crate::import::sheets::{Cell, cells};

/// A header of levels has only these words. "Safety level" and "Montagestufe" are something else.
const LEVEL_WORDS: &str = "level lvl lev lv stufe ebene depth indent bom structure explosion hierarchy \
    tree item assembly struktur strukturebene strukturstufe stuecklistenstufe stuecklistenebene \
    hierarchieebene baustufe stueckliste stl no nr";

/// With fewer rows, any column of small numbers could pass for levels.
const MIN_ROWS_FOR_LEVELS: usize = 4;

/// Tells whether the numbers start at their least, go deeper somewhere, and never skip a level.
pub fn step_like_levels(levels: &[usize]) -> bool {
    levels.first() == levels.iter().min()
        && levels.iter().min() != levels.iter().max()
        && levels.windows(2).all(|pair| pair[1] <= pair[0] + 1)
}

pub fn level(text: &str) -> Option<usize> {
    cells::level(&Cell::from(text)).ok()
}

pub fn find(draft: &mut Draft) {
    drop_false_tree_columns(draft);
    if draft.answers.all.is_flat {
        return;
    }
    if !draft.has(&HeaderMeaning::LEVEL) && !draft.derives(DerivedRole::AtLevel) {
        find_levels(draft);
    }
    if !draft.has(&HeaderMeaning::PARENT) && !draft.derives(DerivedRole::AtLevel) {
        find_parents(draft);
    }
    find_row_ids(draft);
    find_chapters(draft);
}

/// SAP marks the rows that are assemblies in a column "Assembly", and gives the level twice.
fn drop_false_tree_columns(draft: &mut Draft) {
    let is_mark = |text: &str| {
        Mark::of(text).is_some() && !is_short_number(text) && text != "S" && text != "N"
    };
    for at in
        draft.open_columns(|column| column.means(&HeaderMeaning::PARENT) && column.all(is_mark))
    {
        draft.set(at, None);
    }
    let levels = draft.open_columns(|column| column.means(&HeaderMeaning::LEVEL));
    if let [first, second] = levels[..] {
        let values = |at: usize| draft.columns[at].values().map(level);
        if values(first).eq(values(second)) {
            draft.set(second, None);
        }
    }
}

/// The numbers of a tree stand to the left of the parts. To their right are sizes and priorities.
fn is_before_parts(draft: &Draft, column: &DraftColumn) -> bool {
    let parts = draft
        .find(&HeaderMeaning::PART)
        .or(draft.find(&HeaderMeaning::VARIANT));
    parts.is_none_or(|at| column.index < draft.columns[at].index)
}

fn find_levels(draft: &mut Draft) {
    let are_levels = |column: &DraftColumn| {
        let levels: Option<Vec<usize>> = column.values().map(level).collect();
        levels.is_some_and(|levels| step_like_levels(&levels))
            && 4 * column.cells.len() >= 3 * draft.rows.len()
    };
    let named = draft.unknown_columns(|column| {
        let is_dotted = column.values().any(|text| text.starts_with('.'));
        let is_named = column.suggests(&HeaderMeaning::LEVEL)
            && column.words().are_all("", |word| {
                LEVEL_WORDS.split_whitespace().any(|known| known == word)
            });
        (is_named && has_chapters(column)) || ((is_named || is_dotted) && are_levels(column))
    });
    if let Some(&at) = named.first() {
        return draft.set(at, HeaderMeaning::LEVEL);
    }
    let unnamed = draft.unknown_columns(|column| {
        let values: Vec<&str> = column.values().collect();
        let goes_back_up = values
            .windows(2)
            .any(|pair| level(pair[1]) < level(pair[0]));
        let has_one_top = values[1..].iter().all(|text| *text != values[0]) && !column.is_unique();
        column
            .suggestion
            .as_ref()
            .is_none_or(|meaning| *meaning == HeaderMeaning::LEVEL)
            && !column.words().is_about_other_subject()
            && values.len() >= MIN_ROWS_FOR_LEVELS
            && level(values[0]).is_some_and(|top| top <= 1)
            && (goes_back_up || has_one_top)
            && are_levels(column)
    });
    let (Some(&at), false) = (unnamed.first(), draft.has_tree()) else {
        return;
    };
    let is_first = is_before_parts(draft, &draft.columns[at]);
    let name = draft.columns[at].name();
    if is_first && draft.has(&HeaderMeaning::QUANTITY) {
        let flag = draft.columns[at].flag("ignore");
        let text =
            format!("the numbers in {name} step like levels, and were read so (else: {flag})");
        draft.note(Topic::Doubt, text);
        draft.set(at, HeaderMeaning::LEVEL);
    } else if !is_first {
        let flag = draft.columns[at].flag("level");
        draft.note(
            Topic::Doubt,
            format!(
                "the numbers in {name} were not read; if they are the levels of a tree, say {flag}"
            ),
        );
    } else {
        let message = format!("the numbers in {name} may be the levels of a tree");
        draft.ask(at, message, &["level", "quantity", "ignore"]);
    }
}

/// Tells whether the values of `column` are part numbers of other rows, as those of assemblies are.
/// A column of successors has such values too, but only in a few rows.
pub fn recurs_as_parent(column: &DraftColumn, parts: &DraftColumn) -> bool {
    let part_numbers = parts.distinct();
    let values = column.distinct();
    let recurring = values
        .iter()
        .filter(|text| part_numbers.contains(*text))
        .count();
    let is_own =
        |(row, text): &(usize, _)| parts.value_in(*row) == Some(AsRef::<str>::as_ref(text));
    // Written like headings, the first names the product, and each other one a part of it.
    let starts_with_product = column
        .value_in(0)
        .is_some_and(|first| !part_numbers.contains(first));
    let heads_blocks = starts_with_product && column.is_unique() && recurring + 1 == values.len();
    recurring > 0
        && 3 * recurring >= values.len()
        && (2 * column.cells.len() >= parts.cells.len() || heads_blocks)
        && !column.cells.iter().any(is_own)
}

fn find_parents(draft: &mut Draft) {
    let part = draft.find(&HeaderMeaning::PART);
    let Some(part) = part.or(draft.find(&HeaderMeaning::VARIANT)) else {
        return;
    };
    let parts = &draft.columns[part];
    let found = draft.unknown_columns(|column| {
        let is_named = column.suggests(&HeaderMeaning::PARENT)
            && !draft.has_tree()
            && 2 * column.cells.len() >= parts.cells.len()
            && !column.all(|text| Mark::of(text).is_some());
        // Small numbers recur anywhere by chance.
        let recurs = recurs_as_parent(column, parts)
            && !column.words().is_about_other_subject()
            && !column.all(|text| text.len() < 3 && is_short_number(text));
        is_named || recurs
    });
    let recurring = found
        .iter()
        .find(|&&at| recurs_as_parent(&draft.columns[at], parts));
    let Some(&at) = recurring.or(found.first()) else {
        return;
    };
    if !draft.columns[at].suggests(&HeaderMeaning::PARENT) {
        let column = &draft.columns[at];
        let text = format!(
            "{} has the part numbers of other rows, and was read as the assembly (else: {})",
            column.name(),
            column.flag("ignore")
        );
        draft.note(Topic::Doubt, text);
    }
    draft.set(at, HeaderMeaning::PARENT);
}

/// Finds parents that are neither part numbers nor positions, but the running numbers of other rows.
fn find_row_ids(draft: &mut Draft) {
    let (Some(parent), Some(part)) = (
        draft.find(&HeaderMeaning::PARENT),
        draft.find(&HeaderMeaning::PART),
    ) else {
        return;
    };
    let parents = &draft.columns[parent];
    let part_numbers = draft.columns[part].distinct();
    if parents.values().any(|text| part_numbers.contains(text)) {
        return;
    }
    let ids = draft.open_columns(|column| {
        let is_id = column.means(&HeaderMeaning::NUMBER) || column.meaning.is_none();
        let values = column.distinct();
        is_id && column.is_unique() && parents.all(|text| values.contains(text) || text == "0")
    });
    if let Some(&at) = ids.first()
        && !parents.all(|text| text == "0")
    {
        draft.derive(at, DerivedRole::RowId);
        draft.derive(parent, DerivedRole::ParentRow);
    }
}

/// Tells whether the column has numbers such as 1.2, and most of those have a row for their 1.
fn has_chapters(column: &DraftColumn) -> bool {
    let numbers: Vec<Vec<u32>> = column.values().filter_map(leading_chapter).collect();
    let all: FxHashSet<&[u32]> = numbers.iter().map(Vec::as_slice).collect();
    let parents = numbers
        .iter()
        .filter_map(|number| Some(number.split_last()?.1));
    let parents: Vec<&[u32]> = parents.filter(|parent| !parent.is_empty()).collect();
    let present = parents
        .iter()
        .filter(|parent| all.contains(*parent))
        .count();
    4 * numbers.len() >= 3 * column.cells.len() && 2 * present > parents.len()
}

/// Tells whether the first part of some assembly has the number 1 or 10. 20.5 is a row that was put in.
fn counts_from_one(column: &DraftColumn) -> bool {
    let mut numbers = column.values().filter_map(leading_chapter);
    numbers.any(|number| matches!(number[1..], [.., 1 | 10]))
}

fn find_chapters(draft: &mut Draft) {
    if draft.has_tree() {
        return;
    }
    let found = draft.open_columns(|column| {
        let numbers_rows = [HeaderMeaning::POSITION, HeaderMeaning::NUMBER]
            .iter()
            .any(|meaning| column.may_mean(meaning));
        // Prices and weights have points too, but do not count upwards.
        let counts_up = || {
            column
                .values()
                .filter_map(leading_chapter)
                .map(|number| number[0])
                .is_sorted()
        };
        let is_unknown = column.meaning.is_none() && !column.words().is_about_other_subject();
        let may_number_rows = is_unknown && is_before_parts(draft, column);
        (numbers_rows || (may_number_rows && counts_up()))
            && has_chapters(column)
            && counts_from_one(column)
    });
    if let Some(&at) = found.first() {
        let name = draft.columns[at].name();
        let text =
            format!("the numbers in {name} are the tree, with 1.1 below 1 (else: --tree flat)");
        // After 10, the number 10.1 may as well be its alternative.
        let column = &draft.columns[at];
        let starts_at_one = column
            .values()
            .find_map(leading_chapter)
            .is_some_and(|first| first[0] <= 1);
        let is_sure =
            starts_at_one && (column.meaning.is_some() || !draft.has(&HeaderMeaning::POSITION));
        draft.note(
            if is_sure {
                Topic::Guessed
            } else {
                Topic::Doubt
            },
            text,
        );
        draft.derive(at, DerivedRole::Chapter);
    }
}
