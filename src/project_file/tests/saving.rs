//! Tests that a save changes just what was edited, in any spelling and encoding of a file.

use std::fs;
use std::path::Path;

use fastrand::Rng;

use crate::document::{Document, OnConflict};
use crate::model::{Direction, Edit, InsertAt, Key, Problem, Project, edits};
use crate::project_file::SaveError;
use crate::support::testing::{self, DOOR, id, random, seeds};

/// Returns the edit of typing `text` for one key of the entry with this code.
fn set(project: &Project, code: &str, key: Key, text: &str) -> Result<Edit, Problem> {
    let id = id(project, code);
    edits::set_keys(project, id, &[(key, id.kind().shape(key).parse(text)?)])
}

/// Returns what a save would make of `text` after the edit.
fn saved_after(text: &str, edit: impl Fn(&Project) -> Result<Edit, Problem>) -> String {
    let document = testing::document(text);
    let project = document.project().after(&edit(document.project()).unwrap());
    document.rewritten(&project).unwrap().remove(0).text
}

/// Opens the file, sets one key, and returns both for saving.
fn edited(path: &Path, code: &str, key: Key, text: &str) -> (Document, Project) {
    let document = Document::open(path).unwrap();
    let project = document
        .project()
        .after(&set(document.project(), code, key, text).unwrap());
    (document, project)
}

/// Returns the same project in another spelling of TOML, with numbered comments that must all
/// survive.
fn respelled(text: &str, rng: &mut Rng) -> String {
    let text = match rng.u32(0..3) {
        0 => text.to_owned(),
        1 => {
            let blocks = text.split("\n\n").enumerate();
            blocks
                .map(|(n, block)| {
                    format!(
                        "# keep {n}.\n\n  {}  \n",
                        block.trim().replace('\n', " # \"x\"\n\t")
                    )
                })
                .collect()
        }
        _ => inlined(text, rng.bool()),
    };
    let text = if rng.bool() { text.trim_end() } else { &text };
    if rng.bool() {
        text.replace('\n', "\r\n")
    } else {
        text.into()
    }
}

/// Writes the materials, and with `all` every entry, as inline tables.
fn inlined(text: &str, all: bool) -> String {
    struct Table<'a> {
        header: &'a str,
        keys: Vec<String>,
        materials: Vec<String>,
    }
    let mut tables: Vec<Table> = Vec::new();
    for block in text.split("\n\n").skip(1) {
        let (header, keys) = block.split_once('\n').unwrap();
        let keys: Vec<_> = keys.lines().map(String::from).collect();
        match (header, tables.last_mut()) {
            ("[[node.material]]", Some(node)) => {
                node.materials.push(format!("{{{}}}", keys.join(",")))
            }
            _ => tables.push(Table {
                header,
                keys,
                materials: Vec::new(),
            }),
        }
    }
    for table in &mut tables {
        if !table.materials.is_empty() {
            table
                .keys
                .push(format!("material = [{}]", table.materials.join(", ")));
        }
    }
    let mut out = String::from("format = 1\n");
    for of_one_kind in tables.chunk_by(|a, b| a.header == b.header) {
        if all {
            out += &format!("{} = [\n", of_one_kind[0].header.trim_matches(['[', ']']));
            for (n, table) in of_one_kind.iter().enumerate() {
                out += &format!("  {{ {} }}, # keep {n}.\n", table.keys.join(", "));
            }
            out += "]\n";
        } else {
            for table in of_one_kind {
                out += &format!("{}\n{}\n", table.header, table.keys.join("\n"));
            }
        }
    }
    out
}

#[test]
fn any_edits_of_any_spelling_read_back_and_undo_to_the_same_bytes() {
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let text = respelled(&random::project_text(&mut rng), &mut rng);
        let document = testing::document(&text);
        let (mut project, mut done) = (document.project().clone(), Vec::new());
        for _ in 0..10 {
            done.push(random::edit(&mut rng, &project));
            project = project.after(&done[done.len() - 1]);
            let saved = document
                .rewritten(&project)
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"))
                .remove(0)
                .text;
            assert_eq!(
                testing::project(&saved).first_difference(&project),
                None,
                "seed {seed}"
            );
            assert_eq!(
                saved.matches("# keep").count(),
                text.matches("# keep").count(),
                "seed {seed}"
            );
            let line_ends = |text: &str| text.matches("\r\n").count() == text.matches('\n').count();
            assert_eq!(line_ends(&saved), line_ends(&text), "seed {seed}");
        }
        let project = done
            .iter()
            .rev()
            .fold(project, |project, edit| project.after(&edit.inverse()));
        assert_eq!(
            document.rewritten(&project).unwrap()[0].text,
            text,
            "seed {seed}"
        );
    }
}

