//! The lists of answers that the keys of the import screen open.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use crate::formula::Notation;
use crate::import::sheets::column_letters;
use crate::import::{Answer, Flags, SheetRole, TablePreview, Translation, WORD_MEANINGS};
use crate::model::EntryKind;
use crate::report::prose::{Para, Role};
use crate::report::text::import_preview::{COLUMN_CHOICES, table_word};
use crate::tui::keys::chord::Chord;
use crate::tui::popups::pickers::list::{PickerItem, PickerList, matching};

/// The header can be chosen among so many rows from the top, and the row of the cursor.
const MAX_HEADER_ROWS: usize = 50;

/// The flags that have no key of their own, with what each says.
const OTHER_FLAGS: [(&str, &str); 16] = [
    ("--crosses=types", "Crosses: each column is a model"),
    (
        "--crosses=any-option",
        "Crosses: a part needs any of the crossed options",
    ),
    (
        "--crosses=all-options",
        "Crosses: a part needs all of the crossed options",
    ),
    ("--crosses=allowed", "Crosses: the two options go together"),
    (
        "--crosses=excluded",
        "Crosses: the two options exclude each other",
    ),
    ("--crosses=ignore", "Crosses: they are not read"),
    ("--tree=lists", "Tree: each assembly has its own parts list"),
    (
        "--tree=positions",
        "Tree: children serve all variants of a position",
    ),
    ("--tree=flat", "Tree: numbers, groups and indents are none"),
    ("--tree=auto", "Tree: as the table suggests"),
    ("--dates=day-first", "Dates: 03/04 is 3 April"),
    ("--dates=month-first", "Dates: 03/04 is March 4"),
    (
        "--valid-to=last-day-in",
        "Dates: \"valid to\" is the last day in",
    ),
    (
        "--valid-to=first-day-out",
        "Dates: \"valid to\" is the first day out",
    ),
    ("--decimal=point", "Numbers: 1,250 is more than a thousand"),
    ("--decimal=comma", "Numbers: 1,250 is one and a quarter"),
];

pub struct Choices {
    list: PickerList<Answer>,
    items: Vec<PickerItem<Answer>>,
}

fn item(label: &str, note: &str, answer: Answer) -> PickerItem<Answer> {
    PickerItem::new(Para::of(Role::Plain, label), answer).with_note(Para::of(Role::Dim, note))
}

impl Choices {
    fn new(title: String, items: Vec<PickerItem<Answer>>, highlighted: Option<usize>) -> Self {
        Self {
            list: PickerList::new(Para::of(Role::Strong, title))
                .starting_at(highlighted.unwrap_or(0)),
            items,
        }
    }

    pub fn roles_of_column(index: usize, table: &TablePreview, column: usize) -> Option<Self> {
        let shown = table.columns.get(column)?;
        let kind = table.kind().unwrap_or(EntryKind::Material);
        let answer = |key: Option<&str>| Answer::Column {
            table: index,
            column,
            key: key.map(String::from),
        };
        // What a table of another kind has comes last, since choosing it changes the kind.
        let (fitting, others): (Vec<_>, Vec<_>) = COLUMN_CHOICES
            .iter()
            .partition(|choice| choice.kinds.contains(&kind));
        let choices = fitting
            .into_iter()
            .chain(others.into_iter().filter(|_| table.kind().is_none()));
        let mut highlighted = None;
        let mut items = Vec::new();
        for choice in choices {
            if shown.role.as_deref() == Some(choice.key) {
                highlighted = Some(items.len());
            }
            items.push(item(
                choice.word,
                choice.explanation,
                answer(Some(choice.key)),
            ));
        }
        if shown.is_answered {
            items.push(item("as it looks", "takes your answer back", answer(None)));
        }
        let title = format!(
            "Column {} {} holds",
            column_letters(shown.index),
            shown.header
        );
        Some(Self::new(title, items, highlighted))
    }

