//! `dead-step`, `step-parts` and `step-coverage`: the assembly plan against the parts list.

use crate::check::findings::finding::Fault;
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{PositionId, StepId, TypeSet};
use crate::sat::{Gate, SolveResult};

impl UnitChecker<'_> {
    pub fn step(&mut self, id: StepId) -> SolveResult<()> {
        let step = &self.encoder.project[id];
        let performed = self.encoder.performed(id);
        let unused = self.unused_in(&step.scope, performed)?;
        self.report(Fault::DeadStep(id), unused);
        if !step.materials.is_empty() && step.scope.is_current(self.encoder.date) {
            let sides = self.encoder.step_parts(id);
            let types = self.mismatch(sides, &self.covered(&step.scope))?;
            self.report(Fault::StepParts(id), types);
        }
        Ok(())
    }

    pub fn step_coverage(&mut self, position: PositionId) -> SolveResult<()> {
        if !self.encoder.project.structure().steps(position).is_empty() {
            let sides = self.encoder.step_coverage(position);
            let types = self.mismatch(sides, self.live)?;
            self.report(Fault::StepCoverage(position), types);
        }
        Ok(())
    }

    fn mismatch(&mut self, [a, b]: [Gate; 2], among: &TypeSet) -> SolveResult<TypeSet> {
        let differ = self.encoder.circuit.differ(a, b);
        self.types_with([differ], among)
    }
}
