//! Defines [`Gate`], the handle by which all rules and questions refer to a part of a circuit.

use std::ops::Not;

/// A node of a circuit, possibly negated. The node is the constant "true", an input or an "and".
///
/// The lowest bit is the negation and the other bits are the node's number, so negating costs
/// nothing, and a gate sorts next to its negation. An "or" is a negated "and" of negated operands.
/// A gate of an "and" means something only in the circuit that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gate(u32);

impl Gate {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// Returns the gate for this node, without negation.
    pub fn of_node(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Returns an index for tables over gates: `2 * node`, plus one for a negation.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_constant(self) -> bool {
        self.node() == 0
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Returns the mask that, by exclusive or, turns 64 values of the node into values of the gate.
    pub fn negation_mask(self) -> u64 {
        if self.is_negated() { !0 } else { 0 }
    }

    /// Returns the gate that holds when this one has the given value.
    pub fn with_value(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl Not for Gate {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
