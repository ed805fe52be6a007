//! What an edit does to the findings.

use crate::check::{Analysis, Control, Finding};
use crate::model::{Edit, Level};
use crate::sat::SolveResult;

/// Each finding has just the types in which it went or came. One that was there before and is there
/// after does not count for a type that has only gained or lost its vehicles.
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

/// Checks the project as it would be after the edit.
pub fn check_after(analysis: &Analysis, edit: &Edit, control: &Control) -> SolveResult<Analysis> {
    Analysis::run(
        &analysis.project().after(edit),
        analysis.settings(),
        Some(analysis),
        control,
    )
}

pub fn effect_of(analysis: &Analysis, edit: &Edit, control: &Control) -> SolveResult<Effect> {
    Ok(Effect::between(
        analysis,
        &check_after(analysis, edit, control)?,
    ))
}

fn findings_not_in(analysis: &Analysis, other: &Analysis) -> Vec<Finding> {
    let rest = analysis.findings.iter().filter_map(|finding| {
        let types = other.finding(finding.fault).map_or_else(
            || finding.types.clone(),
            |same| &(&finding.types - &same.types) & &other.vehicles.rule_base.live,
        );
        (!types.is_empty()).then_some(Finding {
            fault: finding.fault,
            types,
        })
    });
    rest.filter(|finding| analysis.project().level(finding.fault.kind()) != Level::Off)
        .collect()
}
