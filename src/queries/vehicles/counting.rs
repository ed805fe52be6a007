//! Counts the valid vehicles, and how many of them meet some condition: select a material, are hit
//! by a finding, or break a limit. The `count` command, the reports and the workbench use it.
//!
//! The rules of each type are compiled once into a decision diagram, which is the slow part. A
//! simple condition is then counted by walking that diagram. For a complicated one, the rules are
//! compiled again with the condition as one more rule. All counts respect the narrowing.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::choices::Choices;
use crate::check::{
    BomEncoder, Control, Fault, FilteredFindings, Finding, ListedFinding, ValidVehicles, all_rules,
    has, inputs_of_type,
};
use crate::formula::Formula;
use crate::model::{LimitId, ListId, MaterialId, TypeId, TypeSet};
use crate::sat::{Circuit, Diagram, Gate, Inputs, SolveResult, Undecided};

/// The most memory for all diagrams together, while they are being compiled.
const MAX_DIAGRAM_BYTES: usize = 1 << 30;
/// The most cases into which a condition is split for walking a diagram. Past that, compiling again
/// is the better way.
const MAX_CASES: usize = 400;

/// The vehicles that the narrowing leaves, compiled for counting.
///
/// It stays valid as long as the rules and the narrowing stay the same. The methods take the
/// `vehicles` again, which must be the same vehicles, but whose materials may have been edited.
pub struct VehicleCounts {
    diagrams: Vec<(TypeId, Diagram)>,
}

/// A number of buildable vehicles out of a larger number. It says nothing about sales.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub some: BigUint,
    pub all: BigUint,
}

impl Share {
    /// Returns the share as a number from 0 to 1. It is 0 if there are no vehicles at all.
    pub fn fraction(&self) -> f64 {
        if self.all == BigUint::ZERO {
            return 0.0;
        }
        // The counts themselves can be too large for an `f64`.
        let ratio = Ratio::<BigInt>::new_raw(self.some.clone().into(), self.all.clone().into());
        ratio.to_f64().unwrap_or(0.0)
    }
}

/// Builds the gate for the vehicles to count. It is a function, since compiling again takes the
/// gate in another circuit.
type VehicleCondition<'a> = dyn Fn(&mut BomEncoder) -> Gate + Sync + 'a;

impl VehicleCounts {
    /// The time limit for compiling or for one count, unless the caller has set one.
    pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

    /// Compiles those of the types in which the narrowing leaves a vehicle.
    pub fn of(vehicles: &ValidVehicles, types: &TypeSet, control: &Control) -> SolveResult<Self> {
        let types: Vec<_> = vehicles
            .project
            .types_in_order(&(types & vehicles.narrowed_types()))
            .collect();
        let control = control.with_default_time_limit(Self::DEFAULT_TIME_LIMIT);
        let bytes_used = AtomicUsize::new(0);
        let diagrams = control.spread(
            &types,
            || (),
            |(), &id| {
                // The threads that compile at the same time share what memory is left.
                let bytes_left = MAX_DIAGRAM_BYTES.saturating_sub(bytes_used.load(Relaxed));
                let max_bytes = bytes_left / control.jobs.min(types.len());
                let diagram = compile(vehicles, id, &|_| Gate::TRUE, max_bytes, &control)?;
                bytes_used.fetch_add(diagram.size(), Relaxed);
                Ok((id, diagram))
            },
        );
        Ok(Self {
            diagrams: diagrams.map_err(timeout_as_too_hard)?,
        })
    }

    /// Returns the number of vehicles of the type, or 0 for a type that was not compiled.
    pub fn count(&self, product_type: TypeId) -> BigUint {
        self.diagrams
            .iter()
            .filter(|(id, _)| *id == product_type)
            .map(|(_, diagram)| diagram.solutions())
            .sum()
    }

