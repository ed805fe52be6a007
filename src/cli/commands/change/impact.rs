//! `bomproof impact` lists the parts that become needed or superfluous between two dates.
//!
//! Its flags can add a plan: changes to the rules that the project does not document yet.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use jiff::civil::Date;

use crate::check::{Control, Settings, ValidVehicles};
use crate::cli::args::induced::InducedArgs;
use crate::cli::args::orders::OrdersArgs;
use crate::cli::args::reporting::{ReportingArgs, TextOrJson};
use crate::cli::args::{source, values};
use crate::cli::output;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::document::Release;
use crate::import::orders::OrderFiles;
use crate::model::{Project, parse_date};
use crate::queries::change::{Impact, ImpactError, Plan, find_impact_since};
use crate::release::versions_since;
use crate::report::json::change::ImpactJson;
use crate::report::prose::tree;
use crate::report::text::{impact, release};

/// Which parts are added or made superfluous between two dates, or by a plan
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof impact door.toml --at 2027-07-01\n  bomproof impact door.toml --from 2027-01-01 --to 2028-01-01 --run-out MEM\n  bomproof impact door.toml --to 2028-01-01 --move-away 'US & SEAT'\n  bomproof impact door.toml --since last"
)]
pub struct ImpactCommand {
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
    /// Start from this recorded release on its date, or from the latest with `last`; --to is then --date by default
    #[arg(long, value_name = "RELEASE", conflicts_with = "at")]
    since: Option<String>,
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
    induced: InducedArgs,
    #[command(flatten)]
    orders: OrdersArgs,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl ImpactCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = source::open(&self.file)?;
        let settings = self.reporting.settings();
        let (release, [old, project]) = match &self.since {
            Some(name) => {
                let (release, versions) = versions_since(&document, name)?;
                (Some(release), versions)
            }
            None => (None, [document.project(); 2].map(Project::clone)),
        };
        let plan = self.plan(&project, settings.date, release.as_ref())?;
        let orders = self.orders.read(&document)?;
        let (vehicles, found) = with_progress("Comparing", &control, || {
            compare([&old, &project], &plan, orders.as_ref(), settings, &control)
        })?;

        let shown = self.induced.shown();
        let mut lines = impact::impact(&found, shown);
        match self.reporting.format {
            TextOrJson::Text => {
                self.induced.add_reasons(&mut lines, &vehicles, &control)?;
                let mut text = Vec::from_iter(release.as_ref().map(release::starting_from));
                text.extend(tree::paras(&lines));
                output::prose(&text)?;
            }
            TextOrJson::Json => {
                let reasons = self.induced.reasons_for_json(&lines, &vehicles, &control)?;
                output::json(&ImpactJson::new(&found, shown, reasons.as_deref()))?;
            }
        }
        Ok(Status::Done)
    }

    /// Builds the plan from the flags. Unless they give another date, it starts on that of the
    /// release, or else on `date`.
    fn plan(&self, project: &Project, date: Date, since: Option<&Release>) -> Result<Plan> {
        let plan_flags = [&self.assume, &self.release, &self.run_out, &self.move_away];
        let has_plan = plan_flags.iter().any(|values| !values.is_empty());
        ensure!(
            has_plan || self.to.is_some() || self.at.is_some() || since.is_some(),
            "say what to compare: a date with --to or --at, a release with --since, or a plan such as --run-out"
        );
        let from = self
            .from
            .or(since.map(|release| release.date))
            .unwrap_or(date);
        let mut plan = match (self.at, since) {
            (Some(date), _) => Plan::at(date),
            (None, Some(_)) => Plan::without_changes(from, self.to.unwrap_or(date)),
            (None, None) => Plan::between(from, self.to.unwrap_or(from))?,
        };
        for text in &self.assume {
            plan.assume(values::formula(project, "--assume", text)?);
        }
        for text in &self.move_away {
            plan.move_away(values::formula(project, "--move-away", text)?);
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

/// Returns the valid vehicles on the plan's first date, and the impact of the plan.
fn compare(
    [old, project]: [&Project; 2],
    plan: &Plan,
    orders: Option<&OrderFiles>,
    settings: Settings,
    control: &Control,
) -> Result<(ValidVehicles, Impact)> {
    let settings = Settings {
        date: plan.from,
        ..settings
    };
    let vehicles = ValidVehicles::new(project, settings, None, control)?;
    match find_impact_since(old, &vehicles, plan, orders, control) {
        Ok(impact) => Ok((vehicles, impact)),
        // It is unwrapped because the exit status follows from the type of the error.
        Err(ImpactError::Undecided(why)) => Err(why.into()),
        Err(other) => Err(other.into()),
    }
}
