//! Answers questions about the vehicles of a [`VehicleSpace`], and gets better with each answer.
//!
//! From cheap to dear: the bank, a truth table, building a vehicle, the engine. Each is exact
//! where it has an answer.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bank::{Bank, Witness};
use super::knowledge::{Knowledge, Lemma};
use super::search::Outcome;
use super::truth_table::TruthTable;
use crate::formula::Atom;
use crate::model::{TypeId, TypeSet};
use crate::sat::circuit::gates::{Circuit, Gate};
use crate::sat::engines::engine::PhasePolicy;
use crate::sat::engines::solver::Solver;
use crate::sat::space::VehicleSpace;
use crate::sat::stop::{SolveResult, Stop, Undecided};

/// A question with fewer gates is probably after a vehicle; one with more, after a proof.
const SMALL_QUESTION: usize = 10;
/// Rows of one truth table that are settled singly, before the engine gets the whole question.
const MOST_ROWS: usize = 24;

pub struct Prover {
    space: Arc<VehicleSpace>,
    /// The types that no prover of the space has proved void. A lemma is shared as true of every vehicle, so it
    /// must be proved for all of these. That is why nothing but such a proof can take a type away.
    types: TypeSet,
    bank: Bank,
    /// How many of the space's vehicles and lemmas have been taken in.
    taken: [usize; 2],
    /// `None` if the space allows no shortcuts.
    knowledge: Option<Knowledge>,
    table: TruthTable,
    solver: Option<Solver>,
    seed: u32,
}

impl Prover {
    pub fn new(space: Arc<VehicleSpace>, seed: u32) -> Self {
        let (bank, knowledge) = (Bank::new(space.inputs.len()), Knowledge::new(&space, seed));
        Self {
            types: space.possible_types(),
            space,
            bank,
            taken: [0; 2],
            knowledge,
            table: TruthTable::default(),
            solver: None,
            seed,
        }
    }

    /// Starts a run of related questions. Their gates must come from one fresh circuit of the space.
    pub fn session<'a>(&'a mut self, stop: &'a Stop) -> ProverSession<'a> {
        self.bank.forget_gates();
        if let Some(solver) = &mut self.solver {
            solver.forget_gates();
            if solver.retired > 4 * self.space.variables().max(1000) {
                self.solver = None;
            }
        }
        self.catch_up();
        self.types = self.space.possible_types();
        ProverSession {
            prover: self,
            stop,
            ruled_out: FxHashMap::default(),
        }
    }

    /// Which of the options a valid vehicle has that grants the wishes as far as they fit, the
    /// earlier ones first. `None` if building one does not succeed.
    pub fn nearest(
        &mut self,
        circuit: &Circuit,
        product_type: TypeId,
        wishes: &[Gate],
        options: &[Atom],
    ) -> Option<Vec<bool>> {
        let (inputs, builder) = (
            &self.space.inputs,
            self.knowledge
                .as_mut()?
                .builder(&self.space, product_type)?,
        );
        let built = builder.build(circuit, &[], wishes) == Outcome::Met;
        let has = |&option: &Atom| {
            inputs
                .fixed_option(option)
                .unwrap_or_else(|| builder.has(inputs.option_node(option)))
        };
        built.then(|| options.iter().map(has).collect())
    }

    fn catch_up(&mut self) {
        let (vehicles, lemmas) = self.space.found_since(&mut self.taken);
        for vehicle in &vehicles {
            self.bank.add(vehicle);
        }
        if let Some(knowledge) = &mut self.knowledge {
            lemmas.iter().for_each(|lemma| knowledge.learn(lemma));
        }
    }
}

pub struct ProverSession<'a> {
    prover: &'a mut Prover,
    stop: &'a Stop,
    /// The types in which a gate has been proved impossible.
    ruled_out: FxHashMap<Gate, TypeSet>,
}

