//! Reading and writing files through the commands, in the ways in which systems differ.

mod support;

use support::Folder;

const DATED: &str = "node,material,when,valid to\nn,m,A,2027-06-30";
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
    let folder = Folder::with(&[("p.csv", DATED)]);
    folder.run(&IMPORT);
    let (project, record) = (folder.read("p.toml"), folder.read("p.imported.toml"));
    assert!(project.contains("2027-07-01"));
    let first_form = record.replace("import_flags = ", "# flags: ");
    assert_ne!(first_form, record);
    for record in [record, first_form] {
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
    let folder = Folder::with(&[("p.csv", DATED)]);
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
    assert_eq!(folder.path().join("sub").read_dir().unwrap().count(), 1);
}

#[test]
fn of_saves_at_the_same_moment_each_is_kept_or_refused() {
    let materials: String = (0..6)
        .map(|n| format!("[[node.material]]\nid = 'm{n}'\nwhen = 'A'\n"))
        .collect();
    let folder = Folder::with(&[(
        "p.toml",
        &format!("format = 1\noption = [{{ id = 'A' }}]\n[[node]]\nid = 'n'\n{materials}"),
    )]);
    let runs: Vec<_> = std::thread::scope(|scope| {
        let folder = &folder;
        let edit = |n| {
            scope.spawn(move || folder.run(&["edit", "p.toml", &format!("m{n}"), "!A", "--apply"]))
        };
        (0..6)
            .map(edit)
            .collect::<Vec<_>>()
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
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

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
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let text = "format = 1\noption = [{ id = 'A' }]\nnode = [{ id = 'n', material = [{ id = 'm', when = 'A' }] }]";
    let folder = Folder::with(&[("p.toml", text)]);
    let held = std::fs::File::options()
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
        (
            folder.read("p.toml").as_str(),
            folder.path().read_dir().unwrap().count()
        ),
        (text, 1)
    );

    std::thread::scope(|scope| {
        let saving = scope.spawn(|| folder.run(&edit));
        while !saving.is_finished() && !folder.path().join(".p.toml.lock").exists() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(100));
        drop(held);
        assert_eq!(saving.join().unwrap().status, 0);
    });
    assert!(folder.read("p.toml").contains("!A"));
}
