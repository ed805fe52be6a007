//! Tests `bomproof diff` with git revisions, against a real git.
//!
//! Where git is not installed, these tests pass without checking anything.

mod support;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::json;
use support::{Folder, has_git};

/// A project without findings.
const SOUND: &str = "format = 1\noption = [{ id = 'A' }]\nnode = [{ id = 'n', material = [{ id = 'm', when = 'A' }] }]\n";

/// Returns [`SOUND`] with one error: its material is unconstructible.
fn broken() -> String {
    SOUND.replace("when = 'A'", "when = 'A & !A'")
}

/// Runs git in the folder, with the arguments that `line` separates by blanks.
fn git(folder: &Path, line: &str) -> Output {
    let identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"];
    Command::new("git")
        .args(identity)
        .args(line.split(' '))
        .current_dir(folder)
        .output()
        .unwrap()
}

/// Returns a repository whose one commit has these files, or `None` if git is not installed.
fn repository(files: &[(&str, &str)]) -> Option<Folder> {
    if !has_git() {
        return None;
    }
    let folder = Folder::with(files);
    for line in ["init", "add .", "commit -m first"] {
        assert!(git(folder.path(), line).status.success());
    }
    Some(folder)
}

/// Git sets variables for a hook that point at the repository. They must not make `diff` look for
/// the old version in the wrong folder.
#[cfg(unix)]
#[test]
fn a_hook_in_a_linked_worktree_reads_the_file_that_it_names() {
    use std::os::unix::fs::PermissionsExt;
    use support::BOMPROOF;

    // The file at the top has the error already, so comparing with it would let the commit pass.
    let Some(folder) = repository(&[("bom.toml", &broken()), ("sub/bom.toml", SOUND)]) else {
        return;
    };
    assert!(git(folder.path(), "worktree add linked").status.success());
    folder.write("linked/sub/bom.toml", &broken());
    let hook = ".git/hooks/pre-commit";
    for (change_folder, file) in [("", "sub/bom.toml"), ("cd sub && ", "bom.toml")] {
        folder.write(
            hook,
            &format!(
                "#!/bin/sh\n{change_folder}'{BOMPROOF}' diff HEAD {file} --fail-on-new-errors\n"
            ),
        );
        fs::set_permissions(folder.path().join(hook), fs::Permissions::from_mode(0o755)).unwrap();
        let commit = git(
            &folder.path().join("linked"),
            "-c core.hooksPath=../.git/hooks commit -am second",
        );
        let stderr = String::from_utf8_lossy(&commit.stderr);
        assert!(
            !commit.status.success() && stderr.contains("unconstructible"),
            "{stderr}"
        );
    }
}

#[test]
fn a_folder_of_the_old_revision_may_be_gone() {
    let files = [
        (
            "p.toml",
            "format = 1\ninclude = ['old/deep/a.toml', 'old/b.toml']",
        ),
        ("old/deep/a.toml", "include = ['../b.toml']"),
        ("old/b.toml", SOUND),
    ];
    let Some(folder) = repository(&files) else {
        return;
    };
    fs::remove_dir_all(folder.path().join("old")).unwrap();
    folder.write("p.toml", SOUND);
    for old in ["HEAD", "HEAD:old/b.toml"] {
        assert_eq!(folder.json(&["diff", old, "p.toml"])["entries"], json!([]));
    }
}

#[test]
fn other_line_ends_are_no_change() {
    let text = format!("{SOUND}[[step]]\nid = 's'\nnote = '''\none\ntwo'''\nwhen = '''A &\nA'''\n");
    let Some(folder) = repository(&[("p.toml", &text)]) else {
        return;
    };
    folder.write("p.toml", &text.replace('\n', "\r\n"));
    assert_eq!(
        folder.json(&["diff", "HEAD", "p.toml"])["entries"],
        json!([])
    );
}

#[test]
fn every_spelling_of_a_revision_is_understood() {
    let Some(folder) = repository(&[("p.toml", SOUND)]) else {
        return;
    };
    folder.write("p.toml", &broken());
    for old in [
        "@",
        "@:p.toml",
        "HEAD@{0}",
        "HEAD@{0}:p.toml",
        "HEAD@{2099-01-01 10:30}:p.toml",
        "HEAD^{/first}:p.toml",
    ] {
        let run = folder.run(&["diff", old, "p.toml", "--fail-on-new-errors"]);
        assert_eq!(run.status, 1, "{old}: {}", run.err);
    }
}
