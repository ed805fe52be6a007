//! Tests that bomproof never gives false comfort.
//!
//! A result must not look like "all clear" when something was not checked, for example because the
//! rules leave no vehicle or a kind of finding is turned off. An edit must not look harmless when
//! it hides or causes a fault. Each test runs the real binary on a tiny project.

mod support;

use bomproof::Project;
use serde_json::json;
use support::{DATE, Folder};

/// A project with a left-hand and a right-hand type, two free options, and no materials.
const TWO_TYPES: &str = "format = 1
option = [{ id = 'LH' }, { id = 'RH' }, { id = 'A' }, { id = 'B' }]
type = [{ id = 'left', options = ['LH'] }, { id = 'right', options = ['RH'] }]
";

/// A node to add to [`TWO_TYPES`]. Its variants overlap for `!A & !B`, and `A & B` gets neither.
const GLASS: &str = "[[node]]
id = 'glass'
[[node.material]]
id = 'plain'
when = '!A'
[[node.material]]
id = 'thick'
when = '!B'
";

#[test]
fn a_narrowing_that_empties_the_chosen_type_is_refused() {
    let folder = Folder::with(&[("p.toml", TWO_TYPES)]);
    let run = folder.run(&["check", "p.toml", "--type", "left", "--assume", "RH"]);
    assert!(
        run.status == 2 && run.err.contains("no vehicle of left meets RH"),
        "{}",
        run.err
    );
    assert_eq!(
        folder
            .run(&["check", "p.toml", "--type", "right", "--assume", "RH"])
            .status,
        0
    );
}

#[test]
fn the_summary_does_not_claim_what_is_turned_off() {
    let text = "format = 1
rule = [{ id = 'r', formula = 'false' }]
check = [{ id = 'gap', level = 'off' }, { id = 'void-type', level = 'off' }]";
    let out = Folder::with(&[("p.toml", text)])
        .run(&["check", "p.toml"])
        .out;
    assert!(
        out.contains("Gaps are turned off") && out.contains("no material was checked"),
        "{out}"
    );
}

/// Some ids are easy to mismatch between two versions: a declared type that is called `default`,
/// like the implicit one, and a value that changes from the text `'18'` to the number `18`.
#[test]
fn fail_on_new_errors_is_not_misled_by_ids_that_look_alike() {
    let material = |when: &str| {
        format!("node = [{{ id = 'n', material = [{{ id = 'm', when = '{when}' }}] }}]")
    };
    let named_default = "format = 1
option = [{ id = 'A' }]
type = [{ id = 'default' }]
rule = [{ id = 'r', formula = '!A', types = ['default'] }]
";
    let values = |list: &str| {
        format!(
            "format = 1\nvariable = [{{ id = 'D', values = {list} }}]\ntype = [{{ id = 't', excludes = ['D=18'] }}]\n"
        )
    };
    for (old, new) in [
        (
            named_default.to_owned() + &material("true"),
            named_default.to_owned() + &material("A"),
        ),
        (
            values("['16', '18']") + &material("true"),
            values("[16, 18]") + &material("D = 18"),
        ),
    ] {
        let folder = Folder::with(&[("old.toml", &old), ("new.toml", &new)]);
        assert_eq!(
            folder
                .run(&["diff", "old.toml", "new.toml", "--fail-on-new-errors"])
                .status,
            1
        );
        assert_eq!(
            folder.json(&["diff", "old.toml", "old.toml"])["entries"],
            json!([])
        );
    }
}

#[test]
fn select_is_refused_where_there_is_no_vehicle() {
    let text = "format = 1
option = [{ id = 'A' }]
rule = [{ id = 'r', formula = 'false' }]
node = [{ id = 'n', material = [{ id = 'm', when = 'A' }] }]";
    let folder = Folder::with(&[("p.toml", text)]);
    assert_eq!(folder.run(&["select", "p.toml", "n", "--apply"]).status, 2);
    assert_eq!(folder.read("p.toml"), text);
}

#[test]
fn a_proposal_says_which_vehicles_would_need_no_part() {
    let folder = Folder::with(&[("p.toml", &format!("{TWO_TYPES}{GLASS}"))]);
    let out = folder.run(&["propose", "p.toml", "glass"]).out;
    assert!(
        out.lines()
            .any(|line| line.starts_with("need nothing") && line.contains(" A & B ")),
        "{out}"
    );
}

#[test]
fn a_valid_order_still_shows_its_overlaps_and_gaps() {
    let glass = GLASS.replace("id = 'glass'", "id = 'glass'\ncomplete_when = 'true'");
    let folder = Folder::with(&[("p.toml", &format!("{TWO_TYPES}{glass}"))]);
    let explode = |order: &[&str]| {
        folder
            .run(&[&["explode", "p.toml", "LH"], order].concat())
            .out
    };
    assert!(
        explode(&[]).contains("Overlap at glass: plain and thick"),
        "{}",
        explode(&[])
    );
    assert!(explode(&["A", "B"]).contains("Gap at glass"));
    assert!(!explode(&["A"]).contains("faults"));
}

