//! Finds what says which rows stand below which: a column for each level, chapter numbers, a column
//! of levels or parents under any header, Excel's row groups, indents, or headings.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{has_letters, is_short_number};
use crate::import::builder::Topic;
use crate::import::layout::cell_words::{Mark, chapter, indent, leading_chapter};
use crate::import::layout::columns::{DerivedRole, Outline};
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;
use crate::import::sheets::{Cell, cells};

/// With fewer rows, any column of small numbers could pass for levels.
const MIN_ROWS_FOR_LEVELS: usize = 4;

/// Finds neighbouring columns that each stand for one level, such as "Level 1" to "Level 4".
pub fn find_level_columns(draft: &mut Draft) {
    let is_level = |column: &DraftColumn| {
        let header = column
            .header
            .trim_start_matches(['L', 'l', 'E', 'e'])
            .trim();
        column.means(&HeaderMeaning::LEVEL)
            || column.suggests(&HeaderMeaning::LEVEL)
            || header.parse::<u8>().is_ok_and(|level| level < 20)
    };
    let is_assembly = |column: &DraftColumn| {
        (column.means(&HeaderMeaning::PARENT) || column.suggests(&HeaderMeaning::PARENT))
            && column.words().has("assembly assy baugruppe")
    };
    let continues = |left: &DraftColumn, right: &DraftColumn| {
        let is_sub_assembly = is_assembly(left)
            && is_assembly(right)
            && right.words().has("sub subassembl unterbaugr");
        let is_its_part = is_assembly(left)
            && right.means(&HeaderMeaning::PART)
            && left
                .cells
                .iter()
                .all(|(row, _)| right.value_in(*row).is_none());
        !left.is_answered
            && !right.is_answered
            && (right.header.is_empty()
                || (is_level(left) && is_level(right))
                || is_sub_assembly
                || is_its_part)
    };
    let mut start = 0;
    let mut runs = Vec::new();
    for run in draft.columns.chunk_by(continues) {
        let is_named = run
            .iter()
            .all(|column| has_letters(&column.header) && !column.means(&HeaderMeaning::PART));
        if run.len() > 1 && (is_staircase(run, draft.rows.len()) || (is_named && are_paths(run))) {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    for at in runs.into_iter().next().into_iter().flatten() {
        draft.derive(at, DerivedRole::AtLevel);
    }
}

/// Tells whether nearly each row has a cell in just one of the columns, and these step like levels.
fn is_staircase(run: &[DraftColumn], row_count: usize) -> bool {
    let cells = run.iter().enumerate();
    let mut steps: Vec<(usize, usize)> = cells
        .flat_map(|(level, column)| column.cells.iter().map(move |&(row, _)| (row, level)))
        .collect();
    steps.sort_unstable();
    let levels: Vec<usize> = steps.iter().map(|&(_, level)| level).collect();
    steps.windows(2).all(|pair| pair[0].0 != pair[1].0)
        && 4 * steps.len() >= 3 * row_count
        && step_like_levels(&levels)
}

/// Tells whether the columns hold names, as the path of each row does, and no numbers of levels.
fn are_paths(run: &[DraftColumn]) -> bool {
    let is_level = |text: &str| text.len() < 3 || level(text).is_some_and(|level| level < 20);
    run.iter().all(|column| !column.all(is_level))
}

/// Tells whether the numbers start at their least, go deeper somewhere, and never skip a level.
fn step_like_levels(levels: &[usize]) -> bool {
    levels.first() == levels.iter().min()
        && levels.iter().min() != levels.iter().max()
        && levels.windows(2).all(|pair| pair[1] <= pair[0] + 1)
}

fn level(text: &str) -> Option<usize> {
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
    if !draft.has_tree() {
        find_outline(draft);
    }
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

fn find_levels(draft: &mut Draft) {
    let are_levels = |column: &DraftColumn| {
        let levels: Option<Vec<usize>> = column.values().map(level).collect();
        levels.is_some_and(|levels| step_like_levels(&levels))
            && 4 * column.cells.len() >= 3 * draft.rows.len()
    };
    let named = draft.unknown_columns(|column| {
        let is_dotted = column.values().any(|text| text.starts_with('.'));
        let is_named = column.suggests(&HeaderMeaning::LEVEL);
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
        column.suggestion.is_none()
            && !column.words().is_about_other_subject()
            && values.len() >= MIN_ROWS_FOR_LEVELS
            && level(values[0]).is_some_and(|top| top <= 1)
            && (goes_back_up || has_one_top)
            && are_levels(column)
    });
    let (Some(&at), false) = (unnamed.first(), draft.has_tree()) else {
        return;
    };
    let is_first = draft
        .find(&HeaderMeaning::PART)
        .is_some_and(|part| at < part);
    let name = draft.columns[at].name();
    if is_first && draft.has(&HeaderMeaning::QUANTITY) {
        let flag = draft.columns[at].flag("ignore");
        let text =
            format!("the numbers in {name} step like levels, and were read so (else: {flag})");
        draft.note(Topic::Doubt, text);
        draft.set(at, HeaderMeaning::LEVEL);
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
            "{} has the part numbers of other rows, so it is the assembly (else: {})",
            column.name(),
            column.flag("ignore")
        );
        draft.note(Topic::Guessed, text);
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

fn find_chapters(draft: &mut Draft) {
    if draft.has_tree() {
        return;
    }
    let first_index = draft.columns.first().map(|column| column.index);
    let found = draft.open_columns(|column| {
        let numbers_rows = [HeaderMeaning::POSITION, HeaderMeaning::NUMBER]
            .iter()
            .any(|meaning| column.means(meaning) || column.suggests(meaning));
        // Prices and weights have points too, but do not count upwards.
        let counts_up = || {
            column
                .values()
                .filter_map(chapter)
                .map(|number| number[0])
                .is_sorted()
        };
        let is_unknown = column.meaning.is_none() && !column.words().is_about_other_subject();
        let may_number_rows =
            is_unknown && (Some(column.index) == first_index || column.is_unique());
        (numbers_rows || (may_number_rows && counts_up())) && has_chapters(column)
    });
    if let Some(&at) = found.first() {
        let name = draft.columns[at].name();
        let text =
            format!("the numbers in {name} are the tree, with 1.1 below 1 (else: --tree flat)");
        draft.note(Topic::Guessed, text);
        draft.derive(at, DerivedRole::Chapter);
    }
}

fn find_outline(draft: &mut Draft) {
    let varies = |depth_of: &dyn Fn(usize) -> usize| {
        (1..draft.rows.len()).any(|row| depth_of(row) != depth_of(0))
    };
    let (outline, topic, what) = if varies(&|row| draft.rows[row].group_depth) {
        (
            Outline::RowGroups,
            Topic::Guessed,
            "Excel's row groups".to_owned(),
        )
    } else if let Some((column, set_in)) = indented_column(draft) {
        // A single blank in front of a text is more often a slip than a level.
        let topic = if set_in > 1 {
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
    draft.outline = Some(outline);
    draft.note(
        topic,
        format!("{what} were read as the tree (else: --tree flat)"),
    );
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
