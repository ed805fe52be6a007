//! Helpers for the tests in `tests/`, which run the real binary as a user or a script would.
//!
//! A test usually writes its files with [`Folder::with`], and then calls [`Folder::run`] or
//! [`Folder::json`].

// Each test file is a program of its own, and uses only some of these helpers.
#![allow(dead_code)]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The path of the binary under test.
pub const BOMPROOF: &str = env!("CARGO_BIN_EXE_bomproof");

/// The day that the tests look at, so that their results do not depend on when they run.
pub const DATE: &str = "2027-01-01";

/// The exit status of one run of the binary, and what it wrote to stdout and stderr.
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs the binary for [`DATE`], with `folder` as its working directory.
pub fn run_in(folder: &Path, arguments: &[&str]) -> Run {
    let output = Command::new(BOMPROOF)
        .args(arguments)
        .args(["--date", DATE])
        .current_dir(folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs the binary with `--format json` and parses its output. Panics with its stderr if the output
/// is not JSON.
pub fn json_in(folder: &Path, arguments: &[&str]) -> Value {
    let run = run_in(folder, &[arguments, &["--format", "json"]].concat());
    serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{}", run.err))
}

/// Tells whether git is installed. Tests that need it are skipped otherwise.
pub fn has_git() -> bool {
    Command::new("git").arg("--version").output().is_ok()
}

/// A temporary folder in which the binary runs. It is deleted when this value is dropped.
pub struct Folder(TempDir);

impl Folder {
    /// Makes a folder with these files, each given as its relative path and its text.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file, and makes the subfolders that its name needs.
    pub fn write(&self, name: &str, text: &str) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        run_in(self.0.path(), arguments)
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        json_in(self.0.path(), arguments)
    }

    /// Counts the files and folders directly in a subfolder, or with `"."` in the folder itself.
    pub fn count_files(&self, subfolder: &str) -> usize {
        self.path().join(subfolder).read_dir().unwrap().count()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}
