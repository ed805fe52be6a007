//! Finds the rows of a sheet that are headers.
//!
//! The main header is the best of the first rows; title rows may stand above it, and it may take two
//! rows. Further tables may stand above or below the main one, and need clearer evidence.

use std::ops::Range;

use super::answers::SheetAnswers;
use super::columns::{Layout, TableKind};
use super::draft::roles::layout_of;
use super::draft::{Draft, DraftColumn, Headers};
use super::headers::{HeaderMeaning, is_header_word, suggested_meaning};
use crate::import::sheets::{Cell, Sheet, SheetRow};
use crate::model::EntryKind;

/// The main header must be among this many rows from the top.
pub const MAX_ROWS_TO_HEADER: usize = 50;

/// A header with only one known word may have at most this many columns.
const MAX_COLUMNS_WITH_ONE_KNOWN: usize = 3;

/// Where no header is known, this many rows are looked at to guess what the user meant.
const MAX_GUESSED_ROWS: usize = 12;

/// A header, with the indices of its rows in the sheet.
pub struct FoundHeader {
    pub rows: Range<usize>,
    pub headers: Headers,
}

/// How much of a row is known as a header. A greater one is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeaderScore {
    /// A column counts 1 if its words suggest a meaning, 2 if they are known, and 4 if the user has
    /// answered for it. Each meaning counts once, so that a row of "Part, Part, Part" is no header.
    points: usize,
    pub known: usize,
}

fn score(headers: &Headers, answers: SheetAnswers) -> HeaderScore {
    let draft = Draft::new(headers, Vec::new(), answers);
    let mut score = HeaderScore::default();
    let mut seen = Vec::new();
    for column in &draft.columns {
        // A label such as "Model:" belongs to a title block, and a letter fits any row.
        let is_by_letter = answers.mapping(usize::MAX, &column.header).is_none();
        let is_label = column.header.ends_with(':') && !is_all_labels(&draft.columns);
        let meaning = match (column.is_answered, is_by_letter) {
            (true, true) => HeaderMeaning::of(&column.header),
            _ => column.meaning.clone(),
        };
        let is_answered = column.is_answered && !is_by_letter;
        if is_label && !is_answered {
            continue;
        }
        let weight = if is_answered {
            4
        } else {
            1 + usize::from(meaning.is_some())
        };
        let Some(either) = meaning.clone().or(column.suggestion.clone()) else {
            continue;
        };
        // A rule may have two options.
        let allowed = 1 + usize::from(either == HeaderMeaning::OPTION);
        if is_answered || seen.iter().filter(|other| **other == either).count() < allowed {
            score.points += weight;
            score.known += usize::from(meaning.is_some());
            seen.push(either);
        }
    }
    score
}

fn is_all_labels(columns: &[DraftColumn]) -> bool {
    columns.len() > 1 && columns.iter().all(|column| column.header.ends_with(':'))
}

/// Finds, among the first rows, the one that is most like a header, and returns its index.
pub fn best_row(sheet: &Sheet, answers: SheetAnswers) -> Option<(usize, HeaderScore)> {
    if let Some(number) = answers.header_row() {
        let index = sheet.rows.iter().position(|row| row.number == number)?;
        return Some((index, score(&Headers::of_row(&sheet.rows[index]), answers)));
    }
    let rows = sheet.rows.iter().enumerate().take(MAX_ROWS_TO_HEADER);
    let candidates = rows.filter_map(|(index, row)| {
        let score = score(&Headers::of_row(row), answers);
        // One known word proves little, unless the row is short and wider than all above it.
        let width = row.cells.len();
        let stands_alone = width <= MAX_COLUMNS_WITH_ONE_KNOWN
            && sheet.rows[..index]
                .iter()
                .all(|row| row.cells.len() < width);
        let is_plausible = score.points > 2
            || (score.known > 0 && stands_alone)
            || (score.points > 1 && index == 0);
        is_plausible.then_some((index, score))
    });
    first_max_by_key(candidates, |&(_, score)| score)
}

/// Returns the index of the widest of the first rows, for a sheet in which no header is known.
pub fn widest_row(sheet: &Sheet) -> Option<usize> {
    let rows = sheet.rows.iter().enumerate().take(MAX_GUESSED_ROWS);
    Some(first_max_by_key(rows, |(_, row)| row.cells.len())?.0)
}

