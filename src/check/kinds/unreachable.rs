//! The finding `unreachable`: a material fits its own assembly, but no vehicle gets it together with
//! all the assemblies above. It is found by the search in `orphan.rs`.

use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::{Claim, Premise};
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::model::{EntryId, MaterialId, NodeId, Project};

pub struct Unreachable(pub MaterialId);

impl Definition for Unreachable {
    fn search() -> Search {
        Search::WithAnotherKind
    }

    fn subject(&self) -> EntryId {
        self.0.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        Vec::new()
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        Claim::Impossible {
            never: encoder.built_in(self.0, usize::MAX),
            premise: Premise::Met(encoder.built_in(self.0, 1)),
            affected: Some(encoder.selected(self.0)),
        }
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Rules(Demand::InAllAssemblies(self.0))
    }

    fn cause(&self, project: &Project, has_gap: &dyn Fn(NodeId) -> bool) -> CauseHint {
        // Its own assembly fits, so the slip is higher up, and most likely where there is a gap.
        let node = project[self.0].node;
        let higher = || project.structure().assemblies(node).skip(1);
        let assembly = higher().find(|&id| has_gap(id)).or(higher().next());
        CauseHint {
            blame: Blame::Entry,
            entry: assembly.unwrap_or(node).into(),
            symptom: Symptom::VehiclesLeftOut,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::BringIntoAssemblies {
            material: self.0,
            levels: usize::MAX,
        }]
    }
}
