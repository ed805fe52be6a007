//! Recognises variant tables: those whose headers are all families or variables, so that each row
//! is a combination of their values.
//!
//! This goes before all other evidence, since such headers can be any words, and the tables are
//! often long.

use rustc_hash::FxHashSet;

use super::answers::{Answers, SheetAnswers, SheetRole};
use super::columns::{ColumnRole, Layout, TableColumn, TableKind};
use super::draft::Headers;
use super::headers::{HeaderMeaning, HeaderWords, folded};
use super::recognised_table::RecognisedTable;
use crate::import::sheets::{Sheet, SheetRow};
use crate::model::{EntryKind, Key, Listing};

/// The first header must be among this many rows from the top.
const MAX_ROWS_TO_HEADER: usize = 16;

/// By these words in its title or its name, a table says what it lists.
const FORBIDDEN_WORDS: &str = "forbid prohibit excl exclu incompat invalid disallow illegal imposs unavail banned \
    blacklist nogo verbot ausschl ausgeschl unzulaess ungueltig unvertraeg unmoeglich gesperrt sperr";
const ALLOWED_WORDS: &str = "allow permit compat possible available offered buildable built whitelist \
    erlaubt zulaess moeglich baubar lieferbar";
/// One of these turns the next such word round.
const DENIALS: &str = "not non never cannot nicht nie";

/// The header of the comments in an exported table.
pub const COMMENT_HEADER: &str = "# note";

/// The folded headers of a column that only numbers the rows.
const ROW_NUMBER_HEADERS: [&str; 7] = ["", "no", "nr", "row", "line", "zeile", "lfdnr"];
/// The folded headers of comments, besides those that any table may have.
const REASON_HEADERS: [&str; 3] = ["why", "reason", "grund"];

/// Returns the ids and names, in lower case, of the families and variables that the tables declare.
fn family_names(tables: &[RecognisedTable]) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    for table in tables {
        let names_family = |role: &ColumnRole| match table.layout.kind {
            TableKind::OPTIONS => *role == ColumnRole::Family,
            TableKind::Entries(EntryKind::Group | EntryKind::Variable) => {
                matches!(role, ColumnRole::Key(Key::Id | Key::Name))
            }
            _ => false,
        };
        if matches!(table.layout.kind, TableKind::Entries(kind) if kind != EntryKind::Material) {
            let cells = table.cells(names_family);
            names.extend(cells.map(|cell| cell.to_string().to_lowercase()));
        }
    }
    names
}

/// Lays out each of the tables that is a variant table. Several below each other are cut apart.
/// `are_examined` says that the cells have had their say about the other tables.
pub fn recognise(tables: &mut Vec<RecognisedTable>, answers: &Answers, are_examined: bool) {
    if answers.goes_by_headers {
        return;
    }
    let families = &family_names(tables);
    for mut table in std::mem::take(tables) {
        let name = table.name.clone();
        let search = HeaderSearch {
            is_lenient: are_examined && table.layout.kind == TableKind::Unread,
            families,
            answers: answers.for_sheet(&name),
        };
        let headers = match table.layout.kind {
            TableKind::Variants(_) => Vec::new(),
            _ => search.headers(&table.sheet),
        };
        let Some(&first) = headers.first() else {
            tables.push(table);
            continue;
        };
        // Cutting from the bottom leaves the indices of the headers above as they are.
        let first_of_sheet = tables.len();
        for &header in headers.iter().rev() {
            let start = if header == first {
                0
            } else {
                table.sheet.table_start(header)
            };
            let sheet = table.sheet.split_off(start);
            let header = header - start;
            let part = RecognisedTable {
                path: table.path.clone(),
                label: table.label.clone(),
                name: name.clone(),
                header_rows: header..header + 1,
                headers: Headers::of_row(&sheet.rows[header]),
                skipped_rows: Vec::new(),
                layout: search.layout(&sheet, header, headers.len() == 1),
                sheet,
            };
            tables.insert(first_of_sheet, part);
        }
    }
}

/// Returns the listing that a row such as `allowed | R7` states, which `export` writes above a
/// table. The rows from there to the next gap have the rule's other keys.
pub fn stated_listing(row: &SheetRow) -> Option<Listing> {
    let [(0, word), (1, _)] = row.cells.as_slice() else {
        return None;
    };
    let word = word.to_string();
    Listing::ALL
        .into_iter()
        .find(|listing| listing.key().name() == word)
}

/// Returns what the first telling word of these texts says that a table lists.
fn listing_by_words(texts: impl IntoIterator<Item = String>) -> Option<Listing> {
    texts.into_iter().find_map(|text| {
        let mut is_denied = false;
        HeaderWords::of(&text).each().find_map(|word| {
            // Only "be" may stand between, so that "do not edit" denies nothing.
            let follows_denial = is_denied;
            is_denied = word.has(DENIALS) || (is_denied && word.has("be"));
            let is_forbidden = word.has(FORBIDDEN_WORDS);
            (is_forbidden || word.has(ALLOWED_WORDS)).then_some(if is_forbidden != follows_denial {
                Listing::Forbidden
            } else {
                Listing::Allowed
            })
        })
    })
}

