//! Makes clauses that have exactly one solution for each valid vehicle. Counting needs that, and so
//! does the export of the rules for other tools.

use super::encoder::CnfEncoder;
use super::gate::Gate;
use super::graph::Circuit;
use crate::sat::clauses::{Cnf, Lit};

/// Clauses with exactly one solution for each choice of the inputs that meets some constraints.
pub struct ExactCnf(pub Cnf);

impl ExactCnf {
    /// Encodes the constraints. The gates in `inputs` get the first variables, in their order.
    pub fn of(circuit: &Circuit, inputs: &[Gate], constraints: &[Gate]) -> Self {
        let mut cnf = Cnf::default();
        let mut encoder = CnfEncoder::exact();
        for &input in inputs {
            encoder.literal(circuit, input, &mut cnf);
        }
        for &constraint in constraints {
            encoder.require(circuit, constraint, &mut cnf);
        }
        Self(cnf)
    }

    /// Returns the number of variables.
    pub fn variables(&self) -> usize {
        self.0.variable_count()
    }

    /// Returns the clauses as the DIMACS format writes them: variables are numbered from 1, and a
    /// negative number is a negation.
    pub fn clauses(&self) -> impl Iterator<Item = impl Iterator<Item = i64>> {
        self.0
            .clauses()
            .map(|clause| clause.iter().copied().map(dimacs_number))
    }
}

fn dimacs_number(lit: Lit) -> i64 {
    let number = lit.variable() as i64 + 1;
    if lit.is_positive() { number } else { -number }
}
