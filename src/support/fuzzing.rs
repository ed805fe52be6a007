//! The bodies of the fuzz targets in the folder `.fuzz`. Each public function takes arbitrary
//! bytes, reads them as one kind of input, and panics if a promise about that input is broken.
//! Input that is refused with a message is fine. The test at the end runs them all without a
//! fuzzer.

use std::path::Path;
use std::sync::OnceLock;

use crate::document::Document;
use crate::formula::{Atom, Formula, Notation};
use crate::import::{Hints, export, import_bytes, orders};
use crate::model::{Project, edits};

/// This project declares the names that fuzzed formulas and orders can use. Its atoms are 0 to 4
/// for the options, 5 to 7 for the values of `N`, and 8 and 9 for those of `T`.
const NAMES: &str = "format = 1
option = [{ id = 'a' }, { id = 'b' }, { id = '055' }, { id = 'in' }, { id = 'true' }]
variable = [{ id = 'N', values = [-1, 2.5, 7] }, { id = 'T', values = ['x', 'y z'] }]
node = [{ id = 'n' }]";

/// Printing may add a level or two of parentheses. So only a text shorter than this is sure to stay
/// within the parser's limit on nesting when it is read again.
const MAX_BYTES_FOR_ROUND_TRIP: usize = 150;

/// Lets the first byte choose a notation, and returns that with the other bytes.
fn split_off_notation(bytes: &[u8]) -> (Notation, &[u8]) {
    match bytes.split_first() {
        Some((&first, rest)) => (
            Notation::ALL[usize::from(first) % Notation::ALL.len()],
            rest,
        ),
        None => (Notation::Standard, bytes),
    }
}

fn project_with_names() -> &'static Project {
    static PROJECT: OnceLock<Project> = OnceLock::new();
    PROJECT.get_or_init(|| {
        let document = Document::from_text("names.toml", NAMES).expect("it is well-formed");
        document.project().clone()
    })
}

/// Checks that a formula which can be read can be printed in every notation, and then means the
/// same.
pub fn formula(bytes: &[u8]) {
    let project = project_with_names();
    let (notation, bytes) = split_off_notation(bytes);
    let text = String::from_utf8_lossy(bytes);
    let Ok(read) = project.names().reading(notation).parse(&text, true) else {
        return;
    };
    assert_eq!(project.atom_spans(&read).len(), read.formula.size());
    if !read.equations.is_empty() || text.len() >= MAX_BYTES_FOR_ROUND_TRIP {
        return;
    }
    for other in Notation::ALL {
        let printed = project.print_in(other, &read.formula);
        let read_again = project.names().reading(other).parse(&printed, false);
        let read_again = read_again.expect("what is printed can be read");
        assert_same_meaning(&read.formula, &read_again.formula);
    }
}

/// Asserts that the formulas agree on every vehicle of the project in [`NAMES`].
fn assert_same_meaning(a: &Formula, b: &Formula) {
    for option_bits in 0..32 {
        for value_of_n in 5..8 {
            for value_of_t in 8..10 {
                let has = |atom: Atom| {
                    option_bits >> atom.0 & 1 == 1 || atom.0 == value_of_n || atom.0 == value_of_t
                };
                assert_eq!(a.holds(&has), b.holds(&has));
            }
        }
    }
}

/// Checks that a project file which opens can still be written after one of its first entries has
/// been removed or duplicated.
pub fn project(bytes: &[u8]) {
    let document = Document::from_text("fuzz.toml", &String::from_utf8_lossy(bytes));
    // Putting the error into words must not panic either.
    let Ok(document) = document.map_err(|error| error.to_string()) else {
        return;
    };
    let project = document.project();
    for id in project.all_ids().take(6) {
        let attempts = [edits::remove(project, id), edits::duplicate(project, id)];
        for edit in attempts.into_iter().flatten() {
            document.text_of(&project.after(&edit));
        }
    }
}

/// Checks that what can be imported can be written as a project file, and opens as the same. The
/// file name's extension chooses the format.
fn check_import(file_name: &str, bytes: &[u8]) {
    let (notation, bytes) = split_off_notation(bytes);
    let hints = Hints {
        notation: Some(notation),
        ..Hints::default()
    };
    let imported = import_bytes(&[(Path::new(file_name), bytes.to_vec())], &hints);
    // Putting the error into words must not panic either.
    let Ok(imported) = imported.map_err(|error| error.to_string()) else {
        return;
    };
    let text = export::text(&imported.project);
    let document = Document::from_text("fuzz.toml", &text).expect("an import opens");
    assert_eq!(imported.project.first_difference(document.project()), None);
}

/// Reads the bytes as a CSV file, both to import it and as a list of orders.
pub fn table(bytes: &[u8]) {
    check_import("fuzz.csv", bytes);
    let (project, mut files) = (project_with_names(), orders::OrderFiles::default());
    if files.add(Path::new("fuzz.csv"), bytes, project).is_ok() {
        files.orders(project, None);
    }
}

/// Imports the bytes as a feature model in UVL.
pub fn uvl(bytes: &[u8]) {
    check_import("fuzz.uvl", bytes);
}

/// Imports the bytes as clauses in the DIMACS format.
pub fn dimacs(bytes: &[u8]) {
    // The import allows a million variables, but such numbers would only slow the fuzzer down.
    let has_large_number = bytes
        .windows(5)
        .any(|window| window.iter().all(u8::is_ascii_digit));
    if !has_large_number {
        check_import("fuzz.cnf", bytes);
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use fastrand::Rng;

    use super::*;
    use crate::support::testing::seeds;

    /// Replaces a few of the bytes by a few from elsewhere in them.
    fn mutated(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
        let source = rng.usize(..bytes.len());
        let start = rng.usize(..bytes.len());
        let end = (start + rng.usize(..4)).min(bytes.len());
        let replacement = bytes[source..].iter().copied().take(rng.usize(..6));
        let mut mutated = bytes.to_vec();
        mutated.splice(start..end, replacement);
        mutated
    }

    /// The files in `tests/seeds` are the fuzzer's starting points, and whatever once made it find
    /// a fault.
    #[test]
    fn seeds_and_random_changes_of_them_do_no_harm() {
        let targets = [
            ("formula", formula as fn(&[u8])),
            ("project", project),
            ("table", table),
            ("uvl", uvl),
            ("dimacs", dimacs),
        ];
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/seeds");
        for (name, target) in targets {
            for file in fs::read_dir(folder.join(name)).unwrap() {
                let bytes = fs::read(file.unwrap().path()).unwrap();
                target(&bytes);
                for seed in seeds(60) {
                    target(&mutated(&bytes, &mut Rng::with_seed(seed)));
                }
            }
        }
    }
}
