//! The finding `limit`: the numbers of some valid vehicle, such as its weight, break a limit.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, ExplainBy, RepairStrategy, Search, Symptom, UnderNarrowing,
};
use crate::check::limits::breaking::breaking_types;
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, LimitId, NodeId, Project};
use crate::sat::{Gate, SolveResult};

pub struct Limit(pub LimitId);

impl Definition for Limit {
    fn search() -> Search {
        Search::EachLimit(find)
    }

    fn subject(&self) -> EntryId {
        self.0.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        Vec::new()
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        // The search has made these very gates, so making them cannot fail here.
        let judgement = encoder.judgement(self.0);
        Claim::Shown(judgement.map_or(Gate::FALSE, |judgement| judgement.breaks))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByLimit(self.0)
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Figures(self.0)
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Entry,
            entry: self.subject(),
            symptom: Symptom::LimitNotMet,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::ForbidBreaking(self.0)]
    }
}

fn find(checker: &mut UnitChecker, id: LimitId) -> SolveResult<()> {
    let types = breaking_types(checker.vehicles, id, checker.live, checker.stop)?;
    checker.report(Fault::Limit(id), types);
    Ok(())
}
