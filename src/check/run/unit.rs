//! The units into which a check divides a project: positions, manufacturing steps and limits.
//!
//! Units are checked on several threads, and after an edit only those that it may have touched are
//! checked again.

use crate::model::{LimitId, MaterialId, PositionId, Project, StepId};

/// The smallest piece of a project that is checked, and checked again, on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Position(PositionId),
    Step(StepId),
    Limit(LimitId),
}

impl Unit {
    /// Lists all units. Limits can take long, so they come first. A step follows its position, with
    /// which it shares formulas.
    pub fn all(project: &Project) -> Vec<Self> {
        let mut units: Vec<_> = project
            .limits
            .ids()
            .iter()
            .map(|&id| Self::Limit(id))
            .collect();
        for position in project.positions() {
            units.push(Self::Position(position));
            let steps = project.structure().steps(position);
            units.extend(steps.iter().map(|&id| Self::Step(id)));
        }
        let without_position = project.steps.iter().filter(|(_, step)| step.node.is_none());
        units.extend(without_position.map(|(id, _)| Self::Step(id)));
        units
    }

    /// Returns the materials at the position, or those that the step mounts.
    pub fn materials(self, project: &Project) -> &[MaterialId] {
        match self {
            Self::Position(id) => project.materials_of(id),
            Self::Step(id) => &project[id].materials,
            Self::Limit(_) => &[],
        }
    }
}
