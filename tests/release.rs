//! Runs `release`, `check --prove`, and the comparisons with a recorded release, as a script would.

mod support;

use std::fs;

use serde_json::{Value, json};
use support::Folder;

const PARTS: &str = "Position,Part number,Condition\n10,PLAIN,!MEM\n10,MEMORY,MEM\n";

/// Returns the id and the state of each task.
fn states(report: &Value) -> Vec<String> {
    let tasks = report["tasks"].as_array().unwrap().iter();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    tasks
        .map(|task| text(&task["id"]) + " " + &text(&task["state"]))
        .collect()
}

fn state_of(folder: &Folder, project: &str, task: &str) -> String {
    let all = states(&folder.json(&["release", project]));
    let found = all
        .iter()
        .find_map(|it| it.strip_prefix(&format!("{task} ")));
    found.unwrap_or("absent").into()
}

#[test]
fn the_sources_must_be_those_of_the_last_import_wherever_both_are_moved() {
    let folder = Folder::with(&[("a/in/parts.csv", PARTS), ("a/out/keep", "")]);
    let import = ["import", "a/in/parts.csv", "--out", "a/out/p.toml"];
    assert_eq!(folder.run(&import).status, 0);
    let state = |project| state_of(&folder, project, "sources-unchanged");
    assert_eq!(state("a/out/p.toml"), "passed");

    folder.write("a/in/parts.csv", &PARTS.replace('\n', "\r\n"));
    assert_eq!(state("a/out/p.toml"), "passed");
    folder.write("a/in/parts.csv", &format!("{PARTS}20,LAMP,MEM\n"));
    assert_eq!(state("a/out/p.toml"), "failed");
    assert_eq!(folder.run(&[&import[..], &["--update"]].concat()).status, 0);
    fs::rename(folder.path().join("a"), folder.path().join("b")).unwrap();
    assert_eq!(state("b/out/p.toml"), "passed");

    let record = folder.read("b/out/p.imported.toml");
    let lines = record
        .lines()
        .filter(|it| !it.starts_with("import_sources"));
    folder.write(
        "b/out/p.imported.toml",
        &lines.collect::<Vec<_>>().join("\n"),
    );
    assert_eq!(state("b/out/p.toml"), "open");
    folder.write("b/out/p.imported.toml", &record);
    fs::remove_file(folder.path().join("b/in/parts.csv")).unwrap();
    assert_eq!(state("b/out/p.toml"), "failed");
}

#[test]
fn every_named_order_must_be_buildable() {
    let project = "format = 1\norders = ['o.csv']\noption = [{ id = 'A' }, { id = 'B' }]
        rule = [{ id = 'r', formula = 'A -> !B' }]";
    let folder = Folder::with(&[("p.toml", project)]);
    let state = || state_of(&folder, "p.toml", "orders-buildable");
    assert_eq!(state(), "failed");
    folder.write("o.csv", "order,options\n1,A\n2,B\n");
    assert_eq!(state(), "passed");
    folder.write("o.csv", "order,options\n1,A\n2,A B\n");
    assert_eq!(state(), "failed");
    assert_eq!(state_of(&folder, "p.toml", "sources-unchanged"), "absent");
}

