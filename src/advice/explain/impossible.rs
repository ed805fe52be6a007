//! Explains why no vehicle of a type meets something, such as the constraint of an unconstructible
//! material.

use rustc_hash::FxHashMap;

use super::blamed_names::blamed_names;
use super::chain::{Link, LinkSource, chain};
use super::mismatches::{Mismatches, mismatches};
use super::rules::{contradiction, contradicts_itself, rules_behind, with_gates};
use super::table_rows::{TableRows, table_rows};
use crate::check::{
    BomEncoder, Demand, ExplainBy, Fault, Finding, Literal, Reasoner, Settings, ValidVehicles,
    ValidityRule, type_options, unfounded,
};
use crate::model::{EntryId, MaterialId, PositionId, Project, RuleId, TypeId, TypeSet};
use crate::sat::{EngineKind, Gate, Inputs, SolveResult, Stop};

/// The reasons why no vehicle of one type meets something.
#[derive(Clone, Debug)]
pub struct Impossibility {
    /// The rules behind it. With the type's own options they suffice, and none can be left out.
    pub validity_rules: Vec<ValidityRule>,
    /// Those of the finding's types in which the same rules suffice.
    pub types: TypeSet,
    /// The type's own options that take part, each had or lacked.
    pub type_options: Vec<Literal>,
    /// The steps from what is asked for to the contradiction. It is empty if the proof has to try
    /// cases, and so cannot be told as one chain.
    pub chain: Vec<Link>,
    /// For each entry whose formula takes part: for each name in that formula, from left to right,
    /// whether it does.
    pub blamed: FxHashMap<EntryId, Vec<bool>>,
    /// The rows that matter in the rules that are tables.
    pub table_rows: Vec<(RuleId, TableRows)>,
    /// For a material that its assembly or its parts list never takes: why each variant there fails
    /// it.
    pub mismatches: Option<Mismatches>,
}

