//! The finding `unconstructible`: no valid vehicle selects a material.
//!
//! In a parts list, a material can be unselected because its own constraint is impossible, or because
//! the vehicles that meet it never have the list's assembly. The second is an orphan, which this
//! search reports too.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::{Claim, Premise};
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::findings::finding::Finding;
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, ListId, MaterialId, NodeId, PositionId, Project, TypeSet};
use crate::sat::{Gate, ProverSession, SolveResult};

pub struct Unconstructible(pub MaterialId);

impl Definition for Unconstructible {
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
        let never = encoder.selected(self.0);
        let premise = match encoder.project.list_of(self.0) {
            Some(list) => Premise::UnselectedInList {
                material: self.0,
                list,
                or_met: Gate::FALSE,
            },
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
        ExplainBy::Rules(Demand::Material(self.0))
    }

    fn cause(&self, project: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        CauseHint {
            blame: Blame::Rules,
            entry: project[self.0].node.into(),
            symptom: Symptom::NeverMet,
            leads_to_others: false,
        }
    }

    fn repairs(&self, project: &Project) -> Vec<RepairStrategy> {
        RepairStrategy::remove_or_allow(self.subject(), project)
    }
}

fn find(checker: &mut UnitChecker, position: PositionId) -> SolveResult<()> {
    // The materials of a virtual node are checked at the nodes in which they stand.
    let PositionId::Node(node) = position else {
        return Ok(());
    };
    let project = checker.project();
    for &id in project.structure().materials(node) {
        let selected = checker.encoder.selected(id);
        let unselected = checker.unused_in(&project[id].scope, selected)?;
        let Some(list) = project.lists().owner(node) else {
            checker.report(Fault::Unconstructible(id), unselected);
            continue;
        };
        let found = unselected_in_list(
            &mut checker.encoder,
            &mut checker.session,
            id,
            list,
            &unselected,
            checker.live,
        )?;
        if let Some(Finding { fault, types }) = found {
            checker.report(fault, types);
        }
    }
    Ok(())
}

/// Judges a material of `list` that no vehicle of the `unselected` types selects. It is an orphan,
/// unconstructible, or no fault at all. `live` must hold all types that have vehicles.
///
/// Only the types count in which some vehicle has the list's assembly, so that an assembly that has
/// run out does not turn all its parts into findings.
pub fn unselected_in_list(
    encoder: &mut BomEncoder,
    session: &mut ProverSession,
    id: MaterialId,
    list: ListId,
    unselected: &TypeSet,
    live: &TypeSet,
) -> SolveResult<Option<Finding>> {
    if unselected.is_empty() {
        return Ok(None);
    }
    let has_assembly = encoder.has_assembly(list);
    let with_assembly = session.types_with(&mut encoder.circuit, has_assembly, live)?;
    if with_assembly.is_empty() {
        return Ok(None);
    }
    let types = match &encoder.project[id].scope.types {
        // A material for all types is in order if any type selects it.
        None if !(&with_assembly - unselected).is_empty() => return Ok(None),
        // The material is only for types that never have the assembly.
        Some(listed) if !listed.iter().any(|&id| with_assembly.contains(id)) => unselected.clone(),
        _ => unselected & &with_assembly,
    };
    let own_constraint = encoder.selected_alone(id);
    let fault = match session.find(&mut encoder.circuit, own_constraint, &types)? {
        Some(_) => Fault::Orphan(id),
        None => Fault::Unconstructible(id),
    };
    Ok((!types.is_empty()).then_some(Finding { fault, types }))
}
