//! Keeps the imports between the top-level modules going one way.
//!
//! The order is that of the `mod` lines in `src/lib.rs`. Tests may use any module.

use std::fs;
use std::path::{Path, PathBuf};

/// Returns the top-level modules, with those first that the others may use.
fn layers() -> Vec<String> {
    let root = fs::read_to_string("src/lib.rs").unwrap();
    let names = root
        .lines()
        .filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    names.map(String::from).collect()
}

/// Lists the source files of a module that are no tests.
fn source_files(path: &Path) -> Vec<PathBuf> {
    let name = path.file_stem().unwrap().to_string_lossy();
    if name.ends_with("tests") {
        Vec::new()
    } else if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        entries
            .flat_map(|entry| source_files(&entry.unwrap().path()))
            .collect()
    } else {
        vec![path.with_extension("rs")]
    }
}

/// Lists the top-level modules that the code names by `crate::`, outside comments and test modules.
fn modules_used(source: &str) -> Vec<&str> {
    let code = source
        .lines()
        .take_while(|line| *line != "mod tests {")
        .filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths
        .filter_map(|path| {
            path.split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
        })
        .collect()
}

#[test]
fn a_module_uses_only_those_that_are_declared_before_it() {
    let layers = layers();
    let mut uses_seen = 0;
    for (index, layer) in layers.iter().enumerate() {
        for file in source_files(&Path::new("src").join(layer)) {
            let source = fs::read_to_string(&file).unwrap();
            for used in modules_used(&source) {
                uses_seen += 1;
                assert!(
                    layers[..=index].iter().any(|allowed| allowed == used),
                    "{} uses `crate::{used}`, which is no module before `{layer}`",
                    file.display()
                );
            }
        }
    }
    assert!(uses_seen > 500, "only {uses_seen} imports were found");
}

#[test]
fn the_trusted_part_of_a_proof_takes_only_types_of_results_from_the_check() {
    let allowed = [
        "use crate::check::Fault;",
        "use crate::sat::SolveResult;",
        "use crate::sat::{SolveResult, Stop, Undecided};",
    ];
    let files = source_files(Path::new("src/proof/trusted"));
    assert!(files.len() > 5);
    for file in files {
        let source = fs::read_to_string(&file).unwrap();
        for line in source.lines().filter(|line| !allowed.contains(line)) {
            let is_of_the_project = |used: &&str| matches!(*used, "formula" | "model");
            assert!(
                modules_used(line).iter().all(is_of_the_project) && !line.contains("super::super"),
                "{}: {line}",
                file.display()
            );
        }
    }
}
