//! Runs what the manual and the help show.

use std::path::{Path, PathBuf};
use std::process::Command;

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir("docs")
        .unwrap()
        .map(|file| file.unwrap().path());
    docs.chain([PathBuf::from("README.md")])
        .map(|path| std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"))
        .collect()
}

fn blocks(language: &str) -> Vec<String> {
    let fence = format!("```{language}\n");
    pages()
        .iter()
        .flat_map(|page| {
            page.split(&fence)
                .skip(1)
                .map(|rest| rest.split("```").next().unwrap().to_owned())
                .collect::<Vec<_>>()
        })
        .collect()
}

/// Runs a line in a fresh folder with the samples, and returns what it printed.
fn run(line: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    for sample in ["sample-data", "sample-data/mirror"]
        .iter()
        .flat_map(|from| Path::new(from).read_dir().unwrap())
        .map(|file| file.unwrap().path())
        .filter(|path| path.is_file())
    {
        std::fs::copy(&sample, folder.path().join(sample.file_name().unwrap())).unwrap();
    }
    let start = |program: &str, line: &str| {
        let words = line.split('\'').enumerate().flat_map(|(index, part)| {
            if index % 2 == 1 {
                vec![part]
            } else {
                part.split_whitespace().collect()
            }
        });
        Command::new(program)
            .args(words)
            .current_dir(folder.path())
            .output()
            .unwrap()
    };
    let bomproof = |line: &str| start(env!("CARGO_BIN_EXE_bomproof"), line);
    if line.contains("mirror.toml") && (line.contains("--update") || !line.starts_with("import")) {
        assert!(
            bomproof("import parts.csv rules.csv --notation code-rule --out mirror.toml")
                .status
                .success()
        );
    }
    if line.contains("bike.toml") && !line.starts_with("import") {
        assert!(
            bomproof("import bike.csv bike-options.csv --out bike.toml")
                .status
                .success()
        );
    }
    if line.starts_with("diff") {
        std::fs::copy("sample-data/door.toml", folder.path().join("old.toml")).unwrap();
        for step in [
            "init",
            "add .",
            "-c user.name=test -c user.email=test@example.org commit -m first",
            "tag v1",
            "tag v2",
        ] {
            assert!(start("git", step).status.success());
        }
    }
    let dated = if line.contains("--date") || line.contains("--help") {
        line.into()
    } else {
        format!("{line} --date 2027-01-01")
    };
    let output = bomproof(&dated);
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(
        matches!(output.status.code(), Some(0 | 1)) || complaint.contains("needs a terminal"),
        "{line}\n{complaint}"
    );
    String::from_utf8_lossy(&output.stdout).into()
}

fn run_all(text: &str) -> usize {
    let lines = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix("bomproof "))
        .map(|line| {
            line.split(" #")
                .next()
                .unwrap()
                .split(" > ")
                .next()
                .unwrap()
        });
    // Only the tests of git revisions need git.
    let has_git = Command::new("git").arg("--version").output().is_ok();
    lines
        .filter(|line| has_git || !line.starts_with("diff"))
        .map(run)
        .count()
}

#[test]
fn the_manuals_commands_work() {
    assert!(
        blocks("sh")
            .iter()
            .map(|block| run_all(block))
            .sum::<usize>()
            > 25
    );
}

#[test]
fn each_help_has_examples_that_work() {
    let help = run("--help");
    let commands = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("   "));
    for command in commands
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
    {
        let own = run(&format!("{command} --help"));
        assert!(
            pages()
                .iter()
                .any(|page| page.contains(&format!("bomproof {command}"))),
            "the manual lacks {command}"
        );
        assert!(
            run_all(
                own.split("\nExample")
                    .nth(1)
                    .unwrap_or_else(|| panic!("{command} has no example"))
            ) > 0
                || command == "diff"
        );
    }
}

#[test]
fn the_manuals_formulas_and_entries_are_read() {
    let declared = "format = 1\noption = [{ id = 'A' }, { id = 'B' }, { id = 'C' }, { id = 'SPORT' }]\nnode = [{ id = 'barrel' }, { id = 'head' }]\nvariable = [{ id = 'Ign', values = ['dual_elec', 'dual_mixed'] }]\n";
    let format = std::fs::read_to_string("docs/format.md").unwrap();
    let quoted = format
        .split("## Formulas")
        .nth(1)
        .unwrap()
        .split("### Notations")
        .next()
        .unwrap()
        .split('`')
        .skip(1)
        .step_by(2);
    let formulas: Vec<_> = quoted
        .filter(|text| text.contains(['A', 'I']) && !text.contains("..."))
        .map(|text| text.replace("\\|", "|"))
        .collect();
    assert!(formulas.len() > 7);
    let rules = formulas
        .iter()
        .map(|formula| format!("[[rule]]\nid = 'r'\nformula = '{formula}'"));
    for entries in rules.chain(
        blocks("toml")
            .into_iter()
            .filter(|block| block.starts_with("[[limit]]")),
    ) {
        bomproof::Project::parse(&format!("{declared}{entries}"))
            .map(drop)
            .unwrap_or_else(|error| panic!("{error}"));
    }
}
