//! Runs the commands of the real binary as a script would, mostly on the projects in `sample-data`,
//! and checks their output, their exit status and what they do to files.

mod support;

use std::fs;
use std::io;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use support::{BOMPROOF, Folder, Run};

/// Runs the binary in the root of the repository.
fn run(args: &[&str]) -> Run {
    support::run_in(".".as_ref(), args)
}

/// Runs the binary in the root of the repository, and parses its JSON.
fn run_json(args: &[&str]) -> Value {
    support::json_in(".".as_ref(), args)
}

#[test]
fn check_prints_findings_and_what_it_could_not_check() {
    let run = run(&["check", "sample-data/orphans.toml"]);
    assert_eq!((run.status, &*run.err), (1, ""));
    insta::assert_snapshot!(run.out);
}

#[test]
fn check_gives_the_same_json_on_both_engines_and_any_threads() {
    let report = run_json(&["check", "sample-data/door.toml"]);
    assert_eq!(report["summary"]["nodes_not_checked_for_gaps"], "12");
    let overlap = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .find(|finding| finding["kind"] == "overlap")
        .unwrap();
    assert_eq!(overlap["ids"], json!(["170", "171", "172"]));
    assert_eq!(
        overlap["types"],
        json!(["EU-LH", "EU-RH", "US-LH", "CN-LH"])
    );
    for flags in [["--solver", "splr"], ["--jobs", "1"], ["--jobs", "7"]] {
        assert_eq!(
            run_json(&["check", "sample-data/door.toml", flags[0], flags[1]]),
            report
        );
    }
}

#[test]
fn check_narrows_to_a_type_and_verifies() {
    let china = run(&[
        "check",
        "sample-data/door.toml",
        "--type",
        "CN-LH",
        "--verify",
    ])
    .out;
    assert!(
        china.contains("gap 560")
            && !china.contains("orphan 424")
            && china.contains("A second solver confirms"),
        "{china}"
    );
}

#[test]
fn warnings_alone_are_status_0() {
    let run = run(&["check", "sample-data/run-out.toml"]);
    assert!(
        run.status == 0 && run.out.contains("1 warning"),
        "{}",
        run.out
    );
}

#[test]
fn bad_input_is_status_2_with_the_cause_on_stderr() {
    for (args, cause) in [
        (
            &["check", "sample-data/dor.toml"][..],
            "did you mean `door.toml`?",
        ),
        (&["check", "Cargo.toml"], "no bomproof project"),
        (
            &["check", "sample-data/door.toml", "--type", "EU-HL"],
            "did you mean `EU-LH`?",
        ),
        (
            &["check", "sample-data/door.toml", "--date", "1.7.2027"],
            "is not a date",
        ),
        (
            &["propose", "sample-data/door.toml", "411"],
            "is a material, not a node",
        ),
        (&["chek", "sample-data/door.toml"], "did you mean `check`?"),
        (&["demo"], "needs a terminal"),
    ] {
        let run = run(args);
        assert!(
            run.status == 2 && run.out.is_empty() && run.err.contains(cause),
            "{args:?}: {}",
            run.err
        );
    }
}

#[test]
fn running_out_of_time_is_status_3_and_no_report() {
    let run = run(&["check", "sample-data/radio-switch.toml", "--timeout", "0"]);
    assert!(
        run.status == 3 && run.out.is_empty() && run.err.contains("undecided"),
        "{}",
        run.err
    );
}

#[test]
fn propose_prints_the_standard_notation() {
    let report = run_json(&["propose", "sample-data/radio-switch.toml", "radio-switch"]);
    assert_eq!(report["proposals"][0]["method"], "susi");
    assert_eq!(report["proposals"][0]["formula"], "!b & (r1 | r2 | r3)");
}

