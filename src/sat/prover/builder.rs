//! Builds a valid vehicle that meets some gates, without an engine. It goes about it as a customer
//! would, and follows the consequences of the rules (by unit propagation) after every choice:
//!
//! 1. Choose inputs that meet the required gates, by a backtracking search.
//! 2. Add each preferred gate if it fits.
//! 3. Give all other inputs random values, in random order. This step never backtracks; if it gets
//!    stuck, the whole attempt starts again.
//!
//! If every way to meet the required gates runs into a conflict in step 1, there is no such
//! vehicle. Getting stuck in step 3 proves nothing.
//!
//! The helper variables of the clauses need no choice. Once all inputs are set, a false subformula
//! has made its helper false, so a broken rule has shown up as a conflict.

use fastrand::Rng;

use super::assignment::ApproximateAssignment;
use super::consequences::Consequences;
use super::search::{GateSearch, Outcome};
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::clauses::{InputVariables, Lit};
use crate::sat::propagator::{Checkpoint, Propagator};

/// The most attempts at one vehicle, each with other random choices. A vehicle from an engine costs
/// about as much as ten attempts.
const MAX_ATTEMPTS: usize = 4;
/// The most inputs that are remembered as best chosen early.
const MAX_EARLY_INPUTS: usize = 24;

/// Builds vehicles of one product type.
pub struct VehicleBuilder {
    /// The propagator for the type. After a successful build, it holds the vehicle.
    propagator: Propagator,
    variables: InputVariables,
    /// The state of the propagator with nothing chosen.
    root: Checkpoint,
    /// The inputs that the type leaves open. Each attempt shuffles them anew.
    open_inputs: Vec<Lit>,
    /// The inputs at which earlier attempts got stuck, latest first. They are chosen before all
    /// others, while they still have a value that works.
    early_inputs: Vec<Lit>,
    approximation: ApproximateAssignment,
    rng: Rng,
}

impl VehicleBuilder {
    /// Makes a builder from a propagator in which the product type is already selected.
    pub fn new(propagator: Propagator, variables: InputVariables, rng: Rng) -> Self {
        let open_inputs = variables
            .iter()
            .flatten()
            .copied()
            .filter(|&lit| propagator.is_unassigned(lit))
            .collect();
        let consequences = Consequences::new(propagator.clone(), &variables);
        Self {
            root: propagator.checkpoint(),
            propagator,
            variables,
            open_inputs,
            early_inputs: Vec::new(),
            approximation: ApproximateAssignment::new(consequences),
            rng,
        }
    }

    /// Estimates the memory that the builder takes.
    pub fn size_in_bytes(&self) -> usize {
        self.propagator.size_in_bytes() + self.approximation.size_in_bytes()
    }

    /// Returns whether the vehicle that was just built has the input at this node. The input must
    /// not be a fixed one.
    pub fn has_input(&self, node: usize) -> bool {
        self.variables[node].is_some_and(|lit| self.propagator.is_true(lit))
    }

    /// Tries to build a vehicle that meets all `required` gates. It also meets the `preferred`
    /// gates where they fit, the earlier ones first.
    pub fn build(&mut self, circuit: &Circuit, required: &[Gate], preferred: &[Gate]) -> Outcome {
        for _ in 0..MAX_ATTEMPTS {
            self.propagator.undo(self.root);
            let outcome = self.meet_required(circuit, required);
            if outcome != Outcome::Met {
                return outcome;
            }
            for &gate in preferred {
                // A gate that does not fit leaves the assignment as it was.
                self.meet(circuit, &[gate]);
            }
            if self.choose_remaining_inputs() {
                debug_assert!(self.all_inputs_are_assigned());
                return Outcome::Met;
            }
        }
        Outcome::Unknown
    }

    /// Chooses inputs that meet the gates, starting with nothing chosen.
    fn meet_required(&mut self, circuit: &Circuit, gates: &[Gate]) -> Outcome {
        debug_assert!(self.propagator.checkpoint() == self.root);

        // Search on the cheap approximation first. Its conflicts are real ones, so it rules out
        // most of what is impossible.
        self.approximation.clear();
        let search = GateSearch::new(
            &mut self.approximation,
            circuit,
            &self.variables,
            &mut self.rng,
        );
        let outcome = search.meet(gates);
        if outcome == Outcome::Impossible {
            return Outcome::Impossible;
        }

        // What it has found is likely to work, but only full propagation can confirm that.
        if outcome == Outcome::Met {
            let assumed = self.approximation.assumed();
            if assumed.iter().all(|&lit| self.propagator.assume(lit)) {
                return Outcome::Met;
            }
        }

        // Otherwise search again, with full propagation at every step.
        self.propagator.undo(self.root);
        self.meet(circuit, gates)
    }

    /// Chooses inputs that meet the gates, on top of what has been chosen.
    fn meet(&mut self, circuit: &Circuit, gates: &[Gate]) -> Outcome {
        let search = GateSearch::new(
            &mut self.propagator,
            circuit,
            &self.variables,
            &mut self.rng,
        );
        search.meet(gates)
    }

    /// Gives every input that is still unassigned a value. Returns false if it gets stuck.
    fn choose_remaining_inputs(&mut self) -> bool {
        for index in 0..self.early_inputs.len() {
            if !self.choose(self.early_inputs[index]) {
                return false;
            }
        }
        // This is a Fisher-Yates shuffle that goes only as far as the attempt does.
        for index in 0..self.open_inputs.len() {
            let pick = self.rng.usize(index..self.open_inputs.len());
            self.open_inputs.swap(index, pick);
            if !self.choose(self.open_inputs[index]) {
                return false;
            }
        }
        true
    }

    /// Gives an unassigned input a random value, or the other one if that gives a conflict. Returns
    /// false if both do.
    fn choose(&mut self, input: Lit) -> bool {
        if !self.propagator.is_unassigned(input) {
            return true;
        }
        let lit = input.with_value(self.rng.bool());
        if self.propagator.assume(lit) || self.propagator.assume(!lit) {
            return true;
        }
        // Earlier choices have left this input no value, so the next attempt chooses it first.
        self.early_inputs.retain(|&other| other != input);
        self.early_inputs.insert(0, input);
        self.early_inputs.truncate(MAX_EARLY_INPUTS);
        false
    }

    fn all_inputs_are_assigned(&self) -> bool {
        let mut inputs = self.open_inputs.iter();
        inputs.all(|&input| !self.propagator.is_unassigned(input))
    }
}
