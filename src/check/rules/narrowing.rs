//! A narrowing picks some of the valid vehicles to look at, by `--selection` and `--assume`.
//!
//! It is a filter, and no rule: left-hand-drive parts do not become faults because one looks at
//! right-hand-drive vehicles.

use crate::formula::Formula;
use crate::model::{Constraint, SelectionId, TypeSet};
use crate::sat::{Circuit, Gate};

/// What the user has asked for. The default leaves all vehicles.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Narrowing {
    /// A selection of the project, which is a named list of formulas called statements.
    pub selection: Option<SelectionId>,
    /// A formula that applies after the selection. Unlike a statement, it is never skipped.
    pub assumption: Option<Formula>,
}

/// A narrowing as it works out under the rules of one date.
#[derive(Debug)]
pub struct AppliedNarrowing {
    pub narrowing: Narrowing,
    /// Each statement, after the selection that has it, and before the types in which it is skipped
    /// because it would leave no vehicle.
    pub statements: Vec<(SelectionId, Constraint, TypeSet)>,
    /// The types in which some vehicle is left.
    pub types: TypeSet,
}

impl AppliedNarrowing {
    /// Returns the gate for the vehicles that are left.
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

    /// Returns whether both come from the same request, with the same formulas in its selection.
    pub fn says_the_same_as(&self, other: &Self) -> bool {
        self.narrowing == other.narrowing && self.formulas().eq(other.formulas())
    }

    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.statements
            .iter()
            .map(|(_, statement, _)| &statement.formula)
    }
}
