//! Addresses subformulas by their number in preorder, so that single ones can be replaced.

use std::ops::Range;

use super::Formula;

/// A subformula, and where it stands in the whole.
pub struct Subformula<'a> {
    pub formula: &'a Formula,
    /// The numbers of the subformula and of all within it.
    pub numbers: Range<usize>,
    /// Which of the whole's names it has, counted from the left.
    pub names: Range<usize>,
    /// The value of it that helps the whole to hold; `None` if that depends.
    pub helps: Option<bool>,
}

impl Formula {
    /// In preorder, from the whole on.
    pub fn places(&self) -> Vec<Subformula<'_>> {
        let mut places = Vec::new();
        self.collect_places(Some(true), &mut 0, &mut places);
        places
    }

    fn collect_places<'a>(
        &'a self,
        helps: Option<bool>,
        names: &mut usize,
        places: &mut Vec<Subformula<'a>>,
    ) {
        let own = places.len();
        places.push(Subformula {
            formula: self,
            numbers: own..own,
            names: *names..*names,
            helps,
        });
        *names += usize::from(matches!(self, Self::Atom(_)));
        for (index, operand) in self.operands().iter().enumerate() {
            let helps = match (self, index) {
                (Self::Not(_), _) | (Self::Implies(_), 0) => helps.map(|value| !value),
                (Self::Iff(_) | Self::Count(..), _) => None,
                _ => helps,
            };
            operand.collect_places(helps, names, places);
        }
        (places[own].numbers.end, places[own].names.end) = (places.len(), *names);
    }

    /// The formula with constants at some places, folded away.
    pub fn with_constants(&self, constants: &[(usize, bool)]) -> Self {
        self.replace_from(&mut 0, constants)
    }

    fn replace_from(&self, next: &mut usize, constants: &[(usize, bool)]) -> Self {
        let own = std::mem::replace(next, *next + 1);
        // Folding may stop early, so all operands are numbered first.
        let operands: Vec<_> = self
            .operands()
            .iter()
            .map(|operand| operand.replace_from(next, constants))
            .collect();
        let mut operands = operands.into_iter();
        match constants.iter().find(|&&(place, _)| place == own) {
            Some(&(_, value)) => Self::Const(value),
            None => self.rebuild(|same| operands.next().unwrap_or_else(|| same.clone())),
        }
    }
}
