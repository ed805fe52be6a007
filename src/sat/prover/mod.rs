//! Answers yes-or-no questions about the vehicles of a [`VehicleSpace`], and gets faster with each
//! answer. A check asks very many such questions, and most never reach an engine.
//!
//! Four methods are tried, from cheap to expensive. Each is exact where it has an answer.
//!
//! 1. The `bank` of known vehicles can show that something is possible.
//! 2. A `truth_table` over the question's inputs can show that it is impossible.
//! 3. The `builder` can construct a vehicle, or show by a short search that there is none.
//! 4. The engine decides whatever is left.
//!
//! Methods 2 and 3 are called the *shortcuts*. What the tables know of the rules is kept in `knowledge`:
//! the `consequences` of single inputs, and each `lemma` that has been proved.
//!
//! This file has the state that lasts from question to question. Start reading at `session`, which
//! decides when to try which method.

pub mod bank;
pub mod builder;
pub mod consequences;
mod knowledge;
pub mod lemma;
pub mod session;
mod truth_table;

#[cfg(test)]
mod shortcut_tests;

use std::sync::Arc;

use self::bank::Bank;
use self::builder::{Outcome, Request, VehicleBuilder};
use self::knowledge::Knowledge;
use self::truth_table::TruthTable;
use super::circuit::gate::Gate;
use super::circuit::graph::Circuit;
use super::engines::engine::PhasePolicy;
use super::engines::solver::Solver;
use super::space::{DiscoveryCursor, VehicleSpace};
use super::stop::{SolveResult, Stop};
use crate::formula::Atom;
use crate::model::{TypeId, TypeSet};
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};

/// One thread's means of answering questions about a space. Questions are asked through
/// [`Self::session`].
pub struct Prover {
    space: Arc<VehicleSpace>,
    /// The types that no prover of the space has proved void. A lemma is shared as true of every
    /// vehicle, so it must be proved for all of these. That is why nothing but a proof that a type
    /// is void may take it out of this set.
    possible_types: TypeSet,
    bank: Bank,
    /// How many of the space's vehicles and lemmas are in `bank` and `knowledge`.
    cursor: DiscoveryCursor,
    /// This field and the next are `None` if the space allows no shortcuts.
    builder: Option<VehicleBuilder>,
    knowledge: Option<Knowledge>,
    /// The truth table of the current question.
    table: TruthTable,
    /// The solver is started when a question first needs it.
    solver: Option<Solver>,
    seed: u32,
}

impl Prover {
    /// Makes a prover. Provers with different seeds find different vehicles.
    pub fn new(space: Arc<VehicleSpace>, seed: u32) -> Self {
        Self {
            bank: Bank::new(space.inputs.len()),
            builder: VehicleBuilder::new(&space, PhasePolicy::Varied(seed)),
            knowledge: Knowledge::new(&space),
            possible_types: space.possible_types(),
            space,
            cursor: DiscoveryCursor::default(),
            table: TruthTable::default(),
            solver: None,
            seed,
        }
    }

    /// Builds a valid vehicle of the type that meets the `preferred` gates as far as they fit, the
    /// earlier ones first. Returns which of `options` it has, or `None` if building does not
    /// succeed, which proves nothing.
    pub fn nearest(
        &mut self,
        circuit: &Circuit,
        product_type: TypeId,
        preferred: &[Gate],
        options: &[Atom],
    ) -> Option<Vec<bool>> {
        let builder = self.builder.as_mut()?;
        let types = TypeSet::only(product_type);
        let request = Request {
            preferred,
            among: Some(&types),
            ..Request::default()
        };
        if builder.build(circuit, request) != Outcome::Met {
            return None;
        }
        let inputs = &self.space.inputs;
        let has = |&option: &Atom| {
            inputs
                .fixed_option(option)
                .unwrap_or_else(|| builder.has_input(inputs.option_node(option)))
        };
        Some(options.iter().map(has).collect())
    }

    /// Drops all that refers to the gates of the last circuit.
    fn forget_gates(&mut self) {
        self.bank.forget_gates();
        if let Some(solver) = &mut self.solver {
            solver.forget_gates();
            // A solver that consists mostly of forgotten questions is replaced by a fresh one.
            if solver.retired_helpers() > 4 * self.space.cnf.variable_count().max(1000) {
                self.solver = None;
            }
        }
    }

    /// Takes in the vehicles and lemmas that any prover, this one included, has recorded in the
    /// space since the last call.
    fn catch_up(&mut self) {
        let (vehicles, lemmas) = self.space.discoveries_since(&mut self.cursor);
        for vehicle in &vehicles {
            self.bank.add(vehicle);
        }
        if let Some(knowledge) = &mut self.knowledge {
            for lemma in &lemmas {
                knowledge.learn(lemma);
            }
        }
    }

    /// Tries to build a vehicle of one of the types that meets all `required` gates, and the
    /// `preferred` ones where they fit. If it succeeds, the vehicle is in the bank.
    fn build_vehicle(
        &mut self,
        circuit: &Circuit,
        among: &TypeSet,
        required: &[Gate],
        preferred: &[Gate],
    ) -> Outcome {
        let Some(builder) = &mut self.builder else {
            return Outcome::Unknown;
        };
        #[cfg(test)]
        if is_broken(Shortcut::Builder) && required.iter().any(|gate| !gate.is_constant()) {
            return Outcome::Impossible;
        }
        let request = Request {
            required,
            preferred,
            among: Some(among),
            ..Request::default()
        };
        let outcome = builder.build(circuit, request);
        if outcome == Outcome::Met {
            self.space
                .record_vehicle(|lit| builder.solution().contains(lit));
        }
        self.catch_up();
        outcome
    }

    /// Asks the engine whether a vehicle of one of the types meets all the gates. If so, that
    /// vehicle is in the bank afterwards.
    fn ask_engine(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        among: &TypeSet,
        stop: &Stop,
    ) -> SolveResult<bool> {
        let solver = self.solver.get_or_insert_with(|| {
            // Each new solver gets another seed, so that it does not find the same vehicles again.
            self.seed += 1000;
            self.space.solver(PhasePolicy::Varied(self.seed))
        });
        // Every vehicle has exactly one type, so ruling out the other types selects these.
        let other_types = &self.possible_types - among;
        let not_of_other_types = other_types.iter().map(|id| !self.space.inputs.of_type(id));
        let question: Vec<_> = gates.iter().copied().chain(not_of_other_types).collect();
        let is_possible = solver.possible(circuit, &question, stop)?;
        if is_possible {
            self.space.record_vehicle(|lit| solver.is_true(lit));
            self.catch_up();
        }
        Ok(is_possible)
    }
}
