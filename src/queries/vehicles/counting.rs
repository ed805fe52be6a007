//! How many vehicles there are, and how many of them meet something.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::configure::Choices;
use crate::check::{
    BomEncoder, Control, Fault, Finding, ValidVehicles, all_rules, has, inputs_of_type,
};
use crate::formula::Formula;
use crate::model::{LimitId, ListId, MaterialId, TypeId, TypeSet};
use crate::sat::{Circuit, Diagram, Gate, SolveResult, Undecided};

/// For all diagrams together, while they are made.
const MOST_BYTES: usize = 1 << 30;
/// Past this many cases, compiling again with the condition as a law is the better way.
const EFFORT: usize = 400;

/// The vehicles in focus, compiled for counting. It serves as long as rules and focus stay the same.
pub struct VehicleCounts {
    diagrams: Vec<(TypeId, Diagram)>,
}

/// Some of the buildable vehicles. It says nothing about sales.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub some: BigUint,
    pub all: BigUint,
}

impl Share {
    pub fn fraction(&self) -> f64 {
        if self.all == BigUint::ZERO {
            0.0
        } else {
            Ratio::<BigInt>::new_raw(self.some.clone().into(), self.all.clone().into())
                .to_f64()
                .unwrap_or(0.0)
        }
    }
}

type Condition<'a> = dyn Fn(&mut BomEncoder) -> Gate + Sync + 'a;

impl VehicleCounts {
    /// Unless the caller has set a limit.
    pub const TIME: Duration = Duration::from_secs(60);

    pub fn of(vehicles: &ValidVehicles, types: &TypeSet, control: &Control) -> SolveResult<Self> {
        let types: Vec<_> = vehicles
            .project
            .types_in_order(&(types & vehicles.narrowed_types()))
            .collect();
        let (control, kept) = (control.at_most(Self::TIME), AtomicUsize::new(0));
        let diagrams = control.spread(
            &types,
            || (),
            |(), &id| {
                let room =
                    MOST_BYTES.saturating_sub(kept.load(Relaxed)) / control.jobs.min(types.len());
                let diagram = compile(vehicles, id, &|_| Gate::TRUE, room, &control)?;
                kept.fetch_add(diagram.size(), Relaxed);
                Ok((id, diagram))
            },
        );
        Ok(Self {
            diagrams: diagrams.map_err(too_long)?,
        })
    }

    pub fn count(&self, product_type: TypeId) -> BigUint {
        self.diagrams
            .iter()
            .filter(|(id, _)| *id == product_type)
            .map(|(_, diagram)| diagram.solutions())
            .sum()
    }

    /// In these methods, `vehicles` has the vehicles that were compiled, with the structure as it is now.
    pub fn remaining(
        &self,
        vehicles: &ValidVehicles,
        choices: &Choices,
        control: &Control,
    ) -> SolveResult<Share> {
        self.share(
            vehicles,
            &TypeSet::only(choices.product_type),
            &|encoder| choices.gate(encoder.project, &mut encoder.circuit),
            control,
        )
    }

