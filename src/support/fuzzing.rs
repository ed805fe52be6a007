//! What the fuzz targets in `.fuzz` do with their bytes. Each panics on a fault.

use std::path::Path;

use crate::document::Document;
use crate::formula::Notation;
use crate::import::{Hints, export, import_bytes, orders};
use crate::model::edits;

const NAMES: &str = "format = 1
option = [{ id = 'a' }, { id = 'b' }, { id = '055' }, { id = 'in' }, { id = 'true' }]
variable = [{ id = 'N', values = [-1, 2.5, 7] }, { id = 'T', values = ['x', 'y z'] }]
node = [{ id = 'n' }]";

fn notation(bytes: &[u8]) -> (Notation, &[u8]) {
    bytes
        .split_first()
        .map_or((Notation::Standard, bytes), |(first, rest)| {
            (
                Notation::ALL[usize::from(*first) % Notation::ALL.len()],
                rest,
            )
        })
}

fn names() -> &'static crate::model::Project {
    static PROJECT: std::sync::OnceLock<crate::model::Project> = std::sync::OnceLock::new();
    PROJECT.get_or_init(|| {
        Document::from_text("names.toml", NAMES)
            .expect("it is well-formed")
            .project()
            .clone()
    })
}

/// What is read can be printed in every notation, and then means the same.
pub fn formula(bytes: &[u8]) {
    let ((own, text), project) = (notation(bytes), names());
    let text = String::from_utf8_lossy(text);
    let Ok(read) = project.names().reading(own).parse(&text, true) else {
        return;
    };
    assert_eq!(project.atom_spans(&read).len(), read.formula.size());
    // Printing may add a level or two of parentheses.
    for other in Notation::ALL
        .into_iter()
        .filter(|_| read.equations.is_empty() && text.len() < 150)
    {
        let again = project
            .names()
            .reading(other)
            .parse(&project.print_in(other, &read.formula), false)
            .expect("what is printed can be read");
        for (options, number, word) in (0..32).flat_map(|options| {
            (5..8).flat_map(move |number| (8..10).map(move |word| (options, number, word)))
        }) {
            let has = |atom: crate::formula::Atom| {
                options >> atom.0 & 1 == 1 || atom.0 == number || atom.0 == word
            };
            assert_eq!(read.formula.holds(&has), again.formula.holds(&has));
        }
    }
}

/// A project that opens can lose any entry and still be saved.
pub fn project(bytes: &[u8]) {
    let Ok(document) = Document::from_text("fuzz.toml", &String::from_utf8_lossy(bytes))
        .map_err(|error| error.to_string())
    else {
        return;
    };
    let project = document.project();
    for edit in project
        .all_ids()
        .take(6)
        .flat_map(|id| [edits::remove(project, id), edits::duplicate(project, id)])
        .flatten()
    {
        document.text_of(&project.after(&edit));
    }
}

/// What is imported can be written and opened.
fn source(name: &str, bytes: &[u8]) {
    let (own, bytes) = notation(bytes);
    let hints = Hints {
        notation: Some(own),
        ..Hints::default()
    };
    if let Ok(imported) = import_bytes(&[(Path::new(name), bytes.to_vec())], &hints)
        .map_err(|error| error.to_string())
    {
        let document = Document::from_text("fuzz.toml", &export::text(&imported.project))
            .expect("an import opens");
        assert_eq!(imported.project.first_difference(document.project()), None);
    }
}

pub fn table(bytes: &[u8]) {
    source("fuzz.csv", bytes);
    drop(orders::parse(Path::new("fuzz.csv"), bytes, names(), None));
}

pub fn uvl(bytes: &[u8]) {
    source("fuzz.uvl", bytes);
}

pub fn dimacs(bytes: &[u8]) {
    // A million variables are allowed, and would only slow the search down.
    if !bytes
        .windows(5)
        .any(|window| window.iter().all(u8::is_ascii_digit))
    {
        source("fuzz.cnf", bytes);
    }
}

/// The seeds are the fuzzer's starting points, and whatever once made it find a fault.
#[test]
fn seeds_and_random_changes_of_them_do_no_harm() {
    let targets = [
        ("formula", formula as fn(&[u8])),
        ("project", project),
        ("table", table),
        ("uvl", uvl),
        ("dimacs", dimacs),
    ];
    for (name, target) in targets {
        for file in std::fs::read_dir(
            Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("tests/seeds")
                .join(name),
        )
        .unwrap()
        {
            let seed = std::fs::read(file.unwrap().path()).unwrap();
            target(&seed);
            for mut rng in super::testing::seeds(60).map(fastrand::Rng::with_seed) {
                let (mut bytes, [from, to]) =
                    (seed.clone(), [0, 1].map(|_| rng.usize(..seed.len())));
                bytes.splice(
                    to..(to + rng.usize(..4)).min(seed.len()),
                    seed[from..].iter().copied().take(rng.usize(..6)),
                );
                target(&bytes);
            }
        }
    }
}
