//! The finding `unused-list`: no variant has the part number of a parts list, so no vehicle gets
//! anything from it. A list is no entry, so its first node stands for it.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::{Claim, Premise};
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::findings::finding::Finding;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::model::{EntryId, NodeId, Project};
use crate::sat::Gate;

pub struct UnusedList(pub NodeId);

impl Definition for UnusedList {
    fn search() -> Search {
        Search::WholeProject(find)
    }

    fn subject(&self) -> EntryId {
        self.0.into()
    }

    fn other_entries(&self, _: &Project) -> Vec<EntryId> {
        Vec::new()
    }

    fn claim(&self, encoder: &mut BomEncoder) -> Claim {
        let never = match encoder.project.list_of(self.0) {
            Some(list) => encoder.has_assembly(list),
            None => Gate::TRUE,
        };
        Claim::Impossible {
            never,
            premise: Premise::Met(Gate::TRUE),
            affected: None,
        }
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Rules(Demand::ListInUse)
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Rules,
            entry: self.subject(),
            symptom: Symptom::ListNotUsed,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![RepairStrategy::UseOrRemoveList(self.0)]
    }
}

fn find(vehicles: &ValidVehicles) -> Vec<Finding> {
    let live = vehicles.live_types();
    if live.is_empty() {
        return Vec::new();
    }
    let lists = vehicles.project.lists();
    lists
        .top_down()
        .iter()
        .map(|&id| &lists[id])
        .filter(|list| list.uses.is_empty())
        .map(|list| Finding {
            fault: Fault::UnusedList(list.tops[0]),
            types: live.clone(),
        })
        .collect()
}
