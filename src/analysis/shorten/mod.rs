//! Finds a short formula that agrees with a given one, on every vehicle that matters.
//!
//! Two candidates compete. One keeps the author's shape and only drops what makes no difference.
//! The other is built anew from the formula's meaning, and wins only by being shorter.

mod prune;
mod rebuild;

use crate::formula::{Atom, Formula};
use crate::model::Project;
use crate::sat::{Circuit, EngineKind, Gate, Inputs, Solver, Space, Stop, Verdict};

/// Questions to the solver for one step of shortening. It is a count rather than a time, so that
/// the result is the same on every machine. Running out costs brevity, never correctness.
const EFFORT: usize = 4000;
/// A formula this many times longer than the rebuilt one is not worth pruning.
const HOPELESS: usize = 8;

pub struct Shortener<'a> {
    pub circuit: Circuit,
    /// The vehicles that matter, among those that the solver allows.
    pub care: Gate,
    solver: Solver,
    stop: &'a Stop,
    effort: usize,
}

impl<'a> Shortener<'a> {
    /// Every combination of options matters, valid or not.
    pub fn without_rules(project: &Project, engine: EngineKind, stop: &'a Stop) -> Self {
        Self::new(Circuit::new(Inputs::of(project)), Solver::new(engine), stop)
    }

    /// Only valid vehicles matter.
    pub fn within(space: &Space, stop: &'a Stop) -> Self {
        Self::new(space.circuit(), space.solver(0), stop)
    }

    fn new(circuit: Circuit, solver: Solver, stop: &'a Stop) -> Self {
        Self { circuit, care: Gate::TRUE, solver, stop, effort: 0 }
    }

    pub fn shorten(&mut self, formula: &Formula) -> Verdict<Formula> {
        let formula = formula.assign(&|atom| self.circuit.inputs().fixed_option(atom));
        let target = self.circuit.formula(&formula);
        for value in [true, false] {
            if !self.possible(&[target.with_value(!value)])? {
                return Ok(Formula::Const(value));
            }
        }
        self.effort = EFFORT;
        let rebuilt = self.rebuild(&formula, &formula.atoms())?;
        let rebuilt = rebuilt.map(|rebuilt| self.prune(rebuilt, target)).transpose()?;
        let factored = formula.factored();
        let kept = match &rebuilt {
            Some(rebuilt) if factored.size() > HOPELESS * rebuilt.size().max(10) => factored,
            _ => self.prune(factored, target)?,
        };
        Ok(rebuilt.filter(|rebuilt| rebuilt.size() < kept.size()).unwrap_or(kept))
    }

    /// Whether a vehicle that matters meets all the gates.
    pub fn possible(&mut self, gates: &[Gate]) -> Verdict<bool> {
        self.effort = self.effort.saturating_sub(1);
        self.solver.possible(&self.circuit, &[gates, &[self.care]].concat(), self.stop)
    }

    /// After a "yes": whether the vehicle that was found has the option.
    pub fn has(&self, atom: Atom) -> bool {
        self.solver.has(&self.circuit, atom)
    }

    /// As few of the literals as it takes to rule the gate out; all together they must do so.
    /// Earlier ones are kept in preference.
    pub fn ruling_out(
        &mut self,
        gate: Gate,
        mut literals: Vec<(Atom, bool)>,
    ) -> Verdict<Vec<(Atom, bool)>> {
        let gates = |circuit: &Circuit, literals: &[(Atom, bool)]| -> Vec<Gate> {
            let literals = literals
                .iter()
                .map(|&(atom, value)| circuit.inputs().option(atom).with_value(value));
            std::iter::once(gate).chain(literals).collect()
        };
        let mut trial = literals.clone();
        // The last `settled` literals are known to be needed.
        let mut settled = 0;
        loop {
            if self.possible(&gates(&self.circuit, &trial))? {
                settled += 1;
            } else {
                let needed =
                    trial.iter().enumerate().filter(|&(index, _)| self.solver.needed(index + 1));
                literals = needed.map(|(_, &literal)| literal).collect();
            }
            let Some(next) = literals.len().checked_sub(settled + 1) else { return Ok(literals) };
            trial = literals.clone();
            trial.remove(next);
        }
    }
}
