//! Finds rules that together rule something out, by the solver's unsatisfiable core.
//!
//! This is the first step of an explanation. The set may still have rules to spare, which
//! `advice/explain/rules.rs` then takes out.

use jiff::civil::Date;

use super::validity_rule::{ValidityRule, type_rules};
use crate::check::encoder::BomEncoder;
use crate::check::settings::Settings;
use crate::model::{Project, TypeId};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, SolveResult, Solver, Stop, Undecided};

/// Only batsat says which assumptions a proof used.
const ENGINE: EngineKind = EngineKind::Batsat;

/// Builds one condition in any encoder's circuit, since gates cannot move between circuits.
pub type BuildGate<'a> = dyn Fn(&mut BomEncoder) -> Gate + 'a;

/// A solver that has every rule as an assumption, so that a proof tells which rules it used. The
/// rules are not simplified, since that would hide some of them.
pub struct ConflictFinder {
    circuit: Circuit,
    solver: Solver,
    /// What holds without any rule: one type, its own options, and one value for each variable.
    type_rules: Gate,
    rules: Vec<(ValidityRule, Gate)>,
}

impl ConflictFinder {
    pub fn new(project: &Project, settings: Settings) -> Self {
        let mut circuit = Circuit::new(Inputs::of(project));
        let types = project.product_types().iter().copied().collect();
        let type_rules = type_rules(project, &types, &mut circuit);
        let type_rules = circuit.all(type_rules);
        // The engine blames what it meets first, and a short rule is the easiest to understand.
        let mut shortest_first = ValidityRule::all(project);
        shortest_first.sort_by_cached_key(|rule| match rule {
            ValidityRule::Group(id) => project[*id].options.len(),
            ValidityRule::Rule(id) => project[*id].condition().size(),
            ValidityRule::Constructibility(_, rules) => rules.len() + 1,
        });
        let mut rules = Vec::new();
        for rule in shortest_first {
            let gate = rule.gate(project, settings.date, &mut circuit);
            rules.push((rule, gate));
        }
        Self {
            circuit,
            solver: Solver::new(ENGINE),
            type_rules,
            rules,
        }
    }

    /// Returns rules that suffice to rule the demand out in one type. It fails if a vehicle meets it.
    pub fn conflicting_rules(
        &mut self,
        project: &Project,
        date: Date,
        demand: &BuildGate,
        id: TypeId,
        stop: &Stop,
    ) -> SolveResult<Vec<ValidityRule>> {
        // An encoder owns its circuit, so ours is lent to one while the demand is built.
        let circuit = std::mem::replace(&mut self.circuit, Circuit::new(Inputs::new(0, 0)));
        let mut encoder = BomEncoder::new(project, date, circuit);
        let demand = demand(&mut encoder);
        self.circuit = encoder.circuit;

        let mut question = vec![self.type_rules, self.circuit.inputs().of_type(id), demand];
        let first_rule = question.len();
        question.extend(self.rules.iter().map(|&(_, gate)| gate));
        if self.solver.possible(&self.circuit, &question, stop)? {
            return Err(unfounded());
        }
        let rules = self.rules.iter().zip(first_rule..);
        let used = rules.filter(|&(_, index)| self.solver.needed(index));
        Ok(used.map(|((rule, _), _)| rule.clone()).collect())
    }
}

/// Returns the error for a finding that a second solver contradicts. That would be a bug, and is
/// reported as "undecided" in place of a wrong explanation.
pub fn unfounded() -> Undecided {
    Undecided::EngineFailed("a second look does not bear the finding out".into())
}
