//! Shortens a formula by its shape alone: drops repeated operands and pulls common ones out,
//! so that `a & b | a & c` becomes `a & (b | c)`. Operands stay where they first stood.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Formula;
use super::simplify::Junction;

/// Pulling out nests the formula further, and deep nesting helps no reader.
const MAX_NESTING: usize = 12;

impl Formula {
    pub fn factored(&self) -> Self {
        let inner = self.rebuild(Self::factored);
        match inner {
            Self::And(operands) => factor(Junction::And, operands, MAX_NESTING),
            Self::Or(operands) => factor(Junction::Or, operands, MAX_NESTING),
            other => other,
        }
    }

    /// The same formula whatever the order of the operands of "and" and "or".
    fn sorted(&self) -> Self {
        let mut sorted = self.rebuild(Self::sorted);
        if let Self::And(operands) | Self::Or(operands) = &mut sorted {
            operands.sort();
        }
        sorted
    }
}

/// A formula that compares equal to its reorderings.
#[derive(Clone, Eq)]
struct Shape(Formula, u64);

impl Shape {
    fn of(formula: &Formula) -> Self {
        let sorted = formula.sorted();
        let mut hasher = rustc_hash::FxHasher::default();
        sorted.hash(&mut hasher);
        Self(sorted, hasher.finish())
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1 && self.0 == other.0
    }
}

impl Hash for Shape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.1);
    }
}

fn factor(outer: Junction, mut terms: Vec<Formula>, nesting: usize) -> Formula {
    let inner = outer.dual();
    loop {
        let joined = outer.join(terms);
        terms = outer.split(&joined).to_vec();
        let mut seen = FxHashSet::default();
        terms.retain(|term| seen.insert(Shape::of(term)));
        if terms
            .iter()
            .any(|term| seen.contains(&Shape::of(&!term.clone())))
        {
            return Formula::Const(!outer.neutral());
        }
        let factors: Vec<Vec<Shape>> = terms
            .iter()
            .map(|term| inner.split(term).iter().map(Shape::of).collect())
            .collect();
        let Some(sharers) = best_sharers(&factors).filter(|_| nesting > 0) else {
            return outer.join(terms);
        };
        let shared = |shape: &Shape| sharers.iter().all(|&term| factors[term].contains(shape));
        let unshared = |term: usize| {
            let own = inner.split(&terms[term]).iter().zip(&factors[term]);
            inner.join(
                own.filter(|(_, shape)| !shared(shape))
                    .map(|(factor, _)| factor.clone()),
            )
        };
        let rests = sharers.iter().map(|&term| unshared(term)).collect();
        let mut rest = Some(factor(outer, rests, nesting - 1));
        let first = sharers[0];
        let pulled = inner
            .split(&terms[first])
            .iter()
            .zip(&factors[first])
            .filter_map(|(factor, shape)| {
                if shared(shape) {
                    Some(factor.clone())
                } else {
                    rest.take()
                }
            });
        let mut pulled: Vec<Formula> = pulled.collect();
        pulled.extend(rest);
        terms[first] = inner.join(pulled);
        for &term in &sharers[1..] {
            terms[term] = Formula::Const(outer.neutral());
        }
    }
}

/// The terms that share the most common factor, if any two do.
fn best_sharers(factors: &[Vec<Shape>]) -> Option<Vec<usize>> {
    let mut holders: FxHashMap<&Shape, Vec<usize>> = FxHashMap::default();
    for (term, shapes) in factors.iter().enumerate() {
        for shape in shapes {
            let terms = holders.entry(shape).or_default();
            if terms.last() != Some(&term) {
                terms.push(term);
            }
        }
    }
    // Reversed, so that the earliest of equals wins.
    let candidates = factors.iter().flatten().rev();
    let best = candidates.max_by_key(|shape| (holders[shape].len(), shape.0.size()))?;
    holders.remove(best).filter(|terms| terms.len() > 1)
}