#[test]
fn a_changed_value_is_all_that_changes() {
    let text = DOOR
        .replace("when = \"!SEAT & MEM\"", "when   =  '!SEAT & MEM'  # why")
        .replace('\n', "\r\n");
    let saved = saved_after(&text, |door| set(door, "424", Key::When, "MEM"));
    assert_eq!(saved, text.replace("'!SEAT & MEM'", "'MEM'"));
}

#[test]
fn keys_and_entries_come_and_go_tidily() {
    let text = "format = 1\n\n# First\n[[node]]\nid = 'a'\nname = 'A' # old\n\n# Second\n[[node]]\nid = 'b'\n";
    let expect = |edit: &dyn Fn(&Project) -> _, old: &str, new: &str| {
        assert_eq!(saved_after(text, edit), text.replace(old, new))
    };
    expect(&|p| set(p, "a", Key::Name, ""), "name = 'A' # old", "# old");
    expect(
        &|p| set(p, "a", Key::Parent, "b"),
        "# old\n",
        "# old\nparent = \"b\"\n",
    );
    expect(
        &|p| edits::duplicate(p, id(p, "b")),
        "id = 'b'\n",
        "id = 'b'\n\n[[node]]\nid = \"b-2\"\n",
    );
    expect(
        &|p| edits::remove(p, id(p, "b")),
        "[[node]]\nid = 'b'\n",
        "",
    );
    let moved = saved_after(text, |p| edits::shift(p, id(p, "b"), Direction::Up));
    assert_eq!(
        moved,
        "format = 1\n\n# Second\n[[node]]\nid = 'b'\n\n# First\n[[node]]\nid = 'a'\nname = 'A' # old\n"
    );
}

#[test]
fn a_rename_keeps_the_layout_of_lists_and_long_formulas() {
    let text = "format = 1\noption = [{id='A'}, {id='B'}]\n[[group]]\nid = 'G'\noptions = [\n  'A', # one\n  'B',\n]\n\
                [[rule]]\nid = 'R'\nformula = \"\"\"\n  A\n  | B\n\"\"\"\n";
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        assert_eq!(
            saved_after(&text, |p| set(p, "A", Key::Id, "Z")),
            text.replace('A', "Z")
        );
    }
}

#[test]
fn each_entry_goes_back_to_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let (main, rules) = (
        folder.path().join("main.toml"),
        folder.path().join("rules.toml"),
    );
    let main_text = "format = 1\ninclude = ['rules.toml']\n[[node]]\nid = 'N'\n";
    fs::write(&main, main_text).unwrap();
    fs::write(&rules, "[[rule]]\nid = 'R1'\nformula = 'true'\n").unwrap();
    let (mut document, project) = edited(&main, "R1", Key::Formula, "false");
    let copy = project
        .entry(id(&project, "R1"))
        .with(&[(Key::Id, Some("R2".into()))], &project)
        .unwrap();
    let project = project.after(&edits::add(&project, copy, InsertAt::Last).unwrap());
    assert_eq!(
        document.save(&project, OnConflict::Refuse).unwrap().written,
        std::slice::from_ref(&rules)
    );
    assert_eq!(fs::read_to_string(main).unwrap(), main_text);
    let expected =
        "[[rule]]\nid = 'R1'\nformula = 'false'\n\n[[rule]]\nid = \"R2\"\nformula = \"false\"\n";
    assert_eq!(fs::read_to_string(rules).unwrap(), expected);
}

