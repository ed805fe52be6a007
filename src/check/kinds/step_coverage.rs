//! The finding `step-coverage`: some vehicle needs a position and goes through none of its
//! manufacturing steps, or goes through one without needing the position.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    AtIssue, Blame, CauseHint, Definition, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, NodeId, PositionId, Project};
use crate::sat::{Gate, SolveResult};

pub struct StepCoverage(pub PositionId);

impl Definition for StepCoverage {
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
        Claim::Shown(mismatch(encoder, self.0))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Example(AtIssue::MaterialsAndStepsAt(self.0))
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Entry,
            entry: self.subject(),
            symptom: Symptom::StepsDoNotMatch,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::CoverWithSteps(self.0)]
    }
}

fn find(checker: &mut UnitChecker, position: PositionId) -> SolveResult<()> {
    if checker.project().structure().steps(position).is_empty() {
        return Ok(());
    }
    // A step stands in no parts list, so vehicles without the list's assembly count too.
    checker.look_within(None);
    let mismatch = mismatch(&mut checker.encoder, position);
    let types = checker.types_with([mismatch], checker.live)?;
    checker.report(Fault::StepCoverage(position), types);
    Ok(())
}

fn mismatch(encoder: &mut BomEncoder, position: PositionId) -> Gate {
    let steps = encoder.step_coverage(position);
    encoder.circuit.differ(steps.needed, steps.performed)
}