/// Explains a finding whose claim is an impossibility, in one of its types.
pub fn explain_impossibility(
    vehicles: &ValidVehicles,
    finding: &Finding,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Impossibility> {
    let (project, fault) = (&vehicles.project, finding.fault);
    let ExplainBy::Rules(demand) = fault.explain_by() else {
        return Err(unfounded());
    };
    let validity_rules = rules_behind(vehicles, fault, id, stop)?;
    let types = types_with_same_reason(vehicles, finding, id, &validity_rules, stop)?;

    let settled_by_type = literals_of_type(project, id);
    if contradicts_itself(project, id) {
        let mut had_and_lacked = settled_by_type.clone();
        had_and_lacked.retain(|&(atom, has)| settled_by_type.contains(&(atom, !has)));
        return Ok(Impossibility {
            validity_rules,
            types,
            type_options: had_and_lacked,
            chain: Vec::new(),
            blamed: FxHashMap::default(),
            table_rows: Vec::new(),
            mismatches: None,
        });
    }

    // First, which of the type's own options the contradiction needs.
    let mut reasoner = reasoner_with_open_options(vehicles, id, stop);
    let everything = contradiction(&mut reasoner, &validity_rules, fault);
    let everything = reasoner.circuit().all(everything);
    let type_options = reasoner
        .ruling_out(everything, &settled_by_type)?
        .unwrap_or_default();
    let facts = reasoner.all_of(&type_options);

    // For a material that its assembly or its parts list never takes, why each variant fails it.
    let mismatches = match material_never_taken(project, demand) {
        Some(material) => {
            let all_facts = reasoner.all_of(&settled_by_type);
            reasoner.given(all_facts, |reasoner| {
                mismatches(reasoner, material, id, &validity_rules)
            })?
        }
        None => None,
    };

    // Then, which parts of each formula it needs.
    let mut suspects = vec![fault.subject()];
    suspects.extend(validity_rules.iter().flat_map(ValidityRule::entries));
    if let Some(mismatches) = &mismatches {
        suspects.extend(mismatches.variants.iter().map(|&(id, _)| EntryId::from(id)));
    }
    let blamed = reasoner.given(facts, |reasoner| {
        blamed_names(reasoner, fault, &validity_rules, &suspects)
    })?;

    // The formulas now read as just those parts, which keeps the chain of reasons to the point.
    let rules = with_gates(&mut reasoner, &validity_rules);
    let given = reasoner
        .circuit()
        .all(rules.iter().map(|&(_, gate)| gate).chain([facts]));
    let demands = split_demand(&mut reasoner.encoder, fault, demand);
    let mut sources = reasoner.fewest(given, demands)?.unwrap_or_default();
    sources.extend(
        rules
            .into_iter()
            .map(|(rule, gate)| (LinkSource::ValidityRule(rule), gate)),
    );
    let chain = chain(&mut reasoner, &sources, &type_options)?;
    let table_rows = table_rows(&mut reasoner, &sources, facts, &chain)?;

    Ok(Impossibility {
        validity_rules,
        types,
        type_options,
        chain,
        blamed,
        table_rows,
        mismatches,
    })
}

/// Returns the type `id`, and those other types of the finding in which the same rules suffice.
fn types_with_same_reason(
    vehicles: &ValidVehicles,
    finding: &Finding,
    id: TypeId,
    rules: &[ValidityRule],
    stop: &Stop,
) -> SolveResult<TypeSet> {
    let mut types = TypeSet::only(id);
    for other in finding.types.iter().filter(|&other| other != id) {
        let mut reasoner = Reasoner::for_type_without_rules(vehicles, other, stop);
        let gates = contradiction(&mut reasoner, rules, finding.fault);
        if !reasoner.possible(&gates)? {
            types.insert(other);
        }
    }
    Ok(types)
}

/// Lists the options that the type settles by itself. Those that it has come first, since they make
/// the better reason.
fn literals_of_type(project: &Project, id: TypeId) -> Vec<Literal> {
    let options = type_options(project, &project.tdos(), id).into_iter();
    let mut literals: Vec<_> = options.map(|(option, has)| (option.atom(), has)).collect();
    literals.sort_by_key(|&(_, has)| !has);
    literals
}

/// Makes a reasoner that knows the type but neither its options nor any rule. The options are not
/// read as constants here, so that the explanation can name them.
fn reasoner_with_open_options<'a>(
    vehicles: &'a ValidVehicles,
    id: TypeId,
    stop: &'a Stop,
) -> Reasoner<'a> {
    let mut inputs = Inputs::of(&vehicles.project);
    for &other in vehicles.project.product_types() {
        inputs.fix(inputs.of_type(other).with_value(other == id));
    }
    let settings = Settings {
        engine: EngineKind::Batsat,
        ..vehicles.settings
    };
    Reasoner::without_rules(&vehicles.project, settings, inputs, stop)
}

/// Returns the material if the demand may fail for lack of a variant above it that takes it.
fn material_never_taken(project: &Project, demand: Demand) -> Option<MaterialId> {
    match demand {
        Demand::InOwnAssembly(id) => Some(id),
        Demand::Material(id) => project.list_of(id).and(Some(id)),
        Demand::AnyVehicle | Demand::Subject | Demand::InAllAssemblies(_) | Demand::ListInUse => {
            None
        }
    }
}

/// Splits what no vehicle meets into one gate for each entry that asks for something.
fn split_demand(encoder: &mut BomEncoder, fault: Fault, demand: Demand) -> Vec<(LinkSource, Gate)> {
    // Having the assembly of the parts list is a demand of its own, so the others leave it out.
    let list = if demand == Demand::ListInUse {
        None
    } else {
        encoder.project.list_of(fault.subject())
    };
    let has_assembly = encoder.take_list_for_granted(list);
    let mut demands = match demand {
        Demand::InOwnAssembly(id) => material_demands(encoder, id, 1),
        Demand::InAllAssemblies(id) => material_demands(encoder, id, usize::MAX),
        Demand::AnyVehicle | Demand::Subject | Demand::Material(_) | Demand::ListInUse => {
            let whole = fault.claim(encoder).impossible_gate();
            vec![(LinkSource::Entry(fault.subject()), whole)]
        }
    };
    encoder.take_list_for_granted(None);
    if let Some(list) = list {
        demands.push((LinkSource::List(list), has_assembly));
    }
    demands
}

/// Returns the demands to select the material, and a variant in each of the nearest `levels`
/// assemblies above it.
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
