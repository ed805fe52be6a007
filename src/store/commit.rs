//! Replaces several files as one, so that a kill in between leaves no half-saved project.
//!
//! Once all new contents are safely on disk, a note beside the main file lists them. Whoever finds
//! such a note finishes the renaming before reading anything.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::SaveError;
use super::disk::{self, STAGED_PREFIX, Staged};
use super::source::folder_of;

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
        bytes.iter().fold(0xcbf2_9ce4_8422_2325_u64, |hash, &byte| (hash ^ u64::from(byte))
            .wrapping_mul(0x100_0000_01b3))
    )
}

pub fn replace_all(main: &Path, mut staged: Vec<Staged>) -> Result<(), SaveError> {
    if staged.len() < 2 {
        return staged.pop().map_or(Ok(()), Staged::replace);
    }
    write_note(main, staged)?;
    finish(main)
}

pub fn write_note(main: &Path, mut staged: Vec<Staged>) -> Result<(), SaveError> {
    let line = |file: &Staged| {
        let (temporary, target) = file.paths();
        [
            temporary.file_name().unwrap_or_default().to_string_lossy(),
            target.to_string_lossy(),
            fingerprint(&std::fs::read(target).unwrap_or_default()).into(),
        ]
        .map(String::from)
    };
    let note = serde_json::json!(staged.iter().map(line).collect::<Vec<_>>());
    Staged::new(&note_path(main), note.to_string().as_bytes())?.replace()?;
    staged.iter_mut().for_each(Staged::keep);
    Ok(())
}

/// Does nothing unless a save has been interrupted.
pub fn finish(main: &Path) -> Result<(), SaveError> {
    let note = note_path(main);
    let Ok(text) = std::fs::read(&note) else { return Ok(()) };
    for [name, target, old] in serde_json::from_slice::<Vec<[String; 3]>>(&text).unwrap_or_default()
    {
        let (target, is_ours) = (
            Path::new(&target),
            name.starts_with(STAGED_PREFIX) && Path::new(&name).file_name() == Some(name.as_ref()),
        );
        let temporary = folder_of(target).join(&name);
        if !is_ours || !temporary.exists() {
            continue;
        }
        if let Some(theirs) = std::fs::read(target).ok().filter(|now| fingerprint(now) != old) {
            disk::keep_aside(target, &theirs)?;
        }
        // Another copy of bomproof may be finishing it at this moment.
        std::fs::rename(&temporary, target).or_else(|error| {
            if temporary.exists() { Err(SaveError::io(target)(error)) } else { Ok(()) }
        })?;
    }
    std::fs::remove_file(&note)
        .or_else(|error| if note.exists() { Err(SaveError::io(&note)(error)) } else { Ok(()) })
}
