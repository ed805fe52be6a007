//! `bomproof export`

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use jiff::civil::Date;

use crate::cli::args::common;
use crate::cli::{Status, output};
use crate::import::{export, sheets};
use crate::model::parse_date;
use crate::project_file;
use crate::report::files::dimacs;
use crate::report::prose::{Para, Role};

/// Write a project as tables that import reads back, or a type's rules as DIMACS
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof export door.toml --out door.xlsx\n  bomproof export door.toml --format csv --out tables\n  bomproof export door.toml --type EU-LH --out eu.dimacs"
)]
pub struct Export {
    /// The project file
    file: PathBuf,
    /// The file to write; for CSV, a folder that gets one file for each table
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// What to write [default: by the name of --out]
    #[arg(long, value_enum)]
    format: Option<Target>,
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
enum Target {
    Xlsx,
    Csv,
    #[value(alias = "cnf")]
    Dimacs,
}

impl Export {
    pub fn run(self) -> Result<Status> {
        let document = common::open(&self.file)?;
        let project = document.project();
        let by_name = self.out.extension().map_or(Some(Target::Csv), |extension| {
            Target::from_str(&extension.to_string_lossy(), true).ok()
        });
        let files = match self
            .format
            .or(by_name)
            .context("--out must end in .xlsx or .dimacs, or be a folder; or else give --format")?
        {
            Target::Xlsx => vec![(self.out.clone(), sheets::xlsx(&export::tables(project))?)],
            Target::Csv => {
                let file = |table: &sheets::OutputTable| {
                    Ok((
                        self.out.join(format!("{}.csv", table.name)),
                        sheets::csv(table)?,
                    ))
                };
                let files = export::tables(project)
                    .iter()
                    .map(file)
                    .collect::<Result<_>>()?;
                std::fs::create_dir_all(&self.out)
                    .with_context(|| format!("cannot make the folder {}", self.out.display()))?;
                files
            }
            Target::Dimacs => {
                let (product_type, date) = (
                    common::one_type(project, self.product_type.as_deref())?,
                    self.date.unwrap_or_else(crate::workbench::today),
                );
                vec![(
                    self.out.clone(),
                    dimacs::text(project, product_type, date).into_bytes(),
                )]
            }
        };
        files
            .iter()
            .try_for_each(|(path, _)| common::may_write(path, self.force))?;
        files
            .iter()
            .try_for_each(|(path, bytes)| project_file::write(path, bytes, self.force))?;
        let names =
            crate::util::text::listed(files.iter().map(|(path, _)| path.display().to_string()), 20);
        output::prose(&[Para::of(Role::Good, format!("Wrote {names}."))])?;
        Ok(Status::Done)
    }
}