impl ProverSession<'_> {
    /// Those types of `among` in which some valid vehicle meets the gate.
    pub fn types_with(
        &mut self,
        circuit: &mut Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> SolveResult<TypeSet> {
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

    pub fn holds(&mut self, circuit: &Circuit, gate: Gate, witness: Witness) -> bool {
        self.prover.bank.holds(circuit, gate, witness)
    }

    /// Banks vehicles of these types that meet as many of the gates as building can reach.
    pub fn try_to_meet(
        &mut self,
        circuit: &Circuit,
        mut gates: Vec<Gate>,
        among: &TypeSet,
    ) -> SolveResult<()> {
        for id in among.iter() {
            // One vehicle can grant many wishes, until what is left does not fit the type.
            loop {
                self.stop.check()?;
                gates.retain(|&gate| !self.prover.bank.shows(circuit, gate));
                if self.build(circuit, &TypeSet::only(id), &[], &gates) != Some(true)
                    || !gates
                        .iter()
                        .any(|&gate| self.prover.bank.shows(circuit, gate))
                {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Those of the gates that no vehicle meets.
    pub fn impossible(
        &mut self,
        circuit: &mut Circuit,
        mut gates: Vec<Gate>,
    ) -> SolveResult<Vec<Gate>> {
        let types = self.prover.types.clone();
        loop {
            gates.retain(|&gate| !self.prover.bank.shows(circuit, gate));
            let any = circuit.any(gates.iter().copied());
            if !self.ask_engine(circuit, &[any], &types)? {
                return Ok(gates);
            }
        }
    }

    /// Finds a new vehicle that meets the gate and banks it, or says that there is none.
    fn discover(
        &mut self,
        circuit: &mut Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> SolveResult<bool> {
        if among.is_empty()
            || gate == Gate::FALSE
            || self
                .ruled_out
                .get(&gate)
                .is_some_and(|types| (among - types).is_empty())
        {
            return Ok(false);
        }
        let found = match self.shortcut(circuit, gate, among)? {
            Some(found) => found,
            None => self.ask_engine(circuit, &[gate], among)?,
        };
        if found && self.prover.bank.find(circuit, gate, among).is_none() {
            return Err(Undecided::EngineFailed(
                "its vehicle does not answer the question".into(),
            ));
        }
        if !found && gate == Gate::TRUE {
            self.prover.space.record_void(among);
        }
        if !found {
            let types = self.ruled_out.entry(gate).or_default();
            *types = &*types | among;
        }
        Ok(found)
    }

    fn shortcut(
        &mut self,
        circuit: &mut Circuit,
        gate: Gate,
        among: &TypeSet,
    ) -> SolveResult<Option<bool>> {
        let Prover {
            types,
            knowledge,
            table,
            bank,
            ..
        } = &mut *self.prover;
        let Some(knowledge) = knowledge else {
            return Ok(None);
        };
        let has_table = !bank.shows(circuit, gate) && table.make(circuit, gate, knowledge);
        if has_table && table.open_row().is_none() {
            return Ok(Some(false));
        }
        let by_rows = has_table && (&*types - among).is_empty();
        if (!by_rows || table.gates() < SMALL_QUESTION)
            && let Some(found) = self.build(circuit, among, &[gate], &[])
        {
            return Ok(Some(found));
        }
        if by_rows {
            self.settle_rows(circuit, gate)
        } else {
            Ok(None)
        }
    }

    /// Takes the rows in which the gate holds one by one: either some vehicle is like that, or
    /// the reason why none is strikes out this row and others.
    fn settle_rows(&mut self, circuit: &mut Circuit, gate: Gate) -> SolveResult<Option<bool>> {
        let types = self.prover.types.clone();
        for _ in 0..MOST_ROWS {
            let Some(row) = self.prover.table.open_row() else {
                return Ok(Some(false));
            };
            let columns = self.prover.table.row(row);
            let gate_of = |(inputs, value): &(Vec<usize>, bool)| {
                circuit
                    .any(inputs.iter().map(|&node| Gate::at(node)))
                    .with_value(*value)
            };
            let gates: Vec<_> = columns.iter().map(gate_of).collect();
            // What no known vehicle has is likely the reason, and a short reason serves often.
            let suspects = self.prover.bank.fewest_unseen(circuit, &gates);
            let few: Vec<_> = suspects.iter().map(|&index| gates[index]).collect();

            let built = self.build(circuit, &types, &few, &[]);
            if built.map_or_else(|| self.ask_engine(circuit, &few, &types), Ok)? {
                if self.prover.bank.shows(circuit, gate) {
                    return Ok(Some(true));
                }
                continue;
            }
            // Known vehicles meet all but any one of them, so none can be spared.
            let mut lemma = Lemma::default();
            for (inputs, value) in suspects.iter().map(|&index| &columns[index]) {
                if *value {
                    lemma.some_of.push(inputs.clone())
                } else {
                    lemma.none_of.extend(inputs)
                }
            }
            self.prover.table.strike_out(&lemma);
            self.prover.space.record_lemma(lemma);
            self.prover.catch_up();
        }
        Ok(None)
    }

    /// Whether there is such a vehicle, if building one settles that.
    fn build(
        &mut self,
        circuit: &Circuit,
        among: &TypeSet,
        wanted: &[Gate],
        wishes: &[Gate],
    ) -> Option<bool> {
        let Prover {
            space, knowledge, ..
        } = &mut *self.prover;
        let outcome = knowledge
            .as_mut()?
            .build(space, circuit, among, wanted, wishes);
        self.prover.catch_up();
        (outcome != Outcome::Unknown).then_some(outcome == Outcome::Met)
    }

    fn ask_engine(
        &mut self,
        circuit: &Circuit,
        gates: &[Gate],
        among: &TypeSet,
    ) -> SolveResult<bool> {
        let Prover {
            space,
            types,
            solver,
            seed,
            ..
        } = &mut *self.prover;
        let solver = solver.get_or_insert_with(|| {
            *seed += 1000;
            space.solver(PhasePolicy::Varied(*seed))
        });
        let other_types = &*types - among;
        let question: Vec<_> = gates
            .iter()
            .copied()
            .chain(other_types.iter().map(|id| !space.inputs.of_type(id)))
            .collect();
        let possible = solver.possible(circuit, &question, self.stop)?;
        if possible {
            space.record(|node| solver.input(node) == Some(true));
            self.prover.catch_up();
        }
        Ok(possible)
    }
}
