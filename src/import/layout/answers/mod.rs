//! What the user has said about the tables: the flags `--column`, `--header-row`, `--sheet` and
//! `--crosses`, which the import screen sets too. An answer goes before all that headers and cells
//! suggest.

pub mod translating;
pub mod translations;

use std::fmt;
use std::str::FromStr;

use self::translations::Translation;
use super::columns::DerivedRole;
use super::headers::{HeaderMeaning, column_keys, fallback_words, folded, id_header};
use crate::import::sheets::column_letters;
use crate::model::{EntryKind, Key, Listing};
use crate::util::text::{did_you_mean, listed};

/// All answers of one import.
#[derive(Clone, Debug, Default)]
pub struct Answers {
    pub columns: Vec<Mapping>,
    pub header_rows: Vec<HeaderRow>,
    pub sheets: Vec<SheetChoice>,
    pub crosses: Option<Crosses>,
    pub words: Vec<Translation>,
    /// Whether chapter numbers, row groups, indents and the like are not to be read as a tree.
    pub is_flat: bool,
    /// Whether the user has named a notation, so that constraints are formulas and no lists.
    pub has_notation: bool,
    /// Whether the cells are not to be examined, as they were not for the oldest projects.
    pub goes_by_headers: bool,
}

/// The answers that concern one sheet.
#[derive(Clone, Copy)]
pub struct SheetAnswers<'a> {
    pub all: &'a Answers,
    /// The sheet's name. A text file is called by its file name.
    pub sheet: &'a str,
}

/// What a column holds, from `HEADER=KEY`. `@C` in place of the header is the column with that
/// letter, and `SHEET!` in front of either limits it to one sheet.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub header: String,
    pub meaning: HeaderMeaning,
    /// The whole `HEADER=KEY` as it was given, to be kept for the next update.
    pub text: String,
}

/// The row that has the headers, from `ROW` or `SHEET=ROW`.
#[derive(Clone, Debug)]
pub struct HeaderRow {
    /// Without a name, this holds for all sheets.
    pub sheet: Option<String>,
    /// The number that the spreadsheet shows. Zero says that there is no header.
    pub number: usize,
}

/// What a sheet holds, from `SHEET=ROLE`.
#[derive(Clone, Debug)]
pub struct SheetChoice {
    pub sheet: String,
    pub role: SheetRole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SheetRole {
    Entries(EntryKind),
    /// The sheet is a variant table.
    Variants(Listing),
    Ignored,
}

/// What the columns of crosses in a table of parts stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crosses {
    /// Each column is a product type.
    Types,
    /// Each column is an option, and a vehicle gets the part if it has any of those crossed.
    AnyOption,
    /// Each column is an option, and a vehicle gets the part if it has all of those crossed.
    AllOptions,
    /// In a table of options, a cross says that two options go together, and no cross that they do not.
    Allowed,
    /// In a table of options, a cross says that two options do not go together.
    Excluded,
    Ignored,
}

impl Answers {
    pub fn for_sheet<'a>(&'a self, sheet: &'a str) -> SheetAnswers<'a> {
        SheetAnswers { all: self, sheet }
    }
}

impl<'a> SheetAnswers<'a> {
    /// Returns the mapping for a column. One that names the sheet goes before one for all sheets.
    pub fn mapping(&self, index: usize, header: &str) -> Option<&'a Mapping> {
        let columns = &self.all.columns;
        let applies = |mapping: &&Mapping| mapping.applies_to(self.sheet, index, header);
        let is_for_sheet = |mapping: &&Mapping| mapping.column_in(self.sheet).is_some();
        let mut candidates = columns.iter().filter(is_for_sheet).chain(columns);
        candidates.find(applies)
    }

    /// Returns the numbers of the rows that are said to be headers, from the top. There is one for
    /// each table of the sheet.
    pub fn header_rows(&self) -> Vec<usize> {
        let rows = || self.all.header_rows.iter();
        let is_own = |row: &&HeaderRow| row.sheet.as_deref().is_some_and(|name| self.is(name));
        let has_own = rows().any(|row| is_own(&row));
        let applying = rows().filter(|row| is_own(row) || (row.sheet.is_none() && !has_own));
        let mut numbers: Vec<usize> = applying.map(|row| row.number).collect();
        numbers.sort_unstable();
        numbers
    }

    /// Returns the first of [`Self::header_rows`].
    pub fn header_row(&self) -> Option<usize> {
        self.header_rows().first().copied()
    }

    pub fn role(&self) -> Option<SheetRole> {
        let mut choices = self.all.sheets.iter().rev();
        Some(choices.find(|choice| self.is(&choice.sheet))?.role)
    }

    /// Tells whether the name is that of this sheet.
    pub fn is(&self, name: &str) -> bool {
        is_same_sheet(name, self.sheet)
    }
}

