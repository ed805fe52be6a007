//! The finding `dead-node`: no valid vehicle of any type meets a position's completeness constraint,
//! so no gap could ever be found there.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::{Claim, Premise};
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, NodeId, PositionId, Project};
use crate::sat::{Gate, SolveResult};

pub struct DeadNode(pub PositionId);

impl Definition for DeadNode {
    fn search() -> Search {
        Search::EachPosition(find)
    }

    fn subject(&self) -> EntryId {
        self.0.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        Vec::new()
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        let never = encoder.complete_when(self.0).unwrap_or(Gate::TRUE);
        let premise = match encoder.project.list_of(self.0) {
            Some(list) => Premise::HasAssembly(list),
            None => Premise::None,
        };
        Claim::Impossible {
            never,
            premise,
            affected: None,
        }
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Rules(Demand::Subject)
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Rules,
            entry: self.subject(),
            symptom: Symptom::NeverMet,
            leads_to_others: false,
        }
    }

    fn repairs(&self, project: &Project) -> Vec<RepairStrategy> {
        RepairStrategy::remove_or_allow(self.subject(), project)
    }
}

fn find(checker: &mut UnitChecker, position: PositionId) -> SolveResult<()> {
    if let Some(needed) = checker.encoder.complete_when(position)
        && !checker.exists([needed], checker.live)?
    {
        // In a parts list, only the types count in which some vehicle has the list's assembly.
        let types = checker.types_with([], checker.live)?;
        checker.report(Fault::DeadNode(position), types);
    }
    Ok(())
}
