//! Why no vehicle meets something.

use rustc_hash::FxHashMap;

use super::blamed_names::blamed_names;
use super::chain::{Link, LinkSource, chain};
use super::mismatches::{Mismatches, mismatches};
use super::rules::{contradicts_itself, rules_behind};
use crate::check::{
    BomEncoder, Fault, Finding, Literal, Reasoner, ValidVehicles, ValidityRule, type_options,
};
use crate::model::{EntryId, MaterialId, PositionId, TypeId, TypeSet};
use crate::sat::{Gate, SolveResult, Stop};

#[derive(Clone, Debug)]
pub struct Impossibility {
    /// With the type's own options they suffice, and none can be spared.
    pub validity_rules: Vec<ValidityRule>,
    /// The finding's types in which these same laws suffice.
    pub types: TypeSet,
    /// What the type itself contributes.
    pub type_options: Vec<Literal>,
    /// From what is asked for to the contradiction. Empty if it takes cases instead of steps.
    pub chain: Vec<Link>,
    /// For each entry whose formula takes part, which of its names do, from left to right.
    pub blamed: FxHashMap<EntryId, Vec<bool>>,
    /// For a material that its assembly or its parts list never takes, why each variant fails it.
    pub mismatches: Option<Mismatches>,
}

pub fn explain_impossibility(
    vehicles: &ValidVehicles,
    finding: &Finding,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Impossibility> {
    let (project, fault) = (&vehicles.project, finding.fault);
    let validity_rules = rules_behind(vehicles, fault, id, stop)?;
    let mut types = TypeSet::only(id);
    for other in finding
        .types
        .iter()
        .filter(|&other| other != id && !matches!(fault, Fault::VoidType(_)))
    {
        let mut reasoner = Reasoner::for_type_without_rules(vehicles, other, stop);
        let mut gates: Vec<_> = validity_rules
            .iter()
            .map(|validity_rule| reasoner.encoder.validity_rule(validity_rule))
            .collect();
        gates.push(reasoner.encoder.impossibility(fault));
        if !reasoner.possible(&gates)? {
            types.insert(other);
        }
    }
    let own = type_options(project, &project.tdos(), id)
        .into_iter()
        .map(|(option, has)| (option.atom(), has));
    let mut own: Vec<Literal> = own.collect();
    own.sort_by_key(|&(_, has)| !has);
    if contradicts_itself(project, id) {
        let both = own
            .iter()
            .copied()
            .filter(|&(atom, has)| own.contains(&(atom, !has)))
            .collect();
        let (chain, blamed, mismatches) = Default::default();
        return Ok(Impossibility {
            validity_rules,
            types,
            type_options: both,
            chain,
            blamed,
            mismatches,
        });
    }

    // Here the type's options are not read as constants, so that the story can name them.
    let mut inputs = crate::sat::Inputs::of(project);
    for &other in project.product_types() {
        inputs.fix(inputs.of_type(other).with_value(other == id));
    }
    let settings = crate::check::Settings {
        engine: Default::default(),
        ..vehicles.settings
    };
    let mut reasoner = Reasoner::without_rules(project, settings, inputs, stop);
    let mut everything: Vec<_> = validity_rules
        .iter()
        .map(|validity_rule| reasoner.encoder.validity_rule(validity_rule))
        .collect();
    everything.push(reasoner.encoder.impossibility(fault));
    let everything = reasoner.circuit().all(everything);
    let type_options = reasoner.ruling_out(everything, &own)?.unwrap_or_default();
    let facts = reasoner.all_of(&type_options);

    let mismatches = match fault {
        Fault::Orphan(material) | Fault::Unconstructible(material)
            if matches!(fault, Fault::Orphan(_)) || project.list_of(material).is_some() =>
        {
            let all_facts = reasoner.all_of(&own);
            reasoner.given(all_facts, |reasoner| {
                mismatches(reasoner, material, id, &validity_rules)
            })?
        }
        _ => None,
    };
    let mut suspects = vec![fault.subject()];
    suspects.extend(validity_rules.iter().flat_map(ValidityRule::entries));
    suspects.extend(
        mismatches
            .iter()
            .flat_map(|all| &all.variants)
            .map(|&(id, _)| EntryId::from(id)),
    );
    let blamed = reasoner.given(facts, |reasoner| {
        blamed_names(reasoner, fault, &validity_rules, &suspects)
    })?;

    // The formulas now read as just their guilty parts, which keeps the chain to the point.
    let rules: Vec<_> = validity_rules
        .iter()
        .map(|validity_rule| {
            (
                LinkSource::ValidityRule(validity_rule.clone()),
                reasoner.encoder.validity_rule(validity_rule),
            )
        })
        .collect();
    let given = reasoner
        .circuit()
        .all(rules.iter().map(|&(_, gate)| gate).chain([facts]));
    let demands = demands(&mut reasoner, fault);
    let sources = [reasoner.fewest(given, demands)?.unwrap_or_default(), rules].concat();
    let chain = chain(&mut reasoner, &sources, &type_options)?;
    Ok(Impossibility {
        validity_rules,
        types,
        type_options,
        chain,
        blamed,
        mismatches,
    })
}

/// What the fault says cannot be met together, entry by entry.
fn demands(reasoner: &mut Reasoner, fault: Fault) -> Vec<(LinkSource, Gate)> {
    let encoder = &mut reasoner.encoder;
    let list = encoder
        .project
        .list_of(fault.subject())
        .filter(|_| !matches!(fault, Fault::UnusedList(_)));
    // The list is a demand of its own, so the others leave it out.
    let has_assembly = encoder.grant(list);
    let mut demands = match fault {
        Fault::Orphan(id) => material_demands(encoder, id, 1),
        Fault::Unreachable(id) => material_demands(encoder, id, usize::MAX),
        _ => vec![(
            LinkSource::Entry(fault.subject()),
            encoder.impossibility(fault),
        )],
    };
    encoder.grant(None);
    demands.extend(list.map(|list| (LinkSource::List(list), has_assembly)));
    demands
}

fn material_demands(
    encoder: &mut BomEncoder,
    id: MaterialId,
    levels: usize,
) -> Vec<(LinkSource, Gate)> {
    let mut demands = vec![(LinkSource::Entry(id.into()), encoder.selected(id))];
    for assembly in encoder
        .project
        .structure()
        .assemblies(encoder.project[id].node)
        .take(levels)
    {
        demands.push((
            LinkSource::Assembly(assembly),
            encoder.any_variant(PositionId::Node(assembly)),
        ));
    }
    demands
}
