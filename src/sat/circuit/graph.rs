//! Stores formulas as a graph of "and" gates whose operands may be negated. The literature calls
//! this an and-inverter graph, though here an "and" can have any number of operands.
//!
//! The graph uses structural hashing: asking twice for the "and" of the same operands gives the
//! same node. Whatever is worked out for a gate therefore serves every formula that contains it.
//!
//! Every "and" keeps these invariants, on which evaluation and encoding rely:
//!
//! - It has at least two operands, none of them constant and no two of the same node.
//! - Its operands are sorted, so the inputs among them come first.
//! - Its operands have lower node numbers than it has itself.

use std::hash::BuildHasher;
use std::mem;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::gate::Gate;
use super::inputs::Inputs;
use crate::formula::{Atom, Formula};
use crate::model::TypeSet;

/// Up to this many gates, naming each pair is the smallest way to say "at least two of them".
const DEFAULT_MAX_PAIRWISE: usize = 5;

/// A Boolean circuit over a vehicle's options and type. It only grows, so its gates stay valid.
#[derive(Clone)]
pub struct Circuit {
    inputs: Arc<Inputs>,
    /// The operands of all "and"s, back to back.
    operands: Vec<Gate>,
    /// The operands of the n-th "and" are `operands[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    /// The "and"s by the hash of their operands.
    by_hash: FxHashMap<u64, Gate>,
    /// A stack of the operands of the "and"s that are being built, with the innermost on top.
    pending: Vec<Gate>,
    /// Up to this many gates, "at least two of them" is built by naming each pair.
    pub(super) max_pairwise: usize,
}

impl Circuit {
    pub fn new(inputs: impl Into<Arc<Inputs>>) -> Self {
        Self {
            inputs: inputs.into(),
            operands: Vec::new(),
            starts: vec![0],
            by_hash: FxHashMap::default(),
            pending: Vec::new(),
            max_pairwise: DEFAULT_MAX_PAIRWISE,
        }
    }

    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Runs `build` with some options fixed to the given values. The formulas that it builds read
    /// those options as constants.
    pub fn with_options<T>(
        &mut self,
        values: &FxHashMap<Atom, bool>,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut inputs = Inputs::clone(&self.inputs);
        for (&option, &value) in values {
            inputs.fix(Gate::of_node(inputs.option_node(option)).with_value(value));
        }
        let original = mem::replace(&mut self.inputs, Arc::new(inputs));
        let built = build(self);
        self.inputs = original;
        built
    }

    /// Returns the number of nodes: the constant, the inputs and the "and"s.
    pub fn node_count(&self) -> usize {
        self.inputs.len() + self.starts.len() - 1
    }

    /// Returns whether the gate is an input or the negation of one.
    pub fn is_input(&self, gate: Gate) -> bool {
        (1..self.inputs.len()).contains(&gate.node())
    }

    /// Returns the operands of the gate's "and", whether or not the gate negates it. Inputs come
    /// first. An input or a constant has no operands.
    pub fn operands(&self, gate: Gate) -> &[Gate] {
        match gate.node().checked_sub(self.inputs.len()) {
            Some(and) => &self.operands[self.starts[and] as usize..self.starts[and + 1] as usize],
            None => &[],
        }
    }

    /// Returns the options that occur in the gates, sorted. An option can occur without having any
    /// effect on the gates' values.
    pub fn options_in(&self, gates: &[Gate]) -> Vec<Atom> {
        self.options_outside(gates, Gate::TRUE)
    }

    /// Works like [`Self::options_in`], but does not look into the gate `skipped`.
    pub fn options_outside(&self, gates: &[Gate], skipped: Gate) -> Vec<Atom> {
        let mut seen = FxHashSet::default();
        let mut waiting = gates.to_vec();
        while let Some(gate) = waiting.pop() {
            if gate.node() != skipped.node() && seen.insert(gate.node()) {
                waiting.extend_from_slice(self.operands(gate));
            }
        }
        let mut options: Vec<_> = seen
            .into_iter()
            .filter_map(|node| self.inputs.option_at(node))
            .collect();
        options.sort_unstable();
        options
    }

    /// Returns the "and" of the gates, which is true if there are none.
    pub fn all(&mut self, gates: impl IntoIterator<Item = Gate>) -> Gate {
        let start = self.pending.len();
        self.pending.extend(gates);
        self.finish_and(start)
    }

