//! Takes the questions of `check`, and decides which of a [`Prover`]'s methods answers each.
//!
//! Every "yes" is read from the bank of known vehicles. If the bank has no vehicle that meets the
//! question, [`ProverSession::discover`] either adds one or proves that none exists. It tries a
//! truth table and building a vehicle before it asks the engine.
//!
//! A truth table can have *open* rows: the question holds in them, but it is not known whether any
//! valid vehicle falls into them. [`ProverSession::settle_rows`] refutes those one by one and keeps
//! each reason as a lemma, much like counterexample-guided abstraction refinement.

use rustc_hash::FxHashMap;

use super::Prover;
use super::bank::Witness;
use super::builder::Outcome;
use super::lemma::Lemma;
use super::truth_table::ColumnValue;
use crate::model::TypeSet;
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// A question with fewer gates than this probably has a vehicle, so building one is tried first. A
/// larger question probably ends in a proof that there is none.
const SMALL_QUESTION_GATES: usize = 10;
/// The most attempts to settle single rows of a truth table, before the engine gets the whole
/// question.
const MAX_ROW_ATTEMPTS: usize = 24;

/// A run of related questions, whose gates all come from one circuit.
pub struct ProverSession<'a> {
    prover: &'a mut Prover,
    stop: &'a Stop,
    /// For each gate, the types in which it has been proved impossible.
    ruled_out: FxHashMap<Gate, TypeSet>,
}

impl Prover {
    /// Starts a run of related questions. Their gates must all come from one circuit over the
    /// space's inputs, which need not be that of the last session.
    pub fn session<'a>(&'a mut self, stop: &'a Stop) -> ProverSession<'a> {
        self.forget_gates();
        self.catch_up();
        self.possible_types = self.space.possible_types();
        ProverSession {
            prover: self,
            stop,
            ruled_out: FxHashMap::default(),
        }
    }
}

