//! Numbers the inputs of a circuit, which are what a vehicle consists of: its options and its
//! product type.
//!
//! The circuit is an and-inverter graph, and a [`Gate`] refers to one of its nodes or to that
//! node's negation. Node 0 is the constant "true". One node for each option follows, and then one
//! for each type. An input on which all vehicles under consideration agree can be *fixed*. Circuits
//! then read it as a constant, which makes every formula that mentions it smaller.

use std::ops::RangeInclusive;

use super::gate::Gate;
use crate::formula::Atom;
use crate::model::{Project, TypeId};

/// The inputs of a circuit, with the values of those that are fixed.
#[derive(Clone, Debug)]
pub struct Inputs {
    option_count: usize,
    /// The gate that each node is read as: the node itself, or a constant if it is fixed.
    gates: Vec<Gate>,
}

impl Inputs {
    /// Returns the inputs for a project's options and types, with none of them fixed.
    pub fn of(project: &Project) -> Self {
        Self::new(project.options.slots(), project.types.slots())
    }

    pub fn new(option_count: usize, type_count: usize) -> Self {
        Self {
            option_count,
            gates: (0..1 + option_count + type_count)
                .map(Gate::of_node)
                .collect(),
        }
    }

    /// Returns whether both number their options and types in the same way.
    pub fn matches(&self, other: &Self) -> bool {
        self.option_count == other.option_count && self.len() == other.len()
    }

    /// Returns the number of inputs plus one for the constant. This is also the first node that is
    /// an "and".
    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn option_node(&self, option: Atom) -> usize {
        1 + option.index()
    }

    pub fn type_node(&self, id: TypeId) -> usize {
        1 + self.option_count + id.slot()
    }

    /// Returns the option that a node stands for, if it stands for one.
    pub fn option_at(&self, node: usize) -> Option<Atom> {
        self.option_nodes()
            .contains(&node)
            .then(|| Atom(node as u32 - 1))
    }

    fn option_nodes(&self) -> RangeInclusive<usize> {
        1..=self.option_count
    }

    /// Returns the gate for "the vehicle has this option". It is a constant if the option is fixed.
    pub fn option(&self, option: Atom) -> Gate {
        self.gates[self.option_node(option)]
    }

    /// Returns the gate for "the vehicle is of this type". It is a constant if the type is fixed.
    pub fn of_type(&self, id: TypeId) -> Gate {
        self.gates[self.type_node(id)]
    }

    /// Returns the option's value if it is fixed.
    pub fn fixed_option(&self, option: Atom) -> Option<bool> {
        self.fixed(self.option_node(option))
    }

    /// Returns the node's value if it is fixed. Node 0 is always fixed to true.
    pub fn fixed(&self, node: usize) -> Option<bool> {
        let gate = self.gates[node];
        gate.is_constant().then_some(gate == Gate::TRUE)
    }

    /// Returns the gates of the options that are not fixed, each followed by its negation.
    pub fn open_literals(&self) -> Vec<Gate> {
        self.option_nodes()
            .filter(|&node| self.fixed(node).is_none())
            .flat_map(|node| [Gate::of_node(node), !Gate::of_node(node)])
            .collect()
    }

    /// Fixes an input so that `literal`, which is that input or its negation, is read as true.
    pub fn fix(&mut self, literal: Gate) {
        self.gates[literal.node()] = Gate::TRUE.with_value(!literal.is_negated());
    }
}
