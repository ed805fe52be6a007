//! The finding `void-type`: the rules leave no vehicle of a product type.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::findings::finding::Finding;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::model::{EntryId, NodeId, Project, TypeId, TypeSet};
use crate::sat::Gate;

pub struct VoidType(pub TypeId);

impl Definition for VoidType {
    fn search() -> Search {
        Search::WholeProject(find)
    }

    fn subject(&self) -> EntryId {
        self.0.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        Vec::new()
    }

    fn claim(&self, _: &mut BomEncoder) -> Claim {
        Claim::never(Gate::TRUE)
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::Always
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Rules(Demand::AnyVehicle)
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Rules,
            entry: self.subject(),
            symptom: Symptom::NeverMet,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![
            RepairStrategy::Remove(self.subject()),
            RepairStrategy::RelaxRules(None),
        ]
    }
}

/// Asks nothing, since the void types were found when the rules were prepared.
fn find(vehicles: &ValidVehicles) -> Vec<Finding> {
    let types = vehicles.project.product_types().iter().copied();
    types
        .filter(|&id| !vehicles.live_types().contains(id))
        .map(|id| Finding {
            fault: Fault::VoidType(id),
            types: TypeSet::only(id),
        })
        .collect()
}
