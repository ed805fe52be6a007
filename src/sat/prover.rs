//! Answers questions about the vehicles of a [`Space`], and gets better with each answer.

use std::sync::Arc;

use super::bank::{Bank, Witness};
use super::{Circuit, Gate, NoVerdict, Solver, Space, Stop, Taste, Vehicle, Verdict};
use crate::model::TypeSet;

pub struct Prover {
    space: Arc<Space>,
    bank: Bank,
    /// How many of the space's vehicles the bank has.
    banked: usize,
    solver: Option<Solver>,
    seed: u32,
}

impl Prover {
    pub fn new(space: Arc<Space>, seed: u32) -> Self {
        Self { bank: Bank::new(space.inputs.len()), space, banked: 0, solver: None, seed }
    }

    /// Starts a run of related questions. Their gates must come from one fresh circuit of the space.
    pub fn inquire<'a>(&'a mut self, stop: &'a Stop) -> Inquiry<'a> {
        self.bank.forget_gates();
        if let Some(solver) = &mut self.solver {
            solver.forget_gates();
            if solver.retired > 4 * self.space.variables().max(1000) {
                self.solver = None;
            }
        }
        self.catch_up();
        Inquiry { prover: self, stop }
    }

    fn catch_up(&mut self) {
        for vehicle in self.space.found_since(self.banked) {
            self.bank.add(&vehicle);
            self.banked += 1;
        }
    }
}

pub struct Inquiry<'a> {
    prover: &'a mut Prover,
    stop: &'a Stop,
}

impl Inquiry<'_> {
    /// Those types of `among` in which some valid vehicle meets the gate.
    pub fn types_with(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> Verdict<TypeSet> {
        loop {
            let shown = self.known_types(circuit, gate, among);
            if !self.discover(circuit, gate, &(among - &shown))? {
                return Ok(shown);
            }
        }
    }

    /// Part of [`Self::types_with`], at almost no cost.
    pub fn known_types(&mut self, circuit: &Circuit, gate: Gate, among: &TypeSet) -> TypeSet {
        if among.is_empty() || gate == Gate::FALSE {
            return TypeSet::default();
        }
        &self.prover.bank.types_with(circuit, gate) & among
    }

    /// A valid vehicle of one of these types that meets the gate, if there is any.
    pub fn find(
        &mut self,
        circuit: &Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> Verdict<Option<Witness>> {
        loop {
            let witness = self.prover.bank.find(circuit, gate, among);
            if witness.is_some() || !self.discover(circuit, gate, among)? {
                return Ok(witness);
            }
        }
    }

    pub fn holds(&mut self, circuit: &Circuit, gate: Gate, witness: Witness) -> bool {
        self.prover.bank.holds(circuit, gate, witness)
    }

    /// Asks the engine for such a vehicle, and banks it.
    fn discover(&mut self, circuit: &Circuit, gate: Gate, among: &TypeSet) -> Verdict<bool> {
        if among.is_empty() || gate == Gate::FALSE {
            return Ok(false);
        }
        let Prover { space, solver, seed, .. } = &mut *self.prover;
        let solver = solver.get_or_insert_with(|| {
            *seed += 1000;
            space.solver(Taste::Varied(*seed))
        });
        let inputs = &space.inputs;
        let mut question: Vec<_> =
            (&space.types - among).iter().map(|id| !inputs.of_type(id)).collect();
        question.push(gate);
        if !solver.possible(circuit, &question, self.stop)? {
            return Ok(false);
        }
        let is_set = |node: usize| inputs.fixed(node).or(solver.input(node)) == Some(true);
        let wrong = || NoVerdict::EngineFailed("its vehicle does not answer the question".into());
        let product_type =
            among.iter().find(|&id| is_set(inputs.type_node(id))).ok_or_else(wrong)?;
        let nodes =
            (1..inputs.len()).filter(|&node| is_set(node)).map(|node| node as u32).collect();
        space.share([Arc::new(Vehicle { product_type, nodes })]);
        self.prover.catch_up();
        self.prover.bank.find(circuit, gate, among).map(|_| true).ok_or_else(wrong)
    }
}
