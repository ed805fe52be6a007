//! Says what an edit does to the findings: which it mends, and which it causes. Repairs are ranked
//! and previewed by this, and the workbench reports it after an edit.

use crate::check::{Analysis, Control, Finding};
use crate::model::{Edit, Level};
use crate::sat::SolveResult;

/// The findings that go and come with an edit, each with just the types in which it does.
///
/// If a fault is found both before and after, it does not count for a type that has merely gained
/// or lost its vehicles. Kinds of finding that are turned off are left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub mended: Vec<Finding>,
    pub caused: Vec<Finding>,
}

impl Effect {
    pub fn between(before: &Analysis, after: &Analysis) -> Self {
        Self {
            mended: findings_not_in(before, after),
            caused: findings_not_in(after, before),
        }
    }
}

/// An edit that is on offer, with what it would do to the findings.
#[derive(Clone, Debug)]
pub struct Repair {
    pub edit: Edit,
    pub effect: Effect,
}

/// Works out what the edit would do, so that it can be offered like a repair.
pub fn preview(analysis: &Analysis, edit: Edit, control: &Control) -> SolveResult<Repair> {
    let effect = effect_of(analysis, &edit, control)?;
    Ok(Repair { edit, effect })
}

/// Checks the project as it would be after the edit.
pub fn check_after(analysis: &Analysis, edit: &Edit, control: &Control) -> SolveResult<Analysis> {
    let edited = analysis.project().after(edit);
    Analysis::run(&edited, analysis.settings(), Some(analysis), control)
}

/// Checks the project as it would be after the edit, and compares the findings.
pub fn effect_of(analysis: &Analysis, edit: &Edit, control: &Control) -> SolveResult<Effect> {
    let after = check_after(analysis, edit, control)?;
    Ok(Effect::between(analysis, &after))
}

/// Returns the findings of `analysis`, each with the types in which `other` does not have it.
fn findings_not_in(analysis: &Analysis, other: &Analysis) -> Vec<Finding> {
    let mut difference = Vec::new();
    for finding in &analysis.findings {
        let fault = finding.fault;
        let types = match other.finding(fault) {
            Some(same) => &(&finding.types - &same.types) & other.vehicles.live_types(),
            None => finding.types.clone(),
        };
        if !types.is_empty() && analysis.project().level(fault.kind()) != Level::Off {
            difference.push(Finding { fault, types });
        }
    }
    difference
}
