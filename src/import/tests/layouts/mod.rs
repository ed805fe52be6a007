//! Tests of how the cells decide what a table is.

mod answers;
mod columns;
mod look_alikes;
mod matrices;
mod rules;
mod trees;

use super::multi_level::totals;
use super::*;

/// Imports CSV files with flags that are written as in the record.
#[track_caller]
fn with_flags(texts: &[&str], flags: &str) -> Imported {
    let names = ["a.csv", "b.csv", "c.csv"];
    let files: Vec<(&str, &str)> = names.into_iter().zip(texts.iter().copied()).collect();
    read(&files, &answered(flags)).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn tables(texts: &[&str]) -> Project {
    with_flags(texts, "").project
}

/// Returns the texts of the doubts, one on each line.
fn doubts(imported: &Imported) -> String {
    let doubts = imported
        .notes
        .iter()
        .filter(|note| note.topic == Topic::Doubt);
    doubts.map(|note| note.text.clone() + "\n").collect()
}
