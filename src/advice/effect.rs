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
            mended: before.findings_not_in(after),
            caused: after.findings_not_in(before),
        }
    }
}

impl Analysis {
    /// Checks the project as it would be after the edit.
    pub fn after(&self, edit: &Edit, control: &Control) -> SolveResult<Self> {
        Self::run(
            &self.project.after(edit),
            self.settings,
            Some(self),
            control,
        )
    }

    pub fn effect_of(&self, edit: &Edit, control: &Control) -> SolveResult<Effect> {
        Ok(Effect::between(self, &self.after(edit, control)?))
    }

    fn findings_not_in(&self, other: &Self) -> Vec<Finding> {
        let rest = self.findings.iter().filter_map(|finding| {
            let types = other.finding(finding.fault).map_or_else(
                || finding.types.clone(),
                |same| &(&finding.types - &same.types) & &other.rule_base.live,
            );
            (!types.is_empty()).then_some(Finding {
                fault: finding.fault,
                types,
            })
        });
        rest.filter(|finding| self.project.level(finding.fault.kind()) != Level::Off)
            .collect()
    }
}
