//! Tests how the commands read and write files where systems and editors differ: line ends,
//! byte-order marks, backslashes, saves at the same moment, and files that another program holds.
//!
//! The record is the file `p.imported.toml`, in which `import --update` keeps what the last import
//! read and with which flags.

mod support;

use std::thread;

use support::Folder;

/// A table whose end date comes out a day later with the flag in [`IMPORT`] than without it.
const DATED_TABLE: &str = "node,material,when,valid to\nn,m,A,2027-06-30";
const IMPORT: [&str; 6] = [
    "import",
    "p.csv",
    "--out",
    "p.toml",
    "--valid-to",
    "last-day-in",
];
const UPDATE: [&str; 5] = ["import", "p.csv", "--out", "p.toml", "--update"];

#[test]
fn remembered_flags_outlast_comments_in_either_form_of_the_record() {
    let folder = Folder::with(&[("p.csv", DATED_TABLE)]);
    folder.run(&IMPORT);
    let (project, record) = (folder.read("p.toml"), folder.read("p.imported.toml"));
    assert!(project.contains("2027-07-01"));
    // Older records have the flags in a comment instead of a key.
    let older_form = record.replace("import_flags = ", "# flags: ");
    assert_ne!(older_form, record);
    for record in [record, older_form] {
        folder.write(
            "p.imported.toml",
            &format!("\u{feff}# one\n# two\n\n# three\n{record}").replace('\n', "\r\n"),
        );
        assert_eq!(folder.run(&UPDATE).status, 0);
        assert_eq!(folder.read("p.toml"), project);
    }
}

#[test]
fn a_record_that_has_lost_its_flags_is_not_read_by_the_defaults() {
    let folder = Folder::with(&[("p.csv", DATED_TABLE)]);
    folder.run(&IMPORT);
    let project = folder.read("p.toml");
    folder.write("p.imported.toml", &project);
    let run = folder.run(&UPDATE);
    assert!(
        run.status == 2 && run.err.contains("with which flags"),
        "{}",
        run.err
    );
    assert_eq!(
        folder
            .run(&[&IMPORT[..], &["--update", "--force"]].concat())
            .status,
        0
    );
    assert_eq!(folder.run(&UPDATE).status, 0);
    assert_eq!(folder.read("p.toml"), project);
}

#[test]
fn an_edited_flat_list_does_not_become_a_tree_by_an_update() {
    let flat = "Item,Part,Qty,Condition\n1,WHEEL,2,A\n2,BELL,1,B\n";
    let folder = Folder::with(&[("p.csv", flat)]);
    let import = ["import", "p.csv", "--out", "p.toml"];
    assert_eq!(folder.run(&import).status, 0);
    let edit = folder.run(&["edit", "p.toml", "2-BELL", "!B", "--apply"]);
    assert_eq!(edit.status, 0, "{}", edit.err);
    let edited = folder.read("p.toml");

    folder.write("p.csv", &flat.replace("2,BELL", "1.1,BELL"));
    let run = folder.run(&[&import[..], &["--update"]].concat());
    assert!(
        run.status == 2 && run.err.contains("--tree flat"),
        "{}",
        run.err
    );
    assert_eq!(folder.read("p.toml"), edited);
}

#[test]
fn includes_may_have_backslashes_and_are_saved_in_place() {
    let folder = Folder::with(&[("p.toml", "format = 1\r\ninclude = ['sub\\tür.toml']\r\n")]);
    let included = "option = [{ id = 'A' }]\r\n\r\n[[node]]\r\nid = 'n'\r\n\r\n[[node.material]]\r\nid = 'm'\r\nwhen = 'A'\r\n";
    folder.write("sub/tür.toml", included);
    let run = folder.run(&["edit", "p.toml", "m", "!A", "--apply"]);
    assert_eq!(run.status, 0, "{}", run.err);
    assert_eq!(
        folder.read("sub/tür.toml"),
        included.replace("when = 'A'", "when = '!A'")
    );
    assert_eq!(folder.count_files("sub"), 1);
}

