//! Shortens a formula by its form alone, without a solver, so that generated formulas are easier to
//! read. It drops repeated operands and pulls common ones out: `a & b | a & c` becomes
//! `a & (b | c)`. Operands stay where they first stood.
//!
//! The code is written once for "and" and "or". The operands of the outer junction are called
//! *terms*, and their operands are called *factors*. Above, `a & b` is a term and `a` is a factor.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::Formula;
use super::simplify::Junction;

/// The most levels of parentheses that pulling out may add. Deep nesting helps no reader.
const MAX_NESTING: usize = 12;

impl Formula {
    /// Returns an equivalent formula that has no more names than this one, and often fewer.
    pub fn factored(&self) -> Self {
        match self.rebuild(Self::factored) {
            Self::And(terms) => factor_terms(Junction::And, terms, MAX_NESTING),
            Self::Or(terms) => factor_terms(Junction::Or, terms, MAX_NESTING),
            other => other,
        }
    }

    /// Returns the formula with the operands of every "and" and "or" sorted.
    fn sorted(&self) -> Self {
        let mut sorted = self.rebuild(Self::sorted);
        if let Self::And(operands) | Self::Or(operands) = &mut sorted {
            operands.sort();
        }
        sorted
    }
}

/// A key under which formulas are equal if they differ only in the order of their operands.
#[derive(Clone, Eq)]
struct CanonicalForm {
    sorted: Formula,
    /// The hash of `sorted`, which is computed only once.
    hash: u64,
}

impl CanonicalForm {
    fn of(formula: &Formula) -> Self {
        let sorted = formula.sorted();
        let mut hasher = FxHasher::default();
        sorted.hash(&mut hasher);
        Self {
            sorted,
            hash: hasher.finish(),
        }
    }
}

impl PartialEq for CanonicalForm {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.sorted == other.sorted
    }
}

impl Hash for CanonicalForm {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

/// Joins the terms by `outer`, and greedily pulls out common factors until none is left.
fn factor_terms(outer: Junction, mut terms: Vec<Formula>, nesting_left: usize) -> Formula {
    let inner = outer.dual();
    loop {
        // Flatten the terms, and drop constants and repeats.
        let joined = outer.join(terms);
        terms = outer.split(&joined).to_vec();
        let mut seen = FxHashSet::default();
        terms.retain(|term| seen.insert(CanonicalForm::of(term)));

        // A term together with its negation decides the whole junction.
        let has_negation = |term: &Formula| seen.contains(&CanonicalForm::of(&!term.clone()));
        if terms.iter().any(has_negation) {
            return Formula::Const(!outer.neutral());
        }
        if nesting_left == 0 {
            return outer.join(terms);
        }

        let factors: Vec<Vec<CanonicalForm>> = terms
            .iter()
            .map(|term| inner.split(term).iter().map(CanonicalForm::of).collect())
            .collect();
        let Some(group) = terms_with_commonest_factor(&factors) else {
            return outer.join(terms);
        };

        // The first term of the group is replaced by all of them, and the next round drops the
        // rest.
        terms[group[0]] = merge_terms(outer, &terms, &factors, &group, nesting_left);
        for &index in &group[1..] {
            terms[index] = Formula::Const(outer.neutral());
        }
    }
}

/// Merges the terms at the indices in `group` into one, in which the factors that they all have are
/// pulled out. `factors` has the factors of each term.
fn merge_terms(
    outer: Junction,
    terms: &[Formula],
    factors: &[Vec<CanonicalForm>],
    group: &[usize],
    nesting_left: usize,
) -> Formula {
    let inner = outer.dual();
    let factors_of = |index: usize| inner.split(&terms[index]).iter().zip(&factors[index]);
    let is_common = |form: &CanonicalForm| group.iter().all(|&index| factors[index].contains(form));

    // Join what is left of the terms without the common factors, and factor that in turn.
    let mut remainders = Vec::with_capacity(group.len());
    for &index in group {
        let others = factors_of(index).filter(|(_, form)| !is_common(form));
        remainders.push(inner.join(others.map(|(factor, _)| factor.clone())));
    }
    let mut remainder = Some(factor_terms(outer, remainders, nesting_left - 1));

    // Keep the order of the first term. The remainder stands where its first other factor stood,
    // or at the end if it had none.
    let mut merged = Vec::new();
    for (factor, form) in factors_of(group[0]) {
        if is_common(form) {
            merged.push(factor.clone());
        } else if let Some(remainder) = remainder.take() {
            merged.push(remainder);
        }
    }
    if let Some(remainder) = remainder {
        merged.push(remainder);
    }
    inner.join(merged)
}

/// Finds the factor that the most terms have, and returns the indices of those terms. A tie goes to
/// the larger factor, and then to the earlier. Returns `None` if no two terms share a factor.
fn terms_with_commonest_factor(factors: &[Vec<CanonicalForm>]) -> Option<Vec<usize>> {
    let mut terms_with: FxHashMap<&CanonicalForm, Vec<usize>> = FxHashMap::default();
    for (index, forms) in factors.iter().enumerate() {
        for form in forms {
            let terms = terms_with.entry(form).or_default();
            if terms.last() != Some(&index) {
                terms.push(index);
            }
        }
    }
    // `max_by_key` returns the last of equal elements, so the order is reversed.
    let candidates = factors.iter().flatten().rev();
    let best = candidates.max_by_key(|form| (terms_with[form].len(), form.sorted.size()))?;
    terms_with.remove(best).filter(|terms| terms.len() > 1)
}
