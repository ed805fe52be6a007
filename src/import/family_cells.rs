//! Reads and writes the cells of a column that is headed by a family, a variable or an option. Variant tables
//! and files of orders have such columns.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::layout::cell_words::Mark;
use crate::formula::{Scalar, parse_number};
use crate::model::{EntryId, Family, FamilyValue, OptionId, Problem, Project, TableCell};
use crate::util::text::{did_you_mean, listed};

/// These stand for every value of a family, unless one of its values is called so.
const ANY_WORDS: [&str; 6] = ["*", "any", "all", "alle", "beliebig", "egal"];
/// These stand for no option of a family, unless one of its values is called so.
const NONE_WORDS: [&str; 9] = [
    "none", "-", "–", "—", "no", "without", "ohne", "kein", "keine",
];

/// One of these at the start of a cell means all values but those that follow.
const EXCEPT_WORDS: [&str; 10] = [
    "all except ",
    "all but ",
    "except ",
    "not ",
    "alle außer ",
    "außer ",
    "nicht ",
    "<>",
    "!=",
    "≠",
];

/// A family with the words by which a spreadsheet may name its values.
pub struct FamilyColumn<'a> {
    project: &'a Project,
    pub family: Family,
    by_code: FxHashMap<String, FamilyValue>,
    /// The codes and names in lower case. A word that fits several values has `None`.
    by_word: FxHashMap<String, Option<FamilyValue>>,
}

impl<'a> FamilyColumn<'a> {
    pub fn new(project: &'a Project, family: Family) -> Self {
        let mut by_code = FxHashMap::default();
        let mut by_word = FxHashMap::default();
        for &option in &family.options {
            let codes = [
                project.value_name(&family, option),
                project.code(option).into(),
            ];
            for word in codes.iter().chain(&project[option].label.name) {
                let known = by_word
                    .entry(word.to_lowercase())
                    .or_insert(Some(Some(option)));
                *known = known.filter(|&value| value == Some(option));
            }
            by_code.extend(codes.map(|code| (code, Some(option))));
        }
        // A variable has a value of its own for "none", if it has that at all.
        let none = if family.is_mandatory {
            let mut own = ["none", Scalar::UNSPECIFIED].into_iter();
            own.find_map(|word| by_code.get(word).copied())
        } else {
            Some(None)
        };
        for word in NONE_WORDS {
            by_word.entry(word.into()).or_insert(none);
        }
        Self {
            project,
            family,
            by_code,
            by_word,
        }
    }

    pub fn is_of_one_option(&self) -> bool {
        matches!(self.family.entry, EntryId::Option(_))
    }

    /// Reads a cell that has one value, several, all, or all but some.
    pub fn cell(&self, text: &str) -> Result<TableCell, Problem> {
        let is_any = ANY_WORDS.contains(&text.to_lowercase().as_str());
        if is_any && !self.by_code.contains_key(text) {
            return Ok(TableCell::Any);
        }
        // A value may itself have a separator in it, as `1,6` has.
        if let Some(value) = self.value(text) {
            return Ok(TableCell::one_of([value]));
        }
        let is_start = |words: &&str| {
            text.get(..words.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(words))
        };
        if let Some(words) = EXCEPT_WORDS.into_iter().find(is_start)
            && let TableCell::OneOf(excepted) = self.list(text[words.len()..].trim())?
        {
            let others: Vec<_> = self
                .family
                .values()
                .filter(|value| !excepted.contains(value))
                .collect();
            if !others.is_empty() {
                return Ok(TableCell::one_of(others));
            }
        }
        self.list(text)
    }

    fn list(&self, text: &str) -> Result<TableCell, Problem> {
        let mut unknown = text;
        for separators in [&['\n'][..], &['\n', ';'], &['\n', ';', ',', '/', '|']] {
            let words = text.split(separators).map(str::trim);
            let values = words
                .filter(|word| !word.is_empty())
                .map(|word| self.value(word).ok_or(word));
            match values.collect::<Result<Vec<_>, _>>() {
                Ok(values) if !values.is_empty() => return Ok(TableCell::one_of(values)),
                Ok(_) => {}
                Err(word) => unknown = word,
            }
        }
        Err(self.unknown(unknown))
    }

