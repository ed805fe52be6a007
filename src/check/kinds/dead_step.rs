//! The finding `dead-step`: no valid vehicle goes through a manufacturing step.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, NodeId, Project, StepId};
use crate::sat::SolveResult;

pub struct DeadStep(pub StepId);

impl Definition for DeadStep {
    fn search() -> Search {
        Search::EachStep(find)
    }

    fn subject(&self) -> EntryId {
        self.0.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        Vec::new()
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        Claim::never(encoder.performed(self.0))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Rules(Demand::Subject)
    }

    fn cause(&self, project: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Rules,
            entry: project[self.0].node.map_or(self.subject(), EntryId::from),
            symptom: Symptom::NeverMet,
            leads_to_others: false,
        }
    }

    fn repairs(&self, project: &Project) -> Vec<RepairStrategy> {
        RepairStrategy::remove_or_allow(self.subject(), project)
    }
}

fn find(checker: &mut UnitChecker, id: StepId) -> SolveResult<()> {
    let performed = checker.encoder.performed(id);
    let types = checker.unused_in(&checker.project()[id].scope, performed)?;
    checker.report(Fault::DeadStep(id), types);
    Ok(())
}