impl ProverSession<'_> {
    /// Returns those types of `among` in which some valid vehicle meets the gate.
    pub fn types_with(
        &mut self,
        circuit: &mut Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> SolveResult<TypeSet> {
        // Each round finds a vehicle of one more type, or proves that the remaining types have
        // none.
        loop {
            let known = self.known_types(circuit, gate, among);
            if !self.discover(circuit, gate, &(among - &known))? {
                return Ok(known);
            }
        }
    }

    /// Returns those types of `among` in which an already known vehicle meets the gate. That is a
    /// subset of [`Self::types_with`], at almost no cost.
    pub fn known_types(&mut self, circuit: &Circuit, gate: Gate, among: &TypeSet) -> TypeSet {
        if among.is_empty() || gate == Gate::FALSE {
            return TypeSet::default();
        }
        #[cfg(test)]
        if is_broken(Shortcut::Bank) && self.prover.bank.any_meets(circuit, gate) {
            return among.clone();
        }
        &self.prover.bank.types_with(circuit, gate) & among
    }

    /// Returns one bit for each known vehicle, which is set if it meets the gate. The bits of several
    /// calls line up until a question is asked, since that may add vehicles.
    pub fn known_values(&mut self, circuit: &Circuit, gate: Gate) -> Vec<u64> {
        self.prover.bank.values(circuit, gate)
    }

    /// Finds a valid vehicle of one of these types that meets the gate, if there is any.
    pub fn find(
        &mut self,
        circuit: &mut Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> SolveResult<Option<Witness>> {
        loop {
            let witness = self.prover.bank.find(circuit, gate, among);
            if witness.is_some() || !self.discover(circuit, gate, among)? {
                return Ok(witness);
            }
        }
    }

    /// Returns whether a vehicle that this prover has found meets the gate.
    pub fn holds(&mut self, circuit: &Circuit, gate: Gate, witness: Witness) -> bool {
        self.prover.bank.holds(circuit, gate, witness)
    }

    /// Builds vehicles of these types, so that as many of the gates as possible are each met by
    /// some known vehicle. It never asks the engine, and proves nothing about the other gates.
    pub fn try_to_meet(
        &mut self,
        circuit: &Circuit,
        mut gates: Vec<Gate>,
        among: &TypeSet,
    ) -> SolveResult<()> {
        let prover = &mut *self.prover;
        for id in among.iter() {
            // One vehicle can meet many of the gates. Go on until those left do not fit the type.
            loop {
                self.stop.check()?;
                gates.retain(|&gate| !prover.bank.any_meets(circuit, gate));
                let outcome = prover.build_vehicle(circuit, &TypeSet::only(id), &[], &gates);
                let made_progress = outcome == Outcome::Met
                    && gates
                        .iter()
                        .any(|&gate| prover.bank.any_meets(circuit, gate));
                if !made_progress {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Returns those of the gates that no valid vehicle meets.
    pub fn impossible(
        &mut self,
        circuit: &mut Circuit,
        mut gates: Vec<Gate>,
    ) -> SolveResult<Vec<Gate>> {
        let prover = &mut *self.prover;
        let types = prover.possible_types.clone();
        // Each "yes" removes at least one gate, and a single "no" proves all the rest impossible.
        loop {
            gates.retain(|&gate| !prover.bank.any_meets(circuit, gate));
            let any = circuit.any(gates.iter().copied());
            if !prover.ask_engine(circuit, &[any], &types, self.stop)? {
                return Ok(gates);
            }
        }
    }

    /// Returns whether a valid vehicle of one of the types meets the gate. If so, such a vehicle is
    /// in the bank afterwards. The caller has looked in the bank already.
    fn discover(
        &mut self,
        circuit: &mut Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> SolveResult<bool> {
        if among.is_empty() || gate == Gate::FALSE || self.is_ruled_out(gate, among) {
            return Ok(false);
        }
        let outcome = self.try_shortcuts(circuit, gate, among)?;
        if self.decide(outcome, circuit, &[gate], among)? {
            // The callers loop until the bank has the vehicle, so a wrong one must be an error.
            if self.prover.bank.find(circuit, gate, among).is_none() {
                return Err(Undecided::EngineFailed(
                    "its vehicle does not answer the question".into(),
                ));
            }
            return Ok(true);
        }
        if gate == Gate::TRUE {
            self.prover.space.record_void(among);
        }
        let ruled_out = self.ruled_out.entry(gate).or_default();
        *ruled_out = &*ruled_out | among;
        Ok(false)
    }

    /// Returns whether this session has already proved the gate impossible in all these types.
    fn is_ruled_out(&self, gate: Gate, among: &TypeSet) -> bool {
        self.ruled_out
            .get(&gate)
            .is_some_and(|types| (among - types).is_empty())
    }

    /// Turns a shortcut's outcome for these gates into an answer, by asking the engine if the
    /// shortcut had none.
    fn decide(
        &mut self,
        outcome: Outcome,
        circuit: &Circuit,
        gates: &[Gate],
        among: &TypeSet,
    ) -> SolveResult<bool> {
        match outcome {
            Outcome::Met => Ok(true),
            Outcome::Impossible => Ok(false),
            Outcome::Unknown => self.prover.ask_engine(circuit, gates, among, self.stop),
        }
    }

    /// Tries to answer without putting the whole question to the engine.
    fn try_shortcuts(
        &mut self,
        circuit: &mut Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> SolveResult<Outcome> {
        let prover = &mut *self.prover;
        let Some(knowledge) = &mut prover.knowledge else {
            return Ok(Outcome::Unknown);
        };

        // A table speaks of all types at once. If a vehicle of some other type meets the gate, the
        // table cannot prove anything, and is not made.
        let has_table =
            !prover.bank.any_meets(circuit, gate) && prover.table.rebuild(circuit, gate, knowledge);
        #[cfg(test)]
        if is_broken(Shortcut::TruthTable) && has_table {
            return Ok(Outcome::Impossible);
        }
        if has_table && prover.table.first_open_row().is_none() {
            return Ok(Outcome::Impossible);
        }

        // Settling rows looks for vehicles of any type, so it answers only questions about all.
        let can_settle_rows = has_table && (&prover.possible_types - among).is_empty();
        if !can_settle_rows || prover.table.gate_count() < SMALL_QUESTION_GATES {
            let outcome = prover.build_vehicle(circuit, among, &[gate], &[]);
            if outcome != Outcome::Unknown {
                return Ok(outcome);
            }
        }
        if can_settle_rows {
            self.settle_rows(circuit, gate)
        } else {
            Ok(Outcome::Unknown)
        }
    }

    /// Works through the open rows of the gate's truth table, which must be the current one. Either
    /// some vehicle falls into a row, or the reason why none does closes that row and others.
    fn settle_rows(&mut self, circuit: &mut Circuit, gate: Gate) -> SolveResult<Outcome> {
        let types = self.prover.possible_types.clone();
        for _ in 0..MAX_ROW_ATTEMPTS {
            let Some(row) = self.prover.table.first_open_row() else {
                return Ok(Outcome::Impossible);
            };

            // Describe the row by one gate for each column.
            let columns = self.prover.table.row(row);
            let column_gates: Vec<_> = columns
                .iter()
                .map(|column| column_gate(circuit, column))
                .collect();

            // Pick a few columns whose values no known vehicle has together. They are likely the
            // reason why the row is empty, and a short reason applies to many other rows.
            let suspects = self.prover.bank.minimal_unmet(circuit, &column_gates);
            let suspect_gates: Vec<_> = suspects.iter().map(|&index| column_gates[index]).collect();

            // Find out whether any valid vehicle has those values.
            let outcome = self
                .prover
                .build_vehicle(circuit, &types, &suspect_gates, &[]);
            if self.decide(outcome, circuit, &suspect_gates, &types)? {
                if self.prover.bank.any_meets(circuit, gate) {
                    return Ok(Outcome::Met);
                }
                // The guess was wrong. The new vehicle makes the next guess for this row another.
                continue;
            }

            // None has, which is a lemma. It cannot be made shorter, because without any one of the
            // suspects, a known vehicle meets the rest.
            let lemma = lemma_against(suspects.iter().map(|&index| &columns[index]));
            self.prover.table.apply_lemma(&lemma);
            debug_assert_ne!(self.prover.table.first_open_row(), Some(row));
            self.prover.space.record_lemma(lemma);
            self.prover.catch_up();
        }
        Ok(Outcome::Unknown)
    }
}

/// Returns the gate that holds for the vehicles in which the column has its value.
fn column_gate(circuit: &mut Circuit, column: &ColumnValue) -> Gate {
    let inputs = column.inputs.iter().map(|&node| Gate::of_node(node));
    circuit.any(inputs).with_value(column.has_any)
}

/// Returns the lemma that no valid vehicle has all these column values together.
fn lemma_against<'a>(columns: impl Iterator<Item = &'a ColumnValue>) -> Lemma {
    let mut lemma = Lemma::default();
    for column in columns {
        if column.has_any {
            lemma.some_of.push(column.inputs.clone());
        } else {
            lemma.none_of.extend(&column.inputs);
        }
    }
    lemma
}
