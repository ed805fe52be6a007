//! What the tests of several modules share: random projects and edits, and the findings by plain
//! enumeration of vehicles.

pub mod enumeration;
pub mod numbers;
pub mod random;

use jiff::civil::Date;

use crate::check::{Analysis, Control, Settings};
use crate::document::Document;
use crate::model::{EntryId, Project};
use crate::sat::EngineKind;

pub const DOOR: &str = include_str!("../../../sample-data/door.toml");
pub const DATE: Date = jiff::civil::date(2027, 1, 1);
pub const SETTINGS: Settings = Settings {
    date: DATE,
    engine: EngineKind::Batsat,
};

pub fn document(text: &str) -> Document {
    Document::from_text("test.toml", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn project(text: &str) -> Project {
    document(text).project().clone()
}

pub fn analysis(project: &Project) -> Analysis {
    Analysis::run(project, SETTINGS, None, &Control::with_jobs(1)).unwrap()
}

pub fn id(project: &Project, code: &str) -> EntryId {
    project
        .find(code)
        .next()
        .unwrap_or_else(|| panic!("no entry {code}"))
}

/// Seeds `0..count`, or `BOMPROOF_SEEDS` times as many for a longer run.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count
        * std::env::var("BOMPROOF_SEEDS")
            .ok()
            .and_then(|times| times.parse().ok())
            .unwrap_or(1)
}

/// A project in which `pigeons` options must go into fewer holes: void, but very hard to prove so.
pub fn pigeonhole(pigeons: usize) -> String {
    let list = |ids: Vec<String>| format!("[\"{}\"]", ids.join("\", \""));
    let mut text = String::from("format = 1\n");
    for pigeon in 0..pigeons {
        let holes: Vec<_> = (1..pigeons)
            .map(|hole| format!("p{pigeon}h{hole}"))
            .collect();
        text.extend(
            holes
                .iter()
                .map(|id| format!("[[option]]\nid = \"{id}\"\n")),
        );
        text += &format!("[[group]]\nid = \"p{pigeon}\"\noptions = {}\n", list(holes));
    }
    for hole in 1..pigeons {
        let guests = list(
            (0..pigeons)
                .map(|pigeon| format!("p{pigeon}h{hole}"))
                .collect(),
        );
        text +=
            &format!("[[group]]\nid = \"h{hole}\"\nselect = \"at-most-one\"\noptions = {guests}\n");
    }
    text + "[[node]]\nid = \"nest\"\n[[node.material]]\nid = \"straw\"\n"
}