    /// Returns the "or" of the gates, which is false if there are none.
    pub fn any(&mut self, gates: impl IntoIterator<Item = Gate>) -> Gate {
        !self.all(gates.into_iter().map(|gate| !gate))
    }

    pub fn implies(&mut self, condition: Gate, consequence: Gate) -> Gate {
        self.any([!condition, consequence])
    }

    /// Returns the exclusive or of two gates.
    pub fn differ(&mut self, a: Gate, b: Gate) -> Gate {
        let only_a = self.all([a, !b]);
        let only_b = self.all([!a, b]);
        self.any([only_a, only_b])
    }

    /// Returns the gate that is `if_true` where the condition holds, and `if_false` elsewhere.
    pub fn choose(&mut self, condition: Gate, if_true: Gate, if_false: Gate) -> Gate {
        if if_true == if_false {
            return if_true;
        }
        let with = self.all([condition, if_true]);
        let without = self.all([!condition, if_false]);
        self.any([with, without])
    }

    /// Returns the gate for "the vehicle is of one of these types".
    pub fn of_types(&mut self, types: &TypeSet) -> Gate {
        let start = self.pending.len();
        self.pending
            .extend(types.iter().map(|id| !self.inputs.of_type(id)));
        !self.finish_and(start)
    }

    /// Returns the gate for a formula, all of whose atoms must be options.
    pub fn formula(&mut self, formula: &Formula) -> Gate {
        match formula {
            Formula::Const(value) => Gate::TRUE.with_value(*value),
            Formula::Atom(atom) => self.inputs.option(*atom),
            Formula::Not(inner) => !self.formula(inner),
            Formula::And(operands) => self.all_with_value(operands, true),
            Formula::Or(operands) => !self.all_with_value(operands, false),
            Formula::Implies(pair) => {
                let condition = self.formula(&pair[0]);
                if condition == Gate::FALSE {
                    return Gate::TRUE;
                }
                let consequence = self.formula(&pair[1]);
                self.implies(condition, consequence)
            }
            Formula::Iff(pair) => {
                let left = self.formula(&pair[0]);
                let right = self.formula(&pair[1]);
                !self.differ(left, right)
            }
            Formula::Count(bound, limit, operands) => {
                let gates: Vec<_> = operands
                    .iter()
                    .map(|operand| self.formula(operand))
                    .collect();
                self.count(*bound, *limit as usize, &gates)
            }
        }
    }

    /// Returns the gate that holds when all the formulas have the given value.
    fn all_with_value(&mut self, formulas: &[Formula], value: bool) -> Gate {
        let start = self.pending.len();
        for formula in formulas {
            let gate = self.formula(formula).with_value(value);
            self.pending.push(gate);
            if gate == Gate::FALSE {
                // The result is settled, so the other formulas need no gates.
                break;
            }
        }
        self.finish_and(start)
    }

    /// Takes the pending operands from `start` on off the stack, and returns their "and".
    fn finish_and(&mut self, start: usize) -> Gate {
        // Copy the operands to where a new node would have them, leaving out repeats and "true".
        // They are removed again if no new node is needed.
        let first = self.operands.len();
        self.pending[start..].sort_unstable();
        let mut last = Gate::TRUE;
        for gate in self.pending.drain(start..) {
            // Sorting puts a gate beside its negation, and `FALSE` beside the initial `TRUE`.
            if gate == !last {
                self.operands.truncate(first);
                return Gate::FALSE;
            }
            if gate != last {
                self.operands.push(gate);
                last = gate;
            }
        }

        // The "and" of one operand is that operand, and the "and" of none is "true".
        let operands = &self.operands[first..];
        if operands.len() < 2 {
            self.operands.truncate(first);
            return last;
        }
        let new = Gate::of_node(self.node_count());
        debug_assert!(!operands[0].is_constant());
        debug_assert!(operands.is_sorted_by(|a, b| a.node() < b.node()));
        debug_assert!(last.node() < new.node(), "a gate of another circuit");

        // Reuse an equal node. If two different nodes have one hash, the later is just not shared.
        let hash = FxBuildHasher.hash_one(operands);
        let known = *self.by_hash.entry(hash).or_insert(new);
        if known != new && self.operands(known) == operands {
            self.operands.truncate(first);
            return known;
        }
        self.starts.push(self.operands.len() as u32);
        new
    }
}
