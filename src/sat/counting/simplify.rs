//! Takes out the variables that are fixed, or equal to another. Feature models are full of both.

use crate::sat::circuit::cnf::Cnf;
use crate::sat::engines::engine::{Clauses, Lit, VariableKind};
use crate::sat::prover::propagator::Propagator;
use crate::sat::stop::{SolveResult, Stop};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Fixed(bool),
    Equals(Lit),
}

impl Fate {
    pub fn of(fates: &[Self], lit: Lit) -> Self {
        match fates[lit.variable()] {
            Self::Fixed(value) => Self::Fixed(value == lit.is_positive()),
            Self::Equals(other) => Self::Equals(other.with_value(lit.is_positive())),
        }
    }
}

/// Clauses with as many solutions, and what has become of each original variable.
pub struct Simplified {
    pub cnf: Cnf,
    pub fates: Vec<Fate>,
}

impl Simplified {
    /// `None` if there is no solution.
    pub fn of(cnf: &Cnf, stop: &Stop) -> SolveResult<Option<Self>> {
        let mut own = Self {
            cnf: cnf.clone(),
            fates: (0..cnf.variables())
                .map(|variable| Fate::Equals(Lit::positive(variable)))
                .collect(),
        };
        // Each round can bring out more; the later ones seldom pay.
        for _ in 0..3 {
            let Some(fates) = probe(&own.cnf, stop)? else {
                return Ok(None);
            };
            own = own.rewritten(&fates);
        }
        Ok(Some(own))
    }

    pub fn rewritten(&self, fates: &[Fate]) -> Self {
        let mut cnf = Cnf::default();
        let variables = fates.iter().filter_map(|fate| {
            if let Fate::Equals(lit) = fate {
                Some(lit.variable() + 1)
            } else {
                None
            }
        });
        for _ in 0..variables.max().unwrap_or(0) {
            cnf.variable(VariableKind::Input);
        }
        let mut clauses = Vec::new();
        for clause in self.cnf.clauses().filter(|clause| {
            clause
                .iter()
                .all(|&lit| Fate::of(fates, lit) != Fate::Fixed(true))
        }) {
            let mut open: Vec<_> = clause
                .iter()
                .filter_map(|&lit| {
                    if let Fate::Equals(lit) = Fate::of(fates, lit) {
                        Some(lit)
                    } else {
                        None
                    }
                })
                .collect();
            open.sort_unstable();
            open.dedup();
            clauses.push(open);
        }
        clauses.sort_unstable();
        clauses.dedup();
        clauses.iter().for_each(|clause| cnf.add(clause));
        let through = |&fate: &Fate| {
            if let Fate::Equals(lit) = fate {
                Fate::of(fates, lit)
            } else {
                fate
            }
        };
        Self {
            cnf,
            fates: self.fates.iter().map(through).collect(),
        }
    }
}

/// Tries both values of each variable, and compares what follows. The variables that stay are
/// numbered without gaps.
fn probe(cnf: &Cnf, stop: &Stop) -> SolveResult<Option<Vec<Fate>>> {
    let Some(mut propagator) = Propagator::new(cnf) else {
        return Ok(None);
    };
    let mut leaders: Vec<Option<Lit>> = vec![None; cnf.variables()];
    for own in (0..cnf.variables()).map(Lit::positive) {
        if !propagator.is_open(own) || leaders[own.variable()].is_some() {
            continue;
        }
        stop.check()?;
        let root = propagator.mark();
        let if_true = propagator
            .assume(own)
            .then(|| propagator.since(root).skip(1).collect::<Vec<_>>());
        propagator.undo(root);
        let certain = match (if_true, propagator.assume(!own)) {
            (None, false) => return Ok(None),
            (None, true) => vec![!own],
            (Some(_), false) => vec![own],
            (Some(follows), true) => {
                for lit in follows
                    .iter()
                    .filter(|&&lit| propagator.is_true(!lit) && lit.variable() > own.variable())
                {
                    leaders[lit.variable()].get_or_insert(own.with_value(lit.is_positive()));
                }
                follows
                    .into_iter()
                    .filter(|&lit| propagator.is_true(lit))
                    .collect()
            }
        };
        propagator.undo(root);
        if !certain.into_iter().all(|lit| propagator.assume(lit)) {
            return Ok(None);
        }
    }
    // What equals a fixed variable is fixed too, even if propagation has not shown it.
    let pairs = || {
        leaders
            .iter()
            .enumerate()
            .filter_map(|(variable, leader)| Some((Lit::positive(variable), (*leader)?)))
    };
    loop {
        let before = propagator.mark();
        let agrees = |(a, b): (Lit, Lit)| {
            [(a, b), (b, a), (!a, !b), (!b, !a)]
                .into_iter()
                .all(|(from, to)| !propagator.is_true(from) || propagator.assume(to))
        };
        if !pairs().all(agrees) {
            return Ok(None);
        }
        if propagator.mark() == before {
            break;
        }
    }
    let (mut fates, mut staying) = (Vec::new(), 0..);
    for (own, leader) in (0..).map(Lit::positive).zip(&leaders) {
        fates.push(match leader {
            _ if !propagator.is_open(own) => Fate::Fixed(propagator.is_true(own)),
            Some(leader) => Fate::of(&fates, *leader),
            None => Fate::Equals(Lit::positive(staying.next().unwrap_or_default())),
        });
    }
    Ok(Some(fates))
}
