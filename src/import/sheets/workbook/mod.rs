//! Reads the sheets of a workbook, with the values that the user sees in a spreadsheet.
//!
//! Each format has a file with one function `read`. calamine gives it the values, but not the looks
//! that change their meaning: row groups, hidden rows, struck text, and in the binary formats also
//! number formats and indents. So each reader scans its file for those (`looks.rs`), and hands both
//! to `grid.rs`, which makes the same sheets of them for every format.
//!
//! A small file can unpack to a huge one, so both the unpacked size and the number of cells are
//! limited.

mod archive;
mod binary;
mod grid;
mod looks;
mod number_format;
mod ods;
mod values;
mod xlsx;
mod xml;

use std::fmt::Display;
use std::panic::catch_unwind;

use self::archive::Archive;
use self::binary::{xls, xlsb};
use super::foreign::{EXPORT_A_TABLE, foreign_file};
use super::sheet::Sheet;
use crate::model::Problem;

/// The first bytes of a zip archive, which every xlsx, xlsb and ods file is.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// The first bytes of an xls file, and of an xlsx or xlsb file with a password.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Tells whether the bytes begin like one of the containers that workbooks come in.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

/// Returns all worksheets of the file, hidden and empty ones too.
pub fn read_workbook(bytes: &[u8]) -> Result<Vec<Sheet>, Problem> {
    // calamine trusts some lengths in the binary formats. The readers check those that are known
    // to make it panic, and this is the net below them.
    catch_unwind(|| read_any_format(bytes))
        .unwrap_or_else(|_| Err(damaged("its records make no sense")))
}

fn read_any_format(bytes: &[u8]) -> Result<Vec<Sheet>, Problem> {
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        return xls::read(bytes);
    }
    let mut archive = Archive::open(bytes)?;
    if archive.has("content.xml") {
        return ods::read(&mut archive);
    }
    let main_part = archive.main_part()?;
    if main_part.starts_with("word/") || main_part.starts_with("ppt/") {
        let help = "copy the table into Excel, and save it as xlsx";
        Err(foreign_file("a Word or PowerPoint file", help))
    } else if archive.has("Index/Document.iwa") {
        Err(foreign_file("a file of Apple Numbers", EXPORT_A_TABLE))
    } else if !archive.has(&main_part) {
        let help = "unpack it, and name the files that are in it";
        Err(foreign_file("a zip archive without a workbook", help))
    } else if main_part.ends_with(".bin") {
        xlsb::read(bytes, &mut archive, &main_part)
    } else {
        xlsx::read(bytes, &mut archive, &main_part)
    }
}

fn damaged(error: impl Display) -> Problem {
    Problem::new(format!("this is no workbook that can be read: {error}"))
        .help("it may be damaged; if Excel can open it, save it again as xlsx".to_owned())
}

fn has_password() -> Problem {
    Problem::new("the workbook is protected by a password")
        .help("open it, and save a copy without the password".to_owned())
}
