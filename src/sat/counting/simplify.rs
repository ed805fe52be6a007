//! Takes out the variables that are fixed, or equal to another, before clauses are compiled. Rule
//! sets are full of both, and removing them does not change the number of solutions.
//!
//! The method is failed-literal probing with equivalent-literal substitution. Each variable `x` is
//! assumed true and then false, and what unit propagation derives is compared:
//!
//! - If one value gives a conflict, `x` has the other.
//! - A literal that follows from both values is always true.
//! - A literal that follows from `x`, and whose negation follows from `!x`, equals `x`.

use super::strengthen::strengthen;
use super::substitution::{Substitute, SubstitutedCnf};
use crate::sat::clauses::{Cnf, Lit};
use crate::sat::propagator::Propagator;
use crate::sat::stop::{SolveResult, Stop};

/// Each round of probing can bring out more, but later rounds seldom pay.
const PROBING_ROUNDS: usize = 3;

/// Returns smaller clauses with the same number of solutions, or `None` if probing shows that there
/// is no solution.
pub fn simplify(cnf: &Cnf, stop: &Stop) -> SolveResult<Option<SubstitutedCnf>> {
    let mut simplified = SubstitutedCnf::unchanged(cnf);
    for round in 0..PROBING_ROUNDS {
        // The first round leaves far less to strengthen, and the later ones use what that shows.
        if round == 1 {
            simplified.cnf = strengthen(&simplified.cnf, stop)?;
        }
        let Some(substitutes) = probe_all(&simplified.cnf, stop)? else {
            return Ok(None);
        };
        simplified = simplified.substitute(&substitutes);
    }
    Ok(Some(simplified))
}

/// Probes each variable once. Returns the substitute of each, or `None` if there is no solution.
fn probe_all(cnf: &Cnf, stop: &Stop) -> SolveResult<Option<Vec<Substitute>>> {
    let Some(propagator) = Propagator::new(cnf) else {
        return Ok(None);
    };
    let mut prober = Prober {
        propagator,
        representatives: vec![None; cnf.variable_count()],
    };
    for variable in 0..cnf.variable_count() {
        let lit = Lit::positive(variable);
        if !prober.propagator.is_unassigned(lit) || prober.representatives[variable].is_some() {
            continue;
        }
        stop.check()?;
        if !prober.probe(lit) {
            return Ok(None);
        }
    }
    if !prober.fix_equal_variables() {
        return Ok(None);
    }
    Ok(Some(prober.substitutes()))
}

/// What one round of probing has found out so far.
struct Prober {
    /// Between probes, this holds the literals that are true in every solution.
    propagator: Propagator,
    /// For each variable, a literal of a lower variable that it is known to equal.
    representatives: Vec<Option<Lit>>,
}

impl Prober {
    /// Tries both values of an unassigned literal, and notes what they show. Returns false if they
    /// show that there is no solution.
    fn probe(&mut self, probed: Lit) -> bool {
        let root = self.propagator.checkpoint();

        // Collect what follows if it is true. The first literal on the trail is `probed` itself.
        let if_true: Option<Vec<_>> = if self.propagator.assume(probed) {
            Some(self.propagator.true_since(root).skip(1).collect())
        } else {
            None
        };
        self.propagator.undo(root);

        // Compare that with what follows if it is false.
        let can_be_false = self.propagator.assume(!probed);
        let always_true = match (if_true, can_be_false) {
            (None, false) => return false,
            (None, true) => vec![!probed],
            (Some(_), false) => vec![probed],
            (Some(mut consequences), true) => {
                for &lit in &consequences {
                    // Only a higher variable is replaced by a lower one, so there are no cycles.
                    if self.propagator.is_false(lit) && lit.variable() > probed.variable() {
                        self.representatives[lit.variable()]
                            .get_or_insert(probed.with_value(lit.is_positive()));
                    }
                }
                consequences.retain(|&lit| self.propagator.is_true(lit));
                consequences
            }
        };
        self.propagator.undo(root);

        // These are never taken back, so later probes build on them.
        always_true
            .into_iter()
            .all(|lit| self.propagator.assume(lit))
    }

    /// Fixes each variable that equals a fixed one, which propagation may not have shown. Returns
    /// false on a conflict.
    fn fix_equal_variables(&mut self) -> bool {
        // Fixing one variable can fix others, so repeat until nothing changes.
        loop {
            let before = self.propagator.checkpoint();
            for (variable, &representative) in self.representatives.iter().enumerate() {
                let Some(b) = representative else {
                    continue;
                };
                let a = Lit::positive(variable);
                for (premise, consequence) in [(a, b), (b, a), (!a, !b), (!b, !a)] {
                    if self.propagator.is_true(premise) && !self.propagator.assume(consequence) {
                        return false;
                    }
                }
            }
            if self.propagator.checkpoint() == before {
                return true;
            }
        }
    }

    /// Returns the substitute of each variable. Those that stay are numbered without gaps.
    fn substitutes(&self) -> Vec<Substitute> {
        let mut substitutes = Vec::new();
        let mut kept = 0;
        for (variable, &representative) in self.representatives.iter().enumerate() {
            let lit = Lit::positive(variable);
            let substitute = if !self.propagator.is_unassigned(lit) {
                Substitute::Constant(self.propagator.is_true(lit))
            } else if let Some(representative) = representative {
                // The representative is lower, so it has its substitute already.
                debug_assert!(representative.variable() < variable);
                debug_assert!(self.propagator.is_unassigned(representative));
                Substitute::of(&substitutes, representative)
            } else {
                kept += 1;
                Substitute::Literal(Lit::positive(kept - 1))
            };
            substitutes.push(substitute);
        }
        substitutes
    }
}
