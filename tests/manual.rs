//! Runs the examples of the manual and of `--help`, so that they cannot go out of date.
//!
//! The manual is README.md and the pages in `docs/`. Its code blocks are used by their language:
//!
//! - `sh`: each line that starts with `bomproof` must run without an error.
//! - `console`: the lines that start with `$ ` run in order in one folder, and each must print what
//!   stands below it. A line `...` stands for any number of lines.
//! - `toml`: a block that starts with `# NAME.toml` is a file for that page's `console` blocks.
//!
//! Commands run among copies of the samples, on 2027-01-01 unless they name a date.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use bomproof::Project;
use support::{BOMPROOF, DATE, Folder, has_git};

/// The line that stands for output that a page leaves out.
const ELLIPSIS: &str = "...";

/// Returns the text of each page of the manual.
fn pages() -> Vec<String> {
    let mut paths = vec![PathBuf::from("README.md")];
    for file in fs::read_dir("docs").unwrap() {
        paths.push(file.unwrap().path());
    }
    paths
        .iter()
        .map(|path| fs::read_to_string(path).unwrap().replace("\r\n", "\n"))
        .collect()
}

/// Returns the contents of the page's code blocks in one language.
fn code_blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| text_before(rest, "```"))
        .collect()
}

/// Returns the text up to the first `end`, or all of it if there is none.
fn text_before<'a>(text: &'a str, end: &str) -> &'a str {
    text.split_once(end).map_or(text, |(before, _)| before)
}

/// Splits a command line at blanks, except within single quotes.
fn split_arguments(line: &str) -> Vec<&str> {
    let mut arguments = Vec::new();
    for (index, piece) in line.split('\'').enumerate() {
        let is_quoted = index % 2 == 1;
        if is_quoted {
            arguments.push(piece);
        } else {
            arguments.extend(piece.split_whitespace());
        }
    }
    arguments
}

/// Copies the files of one folder, without its subfolders, into another.
fn copy_files(from: &str, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for file in fs::read_dir(from).unwrap() {
        let path = file.unwrap().path();
        if path.is_file() {
            fs::copy(&path, to.join(path.file_name().unwrap())).unwrap();
        }
    }
}

/// Returns a fresh copy of `sample-data`.
fn copy_of_samples() -> Folder {
    let folder = Folder::with(&[]);
    copy_files("sample-data", folder.path());
    copy_files("sample-data/mirror", &folder.path().join("mirror"));
    folder
}

fn run_program(folder: &Folder, program: &str, arguments: &str) -> Output {
    Command::new(program)
        .args(split_arguments(arguments))
        .env_remove("BOMPROOF_ASCII")
        .current_dir(folder.path())
        .output()
        .unwrap()
}

/// Runs bomproof, asserts that it accepts the arguments and its input, and returns what it printed.
/// A command that opens the workbench passes if all that it lacks is a terminal.
fn run_bomproof(folder: &Folder, arguments: &str) -> String {
    let output = if arguments.contains("--date") || arguments.contains("--help") {
        run_program(folder, BOMPROOF, arguments)
    } else {
        run_program(folder, BOMPROOF, &format!("{arguments} --date {DATE}"))
    };
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        matches!(output.status.code(), Some(0 | 1)) || stderr.contains("needs a terminal"),
        "{arguments}\n{stderr}"
    );
    String::from_utf8_lossy(&output.stdout).into()
}

/// Makes the files and git revisions that a one-line example takes for granted.
fn prepare_for(folder: &Folder, arguments: &str) {
    let succeed =
        |program, arguments| assert!(run_program(folder, program, arguments).status.success());
    // The help names the mirror's tables without their folder.
    copy_files("sample-data/mirror", folder.path());

    let is_first_import = arguments.starts_with("import") && !arguments.contains("--update");
    if arguments.contains("mirror.toml") && !is_first_import {
        succeed(
            BOMPROOF,
            "import parts.csv rules.csv --notation code-rule --out mirror.toml",
        );
    }
    if arguments.contains("bike.toml") && !is_first_import {
        succeed(BOMPROOF, "import bike.csv bike-options.csv --out bike.toml");
    }
    if arguments.contains("--since") || arguments.contains("--sign-off") {
        // The door is full of errors, so it can only be released if a sign-off may stand in for
        // that task.
        let tasks = "\n[[task]]\nid = 'either'\nkind = 'alternatives'\nsubtasks = ['no-errors', 'door']\n\
                     [[task]]\nid = 'door'\nkind = 'sign-off'\n";
        folder.write("door.toml", &(folder.read("door.toml") + tasks));
        succeed(
            BOMPROOF,
            "release door.toml --date 2027-01-01 --sign-off door --by test",
        );
        succeed(BOMPROOF, "release door.toml --date 2027-01-01 --record");
    }
    if arguments.starts_with("diff") {
        folder.write("old.toml", &folder.read("door.toml"));
        for step in [
            "init",
            "add .",
            "-c user.name=test -c user.email=test@example.org commit -m first",
            "tag v1",
            "tag v2",
        ] {
            succeed("git", step);
        }
    }
}

/// Runs one example in a folder of its own, and returns what it printed.
fn run_example(arguments: &str) -> String {
    let folder = copy_of_samples();
    prepare_for(&folder, arguments);
    run_bomproof(&folder, arguments)
}

/// Runs each line of the text that starts with `bomproof`, and returns how many it ran. Examples of
/// `diff` are skipped where git is not installed.
fn run_examples_in(text: &str) -> usize {
    let mut count = 0;
    for line in text.lines() {
        let Some(arguments) = line.trim().strip_prefix("bomproof ") else {
            continue;
        };
        let without_comment = text_before(arguments, " #");
        let arguments = text_before(without_comment, " > ");
        if !arguments.starts_with("diff") || has_git() {
            run_example(arguments);
            count += 1;
        }
    }
    count
}

