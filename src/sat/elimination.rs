//! Takes helper variables out of the clauses of the validity rules, by bounded variable elimination.
//!
//! Each helper that propagation sets is one more step for every vehicle that is built. A helper goes
//! if the clauses with it can be replaced by their resolvents, and those are not many more. The inputs
//! keep their variables, and the same values of the inputs can be completed to a solution.
//!
//! `partial_vehicle` also relies on this: once all inputs are set, propagation alone finds a broken rule.
//! That stays so, since the clauses that matter have at most one negated helper, as their resolvents do.

use smallvec::SmallVec;

use super::clauses::{ClauseSink, Cnf, Lit, VariableKind};
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};

/// By how many clauses, and by how many literals, the resolvents may exceed what they replace.
const MAX_EXTRA_CLAUSES: usize = 6;
const MAX_EXTRA_LITERALS: usize = 60;

type Clause = SmallVec<[Lit; 8]>;

/// The clauses while helpers are taken out of them.
struct Clauses {
    /// A clause that has been replaced leaves `None`.
    slots: Vec<Option<Clause>>,
    /// For each literal of a helper, by its code, the slots of the clauses that have had it.
    slots_with: Vec<Vec<usize>>,
    first_helper: usize,
}

/// Returns the clauses with fewer helpers. The inputs must be the first `input_count` variables.
pub fn without_cheap_helpers(cnf: &Cnf, input_count: usize) -> Cnf {
    let mut clauses = Clauses {
        slots: Vec::new(),
        slots_with: vec![Vec::new(); 2 * cnf.variable_count()],
        first_helper: input_count,
    };
    for clause in cnf.clauses() {
        clauses.add(clause.into());
    }

    let mut result = Cnf::default();
    let mut renumbered = Vec::with_capacity(cnf.variable_count());
    for variable in 0..cnf.variable_count() {
        renumbered.push(if variable < input_count {
            Some(result.new_variable(VariableKind::Input))
        } else if clauses.try_to_eliminate(Lit::positive(variable)) {
            None
        } else {
            Some(result.new_variable(VariableKind::Helper))
        });
    }
    let renumber = |lit: &Lit| Some(renumbered[lit.variable()]?.with_value(lit.is_positive()));
    for clause in clauses.slots.iter().flatten() {
        #[cfg(test)]
        if is_broken(Shortcut::Elimination) && clause.len() == 3 {
            continue;
        }
        let new: Clause = clause.iter().filter_map(renumber).collect();
        debug_assert_eq!(new.len(), clause.len());
        result.add_clause(&new);
    }
    result
}

impl Clauses {
    fn add(&mut self, clause: Clause) {
        for lit in &clause {
            if lit.variable() >= self.first_helper {
                self.slots_with[lit.code()].push(self.slots.len());
            }
        }
        self.slots.push(Some(clause));
    }

    /// Replaces the clauses of the helper by their resolvents, unless those would be too many.
    fn try_to_eliminate(&mut self, helper: Lit) -> bool {
        let [(positive, positive_literals), (negative, negative_literals)] =
            [helper, !helper].map(|lit| self.size_of_clauses_with(lit));
        // A resolvent has the literals of a clause from each side, but for the helper's own.
        let new_literals =
            (positive_literals - positive) * negative + (negative_literals - negative) * positive;
        if positive * negative > positive + negative + MAX_EXTRA_CLAUSES
            || new_literals > positive_literals + negative_literals + MAX_EXTRA_LITERALS
        {
            return false;
        }
        let [positive, negative] = [helper, !helper].map(|lit| self.take_clauses_with(lit));
        for first in &positive {
            for second in &negative {
                let mut resolvent: Clause = first.iter().chain(second).copied().collect();
                resolvent.retain(|lit| lit.variable() != helper.variable());
                resolvent.sort_unstable();
                resolvent.dedup();
                // Sorting has put a literal beside its negation. A clause with both always holds.
                if resolvent.windows(2).all(|pair| pair[0] != !pair[1]) {
                    self.add(resolvent);
                }
            }
        }
        true
    }

    /// Returns the number of clauses that have the literal, and of all their literals.
    fn size_of_clauses_with(&self, lit: Lit) -> (usize, usize) {
        let slots = self.slots_with[lit.code()].iter();
        let clauses = slots.filter_map(|&slot| self.slots[slot].as_ref());
        clauses.fold((0, 0), |(count, literals), clause| {
            (count + 1, literals + clause.len())
        })
    }

    fn take_clauses_with(&mut self, lit: Lit) -> Vec<Clause> {
        let slots = self.slots_with[lit.code()].iter();
        slots.filter_map(|&slot| self.slots[slot].take()).collect()
    }
}
