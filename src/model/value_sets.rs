//! Prepares a formula for printing, so that what it says about one variable reads as one
//! comparison.

use rust_decimal::Decimal;

use super::entries::records::{OptionId, VariableId};
use super::project::Project;
use crate::formula::{Atom, Compare, Formula, Junction, Notation, Spelling, range_ends};

/// Prints a formula with the values of each variable regrouped.
pub(super) fn print(project: &Project, formula: &Formula, notation: Notation) -> String {
    let mut sets = ValueSets {
        project,
        notation,
        comparisons: Vec::new(),
    };
    let regrouped = sets.regrouped(formula);
    regrouped.print_in(notation, &|atom| match atom.equation() {
        Some(index) => sets.comparisons[index],
        None => project.spelling(atom),
    })
}

struct ValueSets<'a> {
    project: &'a Project,
    notation: Notation,
    /// The comparisons by size that stand for ranges. [`Atom::of_equation`] numbers them.
    comparisons: Vec<Spelling<'a>>,
}

impl ValueSets<'_> {
    /// Makes one comparison of all that an "and" or "or" says about one variable.
    fn regrouped(&mut self, formula: &Formula) -> Formula {
        if let Some(variable) = self.only_variable(formula) {
            return self.value_set(variable, formula);
        }
        let junction = match formula {
            Formula::And(_) => Junction::And,
            Formula::Or(_) => Junction::Or,
            _ => return formula.rebuild(|operand| self.regrouped(operand)),
        };
        // The operands about one variable form a group. Every other operand is a group by itself.
        let mut groups: Vec<(Option<VariableId>, Vec<Formula>)> = Vec::new();
        for operand in formula.operands() {
            let variable = self.only_variable(operand);
            if variable.is_some()
                && let Some((_, group)) = groups.iter_mut().find(|(other, _)| *other == variable)
            {
                group.push(operand.clone());
            } else {
                groups.push((variable, vec![operand.clone()]));
            }
        }
        let operands = groups
            .into_iter()
            .map(|(_, group)| self.regrouped(&junction.join(group)))
            .collect();
        // `join` would flatten these, but the "or" of some values must stay one operand.
        if junction == Junction::And {
            Formula::And(operands)
        } else {
            Formula::Or(operands)
        }
    }

    /// Returns the variable if all atoms of the formula are values of one variable.
    fn only_variable(&self, formula: &Formula) -> Option<VariableId> {
        let variable_of = |atom: Atom| Some(self.project[OptionId::of(atom)].value_of.as_ref()?.0);
        let first = variable_of(*formula.atoms().first()?)?;
        let has_others = formula.mentions(&|atom| variable_of(atom) != Some(first));
        if has_others { None } else { Some(first) }
    }

    /// Rewrites a formula about one variable as the "or" of the values for which it holds, or as
    /// "not this value" if that is shorter and the notation has a "not".
    fn value_set(&mut self, variable: VariableId, formula: &Formula) -> Formula {
        let domain = self.project.names.domain(variable);
        let passes = |value: Atom| formula.holds(&|atom| atom == value);
        let (passing, failing): (Vec<_>, Vec<_>) =
            domain.iter().partition(|(_, atom)| passes(*atom));
        let ends = range_ends(domain);
        match failing.as_slice() {
            [] => return Formula::TRUE,
            // An interval without ends has no comparison that could leave `unspecified` out.
            [(value, atom)] if ends.is_some() && value.is_unspecified() => {
                return Formula::literal(*atom, false);
            }
            [(value, atom)]
                if passing.len() > 1
                    && self.notation != Notation::Odoo
                    && (ends.is_none() || value.number().is_some()) =>
            {
                return Formula::literal(*atom, false);
            }
            _ => {}
        }
        let Some(ends) = ends else {
            return Formula::any(passing.into_iter().map(|&(_, atom)| Formula::Atom(atom)));
        };
        // The names of ranges mean nothing to other systems, so each run becomes an interval.
        let (numeric, unspecified) = domain.split_at(2 * ends.len() + 1);
        let indices: Vec<_> = (0..numeric.len())
            .filter(|&index| passes(numeric[index].1))
            .collect();
        let mut parts = Vec::new();
        for run in indices.chunk_by(|a, b| a + 1 == *b) {
            parts.push(match *run {
                [only] if only % 2 == 1 => Formula::Atom(numeric[only].1),
                _ => self.interval(variable, &ends, run[0], run[run.len() - 1]),
            });
        }
        parts.extend(
            unspecified
                .iter()
                .filter(|(_, atom)| passes(*atom))
                .map(|&(_, atom)| Formula::Atom(atom)),
        );
        Formula::any(parts)
    }

    /// Returns the comparisons that hold from the value at the index `first` through that at
    /// `last`. Odd indices are the numbers in `ends`, and even ones the ranges around them.
    fn interval(
        &mut self,
        variable: VariableId,
        ends: &[Decimal],
        first: usize,
        last: usize,
    ) -> Formula {
        let lower = first.checked_sub(1).map(|before| {
            (
                if first % 2 == 1 {
                    Compare::AtLeast
                } else {
                    Compare::Greater
                },
                ends[before / 2],
            )
        });
        let upper = ends.get(last / 2).map(|&end| {
            (
                if last % 2 == 1 {
                    Compare::AtMost
                } else {
                    Compare::Less
                },
                end,
            )
        });
        Formula::all(lower.into_iter().chain(upper).map(|(compare, number)| {
            self.comparisons
                .push(Spelling::Size(self.project.code(variable), compare, number));
            Formula::Atom(Atom::of_equation(self.comparisons.len() - 1))
        }))
    }
}
