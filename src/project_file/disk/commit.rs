//! Replaces several files as one, so that a kill in between leaves no half-saved project.
//!
//! Once all new contents are safely on disk, a note beside the main file lists them. Whoever finds
//! such a note finishes the renaming before reading anything.

use std::path::{Path, PathBuf};

use super::atomic::{self, STAGED_PREFIX, Staged};
use super::paths::{folder_of, hidden_sibling, relative};
use crate::project_file::save_error::SaveError;

/// The note is a JSON array with one of these for each file to replace. It holds:
///
/// 1. The name of the file with the new contents, which stands in the target's folder.
/// 2. The target's path, which is empty for the main file. It is relative to the note, so that it
///    still holds after the folder has been moved.
/// 3. The fingerprint of what the target held when the note was written.
type NoteLine = [String; 3];

/// Replaces the files, either all or none. `main` is the project's main file, which need not be
/// among them.
pub fn replace_all(main: &Path, mut staged: Vec<Staged>) -> Result<(), SaveError> {
    // A single file is replaced in one step, and needs no note.
    if staged.len() < 2 {
        return staged.pop().map_or(Ok(()), Staged::replace);
    }
    write_note(main, &mut staged)?;
    for file in &staged {
        rename(file.temporary_path(), file.target())?;
    }
    remove_note(&note_path(main))
}

/// Writes the note. From then on the save counts as done, and the staged files outlive this
/// process.
pub fn write_note(main: &Path, staged: &mut [Staged]) -> Result<(), SaveError> {
    let note = note_path(main);
    let mut lines: Vec<NoteLine> = Vec::new();
    for file in staged.iter() {
        let is_main = main.canonicalize().is_ok_and(|main| main == file.target());
        let target = if is_main {
            PathBuf::new()
        } else {
            relative(folder_of(&note), file.target())
        };
        let staged_name = file.temporary_path().file_name().unwrap_or_default();
        lines.push([
            staged_name.to_string_lossy().into_owned(),
            target.to_string_lossy().into_owned(),
            fingerprint(&std::fs::read(file.target()).unwrap_or_default()),
        ]);
    }
    let text = serde_json::json!(lines).to_string();
    Staged::new(&note, text.as_bytes())?.replace()?;
    for file in staged {
        file.keep();
    }
    Ok(())
}

/// Finishes a save of this project that was interrupted, if there is one. What someone has written
/// to one of its files since then is kept aside.
pub fn finish_interrupted(main: &Path) -> Result<(), SaveError> {
    let note = note_path(main);
    let Ok(text) = std::fs::read(&note) else {
        return Ok(());
    };
    let lines: Vec<NoteLine> = serde_json::from_slice(&text).unwrap_or_default();
    for [staged_name, path, old_fingerprint] in lines {
        let target = if path.is_empty() {
            main.canonicalize().map_err(SaveError::io(main))?
        } else {
            folder_of(&note).join(path)
        };
        // A note that came from elsewhere must not be able to move just any file.
        let is_ours = staged_name.starts_with(STAGED_PREFIX)
            && Path::new(&staged_name).file_name() == Some(staged_name.as_ref());
        let temporary = folder_of(&target).join(&staged_name);
        if !is_ours || !temporary.exists() {
            continue;
        }
        if let Ok(theirs) = std::fs::read(&target)
            && fingerprint(&theirs) != old_fingerprint
        {
            atomic::keep_aside(&target, &theirs)?;
        }
        rename(&temporary, &target)?;
    }
    remove_note(&note)
}

/// Returns a hash that is good enough to tell whether a file has changed, and is the same in every
/// release. It is FNV-1a.
pub fn fingerprint(bytes: &[u8]) -> String {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for &byte in bytes {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    format!("{hash:016x}")
}

/// Returns a fingerprint that stays the same if only line ends change, as they do when git checks a
/// file out on Windows.
pub fn text_fingerprint(bytes: &[u8]) -> String {
    let lines = bytes.split(|&byte| byte == b'\n');
    let lines: Vec<_> = lines
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
        .collect();
    fingerprint(&lines.join(&b'\n'))
}

fn note_path(main: &Path) -> PathBuf {
    hidden_sibling(&main.canonicalize().unwrap_or(main.into()), ".saving")
}

fn rename(temporary: &Path, target: &Path) -> Result<(), SaveError> {
    unless_gone(temporary, atomic::rename(temporary, target))
}

fn remove_note(note: &Path) -> Result<(), SaveError> {
    let result = atomic::retry_while_blocked(note, || std::fs::remove_file(note));
    unless_gone(note, result)
}

/// Ignores the failure to rename or remove a file that is gone by now. Another copy of bomproof may
/// be finishing the same save at this moment.
fn unless_gone(path: &Path, result: Result<(), SaveError>) -> Result<(), SaveError> {
    if path.exists() { result } else { Ok(()) }
}
