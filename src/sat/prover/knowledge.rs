//! What a prover knows without asking an engine: how to build vehicles of each type, and facts
//! about a few inputs, of which truth tables are made.
//!
//! Implications between two inputs come from propagation. All else is a [`Lemma`] that an engine
//! has proved once; the same option families recur all over a structure, so it serves many times.

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::consequences::Consequences;
use super::propagator::Propagator;
use super::search::Outcome;
use crate::model::{TypeId, TypeSet};
use crate::sat::circuit::gates::{Circuit, Gate};
use crate::sat::space::{Variables, VehicleSpace};

/// The builders are dropped when they have grown to this size.
const MOST_BYTES: usize = 32 << 20;

/// No valid vehicle has one input of each set of `some_of` and none of `none_of`.
#[derive(Clone, Debug, Default)]
pub struct Lemma {
    pub some_of: Vec<Vec<usize>>,
    pub none_of: Vec<usize>,
}

pub struct Knowledge {
    /// With nothing assumed, between calls.
    propagator: Propagator,
    variables: Variables,
    /// `None` for a type that contradicts the rules outright.
    builders: FxHashMap<TypeId, Option<Builder>>,
    rng: Rng,
    consequences: Consequences,
    /// By an input that a table must have for the lemma to bear on it.
    lemmas: Vec<Vec<Arc<Lemma>>>,
}

impl Knowledge {
    /// `None` if the space allows no shortcuts.
    pub fn new(space: &VehicleSpace, seed: u32) -> Option<Self> {
        let (propagator, variables) = space.shortcuts()?;
        Some(Self {
            consequences: Consequences::new(
                propagator.clone(),
                variables.iter().flatten().copied(),
            ),
            lemmas: vec![Vec::new(); variables.len()],

            builders: FxHashMap::default(),
            rng: Rng::with_seed(seed.into()),
            propagator,
            variables,
        })
    }

    /// Tries the types in turn, from a random one on, and records the first vehicle in the space.
    pub fn build(
        &mut self,
        space: &VehicleSpace,
        circuit: &Circuit,
        among: &TypeSet,
        wanted: &[Gate],
        wishes: &[Gate],
    ) -> Outcome {
        let first = self.rng.usize(..among.len().max(1));
        let mut outcome = Outcome::Impossible;
        for id in among.iter().skip(first).chain(among.iter().take(first)) {
            let Some(builder) = self.builder(space, id) else {
                continue;
            };
            match builder.build(circuit, wanted, wishes) {
                Outcome::Met => {
                    space.record(|node| builder.has(node));
                    return Outcome::Met;
                }
                Outcome::Unknown => outcome = Outcome::Unknown,
                Outcome::Impossible => {}
            }
        }
        outcome
    }

    pub fn builder(&mut self, space: &VehicleSpace, id: TypeId) -> Option<&mut Builder> {
        if !self.builders.contains_key(&id)
            && self
                .builders
                .values()
                .flatten()
                .map(Builder::size)
                .sum::<usize>()
                > MOST_BYTES
        {
            self.builders.clear();
        }
        let new = || {
            let propagator = match self.variables[space.inputs.type_node(id)] {
                Some(selector) => self.propagator.assuming(&space.cnf, selector)?,
                None => self.propagator.clone(),
            };
            Some(Builder::new(
                propagator,
                self.variables.clone(),
                self.rng.fork(),
            ))
        };
        self.builders.entry(id).or_insert_with(new).as_mut()
    }

    pub fn learn(&mut self, lemma: &Arc<Lemma>) {
        match (lemma.some_of.as_slice(), lemma.none_of.first()) {
            // Kept pair by pair, since the next node will cut the family into other sets.
            ([a, b], None) => [(a, b), (b, a)]
                .into_iter()
                .for_each(|(own, others)| self.exclude(own, others)),
            ([dead], None) => self.exclude(dead, dead),
            (_, Some(&first)) => self.lemmas[first].push(lemma.clone()),
            (sets, None) => {
                let smallest = sets.iter().min_by_key(|set| set.len());
                smallest
                    .into_iter()
                    .flatten()
                    .for_each(|&input| self.lemmas[input].push(lemma.clone()));
            }
        }
    }

    fn exclude(&mut self, inputs: &[usize], others: &[usize]) {
        for input in inputs.iter().filter_map(|&input| self.variables[input]) {
            let follows = self.consequences.of(input);
            for lit in others.iter().filter_map(|&other| self.variables[other]) {
                follows[(!lit).code() / 64] |= 1 << ((!lit).code() % 64);
            }
        }
    }

    pub fn lemmas_from(&self, input: usize) -> &[Arc<Lemma>] {
        &self.lemmas[input]
    }

    /// Which of the listed inputs are true, and which false, in every vehicle with the literal.
    pub fn implied(&mut self, literal: Gate, inputs: &[usize]) -> [u128; 2] {
        let Some(lit) = self.variables[literal.node()] else {
            return [0; 2];
        };
        let bits = self.consequences.of(lit.with_value(!literal.is_negated()));
        let mut halves = inputs.chunks(64).map(|half| {
            half.iter().rev().fold([0u64; 2], |[yes, no], &node| {
                // A variable's two literals are neighbouring bits.
                let both = self.variables[node]
                    .map_or(0, |lit| bits[lit.code() / 64] >> (lit.code() % 64));
                [yes << 1 | both & 1, no << 1 | both >> 1 & 1]
            })
        });
        let (low, high) = (
            halves.next().unwrap_or_default(),
            halves.next().unwrap_or_default(),
        );
        [0, 1].map(|side| u128::from(high[side]) << 64 | u128::from(low[side]))
    }
}
