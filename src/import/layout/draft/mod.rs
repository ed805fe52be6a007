//! A table while it is being decided what its columns are. Each column starts with the meaning that
//! the user or its header gives it. `evidence` then corrects and completes those from the cells, and
//! `roles.rs` makes the layout of the result.

pub mod roles;

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::answers::SheetAnswers;
use super::columns::{DerivedRole, Outline, Question};
use super::headers::{HeaderMeaning, HeaderWords, folded, suggested_meaning};
use crate::import::builder::{Note, Topic};
use crate::import::sheets::{Cell, SheetRow, column_letters};
use crate::model::{EntryKind, Key, Problem};

/// The texts that stand above a table's columns, by the index of each column.
#[derive(Clone, Default)]
pub struct Headers {
    pub texts: BTreeMap<usize, String>,
    /// The upper texts of a header of two rows.
    pub groups: BTreeMap<usize, String>,
}

pub struct Draft<'a> {
    pub answers: SheetAnswers<'a>,
    /// The columns that have a header or any cell, from left to right.
    pub columns: Vec<DraftColumn<'a>>,
    /// The rows below the header that are no remarks.
    pub rows: Vec<&'a SheetRow>,
    pub outline: Option<Outline>,
    pub questions: Vec<Question>,
    pub notes: Vec<Note>,
}

pub struct DraftColumn<'a> {
    /// The index among all columns of the sheet.
    pub index: usize,
    pub header: String,
    pub group: Option<String>,
    pub meaning: Option<HeaderMeaning>,
    /// What the words of the header suggest, if it is not known as a whole.
    pub suggestion: Option<HeaderMeaning>,
    /// Whether the user has given the meaning. It is then never changed.
    pub is_answered: bool,
    /// The texts of the cells that are not empty, each with its index among the draft's rows.
    pub cells: Vec<(usize, Cow<'a, str>)>,
}

impl Headers {
    pub fn of_row(row: &SheetRow) -> Self {
        let texts = row.cells.iter();
        Self {
            texts: texts
                .map(|(index, cell)| (*index, cell.to_string().replace('\n', " ")))
                .collect(),
            groups: BTreeMap::new(),
        }
    }
}

