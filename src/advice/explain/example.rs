//! Finds a vehicle that shows a fault, and says which of its options matter.

use crate::check::{
    AtIssue, Claim, Control, ExplainBy, Fault, Figure, Literal, Reasoner, ValidVehicles, Vehicle,
    breaking_vehicle, unfounded,
};
use crate::formula::Formula;
use crate::model::{EntryId, LimitId, ListId, MaterialId, OptionId, Project, StepId, TypeId};
use crate::sat::{Gate, SolveResult, Stop};

/// The most solver questions for the formula that says which vehicles are hit. An explanation is
/// wanted at once, and that formula is only worth having if it is short.
const MAX_QUESTIONS: usize = 300;

/// A valid vehicle that shows a fault.
#[derive(Clone, Debug)]
pub struct Example {
    /// All options of the vehicle, in file order.
    pub options: Vec<OptionId>,
    /// The few options that matter, each had or lacked: every vehicle of the type that agrees in
    /// these shows the same.
    pub deciding_options: Vec<Literal>,
    /// A formula for all vehicles of the type that show the same, if a short one was found.
    pub hit: Option<Formula>,
    /// Set if `hit` speaks only of the vehicles that have the assembly of this parts list.
    pub hit_among: Option<ListId>,
    /// Those of the materials and steps at issue that the vehicle gets.
    pub gets: Vec<EntryId>,
    /// The vehicle's numbers, if the fault is about a limit.
    pub figures: Vec<Figure>,
}

/// Returns a vehicle of the type that shows the fault. For a fault that vehicles differ, it may take two.
pub(super) fn examples(
    vehicles: &ValidVehicles,
    fault: Fault,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Vec<Example>> {
    let mut reasoner = quick_reasoner(vehicles, id, stop);
    let gates = match fault.claim(&mut reasoner.encoder) {
        Claim::Shown(gate) => vec![gate],
        Claim::Varies {
            selected,
            single,
            outcomes,
        } => differing_vehicles(&mut reasoner, selected, single, outcomes)?,
        Claim::Impossible { .. } => Vec::new(),
    };
    gates
        .into_iter()
        .map(|gate| example(&mut reasoner, fault, gate, id))
        .collect()
}

fn quick_reasoner<'a>(vehicles: &'a ValidVehicles, id: TypeId, stop: &'a Stop) -> Reasoner<'a> {
    let mut reasoner = Reasoner::for_type(vehicles, id, stop);
    reasoner.max_questions = MAX_QUESTIONS;
    reasoner
}

/// Returns one gate for vehicles without a single outcome if there are such, and otherwise two gates
/// for vehicles with different outcomes.
fn differing_vehicles(
    reasoner: &mut Reasoner,
    selected: Gate,
    single: Gate,
    outcomes: Vec<Gate>,
) -> SolveResult<Vec<Gate>> {
    let none_or_several = reasoner.circuit().all([selected, !single]);
    if reasoner.possible(&[none_or_several])? {
        return Ok(vec![none_or_several]);
    }
    let mut gates = Vec::new();
    for outcome in outcomes {
        if gates.len() < 2 && reasoner.possible(&[selected, outcome])? {
            gates.push(reasoner.circuit().all([selected, outcome]));
        }
    }
    Ok(gates)
}

/// Returns a vehicle that suffers the fault, such as one that selects an orphan. It is `None` if the
/// fault is just that some sort of vehicle does not exist.
pub fn affected_vehicle(
    vehicles: &ValidVehicles,
    fault: Fault,
    id: TypeId,
    control: &Control,
) -> SolveResult<Option<Example>> {
    let mut reasoner = quick_reasoner(vehicles, id, &control.stop);
    match fault.claim(&mut reasoner.encoder).affected_vehicles() {
        Some(gate) => example(&mut reasoner, fault, gate, id).map(Some),
        None => Ok(None),
    }
}

/// Returns a vehicle that shows a fault of the limit, with its numbers.
pub(super) fn limit_example(
    vehicles: &ValidVehicles,
    fault: Fault,
    limit: LimitId,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Example> {
    let project = &vehicles.project;
    let mut example = if fault == Fault::Limit(limit) && !project[limit].sums().is_empty() {
        // Nearly every option matters to a sum, and no short formula says which vehicles are hit.
        let options = breaking_vehicle(vehicles, limit, id, stop)?
            .ok_or_else(unfounded)?
            .options;
        Example {
            deciding_options: options.iter().map(|option| (option.atom(), true)).collect(),
            options,
            hit: None,
            hit_among: None,
            gets: Vec::new(),
            figures: Vec::new(),
        }
    } else {
        let mut reasoner = quick_reasoner(vehicles, id, stop);
        let shown = fault
            .claim(&mut reasoner.encoder)
            .affected_vehicles()
            .ok_or_else(unfounded)?;
        example(&mut reasoner, fault, shown, id)?
    };
    let vehicle = Vehicle {
        product_type: id,
        options: example.options.clone(),
    };
    example.figures = Figure::all(project, limit, &vehicle, vehicles.settings.date);
    Ok(example)
}

/// Finds a vehicle that meets the gate `shown`, and describes it as evidence for the fault.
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
    let at_issue = entries_at_issue(project, fault);
    let gets = reasoner.selected_among(&at_issue, Some(product_type));

    // The deciding options must settle all that a report says about this vehicle: the entries that
    // it gets, and that it gets no material or no step at all if that is so.
    let mut statements = vec![shown];
    for &id in &at_issue {
        let is_got = gets.contains(&id);
        if is_got || gets.iter().all(|other| other.kind() != id.kind()) {
            statements.push(reasoner.encoder.applies_to(id).with_value(is_got));
        }
    }
    let statements = reasoner.circuit().all(statements);
    let atoms = reasoner.encoder.circuit.options_in(&[statements]);
    let literals = reasoner.found_literals(&atoms);
    let deciding_options = reasoner
        .ruling_out(!statements, &literals)?
        .unwrap_or(literals);

    let hit_among = if fault.explain_by().takes_list_for_granted() {
        project.list_of(fault.subject())
    } else {
        None
    };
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

/// Lists the materials and steps of which the example says whether the vehicle gets them.
fn entries_at_issue(project: &Project, fault: Fault) -> Vec<EntryId> {
    let at_issue = match fault.explain_by() {
        ExplainBy::Example(at_issue) => at_issue,
        ExplainBy::Rules(_) | ExplainBy::Figures(_) => AtIssue::Nothing,
    };
    let (materials, steps): (&[MaterialId], &[StepId]) = match &at_issue {
        AtIssue::Nothing => (&[], &[]),
        AtIssue::Pair(pair) => (pair, &[]),
        AtIssue::MaterialsAt(position) => (project.materials_of(*position), &[]),
        AtIssue::MaterialsAndStepsAt(position) => (
            project.materials_of(*position),
            project.structure().steps(*position),
        ),
        AtIssue::StepAndItsMaterials(step) => {
            (&project[*step].materials, std::slice::from_ref(step))
        }
    };
    let materials = materials.iter().map(|&id| EntryId::from(id));
    materials.chain(steps.iter().map(|&id| id.into())).collect()
}
