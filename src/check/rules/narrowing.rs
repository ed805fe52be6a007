//! Looking at only some of the vehicles.
//!
//! It is a filter, and no rule: left-hand-drive parts do not become faults because one looks at
//! right-hand-drive vehicles.

use crate::formula::Formula;
use crate::model::{Constraint, SelectionId, TypeSet};
use crate::sat::{Circuit, Gate};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Narrowing {
    pub selection: Option<SelectionId>,
    /// It applies after the selection, and is never skipped.
    pub assumption: Option<Formula>,
}

#[derive(Debug)]
pub struct AppliedNarrowing {
    pub narrowing: Narrowing,
    /// Each with the selection that has it, and the types in which it would have left no vehicle.
    pub statements: Vec<(SelectionId, Constraint, TypeSet)>,
    /// Those that still have vehicles.
    pub types: TypeSet,
}

impl AppliedNarrowing {
    pub fn gate(&self, circuit: &mut Circuit) -> Gate {
        let mut all =
            vec![circuit.formula(self.narrowing.assumption.as_ref().unwrap_or(&Formula::TRUE))];
        for (_, statement, skipped) in &self.statements {
            let ways = [
                circuit.of_types(skipped),
                circuit.formula(&statement.formula),
            ];
            all.push(circuit.any(ways));
        }
        circuit.all(all)
    }
}
