//! The test oracle: it works out a project's findings by looking at every vehicle, straight from
//! docs/findings.md. Tests compare the real check with it on small random projects.
//!
//! It must stay independent of the code that it tests. So it uses no solver, and nothing of `check`
//! but the types of its result. Start with [`findings`]. What one vehicle selects and shows is
//! defined by [`World`].

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

use crate::check::{Fault, Finding};
use crate::model::{LimitId, MaterialId, PositionId, Project, Scope, TypeId, TypeSet};

pub use super::world::{Options, World};

/// Returns all findings of the project on the date, sorted by fault.
pub fn findings(project: &Project, date: Date) -> Vec<Finding> {
    let mut found: BTreeMap<Fault, TypeSet> = BTreeMap::new();
    let mut live = TypeSet::default();
    for &product_type in project.product_types() {
        let world = World {
            project,
            product_type,
            date,
        };
        let faults = match world.vehicles().as_slice() {
            [] => vec![Fault::VoidType(product_type)],
            vehicles => {
                live.insert(product_type);
                faults_of_type(world, vehicles)
            }
        };
        for fault in faults {
            found.entry(fault).or_default().insert(product_type);
        }
    }
    // It is normal for an entry to be unused in some types, unless it names the types that it is
    // for.
    found.retain(|fault, types| match *fault {
        Fault::Unconstructible(id) => project[id].scope.types.is_some() || *types == live,
        Fault::DeadStep(id) => project[id].scope.types.is_some() || *types == live,
        Fault::DeadOption(_) | Fault::DeadNode(_) => *types == live,
        _ => true,
    });
    apply_list_exceptions(project, date, &live, &mut found);
    let mut findings = Vec::new();
    for (mut fault, types) in found {
        if let Fault::LimitUndefined(id, lacking) = &mut fault {
            *lacking = variant_lacking_a_property(project, date, *id);
        }
        findings.push(Finding { fault, types });
    }
    findings
}

/// Returns the faults that hold in one type, given all its valid vehicles.
fn faults_of_type(world: World, vehicles: &[Options]) -> Vec<Fault> {
    let project = world.project;
    let has_witness = |fault| {
        vehicles
            .iter()
            .any(|vehicle| world.witnesses(vehicle, fault))
    };
    // Some faults hold if a vehicle shows them, and others if no vehicle disproves them.
    let if_shown = |fault| has_witness(fault).then_some(fault);
    let if_never = |fault| (!has_witness(fault)).then_some(fault);
    let applies = |scope: &Scope| world.covers(scope) && world.is_current(scope);

    let mut faults = Vec::new();
    for &id in project.options.ids() {
        faults.extend(if_never(Fault::DeadOption(id)));
    }
    for &id in project.limits.ids() {
        faults.extend(if_shown(Fault::Limit(id)));
        faults.extend(if_shown(Fault::LimitUndefined(id, None)));
    }
    let nodes = project.nodes.ids().iter().copied();
    let virtual_nodes = project.virtual_nodes.ids().iter().copied();
    for position in nodes
        .map(PositionId::Node)
        .chain(virtual_nodes.map(PositionId::Virtual))
    {
        faults.extend(if_shown(Fault::Gap(position)));
        faults.extend(if_never(Fault::DeadNode(position)));
        faults.extend(if_shown(Fault::StepCoverage(position)));
        if project.is_exclusive(position) {
            let materials = world.materials(position);
            for &a in &materials {
                for &b in &materials {
                    if a < b && world.part(a) != world.part(b) {
                        faults.extend(if_shown(Fault::Overlap(position, [a, b])));
                    }
                }
            }
        }
    }
    for (id, material) in project.materials.iter() {
        if !has_witness(Fault::Unconstructible(id)) {
            if applies(&material.scope) {
                faults.push(Fault::Unconstructible(id));
            }
        } else if !material.placeholder {
            faults.extend(if_never(Fault::Orphan(id)).or(if_never(Fault::Unreachable(id))));
            faults.extend(ambiguities(world, vehicles, id));
        }
    }
    for (id, step) in project.steps.iter() {
        if applies(&step.scope) {
            faults.extend(if_never(Fault::DeadStep(id)));
            if !step.materials.is_empty() {
                faults.extend(if_shown(Fault::StepParts(id)));
            }
        }
    }
    faults
}

