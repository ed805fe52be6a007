//! The record of an import: a project file beside the real one, with what the last import read and
//! the flags that it was given. Only with that can an update tell a change in the sources from an
//! edit in the project. `document` writes it when an imported project is saved or updated.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use crate::import::export;
use crate::import::flags::Flags;
use crate::import::hints::{Hints, TreeReading};
use crate::model::{Project, Value};
use crate::project_file::{self, IMPORT_FLAGS, TextEncoding, TomlStyle};

const OPENING_COMMENT: &str = "\
# What the last import read. `bomproof import --update` needs it to tell your edits from changes
# at the source. Keep it beside the project, and do not edit it.
";

/// Returns the path of a project's record: `door.imported.toml` for `door.toml`.
pub fn path(project: &Path) -> PathBuf {
    project.with_extension("imported.toml")
}

/// Returns the contents of the record for a project as it was imported with these flags.
pub fn text(imported: &Project, flags: &Flags) -> String {
    let words = Value::List(flags.words().into_iter().map(Into::into).collect());
    let words = TomlStyle::of("", TextEncoding::PLAIN).value(&words);
    format!(
        "{OPENING_COMMENT}{IMPORT_FLAGS} = {words}\n{}",
        export::text(imported)
    )
}

/// Reads the flags from the record of the project at this path. Returns `None` if the record or its
/// flags are missing or damaged.
pub fn flags(project: &Path) -> Option<Flags> {
    let bytes = project_file::read_file(&path(project)).ok()?;
    let (text, _) = TextEncoding::decode(&bytes).ok()?;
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

/// Returns the flags and the hints with which to read the sources of `earlier` again.
pub fn reading_again(mut flags: Flags, earlier: &Project) -> (Flags, Hints) {
    // A project with neither lists nor this flag may be from before bomproof had parts lists.
    if flags.tree.is_none() && earlier.lists().is_empty() {
        flags.tree = Some(TreeReading::AsFirstImported);
    }
    let hints = Hints {
        usual_notation: earlier.main_notation(),
        ..flags.hints()
    };
    (flags, hints)
}

/// Returns the JSON list in a line such as `# flags: ["--dates=day-first"]`. Older records have
/// their flags only in this form.
fn flags_in_comment(line: &str) -> Option<&str> {
    let list = line
        .trim()
        .strip_prefix('#')?
        .trim_start()
        .strip_prefix("flags:")?
        .trim_start();
    list.starts_with('[').then_some(list)
}
