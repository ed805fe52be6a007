//! `bomproof timeline` checks the project on every date on which an entry starts or ends, and lists
//! what changes from each date to the next.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use jiff::civil::Date;

use crate::check::ValidVehicles;
use crate::cli::args::induced::InducedArgs;
use crate::cli::args::reporting::{ReportingArgs, TextOrJson};
use crate::cli::args::source;
use crate::cli::output;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::model::parse_date;
use crate::queries::change::{Plan, check_each_date};
use crate::report::json::change::TimelineJson;
use crate::report::prose::tree::{self, Line};
use crate::report::prose::{Para, Role};
use crate::report::text::impact;

/// Every date on which something starts or ends, with the parts and findings that come and go
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof timeline door.toml --from 2027-01-01 --induced")]
pub struct TimelineCommand {
    /// The project file
    file: PathBuf,
    /// Leave out earlier dates
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    from: Option<Date>,
    /// Leave out later dates
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    to: Option<Date>,
    #[command(flatten)]
    induced: InducedArgs,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl TimelineCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = source::open(&self.file)?;
        let project = document.project();
        let settings = self.reporting.settings();
        // Making a plan of the two dates refuses them if they are in the wrong order.
        let period = Plan::between(self.from.unwrap_or(Date::MIN), self.to.unwrap_or(Date::MAX))?;
        let milestones = with_progress("Checking each date", &control, || {
            check_each_date(project, settings, period.from..=period.to, None, &control)
        })?;

        let shown = self.induced.shown();
        let mut lines = impact::timeline(&milestones, shown);
        let vehicles = ValidVehicles::new(project, settings, None, &control)?;
        match self.reporting.format {
            TextOrJson::Text => {
                self.induced.add_reasons(&mut lines, &vehicles, &control)?;
                if milestones.is_empty() {
                    lines.push(Line::new(Para::of(Role::Plain, "Nothing starts or ends.")));
                }
                output::prose(&tree::paras(&lines))?;
            }
            TextOrJson::Json => {
                let reasons = self.induced.reasons_for_json(&lines, &vehicles, &control)?;
                output::json(&TimelineJson::new(&milestones, shown, reasons.as_deref()))?;
            }
        }
        Ok(Status::Done)
    }
}
