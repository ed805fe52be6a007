//! Finds a tree that has a column for each level.

use super::has_letters;
use super::tree::{level, step_like_levels};
use crate::import::layout::cell_words::Mark;
use crate::import::layout::columns::DerivedRole;
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::HeaderMeaning;

/// Finds neighbouring columns that each stand for one level, such as "Level 1" to "Level 4".
pub fn find(draft: &mut Draft) {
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
        column.may_mean(&HeaderMeaning::PARENT) && column.words().has("assembly assy baugruppe")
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
    let is_level =
        |text: &str| Mark::of(text).is_some() || level(text).is_some_and(|level| level < 20);
    run.iter().all(|column| !column.all(is_level))
}
