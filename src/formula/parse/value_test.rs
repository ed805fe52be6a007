//! Makes the formula for a test of one variable against written-out values: the "or" of the atoms
//! of those values that pass. `comparison` and the vendors' files have read the test.

use rust_decimal::Decimal;

use super::comparison::NameOrNumber;
use super::{Mention, Parser, Quoting, SyntaxError, Usage, Vocabulary, WrittenValue, hints};
use crate::formula::notation::Notation;
use crate::formula::ranges::{range_ends, range_name};
use crate::formula::value::{Compare, Domain, Scalar, parse_number};
use crate::formula::{Atom, Formula};
use crate::util::text::{did_you_mean, listed};

/// The most values of a variable that an error message lists.
const MAX_LISTED_VALUES: usize = 12;

impl<V: Vocabulary> Parser<'_, V> {
    /// Returns the formula for comparing a variable with some values. With `Equal` the variable has
    /// one of them, and with `Unequal` it has none.
    pub(super) fn value_test(
        &mut self,
        variable: &NameOrNumber,
        compare: Compare,
        values: &[NameOrNumber],
    ) -> Option<Formula> {
        self.record_mention(variable.span.clone(), Mention::Variable);
        let Some(domain) = self.find_variable(&variable.text) else {
            if let Some(formula) = self.test_of_several_values(variable, compare, values) {
                return Some(formula);
            }
            let values = written_values(values);
            let usage = match compare {
                Compare::Equal => Usage::Equal(values),
                Compare::Unequal => Usage::Unequal(values),
                _ => Usage::BySize(values),
            };
            return self.unknown_variable(variable, usage);
        };
        let mut atoms = Vec::new();
        for value in values {
            if matches!(compare, Compare::Equal | Compare::Unequal) {
                atoms.push(self.atom_of_value(&variable.text, domain, value)?);
                continue;
            }
            atoms.extend(self.atoms_by_size(variable, domain, compare, value)?);
        }
        Some(self.any_or_none(domain, compare, atoms))
    }

    /// Returns the atoms of the values that pass a comparison by size.
    pub(super) fn atoms_by_size(
        &mut self,
        variable: &NameOrNumber,
        domain: &Domain,
        compare: Compare,
        word: &NameOrNumber,
    ) -> Option<Vec<Atom>> {
        let Some(ends) = range_ends(domain) else {
            let numbers = self.numeric_domain(variable, domain)?.into_iter();
            let limit = self.number(word)?;
            let passing = numbers.filter(|(number, _)| compare.admits(number.cmp(&limit)));
            return Some(passing.map(|(_, atom)| atom).collect());
        };
        let limit = self.number(word)?;
        match ends.binary_search(&limit) {
            Ok(end) => {
                let passing =
                    (0..=2 * ends.len()).filter(|index| compare.admits(index.cmp(&(2 * end + 1))));
                Some(passing.map(|index| domain[index].1).collect())
            }
            // Some numbers of that range pass and others do not, so either answer would be wrong.
            Err(next) => {
                let (low, high) = (ends[..next].last().copied(), ends.get(next).copied());
                let message = format!("`{}` has no value `{limit}`", variable.text);
                let help = format!(
                    "among its values, replace `{}` by `{}, {limit}, {}`",
                    range_name(low, high),
                    range_name(low, Some(limit)),
                    range_name(Some(limit), high)
                );
                self.fail(word.span.clone(), message, Some(help))
            }
        }
    }

    /// Returns "the variable has one of these values", or with `Unequal` "it has another". In SAP,
    /// being unspecified is not having another value.
    pub(super) fn any_or_none(
        &self,
        domain: &Domain,
        compare: Compare,
        mut atoms: Vec<Atom>,
    ) -> Formula {
        let is_negated = compare == Compare::Unequal;
        if is_negated && self.grammar.notation == Notation::Sap {
            atoms.extend(unspecified_atom(domain));
        }
        let any = Formula::any(atoms.into_iter().map(Formula::Atom));
        if is_negated { !any } else { any }
    }

    /// Reports a name that is compared, but is no variable. If the name is unknown altogether,
    /// parsing goes on.
    pub(super) fn unknown_variable(
        &mut self,
        variable: &NameOrNumber,
        usage: Usage,
    ) -> Option<Formula> {
        let name = variable.text.clone();
        let span = variable.span.clone();
        if self.find_option(&name).is_some() {
            let message = format!("`{name}` is an option, and only variables can be compared");
            let help = hints::for_foreign_sign("=", self.grammar.notation);
            return self.fail(span, message, help);
        }
        Some(self.stand_in(SyntaxError::UnknownVariable { span, name, usage }))
    }

    /// Returns the atom for "the variable has this value", or reports that it has no such value.
    pub(super) fn atom_of_value(
        &mut self,
        variable: &str,
        domain: &Domain,
        value: &NameOrNumber,
    ) -> Option<Atom> {
        if let Some(atom) = self.find_value(domain, value) {
            return Some(atom);
        }
        let known: Vec<_> = domain.iter().map(|(known, _)| known.to_string()).collect();
        let help = did_you_mean(&value.text, known.iter().map(String::as_str))
            .unwrap_or_else(|| format!("its values are {}", listed(&known, MAX_LISTED_VALUES)));
        let message = format!("`{variable}` has no value `{}`", value.text);
        self.fail(value.span.clone(), message, Some(help))
    }

    /// Returns the atom of the value that is written so, if the domain has one. SAP also finds it
    /// in another case or as another spelling of its number, unless several values fit then.
    pub(super) fn find_value(&self, domain: &Domain, word: &NameOrNumber) -> Option<Atom> {
        if let Some((_, atom)) = domain
            .iter()
            .find(|(value, _)| value.is_written(&word.text))
        {
            return Some(*atom);
        }
        if !self.grammar.notation.ignores_case() {
            return None;
        }
        let upper_case = word.text.to_uppercase();
        let number = parse_number(&word.text).filter(|_| word.quoting == Quoting::Bare);
        let mut fitting = domain.iter().filter(|(value, _)| match value {
            Scalar::Text(text) if number.is_some() => parse_number(text) == number,
            Scalar::Text(text) => text.to_uppercase() == upper_case,
            Scalar::Number(_) => false,
        });
        let (_, atom) = fitting.next()?;
        fitting.next().is_none().then_some(*atom)
    }

    /// Returns the variable's values as numbers, or reports that they are texts.
    pub(super) fn numeric_domain(
        &mut self,
        variable: &NameOrNumber,
        domain: &Domain,
    ) -> Option<Vec<(Decimal, Atom)>> {
        let mut numbers = Vec::new();
        for (value, atom) in domain.iter().filter(|(value, _)| !value.is_unspecified()) {
            let Some(number) = value.number() else {
                let name = &variable.text;
                let message = match range_ends(domain) {
                    Some(_) => format!(
                        "`{name}` has ranges among its values, so it can only be compared with numbers"
                    ),
                    None => format!("the values of `{name}` are texts, which have no size"),
                };
                return self.fail(variable.span.clone(), message, None);
            };
            numbers.push((number, *atom));
        }
        Some(numbers)
    }

    /// Returns the word as a number, or reports that it is none.
    pub(super) fn number(&mut self, word: &NameOrNumber) -> Option<Decimal> {
        if let Some(number) = parse_number(&word.text) {
            return Some(number);
        }
        let message = format!("`{}` is no number and no variable", word.text);
        self.fail(word.span.clone(), message, None)
    }
}

/// Returns the atom which says that the variable has no value, if it can be without one.
pub(super) fn unspecified_atom(domain: &Domain) -> Option<Atom> {
    let (_, atom) = domain.iter().find(|(value, _)| value.is_unspecified())?;
    Some(*atom)
}

pub(super) fn written_values<'w>(
    words: impl IntoIterator<Item = &'w NameOrNumber>,
) -> Vec<WrittenValue> {
    let written = |word: &NameOrNumber| WrittenValue {
        text: word.text.clone(),
        quoting: word.quoting,
    };
    words.into_iter().map(written).collect()
}
