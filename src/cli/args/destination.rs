//! The flags with which a command writes its report into a file.

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};

use crate::cli::output;
use crate::project_file;
use crate::report::files::format::FileFormat;

#[derive(Args)]
pub struct DestinationArgs {
    /// Write the report into this file; without --format, its name says which
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "out")]
    force: bool,
}

/// The form in which a command that can write report files gives its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OutputFormat {
    Text,
    Json,
    File(FileFormat),
}

/// The values of `--format` for a command whose result can be a sheet.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TableFormat {
    Text,
    Json,
    Csv,
    Xlsx,
}

impl DestinationArgs {
    /// Like [`Self::resolve_format`], for a command whose only files are sheets.
    pub fn resolve_table_format(&self, asked: TableFormat) -> Result<OutputFormat> {
        let format = self.resolve_format(match asked {
            TableFormat::Text => OutputFormat::Text,
            TableFormat::Json => OutputFormat::Json,
            TableFormat::Csv => OutputFormat::File(FileFormat::Csv),
            TableFormat::Xlsx => OutputFormat::File(FileFormat::Xlsx),
        })?;
        let is_sheet = !matches!(
            format,
            OutputFormat::File(FileFormat::Html | FileFormat::Junit)
        );
        ensure!(is_sheet, "--out must end in .csv or .xlsx");
        Ok(format)
    }

    /// Returns the format to produce, given the one that `--format` asks for. Text is the default
    /// there, so with `--out` it gives way to the format that the file's name stands for.
    ///
    /// Call it before the work is done, so that a report which cannot be written is refused early.
    pub fn resolve_format(&self, asked: OutputFormat) -> Result<OutputFormat> {
        let Some(path) = &self.out else {
            ensure!(
                asked != OutputFormat::File(FileFormat::Xlsx) || !stdout().is_terminal(),
                "a workbook cannot be shown on a terminal; give --out FILE"
            );
            return Ok(asked);
        };
        ensure_may_write(path, self.force)?;
        match (asked, FileFormat::of_path(path)) {
            (OutputFormat::File(_), _) => Ok(asked),
            (OutputFormat::Text, Some(by_name)) => Ok(OutputFormat::File(by_name)),
            (OutputFormat::Text, None) | (OutputFormat::Json, _) => bail!(
                "--out is for .html, .xlsx, .csv and .xml reports; send text or JSON to a file with `>`"
            ),
        }
    }

    /// Returns whether `--out` names one of these files, by whichever path.
    pub fn is_one_of(&self, files: &[PathBuf]) -> bool {
        let Some(Ok(out)) = self.out.as_ref().map(|out| out.canonicalize()) else {
            return false;
        };
        files
            .iter()
            .any(|file| file.canonicalize().is_ok_and(|file| file == out))
    }

    /// Writes the report into the file of `--out`, or else to stdout.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        match &self.out {
            Some(path) => Ok(project_file::write(path, bytes, self.force)?),
            None => output::bytes(bytes),
        }
    }
}

/// Refuses a path that exists already, unless `--force` was given.
pub fn ensure_may_write(path: &Path, force: bool) -> Result<()> {
    ensure!(
        force || !path.exists(),
        "{} exists already; --force replaces it",
        path.display()
    );
    Ok(())
}
