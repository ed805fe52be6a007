//! Keeps the facts about a few inputs from which a prover makes its truth tables.
//!
//! Implications between two inputs come from unit propagation. Every other fact is a [`Lemma`] that
//! has been proved once. The same option families recur all over a parts list, so a lemma serves
//! many times.

use std::sync::Arc;

use super::consequences::Consequences;
use super::lemma::Lemma;
use crate::sat::circuit::gate::Gate;
use crate::sat::clauses::InputVariables;
use crate::sat::propagator::literal_set::LiteralSet;
use crate::sat::space::VehicleSpace;

/// Two sets of bits, which say what must be true and what must be false.
#[derive(Clone, Copy, Default)]
pub struct Forced<Bits> {
    pub to_true: Bits,
    pub to_false: Bits,
}

/// What the truth tables of one prover know of the validity rules.
pub struct Knowledge {
    variables: InputVariables,
    /// What follows from each input in all types, including what lemmas about pairs have added.
    consequences: Consequences,
    /// The other lemmas, by node. Each is listed under enough of its inputs that a truth table to
    /// which it applies has one of them.
    lemmas: Vec<Vec<Arc<Lemma>>>,
    /// Both literals of each input of the current truth table.
    in_table: LiteralSet,
    /// For the variable of each such input, its index in the table.
    table_bits: Vec<u8>,
}

impl Knowledge {
    /// Returns `None` if the space allows no shortcuts.
    pub fn new(space: &VehicleSpace) -> Option<Self> {
        let propagator = space.propagator()?;
        let variables = space.input_variables().clone();
        let input_count = space.open_input_count();
        Some(Self {
            consequences: Consequences::new(propagator, space.consequences.clone()),
            in_table: LiteralSet::empty(input_count),
            table_bits: vec![0; input_count],
            lemmas: vec![Vec::new(); variables.len()],
            variables,
        })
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
            for other in excluded.iter().filter_map(|&node| self.variables[node]) {
                self.consequences.add(input, !other);
            }
        }
    }

    /// Returns the lemmas that are listed under the input at this node.
    pub fn lemmas_under(&self, input: usize) -> &[Arc<Lemma>] {
        &self.lemmas[input]
    }

    /// Sets the inputs, at most 128, about which [`Self::forced_by`] answers from now on.
    pub fn start_table(&mut self, inputs: &[usize]) {
        debug_assert!(inputs.len() <= 128);
        self.in_table.words.fill(0);
        for (bit, &node) in inputs.iter().enumerate() {
            if let Some(variable) = self.variables[node] {
                self.in_table.insert(variable);
                self.in_table.insert(!variable);
                self.table_bits[variable.variable()] = bit as u8;
            }
        }
    }

    /// Returns which of the table's inputs are known to be true, and which false, in every valid
    /// vehicle that meets `literal`. That is an input or its negation. Bit n of the result is for
    /// the table's input n.
    pub fn forced_by(&mut self, literal: Gate) -> Forced<u128> {
        let Some(variable) = self.variables[literal.node()] else {
            return Forced::default();
        };
        let mut forced = [0; 2];
        for &word in self
            .consequences
            .of(variable.with_value(!literal.is_negated()))
        {
            for lit in self.in_table.intersect(word) {
                forced[usize::from(lit.is_positive())] |= 1 << self.table_bits[lit.variable()];
            }
        }
        let [to_false, to_true] = forced;
        Forced { to_true, to_false }
    }
}