/// Returns what the title rows say that the table lists, or else what the name of its sheet does.
pub fn titled_listing(titles: &[SheetRow], sheet_name: &str) -> Option<Listing> {
    let stated = titles.first().and_then(stated_listing);
    stated.or_else(|| {
        listing_by_words(
            titles
                .iter()
                .flat_map(SheetRow::texts)
                .chain([sheet_name.into()]),
        )
    })
}

struct HeaderSearch<'a> {
    /// Whether a header may also name other things than families, for the error to name them.
    is_lenient: bool,
    families: &'a FxHashSet<String>,
    answers: SheetAnswers<'a>,
}

impl HeaderSearch<'_> {
    /// Returns the indices of the rows that head variant tables. There are none unless these tables
    /// are all that the sheet has.
    fn headers(&self, sheet: &Sheet) -> Vec<usize> {
        let rows = &sheet.rows;
        let is_stated = match self.answers.role() {
            Some(SheetRole::Variants(_)) => true,
            Some(_) => return Vec::new(),
            None => false,
        };
        let top = || 0..rows.len().min(MAX_ROWS_TO_HEADER);
        let has_keys_above = rows.first().and_then(stated_listing).is_some();
        if has_keys_above && let Some(header) = top().find(|&index| sheet.follows_gap(index)) {
            return vec![header];
        }
        let first = match self.answers.header_row() {
            Some(number) => rows.iter().position(|row| row.number == number),
            None => top()
                .find(|&index| self.is_header(&rows[index]))
                .or_else(|| super::header_search::widest_row(sheet)),
        };
        let Some(first) = first.filter(|&index| is_stated || self.is_header(&rows[index])) else {
            return Vec::new();
        };
        let mut headers = vec![first];
        for (index, row) in rows.iter().enumerate().skip(first + 1) {
            if sheet.follows_gap(sheet.table_start(index)) && self.is_header(row) {
                headers.push(index);
            }
        }
        // A matrix of parts may have families as the upper half of its header.
        let header = &rows[first];
        let is_wider = |row: &SheetRow| row.cells.iter().any(|(at, _)| header.cell(*at).is_none());
        let has_table_above = rows[..first].iter().any(|row| row.cells.len() > 2);
        if !is_stated && (has_table_above || rows.get(first + 1).is_none_or(is_wider)) {
            return Vec::new();
        }
        headers
    }

    /// Tells whether the row names at least two families, and nothing else that would be lost.
    fn is_header(&self, row: &SheetRow) -> bool {
        let texts = row
            .cells
            .iter()
            .map(|(index, cell)| (*index, cell.to_string()));
        let (families, others): (Vec<_>, Vec<_>) = texts
            .filter(|(index, text)| self.role(*index, text) == Some(ColumnRole::Family))
            .partition(|(_, text)| self.families.contains(&text.to_lowercase()));
        families.len() > 1
            && (others.is_empty() || (self.is_lenient && others.len() <= families.len()))
    }

    /// Returns what a column of a variant table holds, or `None` if it is not read.
    fn role(&self, index: usize, header: &str) -> Option<ColumnRole> {
        let meaning = match self.answers.mapping(index, header) {
            Some(mapping) => Some(mapping.meaning.clone()),
            None if self.families.contains(&header.to_lowercase()) => None,
            None if ROW_NUMBER_HEADERS.contains(&folded(header).as_str()) => return None,
            None if REASON_HEADERS.contains(&folded(header).as_str()) => {
                return Some(Key::Note.into());
            }
            None => HeaderMeaning::of(header).filter(|meaning| *meaning != HeaderMeaning::Ignored),
        };
        match meaning {
            Some(HeaderMeaning::Ignored) => None,
            Some(HeaderMeaning::Key(Key::Note)) => Some(Key::Note.into()),
            _ => Some(ColumnRole::Family),
        }
    }

    fn layout(&self, sheet: &Sheet, header: usize, is_alone: bool) -> Layout {
        let titles = &sheet.rows[..header];
        let stated = titles.first().and_then(stated_listing);
        // What the user says of a sheet does not overrule the titles of several tables on it.
        let own_title = titled_listing(titles, "").filter(|_| !is_alone);
        let listing = match (own_title, self.answers.role()) {
            (None, Some(SheetRole::Variants(listing))) => listing,
            _ => titled_listing(titles, self.answers.sheet).unwrap_or(Listing::Allowed),
        };
        let column = |(index, header): (usize, String)| TableColumn {
            index,
            role: match stated {
                Some(_) if header == COMMENT_HEADER => Some(Key::Note.into()),
                Some(_) => Some(ColumnRole::Family),
                None => self.role(index, &header),
            },
            is_answered: self.answers.mapping(index, &header).is_some(),
            group: None,
            header,
        };
        let headers = Headers::of_row(&sheet.rows[header]).texts;
        Layout {
            kind: TableKind::Variants(listing),
            columns: headers.into_iter().map(column).collect(),
            outline: None,
            blocks: Vec::new(),
            has_total_quantities: false,
            questions: Vec::new(),
            notes: Vec::new(),
        }
    }
}
