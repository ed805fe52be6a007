//! Recognises formulas that only list allowed values, and prints them as Odoo does, and as
//! Windchill's basic expressions do. `print` tries this first.

use rustc_hash::FxHashSet;

use super::notation::Notation;
use super::simplify::Junction;
use super::spelling::Spelling;
use super::value::Scalar;
use super::{Atom, Formula};

/// A formula that only says that a variable has one of some values.
pub(super) struct ValueTest<'a> {
    pub variable: &'a str,
    pub values: Vec<&'a Scalar>,
}

impl<'a> ValueTest<'a> {
    /// Recognises an atom, or an "or" of atoms, that are all values of one variable.
    pub fn of(formula: &Formula, spell: &dyn Fn(Atom) -> Spelling<'a>) -> Option<Self> {
        let mut variable = None;
        let mut values = Vec::new();
        for operand in Junction::Or.split(formula) {
            let Formula::Atom(atom) = operand else {
                return None;
            };
            let Spelling::Value(name, value) = spell(*atom) else {
                return None;
            };
            if *variable.get_or_insert(name) != name {
                return None;
            }
            values.push(value);
        }
        Some(Self {
            variable: variable?,
            values,
        })
    }
}

/// Prints an "and" of tests of different variables, if the notation has a form of its own for that.
pub(super) fn as_value_lists<'a>(
    formula: &Formula,
    notation: Notation,
    spell: &dyn Fn(Atom) -> Spelling<'a>,
) -> Option<String> {
    if !matches!(notation, Notation::Odoo | Notation::Windchill) {
        return None;
    }
    let mut seen = FxHashSet::default();
    let mut lists = Vec::new();
    for operand in Junction::And.split(formula) {
        let test = ValueTest::of(operand, spell)?;
        // Odoo would read a second list for one variable as further alternatives.
        if !seen.insert(test.variable) {
            return None;
        }
        let variable = notation.spelled(test.variable);
        let values = test
            .values
            .iter()
            .map(|value| notation.spelled_value(value));
        if notation == Notation::Odoo {
            lists.extend(values.map(|value| format!("{variable}: {value}")));
        } else {
            lists.push(format!(
                "{variable}={}",
                values.collect::<Vec<_>>().join(",")
            ));
        }
    }
    Some(lists.join(if notation == Notation::Odoo {
        ","
    } else {
        "; "
    }))
}