#[test]
fn init_writes_a_sound_project_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("seat.toml");
    let path = path.to_str().unwrap();
    assert_eq!(run(&["init", path]).status, 0);
    assert_eq!(run_json(&["check", path])["findings"], json!([]));
    assert!(run(&["init", path]).err.contains("exists already"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(BOMPROOF);
    let output = command
        .args(["check", "sample-data/radio-switch.toml"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn explain_gives_rules_or_vehicles() {
    let evidence =
        |id| run_json(&["explain", "sample-data/door.toml", id])["findings"][0]["evidence"].clone();
    assert_eq!(evidence("214")["type"], "US-LH");
    assert_eq!(evidence("214")["rules"], json!(["R8"]));
    assert_eq!(evidence("210")["hit"], json!(["ACOU & TINT"]));
    assert_eq!(evidence("445")["vehicles"].as_array().unwrap().len(), 2);
    assert_eq!(
        run_json(&["explain", "sample-data/door.toml", "411"])["findings"],
        json!([])
    );
}

#[test]
fn check_groups_by_cause_and_describes_the_kinds() {
    let causes = run_json(&["check", "sample-data/door.toml", "--by-cause"])["causes"].clone();
    assert_eq!(causes[0]["rules"], json!(["R6", "R10", "R11"]));
    assert_eq!(causes[0]["effects"].as_array().unwrap().len(), 6);
    let kinds = run_json(&["check", "--kinds"])["kinds"].clone();
    assert_eq!(kinds.as_array().unwrap().len(), 15);
}

#[test]
fn commands_change_the_file_only_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    let path = path.to_str().unwrap();
    let original = fs::read_to_string("sample-data/door.toml").unwrap();
    fs::write(path, &original).unwrap();

    // Without `--apply`, these commands only show what they would do.
    let repairs = run_json(&["repair", path, "424"])["repairs"].clone();
    assert_eq!(repairs[0]["mends"].as_array().unwrap().len(), 3);
    assert_eq!(
        run_json(&["edit", path, "212", "TINT"])["mends"][0]["kind"],
        "gap"
    );
    assert_eq!(
        run_json(&["propose", path])["virtual_nodes"][0]["category"],
        "tyre label"
    );

    // These are refused: there is no such finding, there is no such repair, the node has no
    // materials, and the waiver would have expired already.
    assert_eq!(
        run(&["waive", path, "orphan", "411", "--reason", "x"]).status,
        2
    );
    assert_eq!(run(&["repair", path, "424", "--apply", "99"]).status, 2);
    assert_eq!(run(&["propose", path, "400", "--apply"]).status, 2);
    assert_eq!(
        run(&[
            "waive",
            path,
            "orphan",
            "424",
            "--reason",
            "x",
            "--until",
            "2027-01-01"
        ])
        .status,
        2
    );
    assert_eq!(fs::read_to_string(path).unwrap(), original);

    // These are saved.
    for args in [
        &["repair", path, "424", "--apply", "1"][..],
        &["edit", path, "212", "TINT", "--apply"],
        &["propose", path, "680", "--apply"],
        &[
            "waive",
            path,
            "void-type",
            "US-RH",
            "--reason",
            "not before 2030",
            "--until",
            "2030-01-01",
        ],
        &["level", path, "dead-step", "warning"],
    ] {
        assert_eq!(run(args).status, 0, "{args:?}");
    }
    let report = run_json(&["check", path]);
    assert_eq!(report["summary"]["errors"], "16");
    assert_eq!(report["summary"]["nodes_not_checked_for_gaps"], "11");
    assert_eq!(report["waived"][0]["reason"], "not before 2030");
}

/// Writes the files into a new folder. Returns the folder, which must be kept for as long as the
/// files are needed, and their absolute paths.
fn temporary_files<const N: usize>(files: [(&str, &str); N]) -> (Folder, [String; N]) {
    let folder = Folder::with(&files);
    let paths = files.map(|(name, _)| folder.path().join(name).display().to_string());
    (folder, paths)
}

#[test]
fn an_update_remembers_the_flags_and_notices_a_forgotten_file() {
    let (_folder, [parts, rules, out]) = temporary_files([
        (
            "parts.csv",
            "Position,Variant,Dep,Valid to\n10,1,A,2027-01-31",
        ),
        ("rules.csv", "Formula\nA | B"),
        ("p.toml", ""),
    ]);
    let import = |more: &[&str]| run(&[&["import", "--out", &out, &parts], more].concat());
    let first = import(&[
        &rules,
        "--force",
        "--column=Dep=when",
        "--valid-to=last-day-in",
    ]);
    assert_eq!(first.status, 0, "{}", first.err);
    let before = fs::read(&out).unwrap();
    assert_eq!(import(&[&rules, "--update"]).status, 0);
    assert!(
        import(&["--update"])
            .err
            .contains("had rules and these sources have none")
    );
    assert_eq!(fs::read(&out).unwrap(), before);

    // A report on a source names the column that was left out, and may not overwrite that source.
    assert!(
        run(&["check", &parts, "--format=junit"])
            .out
            .contains("column `Dep`")
    );
    assert_eq!(
        run(&["check", &parts, "--out", &parts, "--force"]).status,
        2
    );
}

#[test]
fn select_leaves_a_successor_alone_and_copes_with_many_values() {
    let values: Vec<_> = (1..=200).map(|value| format!("{value}.0")).collect();
    let text = format!(
        "format = 1\nvariable = [{{ id = 'X', values = [{}] }}]\n\
         limit = [{{ id = 'L', formula = 'X <= value(n, cap)' }}]\n\
         [[node]]\nid = 'n'\n\
         [[node.material]]\nid = 'old'\nproperties = {{ cap = 100 }}\n\
         [[node.material]]\nid = 'new'\nvalid_from = 2027-06-01\nproperties = {{ cap = 100 }}\n",
        values.join(", ")
    );
    let (_folder, [file]) = temporary_files([("p.toml", &text)]);
    assert_eq!(
        run_json(&["select", &file, "n", "--apply"])["choices"]["old"]["count"],
        "100"
    );
    // The successor is not in force yet, so only `old` gets a usage constraint.
    let saved = fs::read_to_string(&file).unwrap();
    assert_eq!(saved.matches("when").count(), 1);
    assert!(run(&["explode", &file, "X=7.00"]).out.contains("old"));
}

/// `tests/format-1/tables.toml` stands for a project that users have.
#[test]
fn the_variant_tables_of_format_1_keep_their_meaning() {
    let counts = support::json_in("tests/format-1".as_ref(), &["count", "tables.toml"]);
    assert_eq!(counts["counts"]["default"], "7");
}
