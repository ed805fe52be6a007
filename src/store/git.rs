//! Reads a file as it was at a git revision.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use super::source::folder_of;
use crate::model::Problem;

pub fn read(path: &Path, revision: &str) -> Result<Vec<u8>, Problem> {
    let git = |arguments: &[&OsStr]| {
        let output = Command::new("git").arg("-C").arg(folder_of(path)).args(arguments).output();
        let output = output.map_err(|error| {
            Problem::new(format!("`{revision}` is no file, and git cannot be run: {error}"))
        })?;
        let complaint = String::from_utf8_lossy(&output.stderr).lines().next().map(String::from);
        Ok::<_, Problem>(if output.status.success() { Ok(output.stdout) } else { Err(complaint) })
    };
    let wanted = format!("{revision}^{{tree}}");
    let tree =
        git(&["rev-parse", "--verify", "--quiet", "--end-of-options", &wanted].map(OsStr::new))?;
    let tree = tree.map_err(|complaint| {
        Problem::new(format!("`{revision}` is no file and no git revision")).help(complaint)
    })?;
    let mut object =
        std::ffi::OsString::from(format!("{}:./", String::from_utf8_lossy(&tree).trim()));
    object.push(path.file_name().unwrap_or_default());
    git(&["cat-file".as_ref(), "blob".as_ref(), &object])?.map_err(|_| {
        Problem::new(format!("the revision `{revision}` has no file {}", path.display()))
    })
}
