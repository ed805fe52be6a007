//! `gap` and `dead-node`: a position against its completeness constraint.

use crate::check::findings::finding::Fault;
use crate::check::run::unit_checker::UnitChecker;
use crate::model::PositionId;
use crate::sat::SolveResult;

impl UnitChecker<'_> {
    pub fn completeness(&mut self, position: PositionId) -> SolveResult<()> {
        let Some(needed) = self.encoder.complete_when(position) else {
            return Ok(());
        };
        if !self.exists([needed], self.live)? {
            // In a parts list, only the types count in which some vehicle has the assembly.
            let types = self.types_with([], self.live)?;
            self.report(Fault::DeadNode(position), types);
        }
        let gap = self.encoder.gap(position);
        let types = self.types_with([gap], self.live)?;
        self.report(Fault::Gap(position), types);
        Ok(())
    }
}