/// Excel does not tell sheets apart by case either.
fn is_same_sheet(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

impl Mapping {
    /// Tells whether this is about a column. Headers are compared without regard to case, blanks and
    /// punctuation.
    pub fn applies_to(&self, sheet: &str, index: usize, header: &str) -> bool {
        let wanted = self.column_in(sheet).unwrap_or(&self.header);
        if let Some(letters) = wanted.strip_prefix('@')
            && letters.eq_ignore_ascii_case(&column_letters(index))
        {
            return true;
        }
        let is_by_letter = wanted.starts_with('@') || wanted.contains("!@");
        let word = folded(wanted);
        wanted == header || (!is_by_letter && !word.is_empty() && word == folded(header))
    }

    /// Returns what follows `SHEET!`, if this mapping names that sheet.
    fn column_in(&self, sheet: &str) -> Option<&str> {
        let mut marks = self.header.match_indices('!').map(|(at, _)| at);
        let end = marks.find(|&end| is_same_sheet(&self.header[..end], sheet))?;
        Some(&self.header[end + 1..])
    }
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (header, key) = text
            .rsplit_once('=')
            .ok_or("expected HEADER=KEY, such as 'Code=when'")?;
        let key = key.trim();
        let derived = DerivedRole::ALL.into_iter().find(|role| role.name() == key);
        let meaning = if key == "ignore" {
            HeaderMeaning::Ignored
        } else if let Some(role) = derived {
            HeaderMeaning::Derived(role)
        } else {
            HeaderMeaning::of(key).ok_or_else(|| unknown_key_message(key))?
        };
        Ok(Self {
            header: header.trim().into(),
            meaning,
            text: text.into(),
        })
    }
}

fn unknown_key_message(key: &str) -> String {
    let keys = EntryKind::ALL.iter().flat_map(|kind| {
        let keys = column_keys(*kind).map(Key::name);
        keys.chain([id_header(*kind)])
    });
    let known = keys.chain(DerivedRole::ALL.map(DerivedRole::name));
    let help = did_you_mean(key, known)
        .unwrap_or("give a key of the file format, `level`, `property:NAME` or `ignore`".into());
    format!("`{key}` is no kind of column; {help}")
}

/// Returns mappings that leave out all columns with a fallback header, such as `ComponentID`. Only
/// imports with parts lists read those.
pub fn ignore_fallback_headers() -> impl Iterator<Item = Mapping> {
    fallback_words().map(|word| Mapping {
        header: word.into(),
        meaning: HeaderMeaning::Ignored,
        text: format!("{word}=ignore"),
    })
}

impl FromStr for HeaderRow {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (sheet, number) = match text.rsplit_once('=') {
            Some((sheet, number)) => (Some(sheet.to_owned()), number),
            None => (None, text),
        };
        let number = number.trim().parse();
        let number = number.map_err(|_| "expected ROW or SHEET=ROW, such as 4 or 'BOM=4'")?;
        Ok(Self { sheet, number })
    }
}

impl fmt::Display for HeaderRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sheet {
            Some(sheet) => write!(f, "{sheet}={}", self.number),
            None => write!(f, "{}", self.number),
        }
    }
}

impl SheetRole {
    /// The roles that can be chosen, as `--sheet` spells them.
    pub const ALL: [(&str, Self); 10] = [
        ("parts", Self::Entries(EntryKind::Material)),
        ("rules", Self::Entries(EntryKind::Rule)),
        ("options", Self::Entries(EntryKind::Option)),
        ("families", Self::Entries(EntryKind::Group)),
        ("types", Self::Entries(EntryKind::Type)),
        ("variables", Self::Entries(EntryKind::Variable)),
        ("steps", Self::Entries(EntryKind::Step)),
        ("allowed", Self::Variants(Listing::Allowed)),
        ("forbidden", Self::Variants(Listing::Forbidden)),
        ("ignore", Self::Ignored),
    ];
}

impl FromStr for SheetChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let words = listed(SheetRole::ALL.map(|(word, _)| word), usize::MAX);
        let expected = || format!("expected SHEET=ROLE, where the role is one of {words}");
        let (sheet, word) = text.rsplit_once('=').ok_or_else(expected)?;
        let mut roles = SheetRole::ALL.into_iter();
        let found = roles.find(|(spelling, _)| *spelling == word.trim());
        let (_, role) = found.ok_or_else(expected)?;
        Ok(Self {
            sheet: sheet.to_owned(),
            role,
        })
    }
}

impl fmt::Display for SheetChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = SheetRole::ALL.iter().find(|(_, role)| *role == self.role);
        write!(f, "{}={}", self.sheet, found.map_or("", |(word, _)| word))
    }
}