    pub fn header_rows(index: usize, table: &TablePreview, cursor: usize) -> Self {
        let answer = |number| Answer::HeaderRow {
            table: index,
            number,
        };
        let rows = table.rows.iter().take(MAX_HEADER_ROWS.max(cursor + 1));
        let mut items: Vec<_> = rows
            .map(|row| {
                let texts: Vec<String> = row.texts().collect();
                item(
                    &format!("Row {}: {}", row.number, texts.join("  ")),
                    "",
                    answer(Some(row.number)),
                )
            })
            .collect();
        if let Some(row) = table
            .rows
            .get(cursor)
            .filter(|row| row.number > table.header_number + 2)
        {
            let further = Answer::FurtherHeader {
                table: index,
                number: row.number,
            };
            items.insert(
                cursor + 1,
                item(
                    &format!("Row {} starts another table", row.number),
                    "",
                    further,
                ),
            );
        }
        items.push(item(
            "No header",
            "the first row is an entry",
            answer(Some(0)),
        ));
        items.push(item("As it looks", "takes your answer back", answer(None)));
        Self::new("The header is".into(), items, Some(cursor))
    }

    pub fn roles_of_sheet(index: usize, table: &TablePreview) -> Self {
        let answer = |role| Answer::Sheet { table: index, role };
        let roles = SheetRole::ALL.map(|(_, role)| role);
        let mut items: Vec<_> = roles
            .iter()
            .map(|&role| item(&table_word(role), "", answer(Some(role))))
            .collect();
        items.push(item("as it looks", "takes your answer back", answer(None)));
        let highlighted = roles.iter().position(|&role| role == table.role);
        Self::new(format!("{} holds", table.name), items, highlighted)
    }

    /// Offers meanings for the text of a cell, and "and", "or" and "not" for each word in it.
    pub fn meanings_of_cell(table: &TablePreview, row: usize, column: usize) -> Option<Self> {
        let text = table
            .rows
            .get(row)?
            .cell(table.columns.get(column)?.index)?
            .to_string();
        let words = text
            .split(' ')
            .filter(|word| *word != text && word.chars().all(char::is_alphabetic));
        let mut items = Vec::new();
        for said in [text.as_str()].into_iter().chain(words) {
            for (meaning, explanation) in WORD_MEANINGS {
                let translation = Translation {
                    text: said.into(),
                    meaning,
                };
                if translation.is_connective() != (said == text) {
                    items.push(item(
                        &format!("{said} = {meaning}"),
                        explanation,
                        Answer::Word(translation),
                    ));
                }
            }
        }
        Some(Self::new(
            "Wherever it stands, this means".into(),
            items,
            None,
        ))
    }

    pub fn notations(flags: &Flags) -> Self {
        let choice = |notation: Notation| {
            item(
                notation.name(),
                notation.example(),
                Answer::Notation(Some(notation)),
            )
        };
        let mut items: Vec<_> = Notation::ALL.into_iter().map(choice).collect();
        items.push(item(
            "as it looks",
            "the one that reads all formulas",
            Answer::Notation(None),
        ));
        let highlighted = Notation::ALL
            .iter()
            .position(|&notation| Some(notation) == flags.notation);
        Self::new("The formulas are written in".into(), items, highlighted)
    }

    pub fn other_flags(flags: &Flags) -> Self {
        let given = flags.words();
        let choice = |(word, text): (&str, &str)| {
            let note = if given.iter().any(|other| other == word) {
                "✔"
            } else {
                ""
            };
            item(text, note, Answer::Flag(word.into()))
        };
        Self::new("Other answers".into(), OTHER_FLAGS.map(choice).into(), None)
    }

    /// Returns the answer if the key chooses one.
    pub fn key(&mut self, chord: Chord) -> Option<Answer> {
        self.list.key(chord, |query| matching(&self.items, query))
    }

    pub fn click(&mut self, at: Position) -> Option<Answer> {
        self.list.click(at, |query| matching(&self.items, query))
    }

    pub fn paste(&mut self, text: &str) {
        self.list.paste(text);
    }

    pub fn draw(&mut self, frame: &mut Frame, body: Rect) {
        self.list
            .draw(frame, body, |query| matching(&self.items, query));
    }
}
