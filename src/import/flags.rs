//! The command line's flags about how to read sources, such as `--dates day-first`.
//!
//! Unlike [`Hints`], flags tell "not given" from the default. They are kept in the record of the
//! import, so that the next update reads its sources in the same way.

use super::hints::{Hints, TreeReading};
use super::layout::{Answers, Crosses, HeaderRow, Mapping, SheetChoice, Translation};
use super::sheets::cells::{DateOrder, DecimalSign, ValidTo};
use crate::formula::Notation;

/// The flags that were given. A field is empty if its flag was not. [`Hints`] explains the fields.
#[derive(Clone, Debug, Default)]
pub struct Flags {
    /// This flag is not kept in the record, since a project names its own notation.
    pub notation: Option<Notation>,
    pub columns: Vec<Mapping>,
    pub header_rows: Vec<HeaderRow>,
    pub sheets: Vec<SheetChoice>,
    pub crosses: Option<Crosses>,
    pub translations: Vec<Translation>,
    pub valid_to: Option<ValidTo>,
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalSign>,
    pub tree: Option<TreeReading>,
}

impl Flags {
    // The values of each flag, as the command line and the record spell them.
    pub const VALID_TO: [(&str, ValidTo); 2] = [
        ("first-day-out", ValidTo::FirstDayOut),
        ("last-day-in", ValidTo::LastDayIn),
    ];
    pub const DATES: [(&str, DateOrder); 2] = [
        ("day-first", DateOrder::DayFirst),
        ("month-first", DateOrder::MonthFirst),
    ];
    pub const DECIMAL: [(&str, DecimalSign); 2] =
        [("point", DecimalSign::Point), ("comma", DecimalSign::Comma)];
    pub const TREE: [(&str, TreeReading); 4] = [
        ("auto", TreeReading::Auto),
        ("lists", TreeReading::Lists),
        ("positions", TreeReading::Positions),
        ("flat", TreeReading::Flat),
    ];
    pub const CROSSES: [(&str, Crosses); 6] = [
        ("types", Crosses::Types),
        ("any-option", Crosses::AnyOption),
        ("all-options", Crosses::AllOptions),
        ("allowed", Crosses::Allowed),
        ("excluded", Crosses::Excluded),
        ("ignore", Crosses::Ignored),
    ];

    /// Tells whether no flag was given.
    pub fn is_empty(&self) -> bool {
        self.notation.is_none() && self.tree.is_none() && self.words() == Self::default().words()
    }

    /// Returns the hints for an import, with the default for each flag that was not given.
    pub fn hints(&self) -> Hints {
        Hints {
            notation: self.notation,
            usual_notation: Notation::Standard,
            answers: Answers {
                columns: self.columns.clone(),
                header_rows: self.header_rows.clone(),
                sheets: self.sheets.clone(),
                crosses: self.crosses,
                words: self.translations.clone(),
                ..Answers::default()
            },
            valid_to: self.valid_to.unwrap_or_default(),
            dates: self.dates,
            decimal: self.decimal,
            tree: self.tree.unwrap_or_default(),
        }
    }

    /// Returns these flags, completed by the `earlier` ones where these say nothing. An earlier
    /// notation is not taken over.
    pub fn or(self, earlier: Self) -> Self {
        Self {
            notation: self.notation,
            columns: given_or(self.columns, earlier.columns),
            header_rows: given_or(self.header_rows, earlier.header_rows),
            sheets: given_or(self.sheets, earlier.sheets),
            crosses: self.crosses.or(earlier.crosses),
            translations: given_or(self.translations, earlier.translations),
            valid_to: self.valid_to.or(earlier.valid_to),
            dates: self.dates.or(earlier.dates),
            decimal: self.decimal.or(earlier.decimal),
            tree: self.tree.or(earlier.tree),
        }
    }