/// Returns the headers of all tables of the sheet, from the top. There is at least one, though it
/// may be a guess, or have no rows.
pub fn all_headers(sheet: &Sheet, answers: SheetAnswers) -> Vec<FoundHeader> {
    let main = match (best_row(sheet, answers), answers.header_row()) {
        (Some((index, _)), _) => Some(index),
        (None, None) => widest_row(sheet),
        (None, Some(_)) => None,
    };
    let Some(main) = main else {
        let above = answers.header_row().unwrap_or(0);
        let start = sheet.rows.partition_point(|row| row.number <= above);
        let headers = Headers::default();
        return vec![FoundHeader {
            rows: start..start,
            headers,
        }];
    };
    let main = with_second_row(sheet, main, answers);
    let given = answers.header_rows();
    if answers.role().is_some() && given.len() < 2 {
        return vec![main];
    }
    let one_row = |index: usize| FoundHeader {
        rows: index..index + 1,
        headers: Headers::of_row(&sheet.rows[index]),
    };
    let main_kind = layout_by_words(&main.headers, answers).kind;
    let is_above = |&index: &usize| {
        let layout = clear_header(&sheet.rows[index], answers);
        answers.header_row().is_none()
            && layout.is_some_and(|layout| {
                layout.kind != main_kind && is_table_above(sheet, index..main.rows.start, &layout)
            })
    };
    let is_below = |&index: &usize| {
        let row = &sheet.rows[index];
        let is_set_apart = sheet.follows_gap(sheet.table_start(index))
            || row.texts().all(|text| is_header_word(&text));
        given.contains(&row.number) || (is_set_apart && clear_header(row, answers).is_some())
    };
    let mut found: Vec<FoundHeader> = (0..main.rows.start).filter(is_above).map(one_row).collect();
    let below = (main.rows.end..sheet.rows.len())
        .filter(is_below)
        .map(one_row);
    found.push(main);
    found.extend(below);
    // Each page of a printed list repeats the header.
    found.dedup_by(|a, b| {
        sheet.rows[b.rows.clone()]
            .iter()
            .any(|row| row.cells == sheet.rows[a.rows.start].cells)
    });
    found
}

/// Returns the layout that a table has by its headers alone.
pub fn layout_by_words(headers: &Headers, answers: SheetAnswers) -> Layout {
    layout_of(Draft::new(headers, Vec::new(), answers))
}

/// Returns the layout for the row, if at least two and more than half of its cells are known headers.
fn clear_header(row: &SheetRow, answers: SheetAnswers) -> Option<Layout> {
    let headers = Headers::of_row(row);
    let known = score(&headers, answers).known;
    let layout =
        (known > 1 && 2 * known > row.cells.len()).then(|| layout_by_words(&headers, answers))?;
    (layout.kind != TableKind::Unread).then_some(layout)
}

/// Tells a table in these rows above the main one from a list's title block. Such a block can look
/// like a table of one row, but never like one of rules.
fn is_table_above(sheet: &Sheet, rows: Range<usize>, layout: &Layout) -> bool {
    let length = rows
        .skip(1)
        .take_while(|&index| !sheet.follows_gap(index))
        .count();
    length > 1 || layout.kind == TableKind::Entries(EntryKind::Rule)
}

/// Returns the header in the row at this index, joined with the row above or below if that is its
/// other half.
fn with_second_row(sheet: &Sheet, index: usize, answers: SheetAnswers) -> FoundHeader {
    let row = &sheet.rows[index];
    let own = Headers::of_row(row);
    let below = sheet
        .rows
        .get(index + 1)
        .filter(|_| !sheet.follows_gap(index + 1));
    if let Some(lower) = below
        && is_lower_half(row, lower)
    {
        return FoundHeader {
            rows: index..index + 2,
            headers: joined(sheet, row, lower),
        };
    }
    if index > 0 && !sheet.follows_gap(index) && is_upper_half(&sheet.rows[index - 1], row) {
        let headers = joined(sheet, &sheet.rows[index - 1], row);
        if score(&headers, answers) >= score(&own, answers) {
            return FoundHeader {
                rows: index - 1..index + 1,
                headers,
            };
        }
    }
    FoundHeader {
        rows: index..index + 1,
        headers: own,
    }
}

