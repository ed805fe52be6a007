//! Input that has tripped up similar tools, input past the stated limits, and saves that fail.

mod support;

use bomproof::Project;
use serde_json::Value;
use support::{Folder, Run};

fn findings(entries: &str) -> Vec<String> {
    let report = Project::parse(&format!("format = 1\n{entries}"))
        .unwrap_or_else(|error| panic!("{error}"))
        .check("2027-01-01", None)
        .unwrap();
    report
        .findings
        .iter()
        .map(|found| format!("{} {}", found.kind, found.ids.join(" ")))
        .collect()
}

fn run_on(text: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("p.toml", text)]).run(arguments)
}

fn json(text: &str, arguments: &[&str]) -> Value {
    Folder::with(&[("p.toml", text)]).json(arguments)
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
        let proposal = json(&text, &["propose", "p.toml", "n"])["proposals"][0]["formula"]
            .as_str()
            .unwrap()
            .to_owned();
        let ruled_out = format!(
            "option = [{{ id = {name:?} }}]\nrule = [{{ id = 'r', formula = {:?} }}]",
            format!("!{proposal}")
        );
        assert_eq!(findings(&ruled_out), [format!("dead-option {name}")]);
        assert_eq!(
            json(&text, &["explode", "p.toml", name])["materials"][0],
            "m"
        );
    }
}

#[test]
fn helper_variables_are_never_shown_or_counted() {
    let names: Vec<_> = (0..30).map(|number| format!("o{number}")).collect();
    let options: String = names
        .iter()
        .map(|name| format!("[[option]]\nid = '{name}'\n"))
        .collect();
    let text = format!(
        "format = 1\n{options}[[rule]]\nid = 'r'\nformula = 'exactly(2, {})'\n[[node]]\nid = 'n'\ncomplete_when = 'o1'",
        names.join(", ")
    );
    assert_eq!(
        json(&text, &["count", "p.toml"])["counts"]["default"],
        "435"
    );
    let vehicle =
        json(&text, &["explain", "p.toml", "n"])["findings"][0]["evidence"]["vehicles"][0].clone();
    assert!(
        matches!(&vehicle.as_array().unwrap()[..], [a, b] if [a, b].iter().all(|option| names.iter().any(|name| *option == name)))
    );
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
        json("format = 1", &["count", "p.toml"])["counts"]["default"],
        "1"
    );
    let constants = "rule = [{ id = 'r', formula = 'true' }]\nnode = [{ id = 'n', complete_when = 'true', material = [{ id = 'm', when = 'false' }] }]";
    assert_eq!(findings(constants), ["unconstructible m", "gap n"]);
}

#[test]
fn a_formula_of_twenty_thousand_alternatives_is_ordinary() {
    let names: Vec<_> = (0..20_000).map(|number| format!("o{number}")).collect();
    let options: String = names
        .iter()
        .map(|name| format!("[[option]]\nid = '{name}'\n"))
        .collect();
    let text = format!(
        "format = 1\n{options}[[node]]\nid = 'n'\ncomplete_when = 'true'\nmaterial = [{{ id = 'm', when = '{}' }}]",
        names.join(" | ")
    );
    assert_eq!(
        json(&text, &["check", "p.toml"])["findings"][0]["kind"],
        "gap"
    );
}

#[test]
fn past_a_limit_the_status_is_2_with_the_cause() {
    let rule = |formula: String| {
        format!("format = 1\noption = [{{ id = 'a' }}]\n[[limit]]\nid = 'r'\nformula = '{formula}'")
    };
    let chain: String = (0..1002)
        .map(|level| format!("[[node]]\nid = '{level}'\nparent = '{}'\n", level - 1))
        .collect();
    for (text, cause) in [
        (rule("(".repeat(100_000) + "a"), "200 levels"),
        (rule("!".repeat(100_000) + "a"), "200 levels"),
        (rule("a -> ".repeat(100_000) + "a"), "200 levels"),
        (rule("1 + ".repeat(100_000) + "1 < 2"), "500 operators"),
        (rule("a|".repeat(1_100_000) + "a"), "longer than 2 MB"),
        (
            format!("format = 1\n[[node]]\nid = '-1'\n{chain}"),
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

/// A limit on the size of files acts as a full disk, or, where its signal is not ignored, as a kill.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_a_save_leaves_the_old_file() {
    for (prelude, status) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("door.toml");
        std::fs::copy("sample-data/door.toml", &path).unwrap();
        let script =
            format!("{prelude} ulimit -c 0; ulimit -f 4; exec \"$0\" level door.toml gap off");
        let output = std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_bomproof")])
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), status);
        assert_eq!(
            std::fs::read(&path).unwrap(),
            std::fs::read("sample-data/door.toml").unwrap()
        );
    }
}

#[test]
fn a_project_of_format_1_opens_whole() {
    let project = Project::open("tests/format-1/project.toml").unwrap();
    let findings = project.check("2027-01-01", None).unwrap().findings;
    let findings: Vec<_> = findings
        .iter()
        .map(|found| {
            format!(
                "{} {} in {} {}",
                found.kind,
                found.ids.join(" "),
                found.types.join(" "),
                found.is_error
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
    let order = json(text, &["explode", "p.toml", "D=2.5", "C=dark red"]);
    assert_eq!(order["valid"], true);
    assert_eq!(
        json(text, &["explode", "p.toml", "D = 3"])["changes"][0],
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
    let deep = (0..100).fold("1".to_owned(), |inner, _| {
        format!("({inner}{})", " * 1".repeat(90))
    });
    let run = run_on(&limit(&deep), &["check", "p.toml"]);
    assert!(
        run.status == 2 && run.err.contains("more than 500 operators"),
        "{}",
        run.err
    );
}
