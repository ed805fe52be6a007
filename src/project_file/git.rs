//! Reads a file as it was at a git revision.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::process::Command;

use super::source::folder_of;
use crate::model::Problem;

/// Git sets these for its hooks. With them, it takes the folder that it runs in for the top of the work tree,
/// and so would read another file of the same name.
const LOCATION_VARIABLES: [&str; 2] = ["GIT_DIR", "GIT_WORK_TREE"];

/// Runs git in one folder.
struct Git {
    folder: PathBuf,
    /// The values of the location variables, where git cannot do without them.
    location: Vec<(&'static str, PathBuf)>,
}

enum Reply {
    Output(Vec<u8>),
    /// Git has refused, as a rule with this first line.
    Refusal(Option<String>),
}

pub fn read(path: &Path, revision: &str) -> Result<Vec<u8>, Problem> {
    let no_revision = |complaint: Option<String>| {
        Problem::new(format!("`{revision}` is no file and no git revision")).help(complaint)
    };
    let no_git = |error| {
        Problem::new(format!(
            "`{revision}` is no file, and git cannot be run: {error}"
        ))
    };

    // The file's folder may be gone today.
    let whole = if folder_of(path).is_dir() {
        path.into()
    } else {
        without_dots(path)
    };
    let folder = whole
        .ancestors()
        .skip(1)
        .find(|folder| folder.is_dir() || *folder == Path::new(""))
        .unwrap_or(Path::new(""));
    let below = whole.strip_prefix(folder).unwrap_or(&whole);

    let mut git = Git {
        folder: Path::new(".").join(folder),
        location: Vec::new(),
    };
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

/// Both variables together describe a repository that cannot be found from its work tree.
fn explicit_location() -> Option<Vec<(&'static str, PathBuf)>> {
    let value = |name| Some((name, std::path::absolute(std::env::var_os(name)?).ok()?));
    LOCATION_VARIABLES.into_iter().map(value).collect()
}

/// The absolute path, with each `..` worked out from the text alone.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in std::path::absolute(path)
        .as_deref()
        .unwrap_or(path)
        .components()
    {
        if component == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(component);
        }
    }
    plain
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
        Ok(if output.status.success() {
            Reply::Output(output.stdout)
        } else {
            Reply::Refusal(
                String::from_utf8_lossy(&output.stderr)
                    .lines()
                    .next()
                    .map(String::from),
            )
        })
    }
}

impl Reply {
    fn line(self) -> Result<String, Option<String>> {
        match self {
            Self::Output(bytes) => Ok(String::from_utf8_lossy(&bytes)
                .trim_end_matches(['\r', '\n'])
                .into()),
            Self::Refusal(complaint) => Err(complaint),
        }
    }
}
