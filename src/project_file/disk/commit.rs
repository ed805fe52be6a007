//! Replaces several files as one, so that a kill in between leaves no half-saved project.
//!
//! Once all new contents are safely on disk, a note beside the main file lists them. Whoever finds
//! such a note finishes the renaming before reading anything.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::atomic::{self, STAGED_PREFIX, SaveError, Staged};
use crate::project_file::source::folder_of;

fn note_path(main: &Path) -> PathBuf {
    let main = main.canonicalize().unwrap_or(main.into());
    let mut name = OsString::from(".");
    name.extend([main.file_name().unwrap_or_default(), ".saving".as_ref()]);
    main.with_file_name(name)
}

/// Enough to tell whether a file has changed, and the same in every release. It is FNV-1a.
pub fn fingerprint(bytes: &[u8]) -> String {
    format!(
        "{:016x}",
        bytes
            .iter()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, &byte| (hash
                ^ u64::from(byte))
            .wrapping_mul(0x100_0000_01b3))
    )
}

pub fn replace_all(main: &Path, mut staged: Vec<Staged>) -> Result<(), SaveError> {
    if staged.len() < 2 {
        return staged.pop().map_or(Ok(()), Staged::replace);
    }
    write_note(main, &mut staged)?;
    staged
        .iter()
        .map(Staged::paths)
        .try_for_each(|(from, to)| rename(from, to))?;
    remove(&note_path(main))
}

/// The note lists each file's new contents, its path and what it holds now. Paths are relative to
/// the note, so that it still holds after the folder has been moved.
pub fn write_note(main: &Path, staged: &mut [Staged]) -> Result<(), SaveError> {
    let note = note_path(main);
    let line = |file: &Staged| {
        let (temporary, target) = file.paths();
        let is_main = main.canonicalize().is_ok_and(|main| main == target);
        let path = if is_main {
            PathBuf::new()
        } else {
            relative(folder_of(&note), target)
        };
        [
            temporary
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            path.to_string_lossy().into_owned(),
            fingerprint(&std::fs::read(target).unwrap_or_default()),
        ]
    };
    let text = serde_json::json!(staged.iter().map(line).collect::<Vec<_>>()).to_string();
    Staged::new(&note, text.as_bytes())?.replace()?;
    staged.iter_mut().for_each(Staged::keep);
    Ok(())
}

/// Both must be canonical. On another drive, the path stays as it is.
fn relative(folder: &Path, path: &Path) -> PathBuf {
    let from_ancestor = |(steps, ancestor): (usize, &Path)| {
        Some(
            std::iter::repeat_n("..", steps)
                .collect::<PathBuf>()
                .join(path.strip_prefix(ancestor).ok()?),
        )
    };
    folder
        .ancestors()
        .enumerate()
        .find_map(from_ancestor)
        .unwrap_or(path.into())
}

/// Does nothing unless a save has been interrupted.
pub fn finish(main: &Path) -> Result<(), SaveError> {
    let note = note_path(main);
    let Ok(text) = std::fs::read(&note) else {
        return Ok(());
    };
    for [name, path, old] in serde_json::from_slice::<Vec<[String; 3]>>(&text).unwrap_or_default() {
        let target = if path.is_empty() {
            main.canonicalize().map_err(SaveError::io(main))?
        } else {
            folder_of(&note).join(path)
        };
        let is_ours =
            name.starts_with(STAGED_PREFIX) && Path::new(&name).file_name() == Some(name.as_ref());
        let temporary = folder_of(&target).join(&name);
        if !is_ours || !temporary.exists() {
            continue;
        }
        if let Some(theirs) = std::fs::read(&target)
            .ok()
            .filter(|now| fingerprint(now) != old)
        {
            atomic::keep_aside(&target, &theirs)?;
        }
        rename(&temporary, &target)?;
    }
    remove(&note)
}

fn rename(temporary: &Path, target: &Path) -> Result<(), SaveError> {
    unless_gone(temporary, atomic::rename(temporary, target))
}

fn remove(note: &Path) -> Result<(), SaveError> {
    unless_gone(
        note,
        atomic::retry_while_blocked(note, || std::fs::remove_file(note)),
    )
}

/// Another copy of bomproof may be finishing the same save at this moment.
fn unless_gone(path: &Path, result: Result<(), SaveError>) -> Result<(), SaveError> {
    if path.exists() { result } else { Ok(()) }
}
