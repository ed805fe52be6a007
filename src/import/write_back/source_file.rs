//! One source of the project, with its cells as the import reads them and the means to change them
//! in a copy. It hides from the other steps which format the file has.

use std::path::{Path, PathBuf};

use super::CHANGES_SHEET;
use super::change::{CellChange, Obstacle};
use super::delimited::DelimitedFile;
use super::xlsx::{self, Workbook};
use crate::import::builder::{Imported, SourceLocation};
use crate::import::sheets::{self, OutputTable, Sheet};
use crate::model::Problem;

/// The first bytes of an xls file, and of an xlsx file with a password.
const COMPOUND_FILE_SIGNATURE: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];

pub struct SourceFile {
    pub path: PathBuf,
    bytes: Vec<u8>,
    sheets: Vec<Sheet>,
    format: Format,
}

enum Format {
    Workbook(Workbook),
    Delimited(DelimitedFile),
    /// The file is a rule set, or no copy of it is wanted.
    Unchanged,
}

/// Refuses a spreadsheet in a format whose cells cannot be changed.
pub fn check_format(bytes: &[u8]) -> Result<(), Problem> {
    let is_other_zip = bytes.starts_with(b"PK\x03\x04") && xlsx::is_other_format(bytes);
    if is_other_zip || bytes.starts_with(&COMPOUND_FILE_SIGNATURE) {
        let message = "edits cannot be written into a copy of an .xls, .xlsb or .ods file";
        let help = "save it as .xlsx without a password, and name that as the source";
        return Err(Problem::new(message).help(help.to_owned()));
    }
    Ok(())
}

impl SourceFile {
    /// Opens one of the files that `imported` was made of.
    pub fn open(
        path: &Path,
        bytes: &[u8],
        is_copied: bool,
        imported: &Imported,
    ) -> Result<Self, Problem> {
        let mut tables = imported.origins.chunk_by(|a, b| a.1.label() == b.1.label());
        let separator = tables.find_map(|rows| {
            let (_, location) = rows.first().filter(|(_, location)| location.is_in(path))?;
            location.source.separator
        });
        let (sheets, format) = match separator {
            _ if !is_copied => (Vec::new(), Format::Unchanged),
            _ if sheets::is_workbook(bytes) => {
                let workbook = Workbook::open(bytes)?;
                (sheets::read_workbook(bytes)?, Format::Workbook(workbook))
            }
            Some(separator) => {
                let file = DelimitedFile::open(bytes, separator)?;
                (vec![file.sheet()], Format::Delimited(file))
            }
            None => (Vec::new(), Format::Unchanged),
        };
        Ok(Self {
            path: path.into(),
            bytes: bytes.into(),
            sheets,
            format,
        })
    }

    /// Returns the sheet that a row of this file is in.
    pub fn sheet(&self, row: &SourceLocation) -> Result<&Sheet, Obstacle> {
        let mut sheets = self.sheets.iter();
        sheets
            .find(|sheet| sheet.name == row.source.sheet)
            .ok_or(Obstacle::OtherFile)
    }

    /// Returns what in the file keeps this cell from being changed.
    pub fn obstacle(&self, cell: &CellChange) -> Option<Obstacle> {
        match &self.format {
            Format::Workbook(workbook) => workbook.obstacle(cell),
            Format::Delimited(file) => file.obstacle(cell),
            Format::Unchanged => Some(Obstacle::OtherFile),
        }
    }

    /// Returns the bytes of the file with those of the cells changed that are in it. A workbook
    /// also gets the list of changes, if one is given.
    pub fn copy(
        &self,
        cells: &[&CellChange],
        list: Option<&OutputTable>,
    ) -> Result<Vec<u8>, Problem> {
        let mut cells = cells.to_vec();
        cells.retain(|cell| cell.location.is_in(&self.path));
        match &self.format {
            _ if cells.is_empty() && list.is_none() => Ok(self.bytes.clone()),
            Format::Workbook(workbook) => {
                let list = list.map(|list| self.with_earlier_list(list));
                workbook.copy(&self.bytes, &cells, list.as_ref())
            }
            Format::Delimited(file) if !cells.is_empty() => file.copy(&cells),
            Format::Delimited(_) | Format::Unchanged => Ok(self.bytes.clone()),
        }
    }

    /// A source that is itself such a copy has a list already, and what that left to the user may
    /// not be done yet. So its rows stay, below the new ones and an empty row.
    fn with_earlier_list(&self, list: &OutputTable) -> OutputTable {
        let mut list = list.clone();
        let is_list = |name: &String| name.eq_ignore_ascii_case(CHANGES_SHEET);
        let mut sheets = self.sheets.iter();
        if let Some(earlier) = sheets.find(|sheet| sheet.name.as_ref().is_some_and(is_list)) {
            list.rows.push(Vec::new());
            for row in &earlier.rows {
                let width = row.cells.last().map_or(0, |(column, _)| column + 1);
                let cell = |column| row.cell(column).cloned().unwrap_or("".into());
                list.rows.push((0..width).map(cell).collect());
            }
        }
        list
    }
}
