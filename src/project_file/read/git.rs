//! Reads a file as it was at a git revision, by running the `git` program.
//!
//! A revision is tried where the user has named something that is no file, and the messages say so.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::model::Problem;
use crate::project_file::disk::paths::{folder_of, without_dots};

/// Git sets these for its hooks. With them, it takes the folder that it runs in for the top of the
/// work tree, and so would read another file of the same name.
const LOCATION_VARIABLES: [&str; 2] = ["GIT_DIR", "GIT_WORK_TREE"];

/// Runs git in one folder.
struct Git {
    folder: PathBuf,
    /// The values of the location variables, where git cannot do without them.
    location: Vec<(&'static str, PathBuf)>,
}

/// What a run of git has given.
enum Reply {
    Output(Vec<u8>),
    /// Git has failed. This is the first line of its error output, if there was any.
    Refusal(Option<String>),
}

/// Returns the bytes that the file had at the revision.
pub fn read(path: &Path, revision: &str) -> Result<Vec<u8>, Problem> {
    let no_revision = |reason: Option<String>| {
        Problem::new(format!("`{revision}` is no file and no git revision")).help(reason)
    };
    let no_git = |error| {
        Problem::new(format!(
            "`{revision}` is no file, and git cannot be run: {error}"
        ))
    };

    // The file's folder may be gone today, so git runs in the nearest one that is still there.
    let file = if folder_of(path).is_dir() {
        path.into()
    } else {
        without_dots(path)
    };
    let folder = file
        .ancestors()
        .skip(1)
        .find(|folder| folder.is_dir() || *folder == Path::new(""))
        .unwrap_or(Path::new(""));
    let below = file.strip_prefix(folder).unwrap_or(&file);

    let mut git = Git {
        folder: Path::new(".").join(folder),
        location: Vec::new(),
    };
    // The prefix is the path from the top of the work tree to that folder.
    let mut prefix = git.run(["rev-parse", "--show-prefix"]).map_err(no_git)?;
    if let (Reply::Refusal(_), Some(location)) = (&prefix, explicit_location()) {
        git.location = location;
        prefix = git.run(["rev-parse", "--show-prefix"]).map_err(no_git)?;
    }
    let prefix = prefix.line().map_err(no_revision)?;
    let tree = git.run([
        "rev-parse",
        "--verify",
        "--quiet",
        "--end-of-options",
        &format!("{revision}^{{tree}}"),
    ]);
    let tree = tree.map_err(no_git)?.line().map_err(no_revision)?;

    let mut object = OsString::from(format!("{tree}:{prefix}"));
    object.push(below.iter().collect::<Vec<_>>().join(OsStr::new("/")));
    match git
        .run(["cat-file".as_ref(), "blob".as_ref(), object.as_os_str()])
        .map_err(no_git)?
    {
        Reply::Output(bytes) => Ok(bytes),
        Reply::Refusal(_) => Err(Problem::new(format!(
            "the revision `{revision}` has no file {}",
            path.display()
        ))),
    }
}

/// Returns the location variables as absolute paths, if both are set. Together they describe a
/// repository that cannot be found from its work tree.
fn explicit_location() -> Option<Vec<(&'static str, PathBuf)>> {
    let value = |name| Some((name, std::path::absolute(std::env::var_os(name)?).ok()?));
    LOCATION_VARIABLES.into_iter().map(value).collect()
}

impl Git {
    fn run(
        &self,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> std::io::Result<Reply> {
        let mut command = Command::new("git");
        for name in LOCATION_VARIABLES {
            command.env_remove(name);
        }
        let output = command
            .envs(self.location.clone())
            .arg("-C")
            .arg(&self.folder)
            .args(arguments)
            .output()?;
        if output.status.success() {
            return Ok(Reply::Output(output.stdout));
        }
        let errors = String::from_utf8_lossy(&output.stderr);
        Ok(Reply::Refusal(errors.lines().next().map(String::from)))
    }
}

impl Reply {
    /// Returns an output of one line as text, or else the reason for the refusal.
    fn line(self) -> Result<String, Option<String>> {
        match self {
            Self::Output(bytes) => Ok(String::from_utf8_lossy(&bytes)
                .trim_end_matches(['\r', '\n'])
                .into()),
            Self::Refusal(reason) => Err(reason),
        }
    }
}
