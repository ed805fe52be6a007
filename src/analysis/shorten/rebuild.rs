//! Builds a formula anew from its meaning.
//!
//! A formula is the "and" of its shortest clauses, and the "or" of its shortest terms. Where those
//! fall into groups without a common option, each group is a factor that can be rebuilt alone.
//! This finds any formula that names each option once, however it was spread over the materials.

use super::Shortener;
use crate::formula::{Atom, Formula, Junction, connected};
use crate::sat::Verdict;

/// More clauses or terms than this would not make a formula that anyone wants to read.
const MOST_TERMS: usize = 96;

type Term = Vec<(Atom, bool)>;

impl Shortener<'_> {
    /// `order` has the formula's atoms as they should appear. `None` if it is too much work.
    pub(super) fn rebuild(
        &mut self,
        formula: &Formula,
        order: &[Atom],
    ) -> Verdict<Option<Formula>> {
        let own = formula.atoms();
        let atoms: Vec<_> = order.iter().copied().filter(|atom| own.contains(atom)).collect();
        let mut flat_forms = Vec::new();
        for outer in [Junction::And, Junction::Or] {
            // A clause is the negation of a term of the negated formula.
            let positive = outer == Junction::Or;
            let Some(terms) = self.cover(formula, positive, &atoms)? else { continue };
            let write = |terms: &[Term]| {
                outer.join(terms.iter().map(|term| {
                    let literals =
                        term.iter().map(|&(atom, value)| Formula::literal(atom, value == positive));
                    outer.dual().join(literals)
                }))
            };
            match groups(terms, &atoms).as_slice() {
                [connected] => flat_forms.push(write(connected).factored()),
                separate => {
                    let mut factors = Vec::new();
                    for group in separate {
                        let flat = write(group);
                        let nested =
                            if group.len() > 1 { self.rebuild(&flat, order)? } else { None };
                        factors.push(nested.unwrap_or_else(|| flat.factored()));
                    }
                    return Ok(Some(outer.join(factors)));
                }
            }
        }
        Ok(flat_forms.into_iter().min_by_key(Formula::size))
    }

    /// Terms, none of them longer than needed or spare, that say where the formula has `value`.
    fn cover(
        &mut self,
        formula: &Formula,
        value: bool,
        atoms: &[Atom],
    ) -> Verdict<Option<Vec<Term>>> {
        let target = self.circuit.formula(formula).with_value(value);
        let mut terms = Vec::new();
        let mut uncovered = vec![target];
        while self.possible(&uncovered)? {
            if terms.len() == MOST_TERMS || self.effort == 0 {
                return Ok(None);
            }
            let mut vehicle: Term = atoms.iter().map(|&atom| (atom, self.has(atom))).collect();
            // "Has the V8" says in one word what takes many "lacks" to say.
            vehicle.sort_by_key(|&(_, has)| !has);
            let mut term = self.ruling_out(!target, vehicle)?;
            term.sort_by_key(|(atom, _)| atoms.iter().position(|other| other == atom));
            let literals =
                Formula::all(term.iter().map(|&(atom, has)| Formula::literal(atom, has)));
            uncovered.push(!self.circuit.formula(&literals));
            terms.push(term);
        }
        for index in (0..terms.len()).rev() {
            let own = uncovered.remove(index + 1);
            if self.possible(&uncovered)? {
                uncovered.insert(index + 1, own);
            } else {
                terms.remove(index);
            }
        }
        Ok(Some(terms))
    }
}

/// Splits terms into groups that share no atom, all in the order of `atoms`.
fn groups(terms: Vec<Term>, atoms: &[Atom]) -> Vec<Vec<Term>> {
    let mut groups = connected(terms, |term| term.iter().map(|&(atom, _)| atom).collect());
    let ranks = |term: &Term| -> Vec<_> {
        term.iter()
            .map(|(atom, has)| (atoms.iter().position(|other| other == atom), !has))
            .collect()
    };
    groups.iter_mut().for_each(|group| group.sort_by_cached_key(ranks));
    groups.sort_by_cached_key(|group| ranks(&group[0]));
    groups
}
