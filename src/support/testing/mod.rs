//! What the tests of several modules share.
//!
//! Most tests make a small random project (`random`, or `numbers` and `tables` for one with limits
//! or variant tables), and compare
//! the real code with an oracle that looks at every vehicle (`enumeration`, built on `world` and
//! `world_numbers`). This file has the shorthands for reading and checking a project; start here.

pub mod enumeration;
pub mod numbers;
pub mod random;
pub mod tables;
mod world;
mod world_numbers;

use std::env;
use std::ops::Range;

use jiff::civil::Date;

use crate::check::{Analysis, Control, Settings};
use crate::document::Document;
use crate::model::{EntryId, Project};
use crate::sat::EngineKind;

/// This is the text of the sample project that the manual uses.
pub const DOOR: &str = include_str!("../../../sample-data/door.toml");
/// Tests check projects on this date, unless they are about dates.
pub const DATE: Date = jiff::civil::date(2027, 1, 1);
pub const SETTINGS: Settings = Settings {
    date: DATE,
    engine: EngineKind::Batsat,
};

/// Reads the text of a project file, and panics with the message if that fails.
pub fn document(text: &str) -> Document {
    Document::from_text("test.toml", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn project(text: &str) -> Project {
    document(text).project().clone()
}

/// Checks the project with [`SETTINGS`], on one thread.
pub fn analysis(project: &Project) -> Analysis {
    Analysis::run(project, SETTINGS, None, &Control::with_jobs(1)).unwrap()
}

/// Returns the first entry that has this id in the file.
pub fn id(project: &Project, code: &str) -> EntryId {
    project
        .find(code)
        .next()
        .unwrap_or_else(|| panic!("no entry {code}"))
}

/// Returns the seeds `0..count`. For a longer run, the variable `BOMPROOF_SEEDS` multiplies their
/// number.
pub fn seeds(count: u64) -> Range<u64> {
    let factor = env::var("BOMPROOF_SEEDS").ok();
    let factor = factor.and_then(|text| text.parse().ok()).unwrap_or(1);
    0..count * factor
}

/// Returns a project in which so many pigeons must each get a hole of their own, with one hole too
/// few. It has no valid vehicle, but that is very hard to prove, so it serves to test time limits.
pub fn pigeonhole(pigeons: usize) -> String {
    let option = |pigeon: usize, hole: usize| format!("p{pigeon}h{hole}");
    let list = |ids: Vec<String>| format!("[\"{}\"]", ids.join("\", \""));
    let mut text = String::from("format = 1\n");
    for pigeon in 0..pigeons {
        let options: Vec<_> = (1..pigeons).map(|hole| option(pigeon, hole)).collect();
        for id in &options {
            text += &format!("[[option]]\nid = \"{id}\"\n");
        }
        let options = list(options);
        text += &format!("[[group]]\nid = \"p{pigeon}\"\noptions = {options}\n");
    }
    for hole in 1..pigeons {
        let options = list((0..pigeons).map(|pigeon| option(pigeon, hole)).collect());
        text += &format!(
            "[[group]]\nid = \"h{hole}\"\nselect = \"at-most-one\"\noptions = {options}\n"
        );
    }
    text + "[[node]]\nid = \"nest\"\n[[node.material]]\nid = \"straw\"\n"
}
