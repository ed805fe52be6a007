//! Tests `export --source` as a whole: which files it writes, and which it never does.

mod support;

use support::Folder;

const PARTS: &str = "Pos;Variante;Coderegel;Gültig bis\n10;a;A+B;31.12.2027\n10;b;-A;\n";
const RULES: &str = "Regel;Formel\nR1;-A/B\n";

/// Returns a folder with a project in which a part and a rule have been edited since the import.
fn edited_project() -> Folder {
    let folder = Folder::with(&[("parts.csv", PARTS), ("in/rules.txt", RULES)]);
    let import =
        "import parts.csv in/rules.txt --notation code-rule --valid-to last-day-in --out p.toml";
    assert_eq!(run(&folder, import).status, 0);
    let text = folder.read("p.toml").replace("2028-01-01", "2029-01-01");
    folder.write("p.toml", &text.replace("-A/B", "-A/-B"));
    folder
}

fn run(folder: &Folder, arguments: &str) -> support::Run {
    folder.run(&arguments.split(' ').collect::<Vec<_>>())
}

#[track_caller]
fn assert_refused(folder: &Folder, arguments: &str, words: &str) {
    let run = run(folder, arguments);
    assert!(
        run.status == 2 && run.err.contains(words),
        "{arguments}: {}",
        run.err
    );
}

#[test]
fn the_copies_update_the_project_without_a_change() {
    let folder = edited_project();
    let export = "export p.toml --source parts.csv --source in/rules.txt --out new";
    assert!(
        run(&folder, export)
            .out
            .contains("2 edits changed 2 cells.")
    );
    assert_eq!(folder.read("new/parts.csv"), PARTS.replace("2027", "2028"));
    assert_eq!(folder.read("new/rules.txt"), RULES.replace("/B", "/-B"));
    assert_eq!(folder.read("new/bomproof changes.csv").lines().count(), 3);
    assert_refused(&folder, export, "--force");

    let before = folder.read("p.toml");
    let update = run(
        &folder,
        "import new/parts.csv new/rules.txt --out p.toml --update",
    );
    assert!(
        update.status == 0 && !update.out.contains("clash"),
        "{}",
        update.out
    );
    assert_eq!(folder.read("p.toml"), before);
}

#[test]
fn an_edit_in_a_source_that_is_not_copied_is_listed() {
    for sources in ["parts.csv in/rules.txt", "parts.csv"] {
        let folder = edited_project();
        let export = run(
            &folder,
            &format!("export p.toml --source {sources} --out e.csv"),
        );
        assert!(
            export.out.contains("1 edit must be made by hand"),
            "{}",
            export.out
        );
        assert_eq!(folder.read("e.csv"), PARTS.replace("2027", "2028"));
        let list = folder.read("e.changes.csv");
        assert!(list.lines().nth(1).unwrap().contains("-A/-B"), "{list}");
    }
}

#[test]
fn a_source_is_never_overwritten() {
    let folder = edited_project();
    std::fs::hard_link(
        folder.path().join("parts.csv"),
        folder.path().join("hard.csv"),
    )
    .unwrap();
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut outs = vec!["parts.csv", "in/../parts.csv", ".", "in", "new/.."];
    #[cfg(unix)]
    {
        for link in ["link.csv", "list.changes.csv"] {
            std::os::unix::fs::symlink("parts.csv", folder.path().join(link)).unwrap();
        }
        outs.extend(["hard.csv", "link.csv", "list.csv"]);
    }
    for out in outs {
        let export = format!("export p.toml --source parts.csv in/rules.txt --force --out {out}");
        assert_refused(&folder, &export, "never overwritten");
    }
    assert_eq!(
        [folder.read("parts.csv"), folder.read("in/rules.txt")],
        [PARTS, RULES]
    );

    run(&folder, "export p.toml --out t.xlsx");
    assert_refused(
        &folder,
        "export t.xlsx --out t.xlsx --force",
        "never overwritten",
    );
}

#[test]
fn a_mistake_is_named() {
    let folder = edited_project();
    folder.write("other.csv", "node,material,when\nn,m,X\n");
    folder.write("alone.toml", &folder.read("p.toml"));
    for (arguments, words) in [
        ("p.toml --source parts.csv --out e.xlsx", "must end in .csv"),
        (
            "p.toml --source parts.csv other.csv --out e.csv",
            "need a folder",
        ),
        (
            "p.toml --source parts.csv in/parts.csv --out e",
            "the same name",
        ),
        (
            "p.toml --source other.csv --out e.csv",
            "no entry in common",
        ),
        ("p.toml --source gone.csv --out e.csv", "gone.csv"),
        (
            "alone.toml --source parts.csv --out e.csv",
            "alone.imported.toml",
        ),
    ] {
        assert_refused(&folder, &format!("export {arguments}"), words);
    }
    assert!(!folder.path().join("e.csv").exists());
}
