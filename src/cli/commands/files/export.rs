//! `bomproof export` writes a project for other programs: all of it as tables that `import` reads
//! back, its edits into copies of the sources that it was imported from, or the rules of one type
//! as DIMACS for other solvers.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use jiff::civil::Date;

use crate::cli::args::destination::ensure_may_write;
use crate::cli::args::{source, values};
use crate::cli::output;
use crate::cli::status::Status;
use crate::document::{CopyError, Document, SourceCopies};
use crate::import::{export, sheets};
use crate::model::{Project, parse_date};
use crate::project_file;
use crate::queries::clauses::clauses;
use crate::release::today;
use crate::report::files::dimacs;
use crate::report::prose::{Para, Role};
use crate::report::text::write_back;
use crate::util::text::listed;

/// Write a project as tables, its edits into a copy of its source, or a type's rules as DIMACS
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof export door.toml --out door.xlsx\n  bomproof export door.toml --format csv --out tables\n  bomproof export bike.toml --source bike.csv bike-options.csv --out edited\n  bomproof export door.toml --type EU-LH --out eu.dimacs"
)]
pub struct ExportCommand {
    /// The project file
    file: PathBuf,
    /// The file to write; for CSV tables or for several sources, a folder
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Write a copy of this source of the import, with the edited cells changed; may be repeated
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["format", "product_type"])]
    source: Vec<PathBuf>,
    /// What to write [default: by the name of --out]
    #[arg(long, value_enum)]
    format: Option<ExportFormat>,
    /// For DIMACS: the type, if the project has several
    #[arg(long = "type", value_name = "TYPE")]
    product_type: Option<String>,
    /// For DIMACS: the day whose rules are written [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    date: Option<Date>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum ExportFormat {
    Xlsx,
    Csv,
    #[value(alias = "cnf")]
    Dimacs,
}

/// A file that is ready to be written.
struct ExportedFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl ExportCommand {
    pub fn run(self) -> Result<Status> {
        let document = source::open(&self.file)?;
        if !self.source.is_empty() {
            return self.copy_sources(&document);
        }
        let project = document.project();
        let files = match self.chosen_format()? {
            ExportFormat::Xlsx => vec![self.workbook(project)?],
            ExportFormat::Dimacs => vec![self.dimacs_file(project)?],
            ExportFormat::Csv => {
                let files = self.csv_files(project)?;
                fs::create_dir_all(&self.out)
                    .with_context(|| format!("cannot make the folder {}", self.out.display()))?;
                files
            }
        };
        // All paths are checked first, so that a refusal leaves no half-written export.
        for file in &files {
            document.check_is_no_origin(&file.path)?;
            ensure_may_write(&file.path, self.force)?;
        }
        for file in &files {
            project_file::write(&file.path, &file.bytes, self.force)?;
        }
        let names = listed(files.iter().map(|file| file.path.display().to_string()), 20);
        output::prose(&[Para::of(Role::Good, format!("Wrote {names}."))])?;
        Ok(Status::Done)
    }

    fn copy_sources(&self, document: &Document) -> Result<Status> {
        let copies = SourceCopies::new(&self.source, &self.out)?;
        for path in copies.paths() {
            ensure_may_write(path, self.force)?;
        }
        let changes = match copies.write(document, document.project(), write_back::list, self.force)
        {
            // This error is shown with its excerpts, if it is passed on as what it is.
            Err(CopyError::Load(error)) => return Err(error.into()),
            written => written?,
        };
        output::prose(&write_back::summary(&changes, &copies))?;
        Ok(Status::Done)
    }

    /// Returns the format of `--format`, or else the one that the extension of `--out` names. A
    /// name without an extension is a folder for CSV files.
    fn chosen_format(&self) -> Result<ExportFormat> {
        let ignore_case = true;
        let by_name = match self.out.extension() {
            Some(extension) => {
                ExportFormat::from_str(&extension.to_string_lossy(), ignore_case).ok()
            }
            None => Some(ExportFormat::Csv),
        };
        self.format
            .or(by_name)
            .context("--out must end in .xlsx or .dimacs, or be a folder; or else give --format")
    }

    fn workbook(&self, project: &Project) -> Result<ExportedFile> {
        Ok(ExportedFile {
            path: self.out.clone(),
            bytes: sheets::xlsx(&export::tables(project))?,
        })
    }

    fn csv_files(&self, project: &Project) -> Result<Vec<ExportedFile>> {
        let mut files = Vec::new();
        for table in export::tables(project) {
            files.push(ExportedFile {
                path: self.out.join(format!("{}.csv", table.name)),
                bytes: sheets::csv(&table)?,
            });
        }
        Ok(files)
    }

    fn dimacs_file(&self, project: &Project) -> Result<ExportedFile> {
        let product_type = values::one_type(project, self.product_type.as_deref())?;
        let (options, cnf) = clauses(project, product_type, self.date.unwrap_or_else(today));
        Ok(ExportedFile {
            path: self.out.clone(),
            bytes: dimacs::text(project, &options, &cnf).into_bytes(),
        })
    }
}