/// Tells whether a page shows exactly the printed lines, apart from those that it leaves out with
/// [`ELLIPSIS`]. Blanks at the end of a printed line are ignored.
fn shows(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [ELLIPSIS, rest @ ..] => {
            (0..=printed.len()).any(|skipped| shows(rest, &printed[skipped..]))
        }
        [line, rest @ ..] => {
            !printed.is_empty() && printed[0].trim_end() == *line && shows(rest, &printed[1..])
        }
    }
}

/// Runs the commands of one `console` block of the page and compares their output. Returns how many
/// of them were bomproof's.
fn replay_console_block(page: &str, block: &str) -> usize {
    let folder = copy_of_samples();
    for toml in code_blocks(page, "toml") {
        if let Some(name) = text_before(toml, "\n").strip_prefix("# ")
            && name.ends_with(".toml")
        {
            folder.write(name, toml);
        }
    }

    let steps = block.strip_prefix("$ ").expect("a block starts with `$ `");
    let mut count = 0;
    for step in steps.split("\n$ ") {
        let lines: Vec<_> = step.lines().collect();
        let (command, shown) = lines.split_first().unwrap();
        if let Some(arguments) = command.strip_prefix("bomproof ") {
            let output = run_bomproof(&folder, arguments);
            let printed: Vec<_> = output.trim_end().lines().collect();
            assert!(
                shows(shown, &printed),
                "The manual shows\n$ {step}\nbut the command prints\n{output}"
            );
            count += 1;
        } else if let ["cp", from, to] = split_arguments(command)[..] {
            folder.write(to, &folder.read(from));
        } else {
            panic!("only `bomproof` and `cp` can be replayed, not `{command}`");
        }
    }
    count
}

#[test]
fn the_manuals_commands_work_and_print_what_it_shows() {
    let mut count = 0;
    for page in pages() {
        for block in code_blocks(&page, "sh") {
            count += run_examples_in(block);
        }
        for block in code_blocks(&page, "console") {
            count += replay_console_block(&page, block);
        }
    }
    assert!(count > 25);
}

#[test]
fn shown_output_must_be_whole_except_at_an_ellipsis() {
    let printed = ["a", "b", "c"];
    assert!(shows(&["a", "b", "c"], &printed));
    assert!(shows(&[ELLIPSIS, "b", ELLIPSIS], &printed));
    assert!(!shows(&["a", "b"], &printed));
    assert!(!shows(&["a", "c"], &printed));
    assert!(!shows(&[ELLIPSIS, "c", ELLIPSIS, "a", ELLIPSIS], &printed));
}

/// Returns the names of the commands that the top-level help lists, under whatever headings. Each
/// starts a line that is indented by exactly two blanks. So do flags, arguments and examples.
fn command_names(help: &str) -> Vec<&str> {
    help.lines()
        .filter_map(|line| line.strip_prefix("  "))
        .filter(|line| line.starts_with(|first: char| first.is_ascii_lowercase()))
        .map(|line| text_before(line, " "))
        .filter(|&name| name != "help" && name != "bomproof")
        .collect()
}

#[test]
fn each_help_has_examples_that_work() {
    let pages = pages();
    let top_level_help = run_example("--help");
    let commands = command_names(&top_level_help);
    assert!(commands.len() > 20, "{top_level_help}");
    for command in commands {
        let mention = format!("bomproof {command}");
        assert!(
            pages.iter().any(|page| page.contains(&mention)),
            "the manual lacks {command}"
        );
        let help = run_example(&format!("{command} --help"));
        let Some(examples) = help.split("\nExample").nth(1) else {
            panic!("{command} has no example");
        };
        assert!(run_examples_in(examples) > 0 || command == "diff");
    }
}

/// Declares every name that the manual's formulas and limits use.
const DECLARATIONS: &str = "format = 1
option = [{ id = 'A' }, { id = 'B' }, { id = 'C' }, { id = 'SPORT' }]
node = [{ id = 'barrel' }, { id = 'head' }]
variable = [{ id = 'Ign', values = ['dual_elec', 'dual_mixed'] }]
";

/// Returns the formulas that docs/format.md gives in backticks in its section on formulas. They are
/// told from other code by naming the option `A` or the variable `Ign`.
fn formulas_of_format_page() -> Vec<String> {
    let page = fs::read_to_string("docs/format.md").unwrap();
    let (_, from_heading) = page.split_once("## Formulas").unwrap();
    let section = text_before(from_heading, "### Notations");
    let in_backticks = section.split('`').skip(1).step_by(2);
    in_backticks
        .filter(|text| text.contains(['A', 'I']) && !text.contains("..."))
        .map(|text| text.replace("\\|", "|"))
        .collect()
}

#[test]
fn the_manuals_formulas_and_entries_are_read() {
    let assert_is_read = |entry: &str| {
        if let Err(error) = Project::parse(&format!("{DECLARATIONS}{entry}")) {
            panic!("{error}");
        }
    };
    let formulas = formulas_of_format_page();
    assert!(formulas.len() > 7);
    for formula in formulas {
        assert_is_read(&format!("[[rule]]\nid = 'r'\nformula = '{formula}'"));
    }
    for page in pages() {
        for block in code_blocks(&page, "toml") {
            if block.starts_with("[[limit]]") {
                assert_is_read(block);
            }
        }
    }
}
