//! Completes a partial vehicle: by random choices with propagation, and where those get stuck, by the
//! engine.

use super::{PartialVehicle, Savepoint};
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::engines::engine::PhasePolicy;
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// The most attempts to complete a vehicle by propagation, before the engine is asked.
const MAX_ATTEMPTS: usize = 2;
/// The most inputs that are remembered as best chosen early.
const MAX_EARLY_INPUTS: usize = 48;

impl PartialVehicle {
    /// Sets all inputs so that the vehicle is valid and meets the requirements. Returns false, and
    /// changes nothing, if there is no such vehicle.
    pub fn complete(&mut self, circuit: &Circuit, stop: &Stop) -> SolveResult<bool> {
        if self.complete_by_propagation(circuit, stop)? {
            return Ok(true);
        }
        let required = self.required.clone();
        self.start_question();
        let is_possible = self.ask_engine(circuit, &required, stop)?.is_none();
        if is_possible {
            self.take_over_from_engine()?;
        }
        Ok(is_possible)
    }

    /// Like [`Self::complete`], but it gives up requirements after `needed` that are in the way, the
    /// latest first. If it returns false, it may have given up all of those.
    pub fn complete_with_most(
        &mut self,
        circuit: &Circuit,
        needed: Savepoint,
        stop: &Stop,
    ) -> SolveResult<bool> {
        if self.complete_by_propagation(circuit, stop)? {
            return Ok(true);
        }
        let mut wanted = self.required.clone();
        self.restore(needed);
        self.start_question();
        while let Some(last_in_conflict) = self.ask_engine(circuit, &wanted, stop)? {
            if last_in_conflict < needed.required || wanted.is_empty() {
                return Ok(false);
            }
            wanted.remove(last_in_conflict);
        }
        self.take_over_from_engine()?;
        Ok(true)
    }

    fn complete_by_propagation(&mut self, circuit: &Circuit, stop: &Stop) -> SolveResult<bool> {
        stop.check()?;
        let before = self.savepoint();
        for _ in 0..MAX_ATTEMPTS {
            if self.choose_alternatives(circuit) && self.choose_inputs() {
                return Ok(true);
            }
            self.restore(before);
        }
        Ok(false)
    }

    /// Settles each waiting "or" by one of its alternatives, without backtracking. Returns false if
    /// one has none left.
    fn choose_alternatives(&mut self, circuit: &Circuit) -> bool {
        let mut index = 0;
        while let Some(&or) = self.ors.get(index) {
            index += 1;
            if self.value(circuit, or) == Some(true) {
                continue;
            }
            let operands = circuit.operands(or);
            let (before, from_start) = operands.split_at(self.rng.usize(..operands.len()));
            let mut alternatives = from_start.iter().chain(before).map(|&operand| !operand);
            if !alternatives.any(|alternative| self.try_to_follow(circuit, alternative)) {
                return false;
            }
        }
        true
    }

    /// Gives each open input a random value, or the other one if that gives a conflict. Returns false
    /// if both do. The helper variables need no choice: once all inputs are set, a broken rule has
    /// shown up as a conflict.
    fn choose_inputs(&mut self) -> bool {
        self.rng.shuffle(&mut self.open_inputs);
        for index in 0..self.early_inputs.len() + self.open_inputs.len() {
            let input = match index.checked_sub(self.early_inputs.len()) {
                Some(index) => self.open_inputs[index],
                None => self.early_inputs[index],
            };
            if !self.propagator.is_unassigned(input) {
                continue;
            }
            let lit = input.with_value(self.rng.bool());
            if !self.set(lit) && !self.set(!lit) {
                self.early_inputs.retain(|&other| other != input);
                self.early_inputs.insert(0, input);
                self.early_inputs.truncate(MAX_EARLY_INPUTS);
                return false;
            }
        }
        true
    }

    /// Makes the engine forget the gates of earlier questions.
    fn start_question(&mut self) {
        // A solver that consists mostly of forgotten questions is replaced by a fresh one.
        let max_retired = self.space.cnf.variable_count().max(1000);
        self.solver
            .take_if(|solver| solver.retired_helpers() > max_retired);
        if let Some(solver) = &mut self.solver {
            solver.forget_gates();
        }
    }

    /// Returns `None` if some valid vehicle meets all the gates, and else the index of the last one
    /// that the proof has used.
    fn ask_engine(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<Option<usize>> {
        let phase_policy = PhasePolicy::Varied(self.rng.u32(..));
        let solver = self
            .solver
            .get_or_insert_with(|| self.space.solver(phase_policy));
        if solver.possible(circuit, gates, stop)? {
            return Ok(None);
        }
        Ok(Some(
            (0..gates.len())
                .rfind(|&index| solver.needed(index))
                .unwrap_or(0),
        ))
    }

    /// Sets all inputs as in the vehicle that the engine has just found.
    fn take_over_from_engine(&mut self) -> SolveResult<()> {
        self.epoch += 1;
        let has = |node| {
            self.solver
                .as_ref()
                .and_then(|solver| solver.input_value(node))
                == Some(true)
        };
        for (node, variable) in self.variables.iter().enumerate() {
            if let Some(lit) = variable
                && !self.propagator.assume(lit.with_value(has(node)))
            {
                return Err(Undecided::EngineFailed("its vehicle is not valid".into()));
            }
        }
        Ok(())
    }
}
