mod exports;
mod lists;
mod multi_level;
mod rule_sets;
mod updates;
mod workbooks;

use std::path::Path;

use fastrand::Rng;

use super::export;
use super::*;
use crate::model::{EntryKind, Key};
use crate::support::testing::enumeration::World;
use crate::support::testing::{self, DATE, random, seeds};

fn read(files: &[(&str, &str)], hints: &Hints) -> Result<Imported, String> {
    let files: Vec<_> = files
        .iter()
        .map(|(name, text)| (Path::new(name), text.as_bytes().to_vec()))
        .collect();
    import_bytes(&files, hints).map_err(|error| error.to_string())
}

#[track_caller]
fn table(text: &str) -> Project {
    read(&[("t.csv", text)], &Hints::default())
        .unwrap_or_else(|error| panic!("{error}"))
        .project
}

/// A table that would be read as parts lists without the flag.
#[track_caller]
fn as_positions(text: &str) -> Imported {
    let hints = Hints {
        tree: TreeReading::Positions,
        ..Hints::default()
    };
    read(&[("t.csv", text)], &hints).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_refused(name: &str, text: &str, words: &[&str]) {
    let error = read(&[(name, text)], &Hints::default())
        .err()
        .expect("it was accepted");
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

#[track_caller]
fn assert_doubts(files: &[(&str, &str)], words: &str) {
    let notes = read(files, &Hints::default()).unwrap().notes;
    let is_it = |note: &Note| note.topic == Topic::Doubt && note.text.contains(words);
    assert!(notes.iter().any(is_it), "{words}: {notes:#?}");
}

/// "id=value" for each entry of the kind.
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