/// Returns a fault for each exclusive child node at which the vehicles with this variant do not all
/// have one and the same part.
fn ambiguities(world: World, vehicles: &[Options], variant: MaterialId) -> Vec<Fault> {
    let project = world.project;
    let mut faults = Vec::new();
    for (child, node) in project.nodes.iter() {
        let is_child = world.assemblies(child).first() == Some(&project[variant].node)
            && !world.materials(PositionId::Node(child)).is_empty();
        if !is_child || !node.exclusive {
            continue;
        }
        let contents: BTreeSet<_> = vehicles
            .iter()
            .filter(|vehicle| world.selects(vehicle, variant))
            .map(|vehicle| world.contents(vehicle, child))
            .collect();
        if contents.len() > 1 || contents.iter().any(|parts| parts.len() != 1) {
            faults.push(Fault::Ambiguous { variant, child });
        }
    }
    faults
}

/// Changes the findings where docs/findings.md makes an exception for parts lists.
fn apply_list_exceptions(
    project: &Project,
    date: Date,
    live: &TypeSet,
    found: &mut BTreeMap<Fault, TypeSet>,
) {
    let types_with = |holds: &dyn Fn(World, &Options) -> bool| -> TypeSet {
        let has_one = |&product_type: &TypeId| {
            let world = World {
                project,
                product_type,
                date,
            };
            world.vehicles().iter().any(|vehicle| holds(world, vehicle))
        };
        live.iter().filter(has_one).collect()
    };
    let any_world = World {
        project,
        product_type: project.product_types()[0],
        date,
    };
    let mut seen_lists = BTreeSet::new();
    for &node in project.nodes.ids() {
        let Some(part) = any_world.list_of(node) else {
            continue;
        };
        let is_used = project
            .materials
            .ids()
            .iter()
            .any(|&id| any_world.part(id) == Some(part));
        // A list that no material uses is reported once, at its first top node.
        if project[node].parent.is_none() && seen_lists.insert(part) && !is_used && !live.is_empty()
        {
            found.insert(Fault::UnusedList(node), live.clone());
        }

        // What is in a list is judged only in the types that have the list's assembly.
        let with_list = types_with(&|world, vehicle| world.has_list_of(vehicle, node));
        let position = PositionId::Node(node);
        if found.remove(&Fault::DeadNode(position)).is_some() && !with_list.is_empty() {
            found.insert(Fault::DeadNode(position), with_list.clone());
        }

        for id in any_world.materials(position) {
            found.remove(&Fault::Unconstructible(id));
            let scope = &project[id].scope;
            if with_list.is_empty() || !any_world.is_current(scope) {
                continue;
            }
            let selected = types_with(&|world, vehicle| world.selects(vehicle, id));
            let types = match &scope.types {
                None if selected.is_empty() => with_list.clone(),
                None => continue,
                Some(named) => {
                    let named: TypeSet = named
                        .iter()
                        .copied()
                        .filter(|&id| live.contains(id))
                        .collect();
                    let shared = &named & &with_list;
                    if shared.is_empty() {
                        named
                    } else {
                        &shared - &selected
                    }
                }
            };
            // A material that only its list keeps from being selected is an orphan.
            let but_for_list =
                types_with(&|world, vehicle| world.selects_but_for_its_list(vehicle, id));
            let fault = if (&but_for_list & &types).is_empty() {
                Fault::Unconstructible(id)
            } else {
                Fault::Orphan(id)
            };
            for product_type in types.iter() {
                found.entry(fault).or_default().insert(product_type);
            }
        }
    }
}

/// Returns the variant that the finding of an undefined limit names: the first that lacks a
/// property which the limit reads, and that is selected by a vehicle for which the limit is
/// undefined.
fn variant_lacking_a_property(project: &Project, date: Date, id: LimitId) -> Option<MaterialId> {
    let mut undefined_for = Vec::new();
    for &product_type in project.product_types() {
        let world = World {
            project,
            product_type,
            date,
        };
        for vehicle in world.vehicles() {
            if world.judges(&vehicle, id) == Some(None) {
                undefined_for.push((world, vehicle));
            }
        }
    }
    let mut variants = project[id].values().flat_map(|(node, property)| {
        project
            .variants_of(PositionId::Node(node))
            .filter(move |&variant| project[variant].property(property).is_none())
    });
    variants.find(|&variant| {
        undefined_for
            .iter()
            .any(|(world, vehicle)| world.selects(vehicle, variant))
    })
}
