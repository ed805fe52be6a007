//! Finds the rules that make something impossible: a set of which none can be spared.

use jiff::civil::Date;

use super::validity_rule::{ValidityRule, type_rules};
use crate::check::encoder::BomEncoder;
use crate::check::settings::Settings;
use crate::model::{Project, TypeId, formula_or_true};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, SolveResult, Solver, Stop, Undecided};

/// Only batsat says which assumptions a proof used.
const ENGINE: EngineKind = EngineKind::Batsat;

/// What no vehicle meets, for any circuit.
pub type Never<'a> = dyn Fn(&mut BomEncoder) -> Gate + 'a;

/// All laws, unsimplified, each of which can be switched on by itself.
pub struct ConflictFinder {
    circuit: Circuit,
    solver: Solver,
    types: Gate,
    validity_rules: Vec<(ValidityRule, Gate)>,
}

impl ConflictFinder {
    pub fn new(project: &Project, settings: Settings) -> Self {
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
    pub fn suspects(
        &mut self,
        project: &Project,
        date: Date,
        never: &Never,
        id: TypeId,
        stop: &Stop,
    ) -> SolveResult<Vec<ValidityRule>> {
        let circuit = std::mem::replace(&mut self.circuit, Circuit::new(Inputs::new(0, 0)));
        let mut encoder = BomEncoder::new(project, date, circuit);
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

pub fn unfounded() -> Undecided {
    Undecided::EngineFailed("a second look does not bear the finding out".into())
}
