//! Feeds bomproof input that has tripped up similar tools, input past the sizes that docs/format.md
//! allows, and saves that fail. It must answer correctly or refuse with the cause, and never crash.

mod support;

use bomproof::Project;
use serde_json::Value;
use support::{DATE, Folder, Run};

/// Checks a project with these entries through the library. Returns each finding as its kind and
/// its ids, such as `gap n`.
fn findings(entries: &str) -> Vec<String> {
    let report = Project::parse(&format!("format = 1\n{entries}"))
        .unwrap_or_else(|error| panic!("{error}"))
        .check(DATE, None)
        .unwrap();
    report
        .findings
        .iter()
        .map(|finding| format!("{} {}", finding.kind, finding.ids.join(" ")))
        .collect()
}

/// Runs the binary in a new folder, in which `p.toml` has this text.
fn run_on(text: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("p.toml", text)]).run(arguments)
}

/// Does the same as [`run_on`], and parses the JSON output.
fn json_on(text: &str, arguments: &[&str]) -> Value {
    Folder::with(&[("p.toml", text)]).json(arguments)
}

/// Returns the TOML that declares an option for each name.
fn declare_options(names: &[String]) -> String {
    names
        .iter()
        .map(|name| format!("[[option]]\nid = '{name}'\n"))
        .collect()
}

#[test]
fn odd_names_are_just_names() {
    for name in [
        "two words",
        "A-B",
        "Tür",
        "007",
        "true",
        "atmost",
        "in",
        "sum",
        "std:",
        "a'b",
    ] {
        let text = format!(
            "format = 1\noption = [{{ id = {name:?} }}]\n[[node]]\nid = 'n'\nmaterial = [{{ id = 'm', when = {:?} }}]",
            format!("\"{name}\"")
        );
        let proposal = json_on(&text, &["propose", "p.toml", "n"])["proposals"][0]["formula"]
            .as_str()
            .unwrap()
            .to_owned();
        // The proposal must be spelt so that it is read back as the same option.
        let ruled_out = format!(
            "option = [{{ id = {name:?} }}]\nrule = [{{ id = 'r', formula = {:?} }}]",
            format!("!{proposal}")
        );
        assert_eq!(findings(&ruled_out), [format!("dead-option {name}")]);
        assert_eq!(
            json_on(&text, &["explode", "p.toml", name])["materials"][0],
            "m"
        );
    }
}

/// The solver needs variables of its own for `exactly`. There are 435 ways to choose 2 of 30.
#[test]
fn helper_variables_are_never_shown_or_counted() {
    let names: Vec<_> = (0..30).map(|number| format!("o{number}")).collect();
    let options = declare_options(&names);
    let text = format!(
        "format = 1\n{options}[[rule]]\nid = 'r'\nformula = 'exactly(2, {})'\n[[node]]\nid = 'n'\ncomplete_when = 'o1'",
        names.join(", ")
    );
    assert_eq!(
        json_on(&text, &["count", "p.toml"])["counts"]["default"],
        "435"
    );
    let vehicle =
        json_on(&text, &["explain", "p.toml", "n"])["findings"][0]["evidence"]["vehicles"][0]
            .clone();
    let chosen = vehicle.as_array().unwrap();
    assert_eq!(chosen.len(), 2);
    for option in chosen {
        assert!(names.iter().any(|name| option == name));
    }
}

#[test]
fn a_void_type_is_an_error_and_never_complete() {
    assert_eq!(
        findings(
            "rule = [{ id = 'r', formula = 'false' }]\nnode = [{ id = 'n', complete_when = 'true' }]"
        ),
        ["void-type default"]
    );
}

#[test]
fn an_empty_project_and_constant_formulas_get_answers() {
    for command in ["check", "count", "explode", "timeline", "propose"] {
        assert!(
            run_on("format = 1", &[command, "p.toml"]).status == 0,
            "{command}"
        );
    }
    assert_eq!(
        run_on("format = 1", &["impact", "p.toml", "--at", "2027-02-01"]).status,
        0
    );
    assert_eq!(
        json_on("format = 1", &["count", "p.toml"])["counts"]["default"],
        "1"
    );
    let constants = "rule = [{ id = 'r', formula = 'true' }]\nnode = [{ id = 'n', complete_when = 'true', material = [{ id = 'm', when = 'false' }] }]";
    assert_eq!(findings(constants), ["unconstructible m", "gap n"]);
}

#[test]
fn a_formula_of_twenty_thousand_alternatives_is_ordinary() {
    let names: Vec<_> = (0..20_000).map(|number| format!("o{number}")).collect();
    let options = declare_options(&names);
    let text = format!(
        "format = 1\n{options}[[node]]\nid = 'n'\ncomplete_when = 'true'\nmaterial = [{{ id = 'm', when = '{}' }}]",
        names.join(" | ")
    );
    assert_eq!(
        json_on(&text, &["check", "p.toml"])["findings"][0]["kind"],
        "gap"
    );
}