fn is_known(text: &str) -> bool {
    is_header_word(text) || suggested_meaning(text).is_some()
}

/// Tells the lower half of a header from a first entry. It subdivides some header that spans several
/// columns, and under the other known headers it has nothing, the same, or more header words.
fn is_lower_half(upper: &SheetRow, lower: &SheetRow) -> bool {
    let first = upper.cells.first().map_or(0, |&(index, _)| index);
    let is_new = |(index, _): &(usize, Cell)| *index > first && upper.cell(*index).is_none();
    let spans = |index: usize| upper.cell(index + 1).is_none() && lower.cell(index + 1).is_some();
    let known_headers = || {
        upper
            .cells
            .iter()
            .filter(|(_, cell)| is_known(&cell.to_string()))
    };
    let is_free =
        |(index, cell): &(usize, Cell)| lower.cell(*index).is_none_or(|below| below == cell);
    let completes = |(index, cell): &(usize, Cell)| {
        lower
            .cell(*index)
            .is_some_and(|below| below != cell && is_header_word(&format!("{cell} {below}")))
    };
    let fits = |header: &(usize, Cell)| is_free(header) || completes(header) || spans(header.0);
    let free = known_headers().filter(|header| is_free(header)).count();
    let completed = known_headers().filter(|header| completes(header)).count();
    known_headers().all(fits)
        && lower.cells.len() > 1
        && ((lower.cells.iter().any(is_new) && free > 1) || completed > 1)
}

/// Tells the upper half of a header from a title. It stands above columns other than the first few,
/// or has known headers where the lower half has the same or none.
fn is_upper_half(upper: &SheetRow, lower: &SheetRow) -> bool {
    let is_label = upper.texts().any(|text| text.contains(':'));
    let first = |row: &SheetRow| row.cells.first().map(|&(index, _)| index);
    let shares_header = upper.cells.iter().any(|(index, cell)| {
        is_known(&cell.to_string()) && lower.cell(*index).is_none_or(|below| below == cell)
    });
    let spans = |&(index, _): &(usize, Cell)| {
        upper.cell(index + 1).is_none() && lower.cell(index + 1).is_some()
    };
    let are_groups =
        upper.cells.iter().all(spans) && (first(upper) > first(lower) || upper.cells.len() > 1);
    !is_label
        && (are_groups || (shares_header && upper.cells.len() > 1 && upper.cells.iter().any(spans)))
}

/// Joins the two rows of a header. An upper text holds for the columns that it is merged over,
/// or up to the next text if the row has no merged cells.
fn joined(sheet: &Sheet, upper: &SheetRow, lower: &SheetRow) -> Headers {
    let mut headers = Headers::of_row(upper);
    let uppers = headers.texts.clone();
    let merged = sheet
        .merged_across
        .iter()
        .filter(|merged| merged.row == upper.number);
    let is_spanned = |index| {
        merged.clone().next().is_none()
            || merged.clone().any(|merged| merged.columns.contains(&index))
    };
    for (index, text) in Headers::of_row(lower).texts {
        let group = uppers.range(..=index).next_back().map(|(_, group)| group);
        let Some(group) = group
            .filter(|group| **group != text && (uppers.contains_key(&index) || is_spanned(index)))
        else {
            headers.texts.insert(index, text);
            continue;
        };
        // "Valid" above "from" is one header, and so is "Level" above "2".
        let both = format!("{group} {text}");
        let is_level = HeaderMeaning::of(group) == Some(HeaderMeaning::LEVEL);
        let is_own = uppers.contains_key(&index);
        if is_level || (is_header_word(&both) && (is_own || is_header_word(&text))) {
            headers.texts.insert(index, both);
        } else {
            headers.groups.insert(index, group.clone());
            headers.texts.insert(index, text);
        }
    }
    headers
}

/// Returns the first of the candidates with the greatest key. `max_by_key` returns the last.
pub fn first_max_by_key<T, K: Ord>(
    candidates: impl DoubleEndedIterator<Item = T>,
    key: impl FnMut(&T) -> K,
) -> Option<T> {
    candidates.rev().max_by_key(key)
}
