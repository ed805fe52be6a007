//! The 3-point method: the parts needed on one date, on a later one, and on that one under a plan
//! which the documentation does not have yet.

use std::sync::Arc;

use jiff::civil::Date;

use super::parts::{NeededParts, PartsDelta};
use crate::check::{Control, Settings, ValidVehicles};
use crate::formula::Formula;
use crate::model::{Draft, EntryKind, InsertAt, Key, OptionId, Problem, Project};
use crate::sat::Undecided;

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub from: Date,
    pub to: Date,
    /// Every vehicle meets it on the later date.
    pub assumption: Formula,
    /// Their constructibility and supplementing rules are dropped.
    pub released: Vec<OptionId>,
}

#[derive(Clone, Debug)]
pub struct Impact {
    pub plan: Plan,
    pub documented: Arc<PartsDelta>,
    pub planned: Arc<PartsDelta>,
    pub overall: Arc<PartsDelta>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum NoImpact {
    #[error(transparent)]
    BadPlan(#[from] Problem),
    #[error(transparent)]
    Undecided(#[from] Undecided),
}

impl Plan {
    pub fn between(from: Date, to: Date) -> Result<Self, Problem> {
        if from > to {
            return Err(Problem::new(format!(
                "the range is reversed: {from} is after {to}"
            )));
        }
        Ok(Self {
            from,
            to,
            assumption: Formula::TRUE,
            released: Vec::new(),
        })
    }

    /// The ±δ method: from just before the date to the date itself.
    pub fn at(date: Date) -> Self {
        Self {
            from: date.yesterday().unwrap_or(date),
            to: date,
            assumption: Formula::TRUE,
            released: Vec::new(),
        }
    }

    pub fn assume(&mut self, formula: Formula) {
        self.assumption = Formula::all([self.assumption.clone(), formula]);
    }

    /// No vehicle has the code any more.
    pub fn run_out(&mut self, code: OptionId) {
        self.assume(Formula::literal(code.atom(), false));
    }

    /// The vehicles that meet the formula are built elsewhere.
    pub fn move_away(&mut self, vehicles: Formula) {
        self.assume(!vehicles);
    }

    pub fn is_documented(&self) -> bool {
        self.assumption == Formula::TRUE && self.released.is_empty()
    }

    /// The plan as rules, so that explanations can name it like any other.
    fn written_into(&self, project: &Project) -> Result<Project, Problem> {
        let mut draft = Draft::new(project);
        let is_released = |option: OptionId| self.released.contains(&option);
        for (id, _) in project
            .rules
            .iter()
            .filter(|(_, rule)| rule.option.is_some_and(is_released))
        {
            draft.remove(id.into())?;
        }
        if self.assumption != Formula::TRUE {
            let id = project.free_id(EntryKind::Rule, "plan");
            let rule = EntryKind::Rule
                .blank()
                .with(&[(Key::Id, Some(id.as_str().into()))], project)?;
            draft.add(
                rule.with_formula(self.assumption.clone(), project),
                InsertAt::Last,
            )?;
        }
        Ok(draft.project().clone())
    }
}

/// This fleet may be of any date.
pub fn find_impact(
    vehicles: &ValidVehicles,
    plan: &Plan,
    control: &Control,
) -> Result<Impact, NoImpact> {
    let needs = |project: &Project, date, earlier: Option<&NeededParts>| {
        let near = earlier.map_or(vehicles, |earlier| &earlier.vehicles);
        NeededParts::of(
            ValidVehicles::new(
                project,
                Settings {
                    date,
                    ..vehicles.settings
                },
                Some(near),
                control,
            )?,
            earlier,
            control,
        )
    };
    let before = needs(&vehicles.project, plan.from, None)?;
    let after = needs(&vehicles.project, plan.to, Some(&before))?;
    let planned = needs(
        &plan.written_into(&vehicles.project)?,
        plan.to,
        Some(&after),
    )?;
    if planned.vehicles.live_types().is_empty() && plan.assumption != Formula::TRUE {
        let assumption = vehicles.project.print(&plan.assumption);
        return Err(Problem::new(format!(
            "no vehicle of any type meets `{assumption}` on {}",
            plan.to
        ))
        .into());
    }
    Ok(Impact {
        plan: plan.clone(),
        documented: before.shift_to(&after, control)?,
        planned: after.shift_to(&planned, control)?,
        overall: before.shift_to(&planned, control)?,
    })
}

impl Impact {
    pub fn shifts(&self) -> [(&'static str, &Arc<PartsDelta>); 3] {
        [
            ("documented", &self.documented),
            ("planned", &self.planned),
            ("overall", &self.overall),
        ]
    }
}
