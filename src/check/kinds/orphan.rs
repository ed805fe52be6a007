//! The finding `orphan`: vehicles meet a material's constraint, but none of them gets a variant of
//! the assembly that the material stands in.
//!
//! The search here also reports `unreachable` materials, which fit their own assembly but not all
//! those above it. Orphans of a parts list come from the search in `unconstructible.rs`.

use super::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::{Claim, Premise};
use crate::check::findings::definition::{
    Blame, CauseHint, Definition, Demand, ExplainBy, RepairStrategy, Search, Symptom,
    UnderNarrowing,
};
use crate::check::run::unit_checker::UnitChecker;
use crate::model::{EntryId, MaterialId, NodeId, PositionId, Project, TypeSet};
use crate::sat::{Gate, SolveResult};

pub struct Orphan(pub MaterialId);

impl Definition for Orphan {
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
        let never = encoder.built_in(self.0, 1);
        let selected = encoder.selected(self.0);
        let premise = match encoder.project.list_of(self.0) {
            Some(list) => Premise::UnselectedInList {
                material: self.0,
                list,
                or_met: selected,
            },
            None => Premise::Met(selected),
        };
        Claim::Impossible {
            never,
            premise,
            affected: Some(encoder.selected_alone(self.0)),
        }
    }

    fn under_narrowing(&self) -> UnderNarrowing {
        UnderNarrowing::ByClaim
    }

    fn explain_by(&self) -> ExplainBy {
        ExplainBy::Rules(Demand::InOwnAssembly(self.0))
    }

    fn cause(&self, project: &Project, _: &dyn Fn(NodeId) -> bool) -> CauseHint {
        // The assembly most likely lacks a variant. For a parts list, it is known only if the list has
        // a single use.
        let node = project[self.0].node;
        let only_use = || match project.lists()[project.list_of(self.0)?].uses[..] {
            [only] => Some(project[only].node),
            _ => None,
        };
        let assembly = project.structure().assembly(node).or_else(only_use);
        CauseHint {
            blame: Blame::Entry,
            entry: assembly.unwrap_or(node).into(),
            symptom: Symptom::VehiclesLeftOut,
            leads_to_others: false,
        }
    }

    fn repairs(&self, _: &Project) -> Vec<RepairStrategy> {
        vec![
            RepairStrategy::BringIntoList(self.0),
            RepairStrategy::BringIntoAssemblies {
                material: self.0,
                levels: 1,
            },
        ]
    }
}

/// A variant that no known vehicle has built in, in some of its types.
struct Unconfirmed {
    material: MaterialId,
    selected: Gate,
    types: TypeSet,
}

fn find(checker: &mut UnitChecker, position: PositionId) -> SolveResult<()> {
    let PositionId::Node(node) = position else {
        return Ok(());
    };
    let project = checker.project();
    if project.materials_of(position).is_empty() || project.structure().assembly(node).is_none() {
        return Ok(());
    }
    let live = checker.live;
    let in_assembly = checker.encoder.assembled(node, 1);
    let in_vehicle = checker.encoder.assembled(node, usize::MAX);

    // The vehicles that are known from earlier questions clear most variants at no cost. A variant
    // that one of them selects without its assemblies needs a closer look in any case.
    let mut doubtful = Vec::new();
    let mut seemingly_fine = Vec::new();
    for material in project.variants_of(position) {
        let selected = checker.encoder.selected(material);
        let covered = checker.covered(&project[material].scope);
        let types = &covered - &checker.known_types([selected, in_vehicle], &covered);
        if types.is_empty() {
            continue;
        }
        let variant = Unconfirmed {
            material,
            selected,
            types,
        };
        if checker
            .known_types([selected, !in_vehicle], live)
            .is_empty()
        {
            seemingly_fine.push(variant);
        } else {
            doubtful.push(variant);
        }
    }

    // One proof that their assemblies are always there spares finding a vehicle for each of the
    // other variants in each type.
    for assembly in project.structure().assemblies(node) {
        let is_there = checker.encoder.any_variant(PositionId::Node(assembly));
        let rest = &mut seemingly_fine;
        doubtful.extend(checker.take_possible(rest, |variant| variant.selected, !is_there)?);
    }

    for Unconfirmed {
        material,
        selected,
        types,
    } in doubtful
    {
        let never_built_in = &types - &checker.types_with([selected, in_vehicle], &types)?;
        let selected_in_vain = checker.types_with([selected], &never_built_in)?;
        let unreachable = checker.types_with([selected, in_assembly], &selected_in_vain)?;
        // It may already be an orphan of its parts list in other types, and is still one finding.
        checker.report_or_extend(Fault::Orphan(material), &selected_in_vain - &unreachable);
        checker.report(Fault::Unreachable(material), unreachable);
    }
    Ok(())
}
