//! `bomproof impact`

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use jiff::civil::Date;

use crate::check::{Settings, ValidVehicles};
use crate::cli::args::common::{self, Format, Reporting};
use crate::cli::args::detail::Detail;
use crate::cli::{Status, output};
use crate::model::{Project, parse_date};
use crate::queries::change::{NoImpact, Plan, find_impact};
use crate::report::prose::tree;
use crate::report::text::impact;

/// Which parts are added or made superfluous between two dates, or by a plan
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof impact door.toml --at 2027-07-01\n  bomproof impact door.toml --from 2027-01-01 --to 2028-01-01 --run-out MEM\n  bomproof impact door.toml --to 2028-01-01 --move-away 'US & SEAT'"
)]
pub struct Impact {
    /// The project file
    file: PathBuf,
    /// The earlier date [default: --date]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    from: Option<Date>,
    /// The later date, on which the plan holds [default: the earlier date]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    to: Option<Date>,
    /// What changes on just this date, from the day before
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date, conflicts_with_all = ["from", "to"])]
    at: Option<Date>,
    /// Plan: every vehicle meets this formula
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Plan: this option's constructibility and supplementing rules are dropped
    #[arg(long, value_name = "OPTION")]
    release: Vec<String>,
    /// Plan: no vehicle has this option any more
    #[arg(long, value_name = "OPTION")]
    run_out: Vec<String>,
    /// Plan: the vehicles that meet this formula are built elsewhere
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    move_away: Vec<String>,
    #[command(flatten)]
    detail: Detail,
    #[command(flatten)]
    reporting: Reporting,
}

impl Impact {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = common::open(&self.file)?;
        let (project, settings) = (document.project(), self.reporting.common.settings());
        let plan = self.plan(project, settings.date)?;
        let (vehicles, found) = output::with_progress("Comparing", &control, || -> Result<_> {
            let vehicles = ValidVehicles::new(
                project,
                Settings {
                    date: plan.from,
                    ..settings
                },
                None,
                &control,
            )?;
            match find_impact(&vehicles, &plan, &control) {
                Err(NoImpact::Undecided(why)) => Err(why.into()),
                found => Ok((vehicles, found?)),
            }
        })?;
        let mut lines = impact::impact(&found, self.detail.shown());
        let reasons = self.detail.explain(
            &mut lines,
            &vehicles,
            self.reporting.format == Format::Text,
            &control,
        )?;
        let mut report =
            serde_json::json!({ "from": plan.from.to_string(), "to": plan.to.to_string() });
        for (name, shift) in found.shifts() {
            report[name] = impact::shift_json(shift, self.detail.shown());
            self.detail.add_reasons(&mut report[name], shift, &reasons);
        }
        self.reporting.print(&tree::paras(&lines), &report)?;
        Ok(Status::Done)
    }

    fn plan(&self, project: &Project, today: Date) -> Result<Plan> {
        let has_plan = [&self.assume, &self.release, &self.run_out, &self.move_away]
            .iter()
            .any(|given| !given.is_empty());
        ensure!(
            has_plan || self.to.or(self.at).is_some(),
            "say what to compare: a date with --to or --at, or a plan such as --run-out"
        );
        let from = self.from.unwrap_or(today);
        let mut plan = self.at.map_or_else(
            || Plan::between(from, self.to.unwrap_or(from)),
            |date| Ok(Plan::at(date)),
        )?;
        for text in &self.assume {
            plan.assume(common::formula(project, "--assume", text)?);
        }
        for text in &self.move_away {
            plan.move_away(common::formula(project, "--move-away", text)?);
        }
        for code in &self.run_out {
            plan.run_out(project.names().resolve(code).context("--run-out")?);
        }
        for code in &self.release {
            plan.released
                .push(project.names().resolve(code).context("--release")?);
        }
        Ok(plan)
    }
}
