//! Tests that edits get into the right cells of a copy of the source, or else into the list.

mod tables;
mod workbooks;

use super::*;
use crate::import::write_back::{Obstacle, Outcome, WriteBack};
use crate::model::edits::set_keys;
use crate::report::text::write_back::list;

/// A source, the project that was imported from it, and that project with some edits.
struct Editing {
    name: &'static str,
    source: Vec<u8>,
    hints: Hints,
    baseline: Project,
    edited: Project,
}

/// The copy of a source, with the outcome of each edit and the rows of the list.
struct WrittenCopy {
    bytes: Vec<u8>,
    outcomes: Vec<Outcome>,
    list: Vec<String>,
}

impl Editing {
    fn csv(text: &str) -> Self {
        Self::of("t.csv", text.into(), Hints::default())
    }

    #[track_caller]
    fn of(name: &'static str, source: Vec<u8>, hints: Hints) -> Self {
        let imported = import_bytes(&[(Path::new(name), source.clone())], &hints);
        let baseline = imported.unwrap_or_else(|error| panic!("{error}")).project;
        Self {
            name,
            source,
            hints,
            edited: baseline.clone(),
            baseline,
        }
    }

    /// Sets a key as a form would.
    #[track_caller]
    fn set(mut self, id: &str, key: Key, typed: &str) -> Self {
        let entry = self.edited.find(id).next().expect("no such id");
        let value = entry.kind().shape(key).parse(typed).unwrap();
        let edit = set_keys(&self.edited, entry, &[(key, value)]).unwrap();
        self.edited = self.edited.after(&edit);
        self
    }

    /// Edits the text of the project file.
    fn rewrite(mut self, change: impl Fn(String) -> String) -> Self {
        self.edited = testing::project(&change(export::text(&self.edited)));
        self
    }

    #[track_caller]
    fn copy(&self) -> WrittenCopy {
        let path = Path::new(self.name);
        let sources = [(path, self.source.clone())];
        let written = WriteBack::new(
            &sources,
            |_| true,
            &self.hints,
            &self.baseline,
            &self.edited,
        )
        .unwrap_or_else(|error| panic!("{error}"));
        let table = list(&written.changes);
        let line = |row: &Vec<sheets::Cell>| {
            row.iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join(" | ")
        };
        WrittenCopy {
            bytes: written.copy_of(path, &table).unwrap(),
            list: table.rows.iter().map(line).collect(),
            outcomes: written
                .changes
                .into_iter()
                .map(|change| change.outcome)
                .collect(),
        }
    }
}

impl WrittenCopy {
    fn text(&self) -> &str {
        std::str::from_utf8(&self.bytes).unwrap()
    }
}