#[test]
fn a_release_is_recorded_only_when_ready_and_later_versions_are_compared_with_it() {
    let main = |material: &str| {
        format!(
            "format = 1\ninclude = ['rules.toml']\ntask = [{{ id = 'ok', kind = 'sign-off' }}]
            node = [{{ id = 'n', exclusive = false, material = [{material}] }}]"
        )
    };
    let rules = "notation = 'code-rule'\noption = [{ id = 'A' }, { id = 'B' }]
        rule = [{ id = 'r', formula = '-A/B' }]";
    let folder = Folder::with(&[("p.toml", &main("{ id = 'old' }")), ("rules.toml", rules)]);
    let record = |name| folder.run(&["release", "p.toml", "--record", "--name", name]);
    let sign = || folder.run(&["release", "p.toml", "--sign-off", "ok", "--by", "<b>QA</b>"]);
    assert_eq!(record("first").status, 1);
    assert_eq!(folder.count_files("."), 2);
    assert_eq!(folder.run(&["diff", "p.toml", "--since", "last"]).status, 2);
    assert_eq!(sign().status, 0);
    assert_eq!(record("first").status, 0);
    assert_eq!(record("first").status, 2);

    folder.write(
        "p.toml",
        &main("{ id = 'new', name = '<script>', when = 'A' }"),
    );
    assert_eq!(state_of(&folder, "p.toml", "ok"), "stale");
    let parts = json!({ "added": ["new"], "superfluous": ["old"], "induced": [] });
    let diff = folder.json(&["diff", "p.toml", "--since", "first"]);
    assert_eq!(diff["parts"], parts);
    assert_eq!(diff["entries"].as_array().unwrap().len(), 2, "{diff}");
    assert_eq!(
        folder.json(&["impact", "p.toml", "--since", "last"])["overall"],
        parts
    );
    assert_eq!(
        (
            record("second").status,
            sign().status,
            record("second").status
        ),
        (1, 0, 0)
    );
    let report = folder.read("p.releases/2/report.html");
    assert!(report.contains("<td>new<td>&lt;script&gt;") && report.contains("<td>old<td>"));
    assert!(!report.contains("<script>") && !report.contains("<b>"));

    let path = "p.releases/1/project.toml";
    folder.write(path, &folder.read(path).replace('\n', "\r\n"));
    assert_eq!(
        folder.run(&["diff", "p.toml", "--since", "first"]).status,
        0
    );
    folder.write(path, &folder.read(path).replace("old", "new"));
    let run = folder.run(&["diff", "p.toml", "--since", "first"]);
    assert!(run.status == 2 && run.err.contains("was changed after its release"));
}

/// `tests/format-1/tasks.toml` and its folder of releases stand for what users have.
#[test]
fn the_sign_offs_and_releases_of_format_1_keep_their_meaning() {
    let run = |arguments| support::json_in("tests/format-1".as_ref(), arguments);
    let report = run(&["release", "tasks.toml"]);
    assert_eq!(states(&report).last().unwrap(), "either passed");
    let [signed, since_release] = [0, 1].map(|at| &report["tasks"][5]["subtasks"][at]);
    assert_eq!(
        (&signed["state"], &signed["signed"]["by"]),
        (&json!("passed"), &json!("Door team"))
    );
    assert_eq!(
        since_release["text"],
        "since release first, none on 2027-01-01"
    );
    assert_eq!(
        run(&["diff", "tasks.toml", "--since", "first"])["entries"],
        json!([])
    );
}

#[test]
fn a_proof_shows_in_every_format_and_is_refused_for_only_some_vehicles() {
    let folder = Folder::with(&[("door.toml", include_str!("../sample-data/door.toml"))]);
    let check = |flags: &[&str]| folder.run(&[&["check", "door.toml"], flags].concat());
    assert_eq!(
        folder.json(&["check", "door.toml", "--prove"])["proved"],
        true
    );
    assert_eq!(folder.json(&["check", "door.toml"]).get("proved"), None);
    for format in ["text", "html", "junit"] {
        let has_proof = |flags: &[&str]| check(flags).out.contains("an independent checker");
        assert!(has_proof(&["--format", format, "--prove"]), "{format}");
        assert!(!has_proof(&["--format", format]), "{format}");
    }
    assert_eq!(check(&["--prove", "--assume", "MEM"]).status, 2);
}

#[test]
fn signing_off_runs_a_proof_only_for_a_task_that_waits() {
    let project = "format = 1
        task = [{ id = 'proof', kind = 'proved' }, { id = 'early', kind = 'sign-off' },
            { id = 'late', kind = 'sign-off', waits_for = ['proof'] }]";
    let folder = Folder::with(&[("p.toml", project)]);
    let sign =
        |task| states(&folder.json(&["release", "p.toml", "--sign-off", task, "--by", "QA"]));
    assert_eq!(
        sign("early")[5..],
        ["proof open", "early passed", "late open"]
    );
    assert_eq!(
        sign("late")[5..],
        ["proof passed", "early passed", "late passed"]
    );
}

#[test]
fn a_task_is_no_edit_that_the_sources_lack() {
    let folder = Folder::with(&[("parts.csv", PARTS)]);
    folder.run(&["import", "parts.csv", "--out", "p.toml"]);
    let task = "\n[[task]]\nid = 'ok'\nkind = 'sign-off'\n";
    folder.write("p.toml", &(folder.read("p.toml") + task));
    let run = folder.run(&[
        "export",
        "p.toml",
        "--source",
        "parts.csv",
        "--out",
        "copy.csv",
    ]);
    assert!(
        run.status == 0 && !run.out.contains("by hand"),
        "{}",
        run.out
    );
}