#[test]
fn a_file_keeps_its_encoding() {
    let text = |name: &str| {
        format!(
            "format = 1\r\n# Türgriff außen, größere Ausführung\r\n[[node]]\r\nid = \"Tür\"\r\nname = \"{name}\"\r\n"
        )
    };
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [(Encode, &str); 5] = [
        (&|text| format!("\u{feff}{text}").into_bytes(), "ä前"),
        (
            &|text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            "ä前",
        ),
        (
            &|text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            "ä前",
        ),
        (&|text| utf16(text, u16::to_le_bytes), "ä前"),
        (&|text| text.chars().map(|c| c as u8).collect(), "ä\\u524D"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    for (encode, spelled) in encodings {
        fs::write(&path, encode(&text("alt"))).unwrap();
        let (mut document, project) = edited(&path, "Tür", Key::Name, "ä前");
        document.save(&project, OnConflict::Refuse).unwrap();
        assert_eq!(fs::read(&path).unwrap(), encode(&text(spelled)));
    }
}

#[test]
fn someone_elses_change_is_never_lost() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    fs::write(&path, DOOR).unwrap();
    let (mut mine, my_project) = edited(&path, "411", Key::Name, "mine");
    let (mut theirs, their_project) = edited(&path, "412", Key::Name, "theirs");
    theirs.save(&their_project, OnConflict::Refuse).unwrap();
    let their_text = fs::read_to_string(&path).unwrap();

    assert!(matches!(
        mine.save(&my_project, OnConflict::Refuse),
        Err(SaveError::ChangedOnDisk(_))
    ));
    assert_eq!(fs::read_to_string(&path).unwrap(), their_text);
    assert_eq!(
        fs::read_dir(folder.path()).unwrap().count(),
        1,
        "no temporary file is left"
    );

    let saved = mine.save(&my_project, OnConflict::KeepTheirsAside).unwrap();
    assert_eq!(
        fs::read_to_string(&saved.kept_aside[0]).unwrap(),
        their_text
    );
    assert!(fs::read_to_string(&path).unwrap().contains("\"mine\""));
    assert!(matches!(
        mine.save_as(&my_project, &saved.kept_aside[0]),
        Err(SaveError::Exists(_))
    ));
}

#[cfg(unix)]
#[test]
fn symlinks_and_permissions_survive_and_read_only_is_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (
        folder.path().join("real.toml"),
        folder.path().join("link.toml"),
    );
    fs::write(&real, DOOR).unwrap();
    symlink(&real, &link).unwrap();
    let (mut document, project) = edited(&link, "411", Key::Name, "new");

    fs::set_permissions(&real, fs::Permissions::from_mode(0o444)).unwrap();
    assert!(
        document
            .save(&project, OnConflict::Refuse)
            .unwrap_err()
            .to_string()
            .contains("read-only")
    );
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    document.save(&project, OnConflict::Refuse).unwrap();
    assert!(link.is_symlink() && fs::read_to_string(&real).unwrap().contains("\"new\""));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn new_letters_never_change_how_a_code_page_is_guessed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    for (old, new) in ["Maß", "Tür", "é"]
        .into_iter()
        .flat_map(|old| ["Ø 12", "£ 5", "да", "Ã¼"].map(|new| (old, new)))
    {
        let text = format!("format = 1\n[[node]]\nid = 'N'\nnote = '{old}'\n");
        fs::write(&path, text.chars().map(|c| c as u8).collect::<Vec<_>>()).unwrap();
        let (mut document, project) = edited(&path, "N", Key::Name, new);
        document.save(&project, OnConflict::Refuse).unwrap();
        assert_eq!(
            Document::open(&path)
                .unwrap()
                .project()
                .first_difference(&project),
            None,
            "{old}, {new}"
        );
    }
}

#[test]
fn a_copy_takes_its_includes_along_or_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let [main, parts, copy] =
        ["main.toml", "parts.toml", "copy/main.toml"].map(|name| folder.path().join(name));
    fs::write(&parts, "[[node]]\nid = 'N'\n").unwrap();
    let save_copy = |include: &str| {
        fs::write(&main, format!("format = 1\ninclude = ['{include}']\n")).unwrap();
        let (mut document, project) = edited(&main, "N", Key::Name, "new");
        document.save_as(&project, &copy).map(|_| project)
    };
    assert!(matches!(
        save_copy(parts.to_str().unwrap()),
        Err(SaveError::AbsoluteInclude(_))
    ));
    let project = save_copy("parts.toml").unwrap();
    assert_eq!(
        Document::open(&copy)
            .unwrap()
            .project()
            .first_difference(&project),
        None
    );
}
