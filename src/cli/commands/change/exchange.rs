//! `bomproof exchange` tries out replacing a material by a successor from a certain date, and saves
//! that with `--apply`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use jiff::civil::Date;

use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::source;
use crate::cli::saving;
use crate::cli::status::Status;
use crate::model::{Exchange, ExchangeOverlap, edits, parse_date};

/// Replace a material by a successor, on a cut-off date or over an overlap with a control code
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof exchange door.toml 421 A2139 --on 2027-09-01\n  bomproof exchange door.toml 421 A2139 --on 2027-09-01 --code X28 --from 2027-06-01 --apply"
)]
pub struct ExchangeCommand {
    /// The project file
    file: PathBuf,
    /// The id of the material to replace
    material: String,
    /// The successor's part number
    part: String,
    /// The first day on which every vehicle gets the successor
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    on: Date,
    /// Vehicles with this control code get the successor before that
    #[arg(long, value_name = "OPTION")]
    code: Option<String>,
    /// Declares the code as new, and as available from this day
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date, requires = "code")]
    from: Option<Date>,
    /// Also make the change, and save
    #[arg(long)]
    apply: bool,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl ExchangeCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let mut document = source::open(&self.file)?;
        let project = document.project();
        let exchange = Exchange {
            part: self.part,
            date: self.on,
            overlap: self.code.map(|code| ExchangeOverlap {
                code,
                from: self.from,
            }),
        };
        let material = project.names().resolve(&self.material)?;
        let edit = edits::exchange_material(project, material, &exchange)?;
        let analysis = self.reporting.analyse(project, &control)?;
        saving::preview_or_apply(
            &analysis,
            &edit,
            &mut document,
            self.apply,
            &self.reporting,
            &control,
        )?;
        Ok(Status::Done)
    }
}
