//! `bomproof impact` and `bomproof timeline`

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Args;
use jiff::civil::Date;

use super::common::{self, Format, Reporting};
use super::{Status, output};
use crate::analysis::{
    Analysis, Control, Fleet, NoImpact, PartChange, Plan, Reason, Settings, Shift,
};
use crate::model::{Project, parse_date};
use crate::report::impact::{self, Shown};
use crate::report::tree::{self, Line};
use crate::report::{Para, Role};

/// Up to this many induced changes are explained without being asked for.
const FEW: usize = 20;

#[derive(Args)]
pub struct Detail {
    /// Leave out the parts whose own dates account for the change
    #[arg(long)]
    induced: bool,
    /// Explain every induced change, however many there are
    #[arg(long)]
    explain: bool,
}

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
        let (fleet, found) = output::with_progress("Comparing", &control, || -> Result<_> {
            let fleet =
                Fleet::new(project, Settings { date: plan.from, ..settings }, None, &control)?;
            match fleet.impact(&plan, &control) {
                Err(NoImpact::Undecided(why)) => Err(why.into()),
                found => Ok((fleet, found?)),
            }
        })?;
        let mut lines = impact::impact(&found, self.detail.shown());
        let reasons = self.detail.explain(
            &mut lines,
            &fleet,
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
            plan.released.push(project.names().resolve(code).context("--release")?);
        }
        Ok(plan)
    }
}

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
            Analysis::timeline(project, settings, range.from..=range.to, None, &control)
        })?;
        let mut lines = impact::timeline(&milestones, self.detail.shown());
        let fleet = Fleet::new(project, settings, None, &control)?;
        let reasons = self.detail.explain(
            &mut lines,
            &fleet,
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

type Explained = (Arc<Shift>, PartChange, Reason);

impl Detail {
    pub fn shown(&self) -> Shown {
        if self.induced { Shown::Induced } else { Shown::All }
    }

    /// Puts the reasons for the induced changes below their lines.
    pub fn explain(
        &self,
        lines: &mut Vec<Line>,
        fleet: &Fleet,
        is_text: bool,
        control: &Control,
    ) -> Result<Vec<Explained>> {
        let induced: Vec<_> = lines.iter().filter_map(|line| line.induced.clone()).collect();
        if !self.explain && (induced.len() > FEW || !is_text) {
            lines.push(Line::new(Para::of(
                Role::Dim,
                "--explain says which rule induces each change, and how.",
            )));
            return Ok(Vec::new());
        }
        let mut all = Vec::new();
        for same in induced.chunk_by(|a, b| Arc::ptr_eq(&a.0, &b.0)) {
            let changes: Vec<_> = same.iter().map(|(_, change)| change).collect();
            let reasons = same[0].0.reasons(&changes, fleet, control)?;
            all.extend(
                same.iter()
                    .cloned()
                    .zip(reasons)
                    .map(|((shift, change), reason)| (shift, change, reason)),
            );
        }
        for (line, (shift, change, reason)) in
            lines.iter_mut().filter(|line| line.induced.is_some()).zip(&all)
        {
            line.notes.extend(impact::reason(shift, change, reason, &mut Vec::new()));
        }
        Ok(all)
    }

    pub fn add_reasons(&self, report: &mut serde_json::Value, of: &Arc<Shift>, all: &[Explained]) {
        if self.explain {
            let own = all.iter().filter(|(shift, ..)| Arc::ptr_eq(shift, of));
            report["reasons"] = own
                .map(|(shift, change, reason)| impact::reason_json(shift, change, reason))
                .collect();
        }
    }
}
