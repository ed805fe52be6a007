//! A vehicle that is put together one requirement at a time, for work that asks many questions on
//! top of the same choices: what an order leaves open, and which parts fit into one test vehicle.
//!
//! A requirement is followed by unit propagation through the rules, and through the requirements
//! themselves. An "or" waits until only one of its alternatives is left, so nothing is chosen before
//! the vehicle is completed, and each refusal is a proof.

use std::sync::Arc;

use fastrand::Rng;

use super::circuit::gate::Gate;
use super::circuit::graph::Circuit;
use super::circuit::inputs::Inputs;
use super::clauses::{InputVariables, Lit};
use super::engines::engine::PhasePolicy;
use super::engines::solver::Solver;
use super::propagator::{Checkpoint, Propagator};
use super::space::VehicleSpace;
use super::stop::{SolveResult, Stop, Undecided};

/// The most attempts to complete a vehicle by propagation, before the engine is asked.
const MAX_ATTEMPTS: usize = 2;
/// The most inputs that are remembered as best chosen early.
const MAX_EARLY_INPUTS: usize = 48;
/// Trying more gates than this in one vehicle costs more than the vehicles that it saves.
const MAX_GATES_TRIED: usize = 400;

/// What is required of a vehicle so far. All gates must come from one circuit.
pub struct PartialVehicle {
    space: Arc<VehicleSpace>,
    propagator: Propagator,
    variables: InputVariables,
    open_inputs: Vec<Lit>,
    /// The inputs at which earlier completions got stuck, latest first.
    early_inputs: Vec<Lit>,
    required: Vec<Gate>,
    /// The "or"s that must hold. Each had several alternatives left when it came up.
    ors: Vec<Gate>,
    /// The value of each node that has been worked out, with the `epoch` in which that was done.
    known_values: Vec<(u64, Option<bool>)>,
    /// This changes whenever the assignment does.
    epoch: u64,
    /// The solver is started when propagation first fails to complete a vehicle.
    solver: Option<Solver>,
    rng: Rng,
}

/// A state of a [`PartialVehicle`] that it can go back to.
#[derive(Clone, Copy)]
pub struct Savepoint {
    assignment: Checkpoint,
    required: usize,
    ors: usize,
}

impl PartialVehicle {
    /// Starts without requirements. `inputs` may have more inputs fixed than the space has, if all
    /// its vehicles agree on them. Returns `None` if propagation shows that there is no vehicle.
    pub fn new(space: Arc<VehicleSpace>, inputs: &Inputs) -> Option<Self> {
        let mut propagator = Propagator::new(&space.cnf)?;
        let variables = space.input_variables();
        for (node, variable) in variables.iter().enumerate() {
            if let (Some(variable), Some(value)) = (variable, inputs.fixed(node))
                && !propagator.assume(variable.with_value(value))
            {
                return None;
            }
        }
        let open_inputs = variables.iter().flatten().copied();
        Some(Self {
            open_inputs: open_inputs
                .filter(|&lit| propagator.is_unassigned(lit))
                .collect(),
            space,
            propagator,
            variables,
            early_inputs: Vec::new(),
            required: Vec::new(),
            ors: Vec::new(),
            known_values: Vec::new(),
            epoch: 1,
            solver: None,
            rng: Rng::with_seed(1),
        })
    }

    pub fn savepoint(&self) -> Savepoint {
        Savepoint {
            assignment: self.propagator.checkpoint(),
            required: self.required.len(),
            ors: self.ors.len(),
        }
    }

    /// Takes back all requirements since the savepoint, and any completion.
    pub fn restore(&mut self, savepoint: Savepoint) {
        if self.propagator.checkpoint() != savepoint.assignment {
            self.propagator.undo(savepoint.assignment);
            self.epoch += 1;
        }
        self.required.truncate(savepoint.required);
        self.ors.truncate(savepoint.ors);
    }

    /// Returns the gate's value if the inputs that are set so far decide it. After a completion,
    /// they decide every gate.
    pub fn value(&mut self, circuit: &Circuit, gate: Gate) -> Option<bool> {
        let operands = circuit.operands(gate);
        let node = gate.node();
        let node_value = if operands.is_empty() {
            match self.variables[node] {
                Some(lit) if self.propagator.is_unassigned(lit) => None,
                Some(lit) => Some(self.propagator.is_true(lit)),
                None => Some(gate.is_constant() || self.space.inputs.fixed(node) == Some(true)),
            }
        } else if let Some(&(epoch, value)) = self.known_values.get(node)
            && epoch == self.epoch
        {
            value
        } else {
            let mut value = Some(true);
            for &operand in operands {
                match self.value(circuit, operand) {
                    Some(true) => {}
                    None => value = None,
                    Some(false) => {
                        value = Some(false);
                        break;
                    }
                }
            }
            if self.known_values.len() <= node {
                self.known_values.resize(circuit.node_count(), (0, None));
            }
            self.known_values[node] = (self.epoch, value);
            value
        };
        node_value.map(|value| value != gate.is_negated())
    }

    /// Adds a requirement. Returns false, and changes nothing, if propagation proves that no valid
    /// vehicle meets it together with the earlier ones.
    pub fn require(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        let fits = self.try_to_follow(circuit, gate);
        self.required.extend(fits.then_some(gate));
        fits
    }

    fn try_to_follow(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        let before = self.savepoint();
        let fits = self.follow(circuit, gate);
        if !fits {
            self.restore(before);
        }
        fits
    }

