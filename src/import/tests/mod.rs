//! Tests of the import as a whole, from the bytes of the sources to the project and its notes. This
//! file has the helpers that they share.

mod cells;
mod exports;
mod layouts;
mod multi_level;
mod notations;
mod rule_sets;
mod tables;
mod updates;
mod variant_tables;
mod workbooks;
mod write_back;

use std::path::Path;

use fastrand::Rng;

use super::sheets::cells::ValidTo;
use super::*;
use crate::formula::Notation;
use crate::model::{EntryKind, Key, Project};
use crate::support::testing::enumeration::World;
use crate::support::testing::{self, DATE, random, seeds};

/// Imports files that are given by name and text. An error is returned as its message.
fn read(files: &[(&str, &str)], hints: &Hints) -> Result<Imported, String> {
    let files: Vec<_> = files
        .iter()
        .map(|(name, text)| (Path::new(name), text.as_bytes().to_vec()))
        .collect();
    import_bytes(&files, hints).map_err(|error| error.to_string())
}

/// Returns the hints for flags that are written as in the record, with ` --` between them.
fn answered(flags: &str) -> Hints {
    let words = flags.split("--").skip(1);
    let words: Vec<String> = words.map(|word| format!("--{}", word.trim())).collect();
    Flags::from_words(&words).unwrap().hints()
}

/// Imports one CSV file without hints.
#[track_caller]
fn table(text: &str) -> Project {
    read(&[("t.csv", text)], &Hints::default())
        .unwrap_or_else(|error| panic!("{error}"))
        .project
}

/// Imports one CSV file with `--tree positions`.
#[track_caller]
fn as_positions(text: &str) -> Imported {
    let hints = Hints {
        tree: TreeReading::Positions,
        ..Hints::default()
    };
    read(&[("t.csv", text)], &hints).unwrap_or_else(|error| panic!("{error}"))
}

/// Asserts that the import of one file fails with a message that has all these words.
#[track_caller]
fn assert_refused(name: &str, text: &str, words: &[&str]) {
    let error = read(&[(name, text)], &Hints::default())
        .err()
        .expect("it was accepted");
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

/// Asserts that the import succeeds with a doubt that has these words.
#[track_caller]
fn assert_doubts(files: &[(&str, &str)], words: &str) {
    let notes = read(files, &Hints::default()).unwrap().notes;
    let is_it = |note: &Note| note.topic == Topic::Doubt && note.text.contains(words);
    assert!(notes.iter().any(is_it), "{words}: {notes:#?}");
}

/// Returns "id=value" for each entry of the kind, with blanks between them.
fn column(project: &Project, kind: EntryKind, key: Key) -> String {
    let pair = |id| {
        format!(
            "{}={}",
            project.code(id),
            project
                .value(id, key)
                .map(|value| value.to_string())
                .unwrap_or_default()
        )
    };
    project
        .ids(kind)
        .into_iter()
        .map(pair)
        .collect::<Vec<_>>()
        .join(" ")
}

/// Returns all valid vehicles in sorted order, each as the ids of its options run together.
fn vehicles(project: &Project) -> Vec<String> {
    let all = World {
        project,
        product_type: Project::DEFAULT_TYPE,
        date: DATE,
    }
    .vehicles();
    let mut all: Vec<String> = all
        .iter()
        .map(|vehicle| vehicle.iter().map(|&id| project.code(id)).collect())
        .collect();
    all.sort();
    all
}
