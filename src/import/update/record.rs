//! The record of what the last import read, kept as a project file of its own beside the real one. Only that
//! can tell a change at the source from a local edit.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use crate::import::export;
use crate::import::flags::Flags;
use crate::model::{Project, Value};
use crate::project_file::{self, IMPORT_FLAGS, Spelling, TextEncoding};

const HEAD: &str = "\
# What the last import read. `bomproof import --update` needs it to tell your edits from changes
# at the source. Keep it beside the project, and do not edit it.
";

/// `door.imported.toml` for `door.toml`.
pub fn path(project: &Path) -> PathBuf {
    project.with_extension("imported.toml")
}

pub fn text(imported: &Project, flags: &Flags) -> String {
    let words = Value::List(flags.words().into_iter().map(Into::into).collect());
    let words = Spelling::of("", TextEncoding::PLAIN).value(&words);
    format!("{HEAD}{IMPORT_FLAGS} = {words}\n{}", export::text(imported))
}

/// The flags in the project's record. It returns `None` if they are missing or damaged.
pub fn flags(project: &Path) -> Option<Flags> {
    let (text, _) = TextEncoding::decode(&project_file::read_file(&path(project)).ok()?).ok()?;
    let table = DeTable::parse(&text).ok()?.into_inner();
    let words: Vec<String> = match table.get(IMPORT_FLAGS) {
        Some(list) => {
            let items = list.get_ref().as_array()?.iter();
            items
                .map(|word| word.get_ref().as_str().map(String::from))
                .collect::<Option<_>>()?
        }
        None => serde_json::from_str(text.lines().find_map(flags_in_comment)?).ok()?,
    };
    Flags::from_words(&words)
}

/// The first form of the record has its flags as JSON in a comment.
fn flags_in_comment(line: &str) -> Option<&str> {
    let list = line
        .trim()
        .strip_prefix('#')?
        .trim_start()
        .strip_prefix("flags:")?
        .trim_start();
    list.starts_with('[').then_some(list)
}
