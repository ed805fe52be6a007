//! Numbers the subformulas of a formula in preorder, so that single ones can be replaced.
//! Explanations and repairs use that to find out which parts of a formula matter.

use std::ops::Range;

use super::Formula;

/// A subformula, and where it stands in the whole formula.
pub struct Subformula<'a> {
    pub formula: &'a Formula,
    /// The preorder numbers of the subformula and of all within it. Its own number is the first.
    pub numbers: Range<usize>,
    /// The occurrences of atoms that it contains, counted from the left of the whole formula.
    pub names: Range<usize>,
    /// Its polarity: the value of it that helps the whole formula to hold. This is `None` within
    /// an equivalence or a count, where that can depend on the other operands.
    pub helps: Option<bool>,
}

impl Formula {
    /// Returns all subformulas in preorder. The first is the whole formula.
    pub fn subformulas(&self) -> Vec<Subformula<'_>> {
        let mut subformulas = Vec::new();
        self.collect_subformulas(Some(true), &mut 0, &mut subformulas);
        subformulas
    }

    fn collect_subformulas<'a>(
        &'a self,
        helps: Option<bool>,
        names_seen: &mut usize,
        subformulas: &mut Vec<Subformula<'a>>,
    ) {
        // The ends of the two ranges are filled in after the operands have been visited.
        let number = subformulas.len();
        subformulas.push(Subformula {
            formula: self,
            numbers: number..number,
            names: *names_seen..*names_seen,
            helps,
        });
        if matches!(self, Self::Atom(_)) {
            *names_seen += 1;
        }
        for (index, operand) in self.operands().iter().enumerate() {
            let operand_helps = match (self, index) {
                (Self::Not(_), _) | (Self::Implies(_), 0) => helps.map(|value| !value),
                (Self::Iff(_) | Self::Count(..), _) => None,
                _ => helps,
            };
            operand.collect_subformulas(operand_helps, names_seen, subformulas);
        }
        subformulas[number].numbers.end = subformulas.len();
        subformulas[number].names.end = *names_seen;
    }

    /// Returns the formula with some subformulas replaced by constants, which are then folded away.
    /// Each pair has the preorder number of a subformula, and the value to put there.
    pub fn with_constants(&self, constants: &[(usize, bool)]) -> Self {
        self.replace_numbered(&mut 0, &|number| {
            let &(_, value) = constants.iter().find(|&&(target, _)| target == number)?;
            Some(Self::Const(value))
        })
    }

    /// Returns the formula with another in place of the subformula that has this preorder number.
    pub fn with_part(&self, place: usize, part: &Self) -> Self {
        self.replace_numbered(&mut 0, &|number| (number == place).then(|| part.clone()))
    }

    /// Does the replacing within the subformula whose number is `next_number`, and advances that
    /// number past it.
    fn replace_numbered(
        &self,
        next_number: &mut usize,
        replacement: &impl Fn(usize) -> Option<Self>,
    ) -> Self {
        let number = *next_number;
        *next_number += 1;
        // `rebuild` may skip operands once the result is settled, which would upset the numbering.
        // So all operands are visited beforehand.
        let operands: Vec<_> = self
            .operands()
            .iter()
            .map(|operand| operand.replace_numbered(next_number, replacement))
            .collect();
        if let Some(new) = replacement(number) {
            return new;
        }
        let mut operands = operands.into_iter();
        self.rebuild(|original| operands.next().unwrap_or_else(|| original.clone()))
    }
}
