//! Looks into a limit's formula, which is a Boolean formula over options and equations.
//!
//! The equations compare terms. Among those, `value` reads a property of the variant that a vehicle
//! gets at one node, and `sum` adds up a property over all its materials.

use std::collections::BTreeSet;

use super::records::{Limit, NodeId, formula_or_true};
use crate::formula::{Equation, Formula, Term};

impl Limit {
    pub fn formula(&self) -> &Formula {
        formula_or_true(&self.formula.0)
    }

    pub fn equations(&self) -> &[Equation] {
        self.formula
            .0
            .as_ref()
            .map_or(&[], |constraint| &constraint.equations)
    }

    /// Returns the operands of the arithmetic in all its equations.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.formula
            .0
            .iter()
            .flat_map(|constraint| constraint.terms())
    }

    /// Returns the node and the property of each `value` term.
    pub fn values(&self) -> impl Iterator<Item = (NodeId, &str)> {
        self.terms().filter_map(|term| match term {
            Term::Value { node, property } => Some((NodeId::at(*node), property.as_str())),
            _ => None,
        })
    }

    /// Returns the nodes that its `value` terms name.
    pub fn nodes(&self) -> BTreeSet<NodeId> {
        self.values().map(|(node, _)| node).collect()
    }

    /// Returns the properties that its `sum` terms name.
    pub fn sums(&self) -> BTreeSet<&str> {
        let properties = self.terms().filter_map(|term| match term {
            Term::Sum(property) => Some(property.as_str()),
            _ => None,
        });
        properties.collect()
    }
}
