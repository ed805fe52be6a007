//! How many vehicles there are, and how many of them meet something.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::Choices;
use crate::analysis::laws::{has, inputs_of_type};
use crate::analysis::meaning::Meaning;
use crate::analysis::rule_base::all_laws;
use crate::analysis::{Control, Fault, Finding, Fleet};
use crate::formula::Formula;
use crate::model::{LimitId, ListId, MaterialId, TypeId, TypeSet};
use crate::sat::{Circuit, Diagram, Gate, NoVerdict, Verdict};

/// For all diagrams together, while they are made.
const MOST_BYTES: usize = 1 << 30;
/// Past this many cases, compiling again with the condition as a law is the better way.
const EFFORT: usize = 400;

/// The vehicles in focus, compiled for counting. It serves as long as rules and focus stay the same.
pub struct Census {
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

type Condition<'a> = dyn Fn(&mut Meaning) -> Gate + Sync + 'a;

impl Census {
    /// Unless the caller has set a limit.
    pub const TIME: Duration = Duration::from_secs(60);

    pub fn of(fleet: &Fleet, types: &TypeSet, control: &Control) -> Verdict<Self> {
        let types: Vec<_> = fleet
            .project
            .types_in_order(&(types & fleet.types_in_focus()))
            .collect();
        let (control, kept) = (control.at_most(Self::TIME), AtomicUsize::new(0));
        let diagrams = control.spread(
            &types,
            || (),
            |(), &id| {
                let room =
                    MOST_BYTES.saturating_sub(kept.load(Relaxed)) / control.jobs.min(types.len());
                let diagram = compile(fleet, id, &|_| Gate::TRUE, room, &control)?;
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

    /// In these methods, `fleet` has the vehicles that were compiled, with the structure as it is now.
    pub fn remaining(&self, fleet: &Fleet, choices: &Choices, control: &Control) -> Verdict<Share> {
        self.share(
            fleet,
            &TypeSet::only(choices.product_type),
            &|meaning| choices.gate(meaning.project, &mut meaning.circuit),
            control,
        )
    }

    pub fn selecting(
        &self,
        fleet: &Fleet,
        id: MaterialId,
        types: &TypeSet,
        control: &Control,
    ) -> Verdict<Share> {
        self.share(fleet, types, &|meaning| meaning.selected(id), control)
    }

    /// With a parts list, only the vehicles that have its assembly count as meeting the formula.
    pub fn meeting(
        &self,
        fleet: &Fleet,
        formula: &Formula,
        list: Option<ListId>,
        control: &Control,
    ) -> Verdict<Share> {
        let condition = |meaning: &mut Meaning| {
            let both = [
                meaning.circuit.formula(formula),
                list.map_or(Gate::TRUE, |list| meaning.has_assembly(list)),
            ];
            meaning.circuit.all(both)
        };
        self.share(fleet, fleet.live_types(), &condition, control)
    }

    /// Of all vehicles of `types`. No vehicle suffers from something never being built.
    pub fn suffering(
        &self,
        fleet: &Fleet,
        finding: &Finding,
        types: &TypeSet,
        control: &Control,
    ) -> Verdict<Share> {
        let sufferers = |meaning: &mut Meaning| {
            let both = [
                meaning.sufferers(finding.fault).unwrap_or(Gate::FALSE),
                meaning.circuit.of_types(&finding.types),
            ];
            meaning.circuit.all(both)
        };
        self.share(fleet, types, &sufferers, control)
    }

    /// [`Self::suffering`] for each finding for which it can be counted.
    pub fn reach(
        &self,
        fleet: &Fleet,
        findings: &[Finding],
        types: &TypeSet,
        control: &Control,
    ) -> Verdict<FxHashMap<Fault, Share>> {
        let one = |_: &mut (), found: &Finding| match self.suffering(
            fleet,
            found,
            types,
            &control.alone().at_most(Self::TIME / 10),
        ) {
            Err(NoVerdict::TooHard(_)) => Ok(None),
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
        fleet: &Fleet,
        id: LimitId,
        types: &TypeSet,
        control: &Control,
    ) -> Verdict<[Share; 2]> {
        fleet.meaning().judgement(id)?;
        let share = |passes: bool| {
            self.share(
                fleet,
                types,
                &|meaning| {
                    meaning.judgement(id).map_or(Gate::FALSE, |own| {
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
        fleet: &Fleet,
        types: &TypeSet,
        condition: &Condition,
        control: &Control,
    ) -> Verdict<Share> {
        let control = control.at_most(Self::TIME);
        let mut share = Share {
            some: BigUint::ZERO,
            all: BigUint::ZERO,
        };
        let mut prover = fleet.base.prover();
        let (mut meaning, mut inquiry) = (fleet.meaning(), prover.get().inquire(&control.stop));
        let gate = condition(&mut meaning);
        for (id, diagram) in self.diagrams.iter().filter(|(id, _)| types.contains(*id)) {
            let only = TypeSet::only(*id);
            let mut is_possible =
                |circuit: &mut Circuit, gate| Ok(inquiry.find(circuit, gate, &only)?.is_some());
            share.all += diagram.solutions();
            if is_possible(&mut meaning.circuit, gate).map_err(too_long)? {
                share.some += match diagram
                    .count(
                        &mut meaning.circuit,
                        gate,
                        &mut { EFFORT },
                        &mut is_possible,
                    )
                    .map_err(too_long)?
                {
                    Some(count) => count,
                    None => compile(
                        fleet,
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

fn too_long(why: NoVerdict) -> NoVerdict {
    if why == NoVerdict::TimedOut {
        NoVerdict::TooHard(
            "these rules are too entangled to count their vehicles in the time allowed",
        )
    } else {
        why
    }
}

fn compile(
    fleet: &Fleet,
    product_type: TypeId,
    condition: &Condition,
    room: usize,
    control: &Control,
) -> Verdict<Diagram> {
    let (project, only) = (&fleet.project, TypeSet::only(product_type));
    // The options on which all vehicles of the type agree cut the rules apart like nothing else.
    let own = fleet.restricted(&|circuit| circuit.of_types(&only), &control.alone())?;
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
    let mut meaning = Meaning::new(
        project,
        fleet.settings.date,
        Circuit::new(inputs).with_pairs(),
    );
    let mut laws = all_laws(project, fleet.settings, &only, &mut meaning.circuit);
    laws.extend([
        fleet.focus_gate(&mut meaning.circuit),
        condition(&mut meaning),
    ]);
    let options: Vec<_> = project
        .options
        .ids()
        .iter()
        .map(|&id| has(id, &meaning.circuit))
        .collect();
    Diagram::compile(&meaning.circuit, &options, &laws, room, &control.stop)
}