#[test]
fn each_of_several_simultaneous_saves_is_kept_or_refused() {
    let materials: String = (0..6)
        .map(|n| format!("[[node.material]]\nid = 'm{n}'\nwhen = 'A'\n"))
        .collect();
    let folder = Folder::with(&[(
        "p.toml",
        &format!("format = 1\noption = [{{ id = 'A' }}]\n[[node]]\nid = 'n'\n{materials}"),
    )]);
    let runs: Vec<_> = thread::scope(|scope| {
        let folder = &folder;
        let edit = |n| {
            scope.spawn(move || folder.run(&["edit", "p.toml", &format!("m{n}"), "!A", "--apply"]))
        };
        // All edits must have started before the first is waited for.
        let threads: Vec<_> = (0..6).map(edit).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .collect()
    });
    let text = folder.read("p.toml");
    for (n, run) in runs.iter().enumerate() {
        assert!(
            run.status == 0 || run.err.contains("changed by someone else"),
            "{}",
            run.err
        );
        assert_eq!(
            text.contains(&format!("id = 'm{n}'\nwhen = '!A'")),
            run.status == 0,
            "{text}"
        );
    }
    // No lock or temporary file is left behind.
    assert_eq!(folder.count_files("."), 1);
}

/// Import names an unnamed DIMACS variable by its number, which must not clash with such an option.
#[test]
fn our_dimacs_is_read_back_when_options_are_numbers() {
    let options: Vec<_> = (5..9).map(|n| format!("{{ id = '{n}' }}")).collect();
    let text = format!(
        "format = 1\noption = [{}]\nrule = [{{ id = 'r', formula = '5 & 6 | 7 & 8 | !5 & !8' }}]",
        options.join(", ")
    );
    let folder = Folder::with(&[("p.toml", &text)]);
    folder.run(&["export", "p.toml", "--out", "p.dimacs"]);
    assert!(
        !folder.read("p.dimacs").contains("p cnf 4 "),
        "it must have helper variables"
    );
    let run = folder.run(&["import", "p.dimacs", "--out", "back.toml"]);
    assert_eq!(run.status, 0, "{}", run.err);
    assert_eq!(
        folder.json(&["count", "back.toml"])["counts"],
        folder.json(&["count", "p.toml"])["counts"]
    );
}

/// Excel opens a file so that others may read it, but not replace it.
#[cfg(windows)]
#[test]
fn a_file_that_another_program_holds_is_waited_for_and_then_named() {
    use std::fs::File;
    use std::os::windows::fs::OpenOptionsExt;
    use std::time::Duration;

    const FILE_SHARE_READ: u32 = 1;
    let text = "format = 1\noption = [{ id = 'A' }]\nnode = [{ id = 'n', material = [{ id = 'm', when = 'A' }] }]";
    let folder = Folder::with(&[("p.toml", text)]);
    let held = File::options()
        .read(true)
        .share_mode(FILE_SHARE_READ)
        .open(folder.path().join("p.toml"))
        .unwrap();
    let edit = ["edit", "p.toml", "m", "!A", "--apply"];
    let run = folder.run(&edit);
    assert!(
        run.status == 2 && run.err.contains("p.toml: another program"),
        "{}",
        run.err
    );
    assert_eq!(
        (folder.read("p.toml").as_str(), folder.count_files(".")),
        (text, 1)
    );

    // A save succeeds if the other program lets go while the save is still trying.
    thread::scope(|scope| {
        let saving = scope.spawn(|| folder.run(&edit));
        while !saving.is_finished() && !folder.path().join(".p.toml.lock").exists() {
            thread::yield_now();
        }
        thread::sleep(Duration::from_millis(100));
        drop(held);
        assert_eq!(saving.join().unwrap().status, 0);
    });
    assert!(folder.read("p.toml").contains("!A"));
}