#[test]
fn past_a_size_limit_the_status_is_2_with_the_cause() {
    let with_formula = |formula: String| {
        format!("format = 1\noption = [{{ id = 'a' }}]\n[[limit]]\nid = 'r'\nformula = '{formula}'")
    };
    let nested_nodes: String = (0..1002)
        .map(|level| format!("[[node]]\nid = '{level}'\nparent = '{}'\n", level - 1))
        .collect();
    for (text, cause) in [
        (with_formula("(".repeat(100_000) + "a"), "200 levels"),
        (with_formula("!".repeat(100_000) + "a"), "200 levels"),
        (with_formula("a -> ".repeat(100_000) + "a"), "200 levels"),
        (
            with_formula("1 + ".repeat(100_000) + "1 < 2"),
            "500 operators",
        ),
        (
            with_formula("a|".repeat(1_100_000) + "a"),
            "longer than 2 MB",
        ),
        (
            format!("format = 1\n[[node]]\nid = '-1'\n{nested_nodes}"),
            "1000 levels",
        ),
        (
            format!("format = 1\nname = {}", "[".repeat(100_000)),
            "p.toml",
        ),
        ("format = 1\ninclude = ['p.toml']".into(), "cycle"),
        (format!("format = 1\n#{}", " ".repeat(51 << 20)), "50 MB"),
        (
            format!("format = 1\nname = [{}]", "1,".repeat(9_000_000)),
            "too many",
        ),
    ] {
        let Run { status, err, .. } = run_on(&text, &["check", "p.toml"]);
        assert!(status == 2 && err.contains(cause), "{cause}: {err:.300}");
    }
}

/// `ulimit -f` stops the save part of the way through. If its signal is ignored, the write fails as
/// on a full disk. Otherwise the signal kills the process, which then has no exit status.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_a_save_leaves_the_old_file() {
    use std::fs;
    use std::process::Command;
    use support::BOMPROOF;

    for (prelude, status) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("door.toml");
        fs::copy("sample-data/door.toml", &path).unwrap();
        let script =
            format!("{prelude} ulimit -c 0; ulimit -f 4; exec \"$0\" level door.toml gap off");
        let output = Command::new("sh")
            .args(["-c", &script, BOMPROOF])
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), status);
        assert_eq!(
            fs::read(&path).unwrap(),
            fs::read("sample-data/door.toml").unwrap()
        );
    }
}

/// The files in `tests/format-1` stand for projects that users have, which must keep opening.
#[test]
fn a_project_of_format_1_opens_whole() {
    let project = Project::open("tests/format-1/project.toml").unwrap();
    let findings = project.check(DATE, None).unwrap().findings;
    let findings: Vec<_> = findings
        .iter()
        .map(|finding| {
            format!(
                "{} {} in {} {}",
                finding.kind,
                finding.ids.join(" "),
                finding.types.join(" "),
                finding.is_error
            )
        })
        .collect();
    assert_eq!(
        findings,
        [
            "orphan l1 in E U false",
            "step-coverage either in E U true",
            "limit light in E U true"
        ]
    );
}

#[test]
fn values_are_found_however_an_order_spells_them() {
    let text = "format = 1\nvariable = [{ id = 'D', values = [2.50, 3] }, { id = 'C', values = ['dark red'] }]";
    let order = json_on(text, &["explode", "p.toml", "D=2.5", "C=dark red"]);
    assert_eq!(order["valid"], true);
    assert_eq!(
        json_on(text, &["explode", "p.toml", "D = 3"])["changes"][0],
        "C=dark red"
    );
    assert_eq!(
        run_on(text, &["explode", "p.toml", "D=12345678901234567890123"]).status,
        2
    );
}

#[test]
fn a_long_calculation_is_read_or_refused_but_never_overflows_the_stack() {
    let limit =
        |term: &str| format!("format = 1\nlimit = [{{ id = 'L', formula = '{term} > 0' }}]");
    assert_eq!(
        run_on(&limit(&["1"; 400].join(" + ")), &["check", "p.toml"]).status,
        0
    );
    // No pair of parentheses has too many operators by itself, but together they do.
    let mut deep = "1".to_owned();
    for _ in 0..100 {
        deep = format!("({deep}{})", " * 1".repeat(90));
    }
    let run = run_on(&limit(&deep), &["check", "p.toml"]);
    assert!(
        run.status == 2 && run.err.contains("more than 500 operators"),
        "{}",
        run.err
    );
}