    /// Returns the flags for the record, as a command line has them: `--dates=day-first`.
    pub fn words(&self) -> Vec<String> {
        let choices = [
            spell("valid-to", &Self::VALID_TO, self.valid_to),
            spell("dates", &Self::DATES, self.dates),
            spell("decimal", &Self::DECIMAL, self.decimal),
            spell("crosses", &Self::CROSSES, self.crosses),
            // The default is written too, because a record without this flag is taken for that of
            // an import that knew no parts lists.
            spell("tree", &Self::TREE, Some(self.tree.unwrap_or_default())),
        ];
        let columns = self
            .columns
            .iter()
            .map(|mapping| format!("--column={}", mapping.text));
        let sheets = self.sheets.iter().map(|choice| format!("--sheet={choice}"));
        let header_rows = self
            .header_rows
            .iter()
            .map(|row| format!("--header-row={row}"));
        let choices = choices.into_iter().flatten();
        choices
            .chain(sheets)
            .chain(header_rows)
            .chain(columns)
            .chain(
                self.translations
                    .iter()
                    .map(|word| format!("--word={word}")),
            )
            .collect()
    }

    /// Returns the flags that were given, as the user would type them on this system.
    pub fn command_line(&self) -> String {
        let notation = self
            .notation
            .map(|notation| format!("--notation={}", notation.name()));
        let words = notation.into_iter().chain(self.words());
        let typed = |word: String| {
            let (flag, value) = word.split_once('=')?;
            (word != "--tree=auto").then(|| format!("{flag} {}", shell_quoted(value)))
        };
        words.filter_map(typed).collect::<Vec<_>>().join(" ")
    }

    /// Reads what [`Self::words`] gives. Returns `None` if a word is not understood.
    pub fn from_words(words: &[String]) -> Option<Self> {
        let mut flags = Self::default();
        for word in words {
            match word.strip_prefix("--")?.split_once('=')? {
                ("valid-to", value) => flags.valid_to = Some(choose(&Self::VALID_TO, value)?),
                ("dates", value) => flags.dates = Some(choose(&Self::DATES, value)?),
                ("decimal", value) => flags.decimal = Some(choose(&Self::DECIMAL, value)?),
                ("tree", value) => flags.tree = Some(choose(&Self::TREE, value)?),
                ("column", value) => flags.columns.push(value.parse().ok()?),
                ("word", value) => flags.translations.push(value.parse().ok()?),
                ("sheet", value) => flags.sheets.push(value.parse().ok()?),
                ("header-row", value) => flags.header_rows.push(value.parse().ok()?),
                ("crosses", value) => flags.crosses = Some(choose(&Self::CROSSES, value)?),
                _ => return None,
            }
        }
        Some(flags)
    }
}

/// Quotes a value so that a shell passes it on as text. Windows' command prompt knows only double
/// quotes, within which it and PowerShell still expand variables. Headers are compared without
/// punctuation, so the signs for that can be left out.
fn shell_quoted(value: &str) -> String {
    if value
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "-_=".contains(c))
    {
        value.into()
    } else if cfg!(windows) {
        format!("\"{}\"", value.replace(['"', '%', '$', '`'], ""))
    } else {
        format!("'{}'", value.replace('\'', r"'\''"))
    }
}

fn given_or<T>(given: Vec<T>, earlier: Vec<T>) -> Vec<T> {
    if given.is_empty() { earlier } else { given }
}

/// Returns `--name=value` for a flag that was given.
fn spell<T: PartialEq>(name: &str, choices: &[(&str, T)], given: Option<T>) -> Option<String> {
    let (word, _) = choices
        .iter()
        .find(|(_, choice)| Some(choice) == given.as_ref())?;
    Some(format!("--{name}={word}"))
}

/// Returns the value that is spelt as `word`.
fn choose<T: Copy>(choices: &[(&str, T)], word: &str) -> Option<T> {
    choices
        .iter()
        .find(|(spelling, _)| *spelling == word)
        .map(|&(_, choice)| choice)
}
