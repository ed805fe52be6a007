//! The finding `step-parts`: some vehicle goes through a manufacturing step without any of the
//! materials that it mounts, or gets one of them without the step.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    AtIssue, Blame, CauseHint, Definition, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, NodeId, Project, StepId};
use crate::sat::{Gate, SolveResult};

pub struct StepParts(pub StepId);

impl Definition for StepParts {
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
        Claim::Shown(mismatch(encoder, self.0))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Example(AtIssue::StepAndItsMaterials(self.0))
    }

    fn cause(&self, project: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Entry,
            entry: project[self.0].node.map_or(self.subject(), EntryId::from),
            symptom: Symptom::StepsDoNotMatch,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::MatchStep(self.0)]
    }
}

fn find(checker: &mut UnitChecker, id: StepId) -> SolveResult<()> {
    let step = &checker.project()[id];
    if !step.materials.is_empty() && step.scope.is_current(checker.encoder.date) {
        let mismatch = mismatch(&mut checker.encoder, id);
        let types = checker.types_with([mismatch], &checker.covered(&step.scope))?;
        checker.report(Fault::StepParts(id), types);
    }
    Ok(())
}

fn mismatch(encoder: &mut BomEncoder, id: StepId) -> Gate {
    let step = encoder.step_parts(id);
    encoder.circuit.differ(step.needed, step.performed)
}
