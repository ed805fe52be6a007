//! Finds the rules that make something impossible: a set of which none can be spared.

use std::sync::PoisonError;

use super::claim::Claim;
use super::laws::{Law, inputs_of_type, type_laws};
use super::meaning::Meaning;
use super::reasoner::Reasoner;
use super::{Fault, Finding, Fleet, Settings};
use crate::model::{Project, TypeId, formula_or_true};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, NoVerdict, Solver, Stop, Verdict};

/// Only batsat says which assumptions a proof used.
const ENGINE: EngineKind = EngineKind::Batsat;

/// What no vehicle meets, for any circuit.
type Never<'a> = dyn Fn(&mut Meaning) -> Gate + 'a;

/// All laws, unsimplified, each of which can be switched on by itself.
pub struct Blamer {
    circuit: Circuit,
    solver: Solver,
    types: Gate,
    laws: Vec<(Law, Gate)>,
}

impl Blamer {
    fn new(project: &Project, settings: Settings) -> Self {
        let mut circuit = Circuit::new(Inputs::of(project));
        let types = type_laws(
            project,
            &project.product_types().iter().copied().collect(),
            &mut circuit,
        );
        let types = circuit.all(types);
        let mut laws = Law::all(project);
        // The engine blames what it meets first, and a short rule is the easiest to understand.
        laws.sort_by_cached_key(|law| match law {
            Law::Group(id) => project[*id].options.len(),
            Law::Rule(id) => formula_or_true(&project[*id].formula).size(),
            Law::Permits(_, rules) => rules.len() + 1,
        });
        let laws = laws
            .into_iter()
            .map(|law| (law.gate(project, settings.date, &mut circuit), law));
        let laws = laws.map(|(gate, law)| (law, gate)).collect();
        Self {
            circuit,
            solver: Solver::new(ENGINE),
            types,
            laws,
        }
    }

    /// Laws that suffice, though some may be spare.
    fn suspects(
        &mut self,
        fleet: &Fleet,
        never: &Never,
        id: TypeId,
        stop: &Stop,
    ) -> Verdict<Vec<Law>> {
        let circuit = std::mem::replace(&mut self.circuit, Circuit::new(Inputs::new(0, 0)));
        let mut meaning = Meaning::new(&fleet.project, fleet.settings.date, circuit);
        let never = never(&mut meaning);
        self.circuit = meaning.circuit;
        let question = [self.types, self.circuit.inputs().of_type(id), never];
        let question: Vec<_> = question
            .into_iter()
            .chain(self.laws.iter().map(|&(_, gate)| gate))
            .collect();
        if self.solver.possible(&self.circuit, &question, stop)? {
            return Err(unfounded());
        }
        let used = self
            .laws
            .iter()
            .zip(3..)
            .filter(|&(_, place)| self.solver.needed(place));
        Ok(used.map(|((law, _), _)| law.clone()).collect())
    }
}

impl Meaning<'_> {
    /// What the fault says that no vehicle meets; nothing, for a fault of another sort.
    pub fn impossibility(&mut self, fault: Fault) -> Gate {
        if let Claim::Impossible { never, .. } = self.claim(fault) {
            never
        } else {
            Gate::FALSE
        }
    }
}

pub fn unfounded() -> NoVerdict {
    NoVerdict::EngineFailed("a second look does not bear the finding out".into())
}

impl Fleet {
    /// The finding's first type, but rather one in which it takes a rule: a right-hand-drive part
    /// that is never built has its reason in a right-hand-drive type.
    pub(super) fn telling_type(&self, finding: &Finding, stop: &Stop) -> Verdict<TypeId> {
        let mut candidates = finding.types.clone();
        // An orphan of a parts list may also be unconstructible in some of its types.
        if let Fault::Orphan(id) = finding.fault
            && self.project.list_of(id).is_some()
        {
            let (mut meaning, mut prover) = (self.meaning(), self.base.prover());
            let alone = meaning.alone(id);
            candidates =
                prover
                    .get()
                    .inquire(stop)
                    .types_with(&mut meaning.circuit, alone, &candidates)?;
        }
        let types = || self.project.types_in_order(&candidates);
        for id in types().filter(|_| finding.fault.is_impossibility()) {
            let mut reasoner = self.lawless(id, stop);
            let never = reasoner.meaning.impossibility(finding.fault);
            if reasoner.possible(&[never])? {
                return Ok(id);
            }
        }
        types().next().ok_or_else(unfounded)
    }

    /// The laws that, with the type's own options, make the fault's subject impossible.
    pub(super) fn blame(&self, fault: Fault, id: TypeId, stop: &Stop) -> Verdict<Vec<Law>> {
        self.blame_for(&|meaning| meaning.impossibility(fault), id, stop)
    }

    pub(super) fn blame_for(&self, wanted: &Never, id: TypeId, stop: &Stop) -> Verdict<Vec<Law>> {
        if contradicts_itself(&self.project, id) {
            return Ok(Vec::new());
        }
        let mut reasoner = self.lawless(id, stop);
        let never = wanted(&mut reasoner.meaning);
        if !reasoner.possible(&[never])? {
            return Ok(Vec::new());
        }
        let suspects = {
            let mut blamer = self
                .base
                .blamer
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            blamer
                .get_or_insert_with(|| Blamer::new(&self.project, self.settings))
                .suspects(self, wanted, id, stop)?
        };
        let suspects = suspects
            .into_iter()
            .map(|law| (reasoner.meaning.law(&law), law));
        let suspects = suspects.map(|(gate, law)| (law, gate)).collect();
        let guilty = reasoner.fewest(never, suspects)?.ok_or_else(unfounded)?;
        let mut guilty: Vec<_> = guilty.into_iter().map(|(law, _)| law).collect();
        guilty.sort();
        Ok(guilty)
    }

    /// Knows the type's own options, and no rule.
    pub(super) fn lawless<'a>(&'a self, id: TypeId, stop: &'a Stop) -> Reasoner<'a> {
        let settings = Settings {
            engine: ENGINE,
            ..self.settings
        };
        Reasoner::without_rules(
            &self.project,
            settings,
            inputs_of_type(&self.project, id),
            stop,
        )
    }
}

/// Whether the type excludes one of its own options.
pub fn contradicts_itself(project: &Project, id: TypeId) -> bool {
    project[id]
        .options
        .iter()
        .any(|option| project[id].excludes.contains(option))
}