#[test]
fn a_variant_that_fills_a_gap_in_time_ends_when_the_successor_starts() {
    let text = "format = 1
[[node]]
id = 'n'
complete_when = 'true'
material = [{ id = 'm1', valid_until = 2026-12-01 }, { id = 'm2', valid_from = 2027-02-01 }]";
    let folder = Folder::with(&[("p.toml", text)]);
    let report = folder.json(&["repair", "p.toml", "n"]);
    let repairs = report["repairs"].as_array().unwrap();
    let title = "Add a variant to n for all vehicles, until 2027-02-01";
    let repair = repairs
        .iter()
        .find(|repair| repair["title"] == title)
        .expect(title);
    let number = repair["number"].to_string();
    folder.run(&["repair", "p.toml", "n", "--apply", number.trim_matches('"')]);
    let dates = folder.json(&["timeline", "p.toml", "--from", "2027-01-01"])["dates"].clone();
    assert_eq!(dates[0]["date"], "2027-02-01");
    assert_eq!(dates[0]["findings"]["new"], json!([]));
}

#[test]
fn a_check_of_sources_ends_with_its_doubts() {
    let parts = "Position,Variant,Type\n10,a,Bolt\n10,b,Screw";
    let out = Folder::with(&[("p.csv", parts)])
        .run(&["check", "p.csv"])
        .out;
    let last_line = out.lines().last().unwrap();
    assert!(
        out.contains("0 errors") && last_line.starts_with("Not proved: 2 doubts."),
        "{out}"
    );
}

/// The update remembers `--valid-to last-day-in`, but must not add the day a second time.
#[test]
fn an_update_from_our_own_export_moves_no_date() {
    let folder = Folder::with(&[("p.csv", "node,material,when,valid to\nn,m,A,2027-06-30")]);
    folder.run(&[
        "import",
        "p.csv",
        "--out",
        "p.toml",
        "--valid-to",
        "last-day-in",
    ]);
    let before = folder.read("p.toml");
    assert!(before.contains("valid_until = 2027-07-01"));
    folder.run(&["export", "p.toml", "--out", "p.xlsx"]);
    assert_eq!(
        folder
            .run(&["import", "p.xlsx", "--out", "p.toml", "--update"])
            .status,
        0
    );
    assert_eq!(folder.read("p.toml"), before);
}

#[test]
fn a_limit_that_judges_no_vehicle_is_pointed_out() {
    let text = "format = 1
limit = [{ id = 'L', formula = 'value(n, w) < 1' }]
node = [{ id = 'n' }]";
    let out = Folder::with(&[("p.toml", text)])
        .run(&["check", "p.toml"])
        .out;
    assert!(out.contains("judges no vehicle"), "{out}");
}

#[test]
fn every_output_says_that_there_was_no_vehicle() {
    let sound = "format = 1\ncheck = [{ id = 'void-type', level = 'off' }]\nnode = [{ id = 'n', material = [{ id = 'm' }] }]\n";
    let void = format!("{sound}rule = [{{ id = 'r', formula = 'false' }}]");
    let folder = Folder::with(&[("sound.toml", sound), ("void.toml", &void)]);
    for (file, has_vehicles) in [("sound.toml", true), ("void.toml", false)] {
        assert_eq!(
            folder.json(&["check", file])["summary"]["has_vehicles"],
            has_vehicles
        );
        assert_eq!(
            folder.json(&["diff", "sound.toml", file])["has_vehicles"],
            has_vehicles
        );
        for format in ["text", "html", "csv", "junit"] {
            let out = folder.run(&["check", file, "--format", format]).out;
            assert_eq!(
                out.contains("no material was checked"),
                !has_vehicles,
                "{format}: {out}"
            );
        }
        let junit = folder.run(&["check", file, "--format", "junit"]).out;
        assert_eq!(junit.contains("errors=\"1\""), !has_vehicles);
        let explanation = folder.run(&["explain", file, "m"]).out;
        assert_eq!(explanation.contains("was not checked"), !has_vehicles);
        let report = Project::parse(&folder.read(file))
            .unwrap()
            .check(DATE, None)
            .unwrap();
        assert_eq!(report.has_vehicles, has_vehicles);
    }
}

#[test]
fn verifying_says_how_much_it_covers() {
    let folder = Folder::with(&[
        ("clean.toml", TWO_TYPES),
        ("p.toml", &format!("{TWO_TYPES}{GLASS}")),
    ]);
    for (file, findings) in [("clean.toml", 0), ("p.toml", 1)] {
        let report = folder.json(&["check", file, "--verify"]);
        assert_eq!(report["verified_by"], "splr");
        assert_eq!(
            report["verified"],
            json!({ "findings": findings, "absence_of_others": false })
        );
        for format in ["text", "html", "junit"] {
            assert!(
                folder
                    .run(&["check", file, "--verify", "--format", format])
                    .out
                    .contains("no others was not verified")
            );
        }
    }
}

#[test]
fn a_junit_failure_has_its_message_as_text_too() {
    let out = Folder::with(&[("p.toml", &format!("{TWO_TYPES}{GLASS}"))])
        .run(&["check", "p.toml", "--format", "junit"])
        .out;
    let (_, from_failure) = out.split_once("<failure").unwrap();
    let (element, _) = from_failure.split_once("</failure>").unwrap();
    let (_attributes, text) = element.split_once("\">").unwrap();
    assert!(text.contains("plain"), "{out}");
}
