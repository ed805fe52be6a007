//! The folder beside a project that keeps its sign-offs and its recorded releases.
//!
//! For `door.toml` it is `door.releases`. Each release has a folder with its number, which holds
//! `release.json`, the project as one file, and the report. Each sign-off has a file of its own in
//! `sign-offs`, so that two people who sign different tasks never write the same file.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Document;
use crate::import::export;
use crate::model::{Problem, Project, parse_date};
use crate::project_file::{self, ProjectFiles, SaveError, text_fingerprint};
use crate::util::text::listed;

/// The version of the JSON files in the folder.
const FORMAT: u32 = 1;
/// The name by which commands ask for the latest release.
const LAST: &str = "last";

const INDEX_FILE: &str = "release.json";
const PROJECT_FILE: &str = "project.toml";
const REPORT_FILE: &str = "report.html";

/// A hash of each entry that a task has read, by the table of its kind and then by its id.
pub type Fingerprints = BTreeMap<String, BTreeMap<String, String>>;

/// Someone's note that they have looked at what a task covers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SignOff {
    pub task: String,
    pub by: String,
    pub note: Option<String>,
    /// The day on which it was made, by the clock of that computer.
    pub on: String,
    pub read: Fingerprints,
}

/// A release that has been recorded.
#[derive(Clone, Debug)]
pub struct Release {
    pub name: String,
    /// The date from which on it was checked.
    pub date: Date,
    folder: PathBuf,
    project_fingerprint: String,
}

#[derive(Serialize, Deserialize)]
struct ReleaseIndex {
    name: String,
    date: String,
    project_fingerprint: String,
    /// The tasks as `bomproof release --format json` gives them. They are only kept for scripts.
    tasks: serde_json::Value,
}

/// A JSON file of the folder.
#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    contents: T,
}

/// All that is kept of a release.
pub struct NewRelease<'a> {
    pub name: &'a str,
    pub date: Date,
    pub project: &'a Project,
    pub tasks: serde_json::Value,
    pub report: String,
}

pub struct ReleaseFolder(PathBuf);

impl Document {
    /// Fails if the project has no file, beside which the folder could be.
    pub fn release_folder(&self) -> Result<ReleaseFolder, Problem> {
        if !self.has_files() {
            let help = "save it as a project first".to_owned();
            return Err(Problem::new("this project has no file yet").help(help));
        }
        Ok(ReleaseFolder(self.main_path().with_extension("releases")))
    }
}

impl ReleaseFolder {
    pub fn sign_off(&self, task: &str) -> Result<Option<SignOff>, Problem> {
        read_json(&self.sign_off_path(task))
    }

    /// Keeps the sign-off, in place of any earlier one of its task.
    pub fn keep_sign_off(&self, sign_off: &SignOff) -> Result<(), Problem> {
        let path = self.sign_off_path(&sign_off.task);
        let folder = project_file::folder_of(&path);
        fs::create_dir_all(folder).map_err(io_problem(folder))?;
        write(&path, &json_text(sign_off)?)
    }

    fn sign_off_path(&self, task: &str) -> PathBuf {
        // An id may have signs that a file's name cannot, and Windows ignores case.
        let plain = task
            .chars()
            .filter(|&c| c.is_ascii_alphanumeric() || c == '-');
        let hash = project_file::fingerprint(task.as_bytes());
        let name = format!("{}-{hash}.json", plain.take(40).collect::<String>());
        self.0.join("sign-offs").join(name)
    }