    /// Returns a text that [`Self::cell`] reads as this cell.
    pub fn text(&self, cell: &TableCell) -> String {
        let free = |words: &[&str]| {
            let mut words = words.iter();
            words
                .find(|word| !self.by_code.contains_key(**word))
                .map_or("", |word| word)
                .to_owned()
        };
        if *cell == TableCell::Any {
            return free(&ANY_WORDS);
        }
        let word = |value: FamilyValue| match value {
            Some(_) if self.is_of_one_option() => "yes".to_owned(),
            None if self.is_of_one_option() => "no".to_owned(),
            Some(option) => self.project.value_name(&self.family, option),
            None => free(&NONE_WORDS),
        };
        let words: Vec<_> = self
            .family
            .values()
            .filter(|&value| cell.admits(value))
            .map(word)
            .collect();
        let list = words.join(", ");
        if words.len() == 1 || self.cell(&list).is_ok_and(|read| read == *cell) {
            list
        } else {
            words.join("\n")
        }
    }

    /// Returns the one value that the text names.
    pub fn value(&self, text: &str) -> Option<FamilyValue> {
        if let EntryId::Option(option) = self.family.entry
            && let Some(is_wanted) = says_yes(text)
        {
            return Some(is_wanted.then_some(option));
        }
        let by_word = || *self.by_word.get(&text.to_lowercase())?;
        self.by_code
            .get(text)
            .copied()
            .or_else(by_word)
            .or_else(|| self.number(text))
    }

    /// Finds a number that is written in another way, such as `1,60` for 1.6.
    fn number(&self, text: &str) -> Option<FamilyValue> {
        let with_point = text.replace(',', ".");
        let number =
            parse_number(&with_point).or_else(|| Decimal::from_scientific(&with_point).ok())?;
        // Where 1 and 0 are values, `1,0` is a list of two.
        if text.contains(',') && text.split(',').all(|word| self.by_code.contains_key(word)) {
            return None;
        }
        let is_number = |&&option: &&OptionId| {
            let value = self.project[option].value_of.as_ref();
            value.is_some_and(|(_, value)| value.number() == Some(number))
        };
        Some(Some(*self.family.options.iter().find(is_number)?))
    }

    /// Returns the problem of a text that names no value.
    pub fn unknown(&self, text: &str) -> Problem {
        let (project, family) = (self.project, &self.family);
        let header = project.code(family.entry);
        if self.is_of_one_option() {
            return Problem::new(format!("`{text}` says neither yes nor no to `{header}`"));
        }
        let values = family
            .options
            .iter()
            .map(|&id| project.value_name(family, id));
        let values: Vec<String> = values.collect();
        let help = did_you_mean(text, values.iter().map(String::as_str))
            .unwrap_or_else(|| format!("it has {}", listed(&values, 12)));
        Problem::new(format!("`{header}` has no value `{text}`")).help(help)
    }
}

/// Finds the family that a header names: by its id, or else by its id or name in any case.
pub fn family_of_header(project: &Project, families: &[Family], header: &str) -> Option<Family> {
    if let Ok(family) = project.names().suggesting(0).family(header) {
        return Some(family);
    }
    let header = header.to_lowercase();
    let is_named = |id: EntryId| {
        let label = project.label(id);
        let mut words = std::iter::once(&*label.id).chain(label.name.as_deref());
        words.any(|word| word.to_lowercase() == header)
    };
    let options = project
        .options
        .ids()
        .iter()
        .filter(|&&id| is_named(id.into()));
    let mut found: Vec<Family> = families
        .iter()
        .filter(|family| is_named(family.entry))
        .cloned()
        .collect();
    if found.is_empty() {
        found.extend(options.map(|&id| Family::of_option(id)));
    }
    found.pop().filter(|_| found.is_empty())
}

/// Reads a cell in the column of a single option.
pub fn says_yes(text: &str) -> Option<bool> {
    match Mark::of(text) {
        Some(Mark::Yes) => Some(true),
        Some(Mark::No) => Some(false),
        _ => (text == "1").then_some(true),
    }
}