    pub fn selecting(
        &self,
        vehicles: &ValidVehicles,
        id: MaterialId,
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<Share> {
        self.share(vehicles, types, &|encoder| encoder.selected(id), control)
    }

    /// With a parts list, only the vehicles that have its assembly count as meeting the formula.
    pub fn meeting(
        &self,
        vehicles: &ValidVehicles,
        formula: &Formula,
        list: Option<ListId>,
        control: &Control,
    ) -> SolveResult<Share> {
        let condition = |encoder: &mut BomEncoder| {
            let both = [
                encoder.circuit.formula(formula),
                list.map_or(Gate::TRUE, |list| encoder.has_assembly(list)),
            ];
            encoder.circuit.all(both)
        };
        self.share(vehicles, vehicles.live_types(), &condition, control)
    }

    /// Of all vehicles of `types`. No vehicle suffers from something never being built.
    pub fn hit_by(
        &self,
        vehicles: &ValidVehicles,
        finding: &Finding,
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<Share> {
        let affected_vehicles = |encoder: &mut BomEncoder| {
            let both = [
                finding
                    .fault
                    .claim(encoder)
                    .affected_vehicles()
                    .unwrap_or(Gate::FALSE),
                encoder.circuit.of_types(&finding.types),
            ];
            encoder.circuit.all(both)
        };
        self.share(vehicles, types, &affected_vehicles, control)
    }

    /// [`Self::hit_by`] for each finding for which it can be counted.
    pub fn vehicles_hit(
        &self,
        vehicles: &ValidVehicles,
        findings: &[Finding],
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<FxHashMap<Fault, Share>> {
        let one = |_: &mut (), found: &Finding| match self.hit_by(
            vehicles,
            found,
            types,
            &control.alone().at_most(Self::TIME / 10),
        ) {
            Err(Undecided::TooHard(_)) => Ok(None),
            share => share.map(|share| Some((found.fault, share))),
        };
        Ok(control
            .spread(findings, || (), one)?
            .into_iter()
            .flatten()
            .collect())
    }

    /// Those that pass the limit, and those that break it.
    pub fn judged_by(
        &self,
        vehicles: &ValidVehicles,
        id: LimitId,
        types: &TypeSet,
        control: &Control,
    ) -> SolveResult<[Share; 2]> {
        vehicles.encoder().judgement(id)?;
        let share = |passes: bool| {
            self.share(
                vehicles,
                types,
                &|encoder| {
                    encoder.judgement(id).map_or(Gate::FALSE, |own| {
                        if passes { own.passes } else { own.breaks }
                    })
                },
                control,
            )
        };
        Ok([share(true)?, share(false)?])
    }

    fn share(
        &self,
        vehicles: &ValidVehicles,
        types: &TypeSet,
        condition: &Condition,
        control: &Control,
    ) -> SolveResult<Share> {
        let control = control.at_most(Self::TIME);
        let mut share = Share {
            some: BigUint::ZERO,
            all: BigUint::ZERO,
        };
        let mut prover = vehicles.rule_base.prover();
        let (mut encoder, mut session) = (vehicles.encoder(), prover.get().session(&control.stop));
        let gate = condition(&mut encoder);
        for (id, diagram) in self.diagrams.iter().filter(|(id, _)| types.contains(*id)) {
            let only = TypeSet::only(*id);
            let mut is_possible =
                |circuit: &mut Circuit, gate| Ok(session.find(circuit, gate, &only)?.is_some());
            share.all += diagram.solutions();
            if is_possible(&mut encoder.circuit, gate).map_err(too_long)? {
                share.some += match diagram
                    .count(
                        &mut encoder.circuit,
                        gate,
                        &mut { EFFORT },
                        &mut is_possible,
                    )
                    .map_err(too_long)?
                {
                    Some(count) => count,
                    None => compile(
                        vehicles,
                        *id,
                        condition,
                        MOST_BYTES / control.jobs.max(2),
                        &control,
                    )
                    .map_err(too_long)?
                    .solutions(),
                };
            }
        }
        Ok(share)
    }
}

fn too_long(why: Undecided) -> Undecided {
    if why == Undecided::TimedOut {
        Undecided::TooHard(
            "these rules are too entangled to count their vehicles in the time allowed",
        )
    } else {
        why
    }
}

fn compile(
    vehicles: &ValidVehicles,
    product_type: TypeId,
    condition: &Condition,
    room: usize,
    control: &Control,
) -> SolveResult<Diagram> {
    let (project, only) = (&vehicles.project, TypeSet::only(product_type));
    // The options on which all vehicles of the type agree cut the rules apart like nothing else.
    let own = vehicles.restricted(&|circuit| circuit.of_types(&only), &control.alone())?;
    let mut inputs = inputs_of_type(project, product_type);
    for &id in project.options.ids() {
        if let Some(value) = own
            .inputs
            .fixed_option(id.atom())
            .filter(|_| inputs.fixed_option(id.atom()).is_none())
        {
            inputs.fix(inputs.option(id.atom()).with_value(value));
        }
    }
    let mut encoder = BomEncoder::new(
        project,
        vehicles.settings.date,
        Circuit::new(inputs).with_pairs(),
    );
    let mut validity_rules = all_rules(project, vehicles.settings, &only, &mut encoder.circuit);
    validity_rules.extend([
        vehicles.narrowing_gate(&mut encoder.circuit),
        condition(&mut encoder),
    ]);
    let options: Vec<_> = project
        .options
        .ids()
        .iter()
        .map(|&id| has(id, &encoder.circuit))
        .collect();
    Diagram::compile(
        &encoder.circuit,
        &options,
        &validity_rules,
        room,
        &control.stop,
    )
}
