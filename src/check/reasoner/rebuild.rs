//! Builds a formula anew from its meaning.
//!
//! A formula is the "and" of its shortest clauses, and the "or" of its shortest terms. Where those
//! fall into groups without a common option, each group is a factor that can be rebuilt alone.
//! This finds any formula that names each option once, however it was spread over the materials.

use super::{Literal, Reasoner};
use crate::formula::{Atom, Formula, Junction, connected};
use crate::model::OptionId;
use crate::sat::{Gate, SolveResult};

/// More clauses or terms than this would not make a formula that anyone wants to read.
const MOST_TERMS: usize = 96;

type Term = Vec<Literal>;

impl Reasoner<'_> {
    /// `atoms` are in the order in which they should appear. `None` if it is too much work, or if
    /// the atoms do not decide the gate.
    pub(super) fn rebuild(&mut self, gate: Gate, atoms: &[Atom]) -> SolveResult<Option<Formula>> {
        // The values of a variable are each a term, but read as one list.
        let project = self.encoder.project;
        let values = atoms
            .iter()
            .filter(|&&atom| project[OptionId::of(atom)].value_of.is_some())
            .count();
        let room = MOST_TERMS + 4 * values;
        let mut best: Option<Formula> = None;
        for outer in [Junction::And, Junction::Or] {
            // A clause is the negation of a term of the negated formula.
            let positive = outer == Junction::Or;
            let most = best.as_ref().map_or(room, |best| best.size().min(room));
            let Some(terms) = self.cover(gate.with_value(positive), atoms, most)? else {
                continue;
            };
            let groups = groups(terms, atoms);
            let mut factors = Vec::new();
            for group in &groups {
                let flat = outer.join(group.iter().map(|term| {
                    outer.dual().join(
                        term.iter()
                            .map(|&(atom, value)| Formula::literal(atom, value == positive)),
                    )
                }));
                let own: Vec<_> = atoms
                    .iter()
                    .copied()
                    .filter(|&atom| flat.mentions(&|other| other == atom))
                    .collect();
                let factor = self.circuit().formula(&flat);
                let nested = if groups.len() > 1 && group.len() > 1 {
                    self.rebuild(factor, &own)?
                } else {
                    None
                };
                factors.push(nested.unwrap_or_else(|| flat.factored()));
            }
            // Terms win a tie: they say what a vehicle has, where clauses say what it lacks.
            best = [outer.join(factors)]
                .into_iter()
                .chain(best)
                .min_by_key(Formula::size);
        }
        Ok(best)
    }

    /// At most `most` terms, none of them longer than needed or spare, that say where the target holds.
    fn cover(
        &mut self,
        target: Gate,
        atoms: &[Atom],
        most: usize,
    ) -> SolveResult<Option<Vec<Term>>> {
        let mut terms = Vec::new();
        let mut uncovered = vec![target];
        while self.possible(&uncovered)? {
            if terms.len() == most || self.effort == 0 {
                return Ok(None);
            }
            let Some(mut term) = self.ruling_out(!target, &self.found(atoms))? else {
                return Ok(None);
            };
            term.sort_by_key(|(atom, _)| atoms.iter().position(|other| other == atom));
            uncovered.push(!self.all_of(&term));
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
    groups
        .iter_mut()
        .for_each(|group| group.sort_by_cached_key(ranks));
    groups.sort_by_cached_key(|group| ranks(&group[0]));
    groups
}
