//! The record of an import: a project file beside the real one, with what the last import read,
//! from which files and with which flags. Only with that can an update tell a change in the sources
//! from an edit in the project. `document` writes it when an imported project is saved or updated.

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use crate::import::export;
use crate::import::flags::Flags;
use crate::import::hints::{Hints, TreeReading};
use crate::model::{Project, Value};
use crate::project_file::{self, IMPORT_FLAGS, IMPORT_SOURCES, TextEncoding, TomlStyle};

const OPENING_COMMENT: &str = "\
# What the last import read. `bomproof import --update` needs it to tell your edits from changes
# at the source. Keep it beside the project, and do not edit it.
";

/// Returns the path of a project's record: `door.imported.toml` for `door.toml`.
pub fn path(project: &Path) -> PathBuf {
    project.with_extension("imported.toml")
}

/// A file that an import has read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub path: PathBuf,
    pub fingerprint: String,
}

impl Source {
    pub fn list(files: &[(&Path, Vec<u8>)]) -> Vec<Self> {
        let source = |(path, bytes): &(&Path, Vec<u8>)| Self {
            path: path.into(),
            fingerprint: project_file::text_fingerprint(bytes),
        };
        files.iter().map(source).collect()
    }
}

/// Returns the contents of the record for the project at this path, as it was imported from these
/// sources with these flags.
pub fn text(project: &Path, imported: &Project, flags: &Flags, sources: &[Source]) -> String {
    let words = Value::List(flags.words().into_iter().map(Into::into).collect());
    let words = TomlStyle::of("", TextEncoding::PLAIN).value(&words);
    format!(
        "{OPENING_COMMENT}{IMPORT_FLAGS} = {words}\n{}{}",
        sources_line(project, sources),
        export::text(imported)
    )
}

/// Names the sources by their paths from the project, so that both can move together.
fn sources_line(project: &Path, sources: &[Source]) -> String {
    let style = TomlStyle::of("", TextEncoding::PLAIN);
    let item = |source: &Source| {
        let path = project_file::portable_path(project_file::folder_of(project), &source.path);
        let [path, fingerprint] = [&path, &source.fingerprint].map(|text| style.string(text));
        format!("{{ path = {path}, fingerprint = {fingerprint} }}")
    };
    let items: Vec<_> = sources.iter().map(item).collect();
    format!("{IMPORT_SOURCES} = [{}]\n", items.join(", "))
}

/// Returns the bytes of a project's record as they must be for a copy of the project at another
/// path.
pub fn for_copy(bytes: Vec<u8>, project: &Path, copy: &Path) -> Vec<u8> {
    let sources = sources(project);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let mut lines: Vec<_> = lines.map(Vec::from).collect();
    let is_of_sources = |line: &&mut Vec<u8>| line.starts_with(IMPORT_SOURCES.as_bytes());
    let is_whole = |line: &&mut Vec<u8>| line.trim_ascii_end().ends_with(b"]");
    if let Some(line) = lines.iter_mut().find(is_of_sources).filter(is_whole) {
        *line = sources_line(copy, &sources).into_bytes();
    }
    lines.concat()
}

/// Reads the sources from the record of the project at this path. There are none if the record is
/// damaged, or was written before records named them.
pub fn sources(project: &Path) -> Vec<Source> {
    let read = || -> Option<Vec<Source>> {
        let text = read_text(project)?;
        let table = DeTable::parse(&text).ok()?.into_inner();
        let items = table.get(IMPORT_SOURCES)?.get_ref().as_array()?.iter();
        let source = |item: &DeValue| {
            let text = |key: &str| Some(item.get(key)?.get_ref().as_str()?.to_owned());
            Some(Source {
                path: project.with_file_name(text("path")?),
                fingerprint: text("fingerprint")?,
            })
        };
        items.map(|item| source(item.get_ref())).collect()
    };
    read().unwrap_or_default()
}

fn read_text(project: &Path) -> Option<String> {
    let bytes = project_file::read_file(&path(project)).ok()?;
    Some(TextEncoding::decode(&bytes).ok()?.0)
}

/// Reads the flags from the record of the project at this path. Returns `None` if the record or its
/// flags are missing or damaged.
pub fn flags(project: &Path) -> Option<Flags> {
    let text = read_text(project)?;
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