impl<'a> Draft<'a> {
    pub fn new(headers: &Headers, rows: Vec<&'a SheetRow>, answers: SheetAnswers<'a>) -> Self {
        let mut cells: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        cells.extend(headers.texts.keys().map(|&index| (index, Vec::new())));
        for (at, row) in rows.iter().enumerate() {
            for (index, cell) in &row.cells {
                let text = match cell {
                    Cell::Text(text) => Cow::Borrowed(text.as_str()),
                    other => Cow::Owned(other.to_string()),
                };
                cells.entry(*index).or_default().push((at, text));
            }
        }
        let column = |(index, cells)| {
            let header = headers.texts.get(&index).cloned().unwrap_or_default();
            let mapping = answers.mapping(index, &header);
            let meaning = match mapping {
                Some(mapping) => Some(mapping.meaning.clone()),
                None => HeaderMeaning::of(&header),
            };
            let may_suggest = meaning.is_none() && !header.is_empty();
            DraftColumn {
                index,
                group: headers.groups.get(&index).cloned(),
                suggestion: may_suggest.then(|| suggested_meaning(&header)).flatten(),
                is_answered: mapping.is_some(),
                header,
                meaning,
                cells,
            }
        };
        Self {
            answers,
            columns: cells.into_iter().map(column).collect(),
            rows,
            outline: None,
            questions: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Returns the place in `columns` of the first column with this meaning.
    pub fn find(&self, meaning: &HeaderMeaning) -> Option<usize> {
        self.columns.iter().position(|column| column.means(meaning))
    }

    /// Returns the places of the columns that are wanted and that the user has not answered for.
    pub fn open_columns(&self, is_wanted: impl Fn(&DraftColumn) -> bool) -> Vec<usize> {
        let is_open = |&at: &usize| !self.columns[at].is_answered && is_wanted(&self.columns[at]);
        (0..self.columns.len()).filter(is_open).collect()
    }

    /// Returns the places of the columns that have cells but no meaning yet, and are wanted.
    pub fn unknown_columns(&self, is_wanted: impl Fn(&DraftColumn) -> bool) -> Vec<usize> {
        self.open_columns(|column| {
            column.meaning.is_none() && !column.cells.is_empty() && is_wanted(column)
        })
    }

    pub fn has(&self, meaning: &HeaderMeaning) -> bool {
        self.find(meaning).is_some()
    }

    pub fn has_key(&self, key: Key) -> bool {
        self.has(&HeaderMeaning::Key(key))
    }

    pub fn has_entry(&self, kind: EntryKind) -> bool {
        self.has(&HeaderMeaning::Entry(kind))
    }

    pub fn derives(&self, role: DerivedRole) -> bool {
        self.has(&HeaderMeaning::Derived(role))
    }

    pub fn has_formula(&self) -> bool {
        self.has_key(Key::Formula) || self.has_key(Key::When)
    }

    /// Tells whether anything says so far which rows stand below which.
    pub fn has_tree(&self) -> bool {
        use DerivedRole::{AtLevel, Chapter, ParentRow};
        let has_column = [Key::Level, Key::Parent].map(|key| self.has_key(key));
        let derives = [AtLevel, Chapter, ParentRow].map(|role| self.derives(role));
        has_column.contains(&true) || derives.contains(&true) || self.outline.is_some()
    }

    pub fn set(&mut self, at: usize, meaning: impl Into<Option<HeaderMeaning>>) {
        self.columns[at].meaning = meaning.into();
        self.columns[at].suggestion = None;
    }

    pub fn derive(&mut self, at: usize, role: DerivedRole) {
        self.set(at, HeaderMeaning::Derived(role));
    }

    pub fn note(&mut self, topic: Topic, text: String) {
        self.notes.push(Note { topic, text });
    }

    /// Refuses the import until the user says which of these keys the column holds.
    pub fn ask(&mut self, at: usize, message: String, keys: &[&str]) {
        self.questions
            .push(self.columns[at].question(message, keys));
        self.set(at, HeaderMeaning::Ignored);
    }
}

impl DraftColumn<'_> {
    /// Returns the question which of these keys the column holds.
    pub fn question(&self, message: String, keys: &[&str]) -> Question {
        let flags: Vec<String> = keys.iter().map(|key| self.flag(key)).collect();
        let problem = Problem::new(message).help(format!("say {}", flags.join(" or ")));
        Question::about_column(self.index, problem)
    }

    pub fn means(&self, meaning: &HeaderMeaning) -> bool {
        self.meaning.as_ref() == Some(meaning)
    }

    pub fn suggests(&self, meaning: &HeaderMeaning) -> bool {
        self.suggestion.as_ref() == Some(meaning)
    }

    pub fn may_mean(&self, meaning: &HeaderMeaning) -> bool {
        self.means(meaning) || self.suggests(meaning)
    }

    pub fn words(&self) -> HeaderWords {
        HeaderWords::of(&self.header)
    }

    /// Tells whether the folded header is one of these, which are separated by blanks.
    pub fn is_headed(&self, headers: &str) -> bool {
        let own = folded(&self.header);
        headers.split(' ').any(|header| header == own)
    }

    /// Returns what messages call the column: its header in backticks, or else its letter.
    pub fn name(&self) -> String {
        if self.header.is_empty() {
            column_letters(self.index)
        } else {
            format!("`{}`", self.header)
        }
    }

    /// Returns the flag that says that this column holds the key.
    pub fn flag(&self, key: &str) -> String {
        if folded(&self.header).is_empty() || self.header.contains('\'') {
            self.flag_by_letter(key)
        } else {
            format!("--column '{}={key}'", self.header)
        }
    }

    pub fn flag_by_letter(&self, key: &str) -> String {
        format!("--column '@{}={key}'", column_letters(self.index))
    }

    pub fn values(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|(_, text)| text.as_ref())
    }

    pub fn distinct(&self) -> FxHashSet<&str> {
        self.values().collect()
    }

    pub fn is_unique(&self) -> bool {
        self.distinct().len() == self.cells.len()
    }

    /// Returns the text in the row with this index among the draft's rows.
    pub fn value_in(&self, row: usize) -> Option<&str> {
        let at = self.cells.binary_search_by_key(&row, |&(row, _)| row);
        Some(&self.cells[at.ok()?].1)
    }

    /// Tells whether there are cells, and all of them fit.
    pub fn all(&self, fits: impl Fn(&str) -> bool) -> bool {
        !self.cells.is_empty() && self.values().all(fits)
    }

    /// Tells whether three in four cells fit. A list that is kept by hand has some that do not.
    pub fn mostly(&self, fits: impl Fn(&str) -> bool) -> bool {
        let fitting = self.values().filter(|text| fits(text)).count();
        fitting > 0 && 4 * fitting >= 3 * self.cells.len()
    }

    /// Returns a few different values, for a message.
    pub fn examples(&self) -> String {
        let mut seen = FxHashSet::default();
        let distinct = self.values().filter(|text| seen.insert(*text));
        let examples: Vec<String> = distinct.take(3).map(|text| format!("`{text}`")).collect();
        examples.join(", ")
    }
}
