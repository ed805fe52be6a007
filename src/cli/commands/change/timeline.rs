//! `bomproof timeline`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use jiff::civil::Date;

use crate::check::ValidVehicles;
use crate::cli::args::common::{self, Format, Reporting};
use crate::cli::args::detail::Detail;
use crate::cli::{Status, output};
use crate::model::parse_date;
use crate::queries::change::Plan;
use crate::report::prose::tree::{self, Line};
use crate::report::prose::{Para, Role};
use crate::report::text::impact;

/// Every date on which something starts or ends, with the parts and findings that come and go
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof timeline door.toml --from 2027-01-01 --induced")]
pub struct Timeline {
    /// The project file
    file: PathBuf,
    /// Leave out earlier dates
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    from: Option<Date>,
    /// Leave out later dates
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    to: Option<Date>,
    #[command(flatten)]
    detail: Detail,
    #[command(flatten)]
    reporting: Reporting,
}

impl Timeline {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = common::open(&self.file)?;
        let (project, settings) = (document.project(), self.reporting.common.settings());
        let range = Plan::between(self.from.unwrap_or(Date::MIN), self.to.unwrap_or(Date::MAX))?;
        let milestones = output::with_progress("Checking each date", &control, || {
            crate::queries::change::check_each_date(
                project,
                settings,
                range.from..=range.to,
                None,
                &control,
            )
        })?;
        let mut lines = impact::timeline(&milestones, self.detail.shown());
        let vehicles = ValidVehicles::new(project, settings, None, &control)?;
        let reasons = self.detail.explain(
            &mut lines,
            &vehicles,
            self.reporting.format == Format::Text,
            &control,
        )?;
        lines.extend(
            milestones
                .is_empty()
                .then(|| Line::new(Para::of(Role::Plain, "Nothing starts or ends."))),
        );
        let mut report = impact::timeline_json(&milestones, self.detail.shown());
        for (index, milestone) in milestones.iter().enumerate() {
            self.detail.add_reasons(
                &mut report["dates"][index]["parts"],
                &milestone.parts,
                &reasons,
            );
        }
        self.reporting.print(&tree::paras(&lines), &report)?;
        Ok(Status::Done)
    }
}
