//! Replaces the variables of clauses by constants or by other literals, and keeps track of what has
//! become of the original ones. Both `simplify` and `order` give their results in this form.

use crate::sat::clauses::{ClauseSink, Cnf, Lit};

/// What a variable is replaced by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Substitute {
    Constant(bool),
    Literal(Lit),
}

impl Substitute {
    /// Returns what a literal is replaced by, given the substitute of each variable.
    pub fn of(substitutes: &[Self], lit: Lit) -> Self {
        match substitutes[lit.variable()] {
            Self::Constant(value) => Self::Constant(value == lit.is_positive()),
            Self::Literal(other) => Self::Literal(other.with_value(lit.is_positive())),
        }
    }

    fn literal(self) -> Option<Lit> {
        match self {
            Self::Constant(_) => None,
            Self::Literal(lit) => Some(lit),
        }
    }
}

/// Clauses that have been made from some original ones by substitutions.
pub struct SubstitutedCnf {
    pub cnf: Cnf,
    /// What has become of each original variable, in terms of the variables of `cnf`.
    pub substitutes: Vec<Substitute>,
}

impl SubstitutedCnf {
    /// Starts with the original clauses, in which each variable stands for itself.
    pub fn unchanged(cnf: &Cnf) -> Self {
        Self {
            cnf: cnf.clone(),
            substitutes: (0..cnf.variable_count())
                .map(|variable| Substitute::Literal(Lit::positive(variable)))
                .collect(),
        }
    }

    /// Applies a further substitution, which has an entry for each current variable. The new
    /// variables must be numbered without gaps, since an unused one would double the count.
    pub fn substitute(&self, substitutes: &[Substitute]) -> Self {
        debug_assert_eq!(substitutes.len(), self.cnf.variable_count());
        let new_literals = substitutes.iter().filter_map(|new| new.literal());
        let variable_count = new_literals.map(|lit| lit.variable() + 1).max();
        let mut cnf = Cnf::with_inputs(variable_count.unwrap_or(0));

        // Merging variables makes many clauses equal, and each is kept only once.
        let mut clauses: Vec<_> = self
            .cnf
            .clauses()
            .filter_map(|clause| substitute_clause(clause, substitutes))
            .collect();
        clauses.sort_unstable();
        clauses.dedup();
        for clause in &clauses {
            cnf.add_clause(clause);
        }

        let composed = self.substitutes.iter().map(|&earlier| match earlier {
            Substitute::Constant(_) => earlier,
            Substitute::Literal(lit) => Substitute::of(substitutes, lit),
        });
        Self {
            cnf,
            substitutes: composed.collect(),
        }
    }
}

/// Returns the new literals of a clause, sorted, or `None` if a constant satisfies it.
fn substitute_clause(clause: &[Lit], substitutes: &[Substitute]) -> Option<Vec<Lit>> {
    let replaced = clause.iter().map(|&lit| Substitute::of(substitutes, lit));
    if replaced
        .clone()
        .any(|new| new == Substitute::Constant(true))
    {
        return None;
    }
    let mut lits: Vec<_> = replaced.filter_map(Substitute::literal).collect();
    lits.sort_unstable();
    lits.dedup();
    Some(lits)
}