    /// Returns the numbers of the releases, the oldest first.
    fn numbers(&self) -> Result<Vec<u32>, Problem> {
        let entries = match fs::read_dir(&self.0) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(|error| unreadable(&self.0, error))?,
        };
        let number = |entry: fs::DirEntry| entry.file_name().to_str()?.parse().ok();
        let mut numbers: Vec<u32> = entries.flatten().filter_map(number).collect();
        numbers.sort_unstable();
        Ok(numbers)
    }

    fn release(&self, number: u32) -> Result<Release, Problem> {
        let folder = self.0.join(number.to_string());
        let path = folder.join(INDEX_FILE);
        let index: ReleaseIndex =
            read_json(&path)?.ok_or_else(|| unreadable(&path, "it is missing"))?;
        Ok(Release {
            date: parse_date(&index.date).map_err(|why| unreadable(&path, why))?,
            name: index.name,
            project_fingerprint: index.project_fingerprint,
            folder,
        })
    }

    /// Returns the releases, the oldest first.
    pub fn releases(&self) -> Result<Vec<Release>, Problem> {
        // Someone may keep a folder of their own here, such as one for a year.
        let is_release = |number: &u32| {
            let folder = self.0.join(number.to_string());
            [INDEX_FILE, PROJECT_FILE]
                .iter()
                .any(|name| folder.join(name).exists())
        };
        let numbers = self.numbers()?.into_iter().filter(is_release);
        numbers.map(|number| self.release(number)).collect()
    }

    /// Finds the release with this name, or with `last` the latest.
    pub fn named(&self, name: &str) -> Result<Release, Problem> {
        let releases = self.releases()?;
        let found = releases.iter().rfind(|it| name == LAST || it.name == name);
        found.cloned().ok_or_else(|| match releases.is_empty() {
            true => Problem::new(format!("{} has no release", self.0.display()))
                .help("`bomproof release --record` records one".to_owned()),
            false => {
                let names = listed(releases.iter().rev().map(|it| &it.name), 8);
                Problem::new(format!("there is no release `{name}`"))
                    .help(format!("there is {names}, and `{LAST}` means the latest"))
            }
        })
    }

    /// Returns the name for a new release: the wanted one if it is free, or else a free number.
    pub fn new_name(&self, wanted: Option<&str>) -> Result<String, Problem> {
        let releases = self.releases()?;
        let is_free = |name: &str| name != LAST && releases.iter().all(|it| it.name != name);
        match wanted.map(str::trim).filter(|name| !name.is_empty()) {
            Some(name) if is_free(name) => Ok(name.into()),
            Some(name) => Err(Problem::new(format!("the name `{name}` is taken"))),
            None => {
                let mut numbers = (releases.len() + 1..).map(|number| number.to_string());
                Ok(numbers.find(|name| is_free(name)).unwrap_or_default())
            }
        }
    }

    /// Records a release. It appears whole or not at all, and never replaces another.
    pub fn record(&self, release: NewRelease) -> Result<Release, Problem> {
        let text = export::text(release.project);
        if let Err(error) = ProjectFiles::from_text(Path::new(PROJECT_FILE), text.clone()) {
            return Err(Problem::new(
                SaveError::WouldNotReadBack(error.first()).to_string(),
            ));
        }
        let index = ReleaseIndex {
            name: release.name.into(),
            date: release.date.to_string(),
            project_fingerprint: text_fingerprint(text.as_bytes()),
            tasks: release.tasks,
        };
        fs::create_dir_all(&self.0).map_err(io_problem(&self.0))?;
        // A folder that `tempfile` makes by itself could not be read by colleagues.
        let staged = tempfile::Builder::new()
            .prefix(".recording")
            .make_in(&self.0, |path| fs::create_dir(path))
            .map_err(io_problem(&self.0))?;
        let number = self
            .numbers()?
            .last()
            .map_or(1, |last| last.saturating_add(1));
        let folder = self.0.join(number.to_string());
        let files = [
            (PROJECT_FILE, text),
            (REPORT_FILE, release.report),
            (INDEX_FILE, json_text(&index)?),
        ];
        let written = files
            .iter()
            .try_for_each(|(name, text)| write(&staged.path().join(name), text))
            .and_then(|()| project_file::rename(staged.path(), &folder).map_err(save_problem));
        if written.is_err() {
            // What is left of a failed attempt has no number, and so does no harm.
            fs::remove_dir_all(staged.path()).ok();
        }
        written.and_then(|()| self.release(number))
    }
}

impl Release {
    pub fn report_path(&self) -> PathBuf {
        self.folder.join(REPORT_FILE)
    }

    /// Whether this is a release of the project just as it is.
    pub fn is_of(&self, project: &Project) -> bool {
        text_fingerprint(export::text(project).as_bytes()) == self.project_fingerprint
    }

    /// Reads the project as it was released. It refuses a file that has been changed since.
    pub fn project(&self) -> Result<Project, Problem> {
        let path = self.folder.join(PROJECT_FILE);
        let bytes = fs::read(&path).map_err(|error| unreadable(&path, error))?;
        if text_fingerprint(&bytes) != self.project_fingerprint {
            let message = format!("{} was changed after its release", path.display());
            return Err(Problem::new(message).help("put the recorded file back".to_owned()));
        }
        let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        let (files, _) =
            ProjectFiles::from_text(&path, text).map_err(|error| Problem::new(error.first()))?;
        Ok(files.project().clone())
    }
}

/// Reads a file of the folder, or returns `None` if there is no such file.
fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Problem> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| unreadable(path, error))?,
    };
    let (text, _) = encoding_rs::UTF_8.decode_with_bom_removal(&bytes);
    let file: Versioned<serde_json::Value> =
        serde_json::from_str(&text).map_err(|error| unreadable(path, error))?;
    if file.format != FORMAT {
        return Err(unreadable(path, "it is from a newer bomproof"));
    }
    serde_json::from_value(file.contents).map_err(|error| unreadable(path, error))
}

fn json_text(contents: &impl Serialize) -> Result<String, Problem> {
    let file = Versioned {
        format: FORMAT,
        contents,
    };
    let text = serde_json::to_string_pretty(&file);
    Ok(text.map_err(|error| Problem::new(error.to_string()))? + "\n")
}

fn write(path: &Path, text: &str) -> Result<(), Problem> {
    project_file::write(path, text.as_bytes(), true).map_err(save_problem)
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Problem {
    Problem::new(format!("cannot read {}: {why}", path.display()))
}

fn save_problem(error: SaveError) -> Problem {
    Problem::new(error.to_string())
}

fn io_problem(path: &Path) -> impl Fn(std::io::Error) -> Problem {
    move |error| save_problem(SaveError::io(path)(error))
}
