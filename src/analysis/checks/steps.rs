//! `dead-step`, `step-parts` and `step-coverage`: the assembly plan against the parts list.

use super::Examiner;
use crate::analysis::Fault;
use crate::model::{PositionId, StepId, TypeSet};
use crate::sat::{Gate, Verdict};

impl Examiner<'_> {
    pub(super) fn step(&mut self, id: StepId) -> Verdict<()> {
        let step = &self.meaning.project[id];
        let performed = self.meaning.performed(id);
        let unused = self.unused_in(&step.scope, performed)?;
        self.report(Fault::DeadStep(id), unused);
        if !step.materials.is_empty() && step.scope.is_current(self.meaning.date) {
            let sides = self.meaning.step_parts(id);
            let types = self.mismatch(sides, &self.covered(&step.scope))?;
            self.report(Fault::StepParts(id), types);
        }
        Ok(())
    }

    pub(super) fn step_coverage(&mut self, position: PositionId) -> Verdict<()> {
        if !self.meaning.project.structure().steps(position).is_empty() {
            let sides = self.meaning.step_coverage(position);
            let types = self.mismatch(sides, self.live)?;
            self.report(Fault::StepCoverage(position), types);
        }
        Ok(())
    }

    fn mismatch(&mut self, [a, b]: [Gate; 2], among: &TypeSet) -> Verdict<TypeSet> {
        let differ = self.meaning.circuit.differ(a, b);
        self.types_with([differ], among)
    }
}
