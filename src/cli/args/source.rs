//! Opens the input of a command, and has the flags that say how sources are read.
//!
//! The input is one project file, or else any number of sources: tables and rule sets that are
//! imported on the fly.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::values::one_of;
use crate::cli::output;
use crate::document::Document;
use crate::formula::Notation;
use crate::import::sheets::cells::{DateOrder, DecimalSign, ValidTo};
use crate::import::{
    Crosses, Flags, HeaderRow, Mapping, SheetChoice, Translation, TreeReading, is_source,
};
use crate::report::prose::plain_text;
use crate::report::text::import;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading tables and rule sets")]
pub struct SourceArgs {
    /// How the formulas are written, where they do not settle it
    #[arg(long, value_name = "NAME", value_parser = one_of(Notation::ALL.map(|notation| (notation.name(), notation))))]
    notation: Option<Notation>,
    /// What a column holds: a key of the file format, level, property:NAME or ignore; HEADER may be @LETTER, and begin with SHEET!; may be repeated
    #[arg(long, value_name = "HEADER=KEY")]
    column: Vec<Mapping>,
    /// The row that has the headers, or 0 for none; may be repeated for further tables
    #[arg(long, value_name = "[SHEET=]ROW")]
    header_row: Vec<HeaderRow>,
    /// What a sheet holds: parts, rules, options, families, types, variables, steps or ignore; may be repeated
    #[arg(long, value_name = "SHEET=ROLE")]
    sheet: Vec<SheetChoice>,
    /// What the columns of crosses in a matrix stand for
    #[arg(long, value_name = "MEANING", value_parser = one_of(Flags::CROSSES))]
    crosses: Option<Crosses>,
    /// What a word in the cells means, such as impose=requires or ou=or; may be repeated
    #[arg(long, value_name = "TEXT=MEANING")]
    word: Vec<Translation>,
    /// What a "valid to" date is [default: first-day-out]
    #[arg(long, value_name = "DAY", value_parser = one_of(Flags::VALID_TO))]
    valid_to: Option<ValidTo>,
    /// What 03/04/2027 means, where other dates do not settle it
    #[arg(long, value_name = "ORDER", value_parser = one_of(Flags::DATES))]
    dates: Option<DateOrder>,
    /// What 1,250 means, where other numbers do not settle it
    #[arg(long, value_name = "SIGN", value_parser = one_of(Flags::DECIMAL))]
    decimal: Option<DecimalSign>,
    /// Whether children go into the parts list of the part above them, or below its position; flat reads no tree from numbers or formats [default: auto]
    #[arg(long, value_name = "READING", value_parser = one_of(Flags::TREE))]
    tree: Option<TreeReading>,
}

impl SourceArgs {
    pub fn import_flags(&self) -> Flags {
        Flags {
            notation: self.notation,
            columns: self.column.clone(),
            header_rows: self.header_row.clone(),
            sheets: self.sheet.clone(),
            crosses: self.crosses,
            translations: self.word.clone(),
            valid_to: self.valid_to,
            dates: self.dates,
            decimal: self.decimal,
            tree: self.tree,
        }
    }

    /// Opens one project file or imports the sources, and prints nothing.
    pub fn open_quietly(&self, paths: &[PathBuf]) -> Result<Document> {
        match paths {
            [path] if !is_source(path) => {
                ensure!(
                    self.import_flags().is_empty(),
                    "{} is a project, which says for itself how it is read; such flags are for tables and rule sets",
                    path.display()
                );
                Ok(Document::open(path)?)
            }
            _ => Ok(Document::import(paths, &self.import_flags())?),
        }
    }

    /// Opens the input, and prints its warnings and the notes of an import to stderr.
    pub fn open(&self, paths: &[PathBuf]) -> Result<Document> {
        let document = self.open_quietly(paths)?;
        for warning in &document.warnings {
            output::to_stderr(&warning.render_warning(output::stderr_has_colour()));
        }
        if let Some(notes) = document.import_notes() {
            output::to_stderr(&plain_text(&import::notes(notes), None));
        }
        Ok(document)
    }
}

/// Opens a project, or a single source that needs no flags, and prints its warnings to stderr.
pub fn open(path: &Path) -> Result<Document> {
    SourceArgs::default().open(&[path.into()])
}