    /// Counts the vehicles that agree with the choices, out of all vehicles of the chosen type.
    pub fn remaining(
        &self,
        vehicles: &ValidVehicles,
        choices: &Choices,
        control: &Control,
    ) -> SolveResult<Share> {
        let agrees = |encoder: &mut BomEncoder| choices.gate(encoder.project, &mut encoder.circuit);
        self.share(
            vehicles,
            &TypeSet::only(choices.product_type),
            &agrees,
            control,
        )
    }

    /// Counts the vehicles of the types that select the material.
    pub fn selecting(
        &self,
        vehicles: &ValidVehicles,
        id: MaterialId,
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<Share> {
        self.share(vehicles, types, &|encoder| encoder.selected(id), control)
    }

    /// Counts the vehicles that meet the formula and, if a parts list is given, have its assembly.
    pub fn meeting(
        &self,
        vehicles: &ValidVehicles,
        formula: &Formula,
        list: Option<ListId>,
        control: &Control,
    ) -> SolveResult<Share> {
        let condition = |encoder: &mut BomEncoder| {
            let meets = encoder.circuit.formula(formula);
            let has_assembly = encoder.has_assembly_if_any(list);
            encoder.circuit.all([meets, has_assembly])
        };
        self.share(vehicles, vehicles.live_types(), &condition, control)
    }

    /// Counts the vehicles that the finding hits, out of all vehicles of `types`. A finding that
    /// says that something is never built hits none.
    pub fn hit_by(
        &self,
        vehicles: &ValidVehicles,
        finding: &Finding,
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<Share> {
        let is_hit = |encoder: &mut BomEncoder| finding.vehicles_hit(encoder);
        self.share(vehicles, types, &is_hit, control)
    }

    /// Counts the vehicles that each of the findings hits. One that is too hard to count, in a
    /// tenth of the usual time, is left out.
    pub fn vehicles_hit(
        &self,
        vehicles: &ValidVehicles,
        findings: &[Finding],
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<FxHashMap<Fault, Share>> {
        let shares = control.spread(
            findings,
            || (),
            |(), finding| {
                let control = control
                    .single_threaded()
                    .with_default_time_limit(Self::DEFAULT_TIME_LIMIT / 10);
                match self.hit_by(vehicles, finding, types, &control) {
                    Ok(share) => Ok(Some((finding.fault, share))),
                    Err(Undecided::TooHard(_)) => Ok(None),
                    Err(why) => Err(why),
                }
            },
        )?;
        Ok(shares.into_iter().flatten().collect())
    }

    /// Counts the vehicles of the types that pass the limit, and then those that break it.
    pub fn judged_by(
        &self,
        vehicles: &ValidVehicles,
        id: LimitId,
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<[Share; 2]> {
        // The closures below cannot fail, so a limit that is too large to encode is reported here.
        vehicles.encoder().judgement(id)?;
        let passes = |encoder: &mut BomEncoder| {
            let judgement = encoder.judgement(id);
            judgement.map_or(Gate::FALSE, |judgement| judgement.passes)
        };
        let breaks = |encoder: &mut BomEncoder| {
            let judgement = encoder.judgement(id);
            judgement.map_or(Gate::FALSE, |judgement| judgement.breaks)
        };
        Ok([
            self.share(vehicles, types, &passes, control)?,
            self.share(vehicles, types, &breaks, control)?,
        ])
    }

    /// Counts the vehicles that meet the condition, out of all vehicles of the types.
    fn share(
        &self,
        vehicles: &ValidVehicles,
        types: &TypeSet,
        condition: &VehicleCondition,
        control: &Control,
    ) -> SolveResult<Share> {
        let control = control.with_default_time_limit(Self::DEFAULT_TIME_LIMIT);
        let mut share = Share {
            some: BigUint::ZERO,
            all: BigUint::ZERO,
        };
        let mut prover = vehicles.rule_base.prover();
        let mut encoder = vehicles.encoder();
        let mut session = prover.get().session(&control.stop);
        let gate = condition(&mut encoder);
        let mut count_in_type = |id: TypeId, diagram: &Diagram| -> SolveResult<BigUint> {
            let this_type = TypeSet::only(id);
            let mut is_possible = |circuit: &mut Circuit, gate| {
                Ok(session.find(circuit, gate, &this_type)?.is_some())
            };
            let circuit = &mut encoder.circuit;
            if !is_possible(circuit, gate)? {
                return Ok(BigUint::ZERO);
            }
            let mut cases_left = MAX_CASES;
            if let Some(count) = diagram.count(circuit, gate, &mut cases_left, &mut is_possible)? {
                return Ok(count);
            }
            let max_bytes = MAX_DIAGRAM_BYTES / control.jobs.max(2);
            Ok(compile(vehicles, id, condition, max_bytes, &control)?.solutions())
        };
        for (id, diagram) in &self.diagrams {
            if types.contains(*id) {
                share.all += diagram.solutions();
                share.some += count_in_type(*id, diagram).map_err(timeout_as_too_hard)?;
            }
        }
        Ok(share)
    }
}

/// Replaces a timeout by a message that says what took too long.
fn timeout_as_too_hard(why: Undecided) -> Undecided {
    match why {
        Undecided::TimedOut => Undecided::TooHard(
            "these rules are too entangled to count their vehicles in the time allowed",
        ),
        other => other,
    }
}

/// Compiles the valid vehicles of one type that the narrowing leaves and that meet the condition.
fn compile(
    vehicles: &ValidVehicles,
    product_type: TypeId,
    condition: &VehicleCondition,
    max_bytes: usize,
    control: &Control,
) -> SolveResult<Diagram> {
    let project = &vehicles.project;
    let inputs = inputs_with_backbone(vehicles, product_type, control)?;
    let circuit = Circuit::new(inputs).with_pairs();
    let mut encoder = BomEncoder::new(project, vehicles.settings.date, circuit);
    let this_type = TypeSet::only(product_type);
    let mut constraints = all_rules(project, vehicles.settings, &this_type, &mut encoder.circuit);
    constraints.push(vehicles.narrowing_gate(&mut encoder.circuit));
    constraints.push(condition(&mut encoder));
    let circuit = &encoder.circuit;
    let options: Vec<_> = project
        .options
        .ids()
        .iter()
        .map(|&id| has(id, circuit))
        .collect();
    Diagram::compile(circuit, &options, &constraints, max_bytes, &control.stop)
}

/// Returns inputs in which the type's backbone is fixed: the options on which all its vehicles
/// agree. Nothing else does as much to cut the rules into independent parts.
fn inputs_with_backbone(
    vehicles: &ValidVehicles,
    product_type: TypeId,
    control: &Control,
) -> SolveResult<Inputs> {
    let project = &vehicles.project;
    let this_type = TypeSet::only(product_type);
    let rules = vehicles.restricted(
        &|circuit| circuit.of_types(&this_type),
        &control.single_threaded(),
    )?;
    let mut inputs = inputs_of_type(project, product_type);
    for atom in project.options.ids().iter().map(|id| id.atom()) {
        if let Some(value) = rules.inputs.fixed_option(atom)
            && inputs.fixed_option(atom).is_none()
        {
            inputs.fix(inputs.option(atom).with_value(value));
        }
    }
    Ok(inputs)
}

/// Returns the listed findings with those first that hit the most vehicles. Any that could not be
/// counted come before them, so that they are not overlooked.
pub fn sorted_by_vehicles_hit<'a>(
    filtered: &'a FilteredFindings,
    vehicles_hit: &FxHashMap<Fault, Share>,
) -> Vec<&'a ListedFinding> {
    let mut sorted: Vec<_> = filtered.listed.iter().collect();
    sorted.sort_by_key(|listed| {
        let share = vehicles_hit.get(&listed.finding.fault);
        (share.map(|share| Reverse(&share.some)), listed.level)
    });
    sorted
}