    /// Sets the inputs that the gate forces, and then those that the waiting "or"s do. Returns false
    /// on a conflict.
    fn follow(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        let mut seen = self.propagator.checkpoint();
        if !self.assume(circuit, gate) {
            return false;
        }
        while self.propagator.checkpoint() != seen {
            seen = self.propagator.checkpoint();
            for index in 0..self.ors.len() {
                if !self.assume_last_alternative(circuit, self.ors[index]) {
                    return false;
                }
            }
        }
        true
    }

    fn assume(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        if let Some(value) = self.value(circuit, gate) {
            return value;
        }
        let operands = circuit.operands(gate);
        if operands.is_empty() {
            let variable = self.variables[gate.node()];
            variable.is_some_and(|lit| self.set(lit.with_value(!gate.is_negated())))
        } else if !gate.is_negated() {
            operands
                .iter()
                .all(|&operand| self.assume(circuit, operand))
        } else if self.ors.contains(&gate) {
            true
        } else {
            self.ors.push(gate);
            self.assume_last_alternative(circuit, gate)
        }
    }

    /// Assumes the one alternative of an "or" that is left, if it has come to that. Returns false if
    /// none is left.
    fn assume_last_alternative(&mut self, circuit: &Circuit, or: Gate) -> bool {
        let mut last = None;
        // An "or" is a negated "and", so its alternatives are the negated operands.
        for &operand in circuit.operands(or) {
            match self.value(circuit, !operand) {
                Some(false) => {}
                None if last.is_none() => last = Some(!operand),
                Some(true) | None => return true,
            }
        }
        last.is_some_and(|alternative| self.assume(circuit, alternative))
    }

    fn set(&mut self, lit: Lit) -> bool {
        self.epoch += 1;
        self.propagator.assume(lit)
    }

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

    /// Returns for each gate whether all vehicles that meet the requirements meet it, or none, or
    /// `None` if they differ. The result is `None` if there is no such vehicle.
    pub fn settle(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<Option<Vec<Option<bool>>>> {
        let start = self.savepoint();
        let unsettled: Vec<usize> = (0..gates.len())
            .filter(|&index| self.value(circuit, gates[index]).is_none())
            .collect();
        if !self.complete(circuit, stop)? {
            return Ok(None);
        }
        let mut values: Vec<_> = gates
            .iter()
            .map(|&gate| self.value(circuit, gate))
            .collect();
        self.restore(start);

        // Each of these gates holds in no vehicle so far. It is either found in one, or refuted.
        let opposite = |index: usize| (index, gates[index].with_value(values[index] != Some(true)));
        let mut wanted: Vec<(usize, Gate)> = unsettled.into_iter().map(opposite).collect();
        while let Some((index, gate)) = wanted.pop() {
            if self.require(circuit, gate) && self.complete_with_more(circuit, &wanted, stop)? {
                values[index] = None;
                wanted.retain(|&(index, gate)| {
                    let is_met = self.value(circuit, gate) == Some(true);
                    if is_met {
                        values[index] = None;
                    }
                    !is_met
                });
            }
            self.restore(start);
        }
        Ok(Some(values))
    }

    /// Given gates that no vehicle meets together with the requirements, returns the sorted indices
    /// of a few for which that is still so.
    ///
    /// The first gate that cannot be added belongs to them. It then goes first, and the search is
    /// repeated among those that were before it.
    pub fn clash(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<Vec<usize>> {
        let start = self.savepoint();
        let (mut clash, mut end) = (Vec::new(), gates.len());
        while self.can_meet(circuit, Gate::TRUE, stop)? {
            let with_clash = self.savepoint();
            let mut culprit = (0..end).find(|&index| !self.require(circuit, gates[index]));
            self.restore(with_clash);
            // If propagation sees nothing wrong, each step is put to the proof.
            for (index, &gate) in gates[..end].iter().enumerate() {
                if culprit.is_some() {
                    break;
                }
                self.require(circuit, gate);
                culprit = (!self.can_meet(circuit, Gate::TRUE, stop)?).then_some(index);
            }
            self.restore(with_clash);
            let Some(culprit) = culprit else { break };
            clash.insert(0, culprit);
            end = culprit;
            if !self.require(circuit, gates[culprit]) {
                break;
            }
        }
        self.restore(start);
        Ok(clash)
    }

    /// Tells whether some valid vehicle meets the gate and the requirements, and changes nothing.
    /// If there are none of those, the gate may be of another circuit than earlier ones.
    pub fn can_meet(&mut self, circuit: &Circuit, gate: Gate, stop: &Stop) -> SolveResult<bool> {
        let before = self.savepoint();
        self.epoch += 1;
        let is_possible = self.require(circuit, gate) && self.complete(circuit, stop)?;
        self.restore(before);
        Ok(is_possible)
    }

    /// Like [`Self::complete`], but it tries to meet some of the gates in `more`
    /// too, which saves finding a vehicle for each.
    fn complete_with_more(
        &mut self,
        circuit: &Circuit,
        more: &[(usize, Gate)],
        stop: &Stop,
    ) -> SolveResult<bool> {
        let needed = self.savepoint();
        for &(_, gate) in more.iter().rev().step_by(more.len() / MAX_GATES_TRIED + 1) {
            self.require(circuit, gate);
        }
        self.complete_with_most(circuit, needed, stop)
    }
}
