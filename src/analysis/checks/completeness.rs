//! `gap` and `dead-node`: a position against its completeness constraint.

use super::Examiner;
use crate::analysis::Fault;
use crate::model::PositionId;
use crate::sat::Verdict;

impl Examiner<'_> {
    pub(super) fn completeness(&mut self, position: PositionId) -> Verdict<()> {
        let Some(needed) = self.meaning.complete_when(position) else {
            return Ok(());
        };
        if !self.exists([needed], self.live)? {
            // In a parts list, only the types count in which some vehicle has the assembly.
            let types = self.types_with([], self.live)?;
            self.report(Fault::DeadNode(position), types);
        }
        let gap = self.meaning.gap(position);
        let types = self.types_with([gap], self.live)?;
        self.report(Fault::Gap(position), types);
        Ok(())
    }
}
