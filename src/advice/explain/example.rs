//! A vehicle that shows a fault.

use crate::check::{
    Claim, Control, Fault, Figure, Literal, Reasoner, ValidVehicles, Vehicle, breaking_vehicle,
    unfounded,
};
use crate::formula::Formula;
use crate::model::{EntryId, LimitId, ListId, MaterialId, OptionId, PositionId, TypeId};
use crate::sat::{Gate, SolveResult, Stop};

/// An explanation is wanted at once, and its formula is only worth having if it is short.
const PATIENCE: usize = 300;

#[derive(Clone, Debug)]
pub struct Example {
    /// A valid vehicle, in file order.
    pub options: Vec<OptionId>,
    /// The few options that matter: every vehicle of the type that agrees in these shows the same.
    pub deciding_options: Vec<Literal>,
    /// Which vehicles of the type show the same, if a short formula says it.
    pub hit: Option<Formula>,
    /// Set if `hit` speaks only of the vehicles that have the assembly of this parts list.
    pub hit_among: Option<ListId>,
    /// Those of the materials and steps at issue that it gets.
    pub gets: Vec<EntryId>,
    /// For a limit, its numbers.
    pub figures: Vec<Figure>,
}

pub(super) fn examples(
    vehicles: &ValidVehicles,
    fault: Fault,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Vec<Example>> {
    let mut reasoner = Reasoner::for_type(vehicles, id, stop);
    reasoner.max_questions = PATIENCE;
    if let Fault::Limit(limit) | Fault::LimitUndefined(limit, _) = fault {
        return limit_example(vehicles, &mut reasoner, fault, limit, id, stop)
            .map(|example| vec![example]);
    }
    let shown = match reasoner.encoder.claim(fault) {
        Claim::Shown(gate) => vec![gate],
        Claim::Varies {
            selected,
            single,
            outcomes,
        } => {
            let unclear = reasoner.circuit().all([selected, !single]);
            let mut shown = Vec::from_iter(reasoner.possible(&[unclear])?.then_some(unclear));
            let wanted = if shown.is_empty() { 2 } else { 1 };
            for outcome in outcomes {
                if shown.len() < wanted && reasoner.possible(&[selected, outcome])? {
                    shown.push(reasoner.circuit().all([selected, outcome]));
                }
            }
            shown
        }
        Claim::Impossible { .. } => Vec::new(),
    };
    shown
        .into_iter()
        .map(|gate| example(&mut reasoner, fault, gate, id))
        .collect()
}

/// A vehicle that selects an orphan or an unreachable material; `None` for other impossibilities.
pub fn affected_vehicle(
    vehicles: &ValidVehicles,
    fault: Fault,
    id: TypeId,
    control: &Control,
) -> SolveResult<Option<Example>> {
    let mut reasoner = Reasoner::for_type(vehicles, id, &control.stop);
    reasoner.max_questions = PATIENCE;
    reasoner
        .encoder
        .affected_vehicles(fault)
        .map(|gate| example(&mut reasoner, fault, gate, id))
        .transpose()
}

/// With a sum in it, nearly every option matters, and no short formula says which vehicles are hit.
fn limit_example(
    vehicles: &ValidVehicles,
    reasoner: &mut Reasoner,
    fault: Fault,
    limit: LimitId,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Example> {
    let example = if fault == Fault::Limit(limit) && !vehicles.project[limit].sums().is_empty() {
        let options = breaking_vehicle(vehicles, limit, id, stop)?
            .ok_or_else(unfounded)?
            .options;
        let deciding_options = options.iter().map(|option| (option.atom(), true)).collect();
        Example {
            options,
            deciding_options,
            hit: None,
            hit_among: None,
            gets: Vec::new(),
            figures: Vec::new(),
        }
    } else {
        let shown = reasoner
            .encoder
            .affected_vehicles(fault)
            .ok_or_else(unfounded)?;
        example(reasoner, fault, shown, id)?
    };
    let vehicle = Vehicle {
        product_type: id,
        options: example.options.clone(),
    };
    Ok(Example {
        figures: Figure::all(&vehicles.project, limit, &vehicle, vehicles.settings.date),
        ..example
    })
}

fn example(
    reasoner: &mut Reasoner,
    fault: Fault,
    shown: Gate,
    product_type: TypeId,
) -> SolveResult<Example> {
    let project = reasoner.encoder.project;
    if !reasoner.possible(&[shown])? {
        return Err(unfounded());
    }
    let options = reasoner.vehicle().options;

    let materials = |position| {
        project
            .materials_of(position)
            .iter()
            .map(|&id| EntryId::from(id))
    };
    let at_issue: Vec<EntryId> = match fault {
        Fault::Overlap(_, pair) => pair.map(EntryId::from).to_vec(),
        Fault::Ambiguous { child, .. } => materials(PositionId::Node(child)).collect(),
        Fault::StepCoverage(position) => materials(position)
            .chain(
                project
                    .structure()
                    .steps(position)
                    .iter()
                    .map(|&id| id.into()),
            )
            .collect(),
        Fault::StepParts(id) => project[id]
            .materials
            .iter()
            .map(|&id: &MaterialId| id.into())
            .chain([id.into()])
            .collect(),
        _ => Vec::new(),
    };
    let gets = reasoner.selected_among(&at_issue, Some(product_type));

    // The options that matter must decide all that is said about this vehicle.
    let mut said = vec![shown];
    for &id in &at_issue {
        if gets.contains(&id) || gets.iter().all(|other| other.kind() != id.kind()) {
            said.push(
                reasoner
                    .encoder
                    .applies_to(id)
                    .with_value(gets.contains(&id)),
            );
        }
    }
    let said = reasoner.circuit().all(said);
    let atoms = reasoner.encoder.circuit.options_in(&[said]);
    let literals = reasoner.found(&atoms);
    let deciding_options = reasoner.ruling_out(!said, &literals)?.unwrap_or(literals);
    // The steps of a node in a parts list can be at fault for vehicles without its assembly too.
    let hit_among = project
        .list_of(fault.subject())
        .filter(|_| !matches!(fault, Fault::StepCoverage(_) | Fault::Orphan(_)));
    let hit = reasoner.describe_within(hit_among, shown)?;
    Ok(Example {
        options,
        deciding_options,
        hit,
        hit_among,
        gets,
        figures: Vec::new(),
    })
}
