//! Keeps what a prover knows of the validity rules without asking an engine: a builder of vehicles
//! for each product type, and the facts about a few inputs from which truth tables are made.
//!
//! Implications between two inputs come from unit propagation. Every other fact is a [`Lemma`] that
//! has been proved once. The same option families recur all over a parts list, so a lemma serves
//! many times.

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::builder::VehicleBuilder;
use super::consequences::Consequences;
use super::lemma::Lemma;
use super::search::Outcome;
use crate::model::{TypeId, TypeSet};
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::clauses::InputVariables;
use crate::sat::propagator::Propagator;
use crate::sat::propagator::literal_set::insert_literal;
use crate::sat::space::VehicleSpace;

/// When the builders together have outgrown this size, they are dropped and made again on demand.
const MAX_BUILDER_BYTES: usize = 32 << 20;

/// Two sets of bits, which say what must be true and what must be false.
#[derive(Clone, Copy, Default)]
pub struct Forced<Bits> {
    pub to_true: Bits,
    pub to_false: Bits,
}

/// What the shortcuts of one prover know of the validity rules.
pub struct Knowledge {
    /// The propagator from which those of the builders are made. It has nothing assumed.
    propagator: Propagator,
    variables: InputVariables,
    /// The builder is `None` for a type that propagation alone shows to be void.
    builders: FxHashMap<TypeId, Option<VehicleBuilder>>,
    rng: Rng,
    /// What follows from each input in all types, including what lemmas about pairs have added.
    consequences: Consequences,
    /// The other lemmas, by node. Each is listed under enough of its inputs that a truth table to
    /// which it applies has one of them.
    lemmas: Vec<Vec<Arc<Lemma>>>,
}

impl Knowledge {
    /// Returns `None` if the space allows no shortcuts.
    pub fn new(space: &VehicleSpace, seed: u32) -> Option<Self> {
        let propagator = space.propagator()?;
        let variables = space.input_variables();
        Some(Self {
            consequences: Consequences::new(propagator.clone(), &variables),
            lemmas: vec![Vec::new(); variables.len()],
            builders: FxHashMap::default(),
            rng: Rng::with_seed(seed.into()),
            propagator,
            variables,
        })
    }

    /// Tries to build a vehicle of each type in turn, and records the first success in the space.
    /// The outcome is `Impossible` only if it is so for every type.
    pub fn build_vehicle(
        &mut self,
        space: &VehicleSpace,
        circuit: &Circuit,
        among: &TypeSet,
        required: &[Gate],
        preferred: &[Gate],
    ) -> Outcome {
        // Starting at a random type spreads the known vehicles over all types.
        let first = self.rng.usize(..among.len().max(1));
        let mut outcome = Outcome::Impossible;
        for id in among.iter().skip(first).chain(among.iter().take(first)) {
            let Some(builder) = self.builder(space, id) else {
                continue;
            };
            match builder.build(circuit, required, preferred) {
                Outcome::Met => {
                    space.record_vehicle(|node| builder.has_input(node));
                    return Outcome::Met;
                }
                Outcome::Unknown => outcome = Outcome::Unknown,
                Outcome::Impossible => {}
            }
        }
        outcome
    }

    /// Returns the builder for a type, and makes it if need be. Returns `None` if propagation alone
    /// shows that the type has no valid vehicle.
    pub fn builder(&mut self, space: &VehicleSpace, id: TypeId) -> Option<&mut VehicleBuilder> {
        if !self.builders.contains_key(&id) && self.builder_bytes() > MAX_BUILDER_BYTES {
            self.builders.clear();
        }
        let make_builder = || {
            let propagator = match self.variables[space.inputs.type_node(id)] {
                Some(selector) => self.propagator.specialized(&space.cnf, selector)?,
                // The type's input is fixed, so there is nothing to select.
                None => self.propagator.clone(),
            };
            let variables = self.variables.clone();
            Some(VehicleBuilder::new(propagator, variables, self.rng.fork()))
        };
        self.builders
            .entry(id)
            .or_insert_with(make_builder)
            .as_mut()
    }

    fn builder_bytes(&self) -> usize {
        let builders = self.builders.values().flatten();
        builders.map(VehicleBuilder::size_in_bytes).sum()
    }

    /// Stores a lemma where later truth tables will find it.
    pub fn learn(&mut self, lemma: &Arc<Lemma>) {
        // A table needs all inputs of `none_of` for the lemma to apply, so any one is a good key.
        if let Some(&input) = lemma.none_of.first() {
            self.lemmas[input].push(lemma.clone());
            return;
        }
        match lemma.some_of.as_slice() {
            // Two sets exclude each other. That is kept pair by pair, because the next question
            // will cut the same option families into other sets.
            [a, b] => {
                self.exclude(a, b);
                self.exclude(b, a);
            }
            // No vehicle has any of these inputs, so each of them excludes even itself.
            [impossible] => self.exclude(impossible, impossible),
            // A table needs some input of every set, so the smallest set gives the fewest keys.
            sets => {
                if let Some(smallest) = sets.iter().min_by_key(|set| set.len()) {
                    for &input in smallest {
                        self.lemmas[input].push(lemma.clone());
                    }
                }
            }
        }
    }

    /// Notes that a vehicle with any of `inputs` has none of `excluded`.
    fn exclude(&mut self, inputs: &[usize], excluded: &[usize]) {
        for input in inputs.iter().filter_map(|&node| self.variables[node]) {
            let consequences = self.consequences.of(input);
            for other in excluded.iter().filter_map(|&node| self.variables[node]) {
                insert_literal(consequences, !other);
            }
        }
    }

    /// Returns the lemmas that are listed under the input at this node.
    pub fn lemmas_under(&self, input: usize) -> &[Arc<Lemma>] {
        &self.lemmas[input]
    }

    /// Returns which of `inputs` are known to be true, and which false, in every valid vehicle that
    /// meets `literal`. That is an input or its negation. Bit n of the result is for `inputs[n]`.
    pub fn forced_by(&mut self, literal: Gate, inputs: &[usize]) -> Forced<u128> {
        debug_assert!(inputs.len() <= 128);
        let Some(variable) = self.variables[literal.node()] else {
            return Forced::default();
        };
        let lit = variable.with_value(!literal.is_negated());
        let consequences = self.consequences.of(lit);

        // The bits are gathered in two halves, so that the inner loop shifts only 64-bit words.
        let mut halves = [Forced::<u64>::default(); 2];
        for (half, nodes) in halves.iter_mut().zip(inputs.chunks(64)) {
            for &node in nodes.iter().rev() {
                // Bit 0 of `pair` is the input's positive literal, and bit 1 is its negation.
                let pair = self.variables[node]
                    .map_or(0, |lit| consequences[lit.code() / 64] >> (lit.code() % 64));
                half.to_true = (half.to_true << 1) | (pair & 1);
                half.to_false = (half.to_false << 1) | ((pair >> 1) & 1);
            }
        }
        let [low, high] = halves;
        Forced {
            to_true: (u128::from(high.to_true) << 64) | u128::from(low.to_true),
            to_false: (u128::from(high.to_false) << 64) | u128::from(low.to_false),
        }
    }
}
