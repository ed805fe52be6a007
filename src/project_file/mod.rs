//! Reads a project from its TOML files, and saves it back into them.
//!
//! A save patches the text that was opened with the difference between the project as opened and
//! the project as it is now. Whatever was not edited is therefore never written anew.
//!
//! Start with [`ProjectFiles`] in `files`, which ties the rest together. `read` turns files into a
//! project, `write` turns edits into changes of text, and `disk` replaces files safely. `journal`
//! keeps unsaved edits on disk.

mod diagnostic;
mod disk;
mod encoding;
mod files;
pub mod journal;
mod json_schema;
mod read;
mod save_error;
mod write;

#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, Excerpt, LoadError};
pub use disk::atomic::{rename, write};
pub use disk::commit::{fingerprint, text_fingerprint};
pub use disk::paths::{folder_of, portable_path};
pub use encoding::TextEncoding;
pub use files::{CompanionFile, OnConflict, OnExisting, ProjectFiles, Saved};
pub use json_schema::schema;
pub use read::settings::{FORMAT, IMPORT_FLAGS, IMPORT_SOURCES};
#[cfg(any(test, feature = "fuzzing"))]
pub use read::source::SourceFile;
pub use read::source::read_file;
pub use save_error::SaveError;
pub use write::spelling::TomlStyle;
