//! The finding `dead-option`: no valid vehicle of any type has an option.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::findings::finding::Finding;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::rules::validity_rule::has;
use crate::formula::Formula;
use crate::model::{EntryId, NodeId, OptionId, Project};

pub struct DeadOption(pub OptionId);

impl Definition for DeadOption {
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
        Claim::never(has(self.0, &encoder.circuit))
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Rules(Demand::Subject)
    }

    fn cause(&self, _: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::RulesAsRoot,
            entry: self.subject(),
            symptom: Symptom::NeverMet,
            leads_to_others: true,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![
            RepairStrategy::Remove(self.subject()),
            RepairStrategy::RelaxRules(Some(Formula::Atom(self.0.atom()))),
        ]
    }
}

/// Asks nothing, since the dead options were found when the rules were prepared.
fn find(vehicles: &ValidVehicles) -> Vec<Finding> {
    let live = vehicles.live_types();
    // Without any vehicle all options are dead, and the void types say that better.
    if live.is_empty() {
        return Vec::new();
    }
    let options = vehicles.project.options.ids().iter().copied();
    options
        .filter(|&id| vehicles.is_dead(id))
        .map(|id| Finding {
            fault: Fault::DeadOption(id),
            types: live.clone(),
        })
        .collect()
}
