//! Tests of what loading accepts, and of how it reports what it refuses.

use std::fs;

use crate::document::Document;
use crate::support::testing;

/// Returns the rendered errors of a text that must not load.
fn errors(text: &str) -> String {
    Document::from_text("door.toml", text)
        .err()
        .expect("it should be refused")
        .to_string()
}

#[test]
fn all_errors_are_reported_at_once_with_their_places() {
    insta::assert_snapshot!(errors(
        r#"format = 1
nmae = "Door"

[[option]]
id = "SEAT"

[[option]]
id = "Tür 1"

[[type]]
id = "EU-LH"

[[rule]]
id = "R1"
kind = "constrant"
formula = "\"Tür 1\" & SAET | heat"

[[rule]]
id = "R2"
formula = "SEAT + SEAT"
types = ["EU-LH", "EU-HL"]
valid_from = "2027-01-01"

[[rule]]
id = "R3"

[[node]]
id = 40
parent = "50"

[[node]]
id = "50"
parent = "40"

[[node.material]]
id = "50"
wehn = "SEAT"

[[node]]
id = "door"
parent = "dorr"
"#
    ));
}

#[test]
fn a_newer_format_is_the_only_error() {
    let message = errors("format = 2\n[[hologram]]\nid = 1");
    assert!(
        message.contains("has format 2") && !message.contains("hologram"),
        "{message}"
    );
}

#[test]
fn what_is_no_project_says_so() {
    assert!(errors("").contains("it has no `format`"));
    assert!(errors("format = 1\n[node]\nid = 'a'").contains("each node needs a line `[[node]]`"));
    assert!(errors("format = 1\n[[material]]\nid = 'a'").contains("write `[[node.material]]`"));
    assert!(errors("format = 1\n[[node]]\nid = \"a\nx = 1").contains("door.toml:3:"));
}

#[test]
fn a_flood_of_errors_is_capped() {
    let rules: String = (0..500)
        .map(|n| format!("[[rule]]\nid = 'R{n}'\nformula = 'x{n}'\n"))
        .collect();
    let message = errors(&format!("format = 1\n{rules}"));
    assert_eq!(message.matches("error:").count(), 25);
    assert!(message.ends_with("500 errors in all; these are the first 25."));
}

#[test]
fn errors_never_pass_escape_sequences_on() {
    let message = errors("format = 1\n[[node]]\nid = 'a'\nparent = \"\\u001b[2J\" # \u{9b}2J");
    assert!(message.contains("unknown node") && !message.contains(['\x1b', '\u{9b}']));
}

#[test]
fn an_entry_that_can_never_apply_gets_a_warning() {
    let text = "format = 1\n[[step]]\nid = 'S'\nvalid_from = 2027-02-01\nvalid_until = 2027-01-01";
    let warnings = testing::document(text).warnings;
    assert_eq!(
        warnings[0].to_string(),
        "test.toml:5: `valid_until` is not after `valid_from`, so the entry is never current"
    );
}

#[test]
fn included_entries_come_first_and_once() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    write(
        "main.toml",
        "format = 1\ninclude = [\n'sub/a.toml', 'b.toml']\n[[option]]\nid = 'main'",
    );
    write(
        "sub/a.toml",
        "include = ['../b.toml']\n[[option]]\nid = 'a'",
    );
    write("b.toml", "[[option]]\nid = 'b'");
    let open = || Document::open(&folder.path().join("main.toml"));
    let document = open().unwrap();
    let codes: Vec<_> = document
        .project()
        .options
        .iter()
        .map(|(_, option)| &*option.label.id)
        .collect();
    assert_eq!(codes, ["b", "a", "main"]);

    write("b.toml", "include = ['main.toml', 'mian.toml']");
    let message = open().err().unwrap().to_string();
    assert!(
        message.contains(
            "a cycle of includes: main.toml includes a.toml includes b.toml includes main.toml"
        ),
        "{message}"
    );
    assert!(message.contains("did you mean `main.toml`?"), "{message}");
}

#[test]
fn a_large_file_reads_the_same_wherever_it_could_be_cut() {
    let nodes: String = (0..12_000)
        .map(|n| format!("[[node]]\nid = 'N{n}'\n[[node.material]]\nid = 'M{n}'\n"))
        .collect();
    let project = testing::project(&format!("format = 1\n{nodes}"));
    assert!(
        project
            .materials
            .iter()
            .all(|(_, material)| material.label.id[1..] == project.code(material.node)[1..])
    );
    assert_eq!(project.materials.len(), 12_000);

    let quoted = testing::project(&format!(
        "format = 1\n[[node]]\nid = 'only'\nnote = \"\"\"\n{nodes}\"\"\"\n"
    ));
    assert_eq!(quoted.nodes.len(), 1);
    assert!(errors(&format!("format = 1\n{nodes}wehn = 'true'")).contains("door.toml:48002:1"));
}
