//! Finds the rules that make something impossible: a set of which none can be spared.

use std::sync::PoisonError;

use super::valid_vehicles::{Settings, ValidVehicles};
use super::validity_rule::{ValidityRule, inputs_of_type, type_rules};
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::finding::{Fault, Finding};
use crate::check::reasoner::Reasoner;
use crate::model::{Project, TypeId, formula_or_true};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, SolveResult, Solver, Stop, Undecided};

/// Only batsat says which assumptions a proof used.
const ENGINE: EngineKind = EngineKind::Batsat;

/// What no vehicle meets, for any circuit.
type Never<'a> = dyn Fn(&mut BomEncoder) -> Gate + 'a;

/// All laws, unsimplified, each of which can be switched on by itself.
pub struct ConflictFinder {
    circuit: Circuit,
    solver: Solver,
    types: Gate,
    validity_rules: Vec<(ValidityRule, Gate)>,
}

impl ConflictFinder {
    fn new(project: &Project, settings: Settings) -> Self {
        let mut circuit = Circuit::new(Inputs::of(project));
        let types = type_rules(
            project,
            &project.product_types().iter().copied().collect(),
            &mut circuit,
        );
        let types = circuit.all(types);
        let mut validity_rules = ValidityRule::all(project);
        // The engine blames what it meets first, and a short rule is the easiest to understand.
        validity_rules.sort_by_cached_key(|validity_rule| match validity_rule {
            ValidityRule::Group(id) => project[*id].options.len(),
            ValidityRule::Rule(id) => formula_or_true(&project[*id].formula).size(),
            ValidityRule::Constructibility(_, rules) => rules.len() + 1,
        });
        let validity_rules = validity_rules.into_iter().map(|validity_rule| {
            (
                validity_rule.gate(project, settings.date, &mut circuit),
                validity_rule,
            )
        });
        let validity_rules = validity_rules
            .map(|(gate, validity_rule)| (validity_rule, gate))
            .collect();
        Self {
            circuit,
            solver: Solver::new(ENGINE),
            types,
            validity_rules,
        }
    }

    /// Laws that suffice, though some may be spare.
    fn suspects(
        &mut self,
        vehicles: &ValidVehicles,
        never: &Never,
        id: TypeId,
        stop: &Stop,
    ) -> SolveResult<Vec<ValidityRule>> {
        let circuit = std::mem::replace(&mut self.circuit, Circuit::new(Inputs::new(0, 0)));
        let mut encoder = BomEncoder::new(&vehicles.project, vehicles.settings.date, circuit);
        let never = never(&mut encoder);
        self.circuit = encoder.circuit;
        let question = [self.types, self.circuit.inputs().of_type(id), never];
        let question: Vec<_> = question
            .into_iter()
            .chain(self.validity_rules.iter().map(|&(_, gate)| gate))
            .collect();
        if self.solver.possible(&self.circuit, &question, stop)? {
            return Err(unfounded());
        }
        let used = self
            .validity_rules
            .iter()
            .zip(3..)
            .filter(|&(_, place)| self.solver.needed(place));
        Ok(used
            .map(|((validity_rule, _), _)| validity_rule.clone())
            .collect())
    }
}

impl BomEncoder<'_> {
    /// What the fault says that no vehicle meets; nothing, for a fault of another sort.
    pub fn impossibility(&mut self, fault: Fault) -> Gate {
        if let Claim::Impossible { never, .. } = self.claim(fault) {
            never
        } else {
            Gate::FALSE
        }
    }
}

pub fn unfounded() -> Undecided {
    Undecided::EngineFailed("a second look does not bear the finding out".into())
}

impl ValidVehicles {
    /// The finding's first type, but rather one in which it takes a rule: a right-hand-drive part
    /// that is never built has its reason in a right-hand-drive type.
    pub fn type_to_explain(&self, finding: &Finding, stop: &Stop) -> SolveResult<TypeId> {
        let mut candidates = finding.types.clone();
        // An orphan of a parts list may also be unconstructible in some of its types.
        if let Fault::Orphan(id) = finding.fault
            && self.project.list_of(id).is_some()
        {
            let (mut encoder, mut prover) = (self.encoder(), self.rule_base.prover());
            let alone = encoder.alone(id);
            candidates =
                prover
                    .get()
                    .session(stop)
                    .types_with(&mut encoder.circuit, alone, &candidates)?;
        }
        let types = || self.project.types_in_order(&candidates);
        for id in types().filter(|_| finding.fault.is_impossibility()) {
            let mut reasoner = self.reasoner_without_rules(id, stop);
            let never = reasoner.encoder.impossibility(finding.fault);
            if reasoner.possible(&[never])? {
                return Ok(id);
            }
        }
        types().next().ok_or_else(unfounded)
    }

    /// The laws that, with the type's own options, make the fault's subject impossible.
    pub fn blame(&self, fault: Fault, id: TypeId, stop: &Stop) -> SolveResult<Vec<ValidityRule>> {
        self.blame_for(&|encoder| encoder.impossibility(fault), id, stop)
    }

    pub fn blame_for(
        &self,
        wanted: &Never,
        id: TypeId,
        stop: &Stop,
    ) -> SolveResult<Vec<ValidityRule>> {
        if contradicts_itself(&self.project, id) {
            return Ok(Vec::new());
        }
        let mut reasoner = self.reasoner_without_rules(id, stop);
        let never = wanted(&mut reasoner.encoder);
        if !reasoner.possible(&[never])? {
            return Ok(Vec::new());
        }
        let suspects = {
            let mut conflict_finder = self
                .rule_base
                .conflict_finder
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            conflict_finder
                .get_or_insert_with(|| ConflictFinder::new(&self.project, self.settings))
                .suspects(self, wanted, id, stop)?
        };
        let suspects = suspects.into_iter().map(|validity_rule| {
            (
                reasoner.encoder.validity_rule(&validity_rule),
                validity_rule,
            )
        });
        let suspects = suspects
            .map(|(gate, validity_rule)| (validity_rule, gate))
            .collect();
        let blamed = reasoner.fewest(never, suspects)?.ok_or_else(unfounded)?;
        let mut blamed: Vec<_> = blamed
            .into_iter()
            .map(|(validity_rule, _)| validity_rule)
            .collect();
        blamed.sort();
        Ok(blamed)
    }

    /// Knows the type's own options, and no rule.
    pub fn reasoner_without_rules<'a>(&'a self, id: TypeId, stop: &'a Stop) -> Reasoner<'a> {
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
