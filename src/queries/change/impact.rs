//! Finds the parts that come and go between two dates, and under a plan that is not in the project
//! yet. The `impact` command and the workbench's Changes view call it.
//!
//! This is the 3-point method of Sinz and Küchlin. It finds the needed parts at three points:
//!
//! 1. The project as it is, on the earlier date.
//! 2. The project as it is, on the later date.
//! 3. The project with the plan written into it, on the later date.
//!
//! The difference from 1 to 2 is the *documented* change, which the project already says. From 2 to
//! 3 is the *planned* change, and from 1 to 3 the *overall* one.

use std::sync::Arc;

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use super::needed_parts::NeededParts;
use super::parts_delta::PartsDelta;
use crate::check::{Control, Settings, ValidVehicles};
use crate::formula::Formula;
use crate::import::orders::OrderFiles;
use crate::model::{Draft, EntryKind, InsertAt, Key, OptionId, Problem, Project};
use crate::queries::orders::OrdersDelta;
use crate::sat::{SolveResult, Undecided};

/// The two dates to compare, and what is planned for the later one.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub from: Date,
    pub to: Date,
    /// Every vehicle meets this formula on the later date.
    pub assumption: Formula,
    /// The constructibility and supplementing rules of these options are dropped.
    pub released: Vec<OptionId>,
}

/// The differences between the three points.
#[derive(Clone, Debug)]
pub struct Impact {
    pub plan: Plan,
    /// This leads from the earlier date to the later one, without the plan.
    pub documented: Arc<PartsDelta>,
    /// This is what the plan changes on the later date.
    pub planned: Arc<PartsDelta>,
    /// This leads from the earlier date to the later one with the plan.
    pub overall: Arc<PartsDelta>,
    /// What `overall` does to the orders, if any were given.
    pub orders: Option<OrdersDelta>,
}

/// Why the impact of a plan could not be found. It never means that the plan changes nothing.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ImpactError {
    #[error(transparent)]
    BadPlan(#[from] Problem),
    #[error(transparent)]
    Undecided(#[from] Undecided),
}

impl Plan {
    /// Compares two dates, with nothing planned yet.
    pub fn between(from: Date, to: Date) -> Result<Self, Problem> {
        if from > to {
            return Err(Problem::new(format!(
                "the range is reversed: {from} is after {to}"
            )));
        }
        Ok(Self::without_changes(from, to))
    }

    /// Does what [`Self::between`] does, for two versions, whose dates may be in any order.
    pub fn without_changes(from: Date, to: Date) -> Self {
        Self {
            from,
            to,
            assumption: Formula::TRUE,
            released: Vec::new(),
        }
    }

    /// Compares the date with the day before it. This is Sinz and Küchlin's ±δ method.
    pub fn at(date: Date) -> Self {
        Self::without_changes(date.yesterday().unwrap_or(date), date)
    }

    /// Plans that every vehicle meets the formula, besides what is assumed already.
    pub fn assume(&mut self, formula: Formula) {
        self.assumption = Formula::all([self.assumption.clone(), formula]);
    }

    /// Plans that no vehicle has the option any more.
    pub fn run_out(&mut self, option: OptionId) {
        self.assume(Formula::literal(option.atom(), false));
    }

    /// Plans that the vehicles which meet the formula are built elsewhere.
    pub fn move_away(&mut self, vehicles: Formula) {
        self.assume(!vehicles);
    }

    /// Returns true if nothing is planned beyond what the project says.
    pub fn is_documented(&self) -> bool {
        self.assumption == Formula::TRUE && self.released.is_empty()
    }

    /// Returns the project with the plan carried out. The assumption becomes a rule, so that
    /// explanations can name it like any other.
    fn applied_to(&self, project: &Project) -> Result<Project, Problem> {
        let mut draft = Draft::new(project);
        for (id, rule) in project.rules.iter() {
            if rule
                .option
                .is_some_and(|option| self.released.contains(&option))
            {
                draft.remove(id.into())?;
            }
        }
        if self.assumption != Formula::TRUE {
            let id = project.free_id(EntryKind::Rule, "plan");
            let keys = [(Key::Id, Some(id.as_str().into()))];
            let rule = EntryKind::Rule.blank().with(&keys, project)?;
            let rule = rule.with_formula(self.assumption.clone(), project);
            draft.add(rule, InsertAt::Last)?;
        }
        Ok(draft.project().clone())
    }
}

/// Finds the needed parts at the three points, and compares them. `vehicles` gives the project and
/// spares preparing unchanged rules again; its own date does not matter.
pub fn find_impact(
    vehicles: &ValidVehicles,
    plan: &Plan,
    orders: Option<&OrderFiles>,
    control: &Control,
) -> Result<Impact, ImpactError> {
    find_impact_since(&vehicles.project, vehicles, plan, orders, control)
}

/// Does what [`find_impact`] does, with an older version of the project at the first point. The
/// project of `vehicles` must have been aligned with that one.
pub fn find_impact_since(
    old: &Project,
    vehicles: &ValidVehicles,
    plan: &Plan,
    orders: Option<&OrderFiles>,
    control: &Control,
) -> Result<Impact, ImpactError> {
    // Each point takes over what it can from the one before.
    let needed_parts = |project: &Project, date, earlier: Option<&NeededParts>| {
        let similar = earlier.map_or(vehicles, |earlier| &earlier.vehicles);
        let settings = Settings {
            date,
            ..vehicles.settings
        };
        let on_date = ValidVehicles::new(project, settings, Some(similar), control)?;
        NeededParts::of(on_date, earlier, control)
    };
    let project = &vehicles.project;
    let before = needed_parts(&old.padded_like(project), plan.from, None)?;
    let after = needed_parts(project, plan.to, Some(&before))?;
    let with_plan = needed_parts(&plan.applied_to(project)?, plan.to, Some(&after))?;
    if with_plan.vehicles.live_types().is_empty() && plan.assumption != Formula::TRUE {
        let assumption = project.print(&plan.assumption);
        let message = format!("no vehicle of any type meets `{assumption}` on {}", plan.to);
        return Err(Problem::new(message).into());
    }
    let states = [&before.vehicles, &with_plan.vehicles];
    let orders = orders.map(|files| OrdersDelta::between(files, states, control));
    Ok(Impact {
        orders: orders.transpose()?,
        plan: plan.clone(),
        documented: before.delta_to(&after, control)?,
        planned: after.delta_to(&with_plan, control)?,
        overall: before.delta_to(&with_plan, control)?,
    })
}

/// Returns the numbers of the parts that are needed on the vehicles' date, and were not the day before.
pub fn parts_added_on(
    vehicles: &ValidVehicles,
    control: &Control,
) -> SolveResult<FxHashSet<String>> {
    let settings = Settings {
        date: Plan::at(vehicles.settings.date).from,
        ..vehicles.settings
    };
    let before = ValidVehicles::new(&vehicles.project, settings, Some(vehicles), control)?;
    let before = NeededParts::of(before, None, control)?;
    let after = NeededParts::of(vehicles.clone(), Some(&before), control)?;
    let delta = before.delta_to(&after, control)?;
    Ok(delta
        .added
        .iter()
        .map(|change| change.part.to_string())
        .collect())
}

impl Impact {
    /// Returns the three differences, each with the name that it has in the JSON output.
    pub fn deltas(&self) -> [(&'static str, &Arc<PartsDelta>); 3] {
        [
            ("documented", &self.documented),
            ("planned", &self.planned),
            ("overall", &self.overall),
        ]
    }
}
