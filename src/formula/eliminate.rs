//! Removes atoms from a formula by existential quantification. Proposals use it to leave out the
//! type-determining options.
//!
//! The method is to substitute and simplify (SUSI): "for some x, f" is f with x true, or f with x
//! false. It needs no normal form, so the result still looks like what its author wrote.

use std::collections::BTreeMap;

use super::connected::connected;
use super::{Atom, Formula};

impl Formula {
    /// Returns what must hold of the other atoms for some choice of the `unwanted` ones to make
    /// this formula true.
    ///
    /// The result can grow exponentially. Each name that is copied on the way uses up one of
    /// `names_left`, and the result is `None` if they run out.
    pub fn eliminate(
        &self,
        unwanted: &impl Fn(Atom) -> bool,
        names_left: &mut usize,
    ) -> Option<Self> {
        if !self.mentions(unwanted) {
            return Some(self.clone());
        }
        match self {
            // Each alternative may choose the atoms for itself.
            Self::Or(operands) => {
                let mut results = Vec::new();
                for operand in operands {
                    results.push(operand.eliminate(unwanted, names_left)?);
                }
                Some(Self::any(results))
            }
            // Operands that share an unwanted atom must agree on it, so they are treated together.
            Self::And(operands) => {
                let groups = connected(operands.iter().collect(), |operand| {
                    let mut atoms = operand.atoms();
                    atoms.retain(|&atom| unwanted(atom));
                    atoms
                });
                let mut results = Vec::new();
                for group in groups {
                    let result = if let [only] = group[..] {
                        only.eliminate(unwanted, names_left)?
                    } else {
                        Self::all(group.into_iter().cloned()).substitute(unwanted, names_left)?
                    };
                    results.push(result);
                }
                Some(Self::all(results))
            }
            _ => self.substitute(unwanted, names_left),
        }
    }

    /// Replaces at least one unwanted atom by constants, and then eliminates the others.
    fn substitute(&self, unwanted: &impl Fn(Atom) -> bool, names_left: &mut usize) -> Option<Self> {
        *names_left = names_left.checked_sub(self.size())?;
        let best_values = self.best_values(unwanted);
        let rest = if best_values.values().any(Option::is_some) {
            // An atom with a best value needs no split into cases.
            self.assign(&|atom| *best_values.get(&atom)?)
        } else {
            let chosen = best_values.keys().next().copied();
            let case = |value| self.assign(&|atom| (Some(atom) == chosen).then_some(value));
            Self::any([case(true), case(false)]).factored()
        };
        rest.eliminate(unwanted, names_left)
    }

    /// Maps each unwanted atom to the value that helps the formula to hold wherever the atom
    /// occurs, or to `None` if there is no such value. An atom that has one is called pure.
    fn best_values(&self, unwanted: &impl Fn(Atom) -> bool) -> BTreeMap<Atom, Option<bool>> {
        let mut best_values = BTreeMap::new();
        for subformula in self.subformulas() {
            if let &Self::Atom(atom) = subformula.formula
                && unwanted(atom)
            {
                let best = best_values.entry(atom).or_insert(subformula.helps);
                if *best != subformula.helps {
                    *best = None;
                }
            }
        }
        best_values
    }
}
