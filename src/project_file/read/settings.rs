//! Checks the keys at the top of a project file that are no entries, such as `format` and `name`.

use toml::de::{DeTable, DeValue};

use super::problem_log::ProblemLog;
use super::values::{plain_value, whole_number};
use crate::formula::Notation;
use crate::model::{EntryKind, FileId, Problem, Shape, Value};
use crate::util::text::did_you_mean;

/// The version of the file format that this program reads and writes.
pub const FORMAT: i64 = 1;
/// The key for the flags of an import, which only the record of an import has.
pub const IMPORT_FLAGS: &str = "import_flags";
/// The key for the files that an import has read, which also only its record has.
pub const IMPORT_SOURCES: &str = "import_sources";
const SETTINGS: [&str; 7] = [
    "format",
    "name",
    "include",
    "notation",
    "orders",
    IMPORT_FLAGS,
    IMPORT_SOURCES,
];

/// Returns the project's name, given the top-level table of its main file.
pub fn name<'t>(top: &'t DeTable) -> Option<&'t str> {
    top.get("name")?.get_ref().as_str()
}

/// Returns the notation that a file names, unless it names none that exists.
pub fn notation(top: &DeTable) -> Option<Notation> {
    Notation::named(top.get("notation")?.get_ref().as_str()?)
}

/// Returns the files of orders that a file names.
pub fn order_files(top: &DeTable) -> Vec<String> {
    let list = top.get("orders").and_then(|item| item.get_ref().as_array());
    let items = list.into_iter().flatten();
    items
        .filter_map(|item| Some(item.get_ref().as_str()?.to_owned()))
        .collect()
}

/// Checks the `format` key, which only the main file must have.
pub fn check_format(top: &DeTable, file: FileId, main_file: FileId, log: &mut ProblemLog) {
    let Some(item) = top.get("format") else {
        if file == main_file {
            let problem = Problem::new("this is no bomproof project: it has no `format`");
            let help = format!("a project starts with `format = {FORMAT}`");
            log.error(file, 0..0, problem.help(help));
        }
        return;
    };
    let problem = match whole_number(item.get_ref()) {
        Some(FORMAT) => return,
        Some(newer) if newer > FORMAT => Problem::new(format!(
            "this file has format {newer}, and this bomproof reads format {FORMAT}"
        ))
        .help("open it with a newer bomproof".to_owned()),
        _ => Problem::new(format!("expected `format = {FORMAT}`")),
    };
    log.error(file, item.span(), problem);
}

/// Checks that each top-level key is known, and that the settings have values of the right sort.
pub fn check_keys(top: &DeTable, file: FileId, log: &mut ProblemLog) {
    let known = || {
        SETTINGS
            .into_iter()
            .chain(EntryKind::top_level().map(EntryKind::table))
    };
    for (key, item) in top {
        let name: &str = key.get_ref();
        if !known().any(|known| known == name) {
            let help = match name {
                "material" => Some("write `[[node.material]]`".to_owned()),
                _ => did_you_mean(name, known()),
            };
            let problem = Problem::new(format!("unknown key `{name}`")).help(help);
            log.error(file, key.span(), problem);
        } else if let Err(problem) = check_value(name, item.get_ref()) {
            log.error(file, item.span(), problem);
        }
    }
}

fn check_value(name: &str, value: &DeValue) -> Result<(), Problem> {
    match name {
        "name" if !value.is_str() => Err(Problem::new("expected text in quotes")),
        "notation" if value.as_str().and_then(Notation::named).is_none() => {
            let names = Notation::ALL.map(Notation::name).join(", ");
            Err(Problem::new("unknown notation").help(format!("there are {names}")))
        }
        "include" if !matches!(plain_value(value, || Shape::Texts), Some(Value::List(_))) => Err(
            Problem::new("expected a list of files, such as [\"rules.toml\"]"),
        ),
        "orders" if !matches!(plain_value(value, || Shape::Texts), Some(Value::List(_))) => Err(
            Problem::new("expected a list of files, such as [\"orders.csv\"]"),
        ),
        _ => Ok(()),
    }
}
