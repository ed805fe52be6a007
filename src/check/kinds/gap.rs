//! The finding `gap`: some vehicle meets a position's completeness constraint, which says that it
//! needs a part there, and gets none of the position's materials.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    AtIssue, Blame, CauseHint, Definition, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, NodeId, PositionId, Project};
use crate::sat::SolveResult;

pub struct Gap(pub PositionId);

impl Definition for Gap {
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
        Claim::Shown(encoder.gap(self.0))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Example(AtIssue::Nothing)
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Entry,
            entry: self.subject(),
            symptom: Symptom::VehiclesLeftOut,
            leads_to_others: true,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::FillGap(self.0)]
    }
}

fn find(checker: &mut UnitChecker, position: PositionId) -> SolveResult<()> {
    if checker.project().complete_when(position).is_some() {
        let gap = checker.encoder.gap(position);
        let types = checker.types_with([gap], checker.live)?;
        checker.report(Fault::Gap(position), types);
    }
    Ok(())
}
