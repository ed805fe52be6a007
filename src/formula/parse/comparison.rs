//! Parses comparisons, for `boolean`.
//!
//! A *value test* compares one variable with written-out values, as in `Disp >= 2000` or
//! `Color in (red, blue)`. Each value of a variable has an atom, so the test becomes an "or" of the
//! values that pass. Nothing after the parser then has to know of variables. Any other comparison
//! calculates, and is left to `arithmetic`.

use std::ops::Range;

use rust_decimal::Decimal;

use super::{MAX_DEPTH, Mention, Parser, SyntaxError, Vocabulary, hints};
use crate::formula::notation::Notation;
use crate::formula::token::TokenKind;
use crate::formula::value::{Compare, Domain, Operator, parse_number};
use crate::formula::{Atom, Formula};
use crate::util::text::{did_you_mean, listed};

/// The most values of a variable that an error message lists.
const MAX_LISTED_VALUES: usize = 12;

/// A name without its quotes, or a number with its sign.
pub(super) struct NameOrNumber {
    pub text: String,
    pub span: Range<usize>,
}

/// How a value test begins.
enum TestStart {
    /// A variable and `in` or `NOT IN` have been read, and the list of values follows.
    List {
        variable: NameOrNumber,
        compare: Compare,
    },
    /// The whole test has been read, and turned round if the variable stood on the right.
    Single {
        variable: NameOrNumber,
        compare: Compare,
        value: NameOrNumber,
    },
}

impl<V: Vocabulary> Parser<'_, V> {
    /// Looks ahead to see whether a comparison starts here, which is so if only arithmetic stands
    /// between here and a comparing sign. This tells `(a + b) > 1` from `(a > 1)`.
    pub(super) fn is_at_comparison(&self) -> bool {
        // LogicNG's sums have negated options, but no parentheses.
        let is_logic_ng = self.grammar.notation == Notation::LogicNg;
        let mut depth = 0;
        let mut previous = None;
        for token in &self.tokens[self.position..] {
            // The formula is too deep either way, and looking ahead from each level would be slow.
            if depth > MAX_DEPTH {
                return false;
            }
            if token.kind.compares() {
                return depth == 0;
            }
            match token.kind {
                TokenKind::Open if !is_logic_ng => depth += 1,
                TokenKind::Close if depth > 0 => depth -= 1,
                TokenKind::Comma if depth > 0 => {}
                TokenKind::Name | TokenKind::Value | TokenKind::Sum | TokenKind::Operator(_) => {}
                TokenKind::Not if is_logic_ng && previous != Some(TokenKind::Not) => {}
                _ => return false,
            }
            previous = Some(token.kind);
        }
        false
    }

    /// Parses a comparison of either kind.
    pub(super) fn comparison(&mut self) -> Option<Formula> {
        let first_token = self.position;
        let start = self.next_span().start;
        let formula = match self.try_test_start() {
            Some(TestStart::List { variable, compare }) => {
                let values = self.value_list()?;
                self.value_test(&variable, compare, &values)?
            }
            Some(TestStart::Single {
                variable,
                compare,
                value,
            }) => self.value_test(&variable, compare, &[value])?,
            None => {
                self.position = first_token;
                self.equation(start)?
            }
        };
        self.record_mention(self.span_from(start), Mention::Atoms(formula.size()));
        Some(formula)
    }

    /// Tries to read the comparison as a value test. If it is none, this returns `None` without
    /// recording an error, and the caller must go back to where it started.
    fn try_test_start(&mut self) -> Option<TestStart> {
        let left = self.try_name_or_number()?;
        let sign = self.advance()?.kind;
        let TokenKind::Compare(compare) = sign else {
            let compare = match sign {
                TokenKind::In => Compare::Equal,
                TokenKind::NotIn => Compare::Unequal,
                _ => return None,
            };
            return Some(TestStart::List {
                variable: left,
                compare,
            });
        };
        let right = self.try_name_or_number()?;
        if matches!(self.peek(), Some(TokenKind::Operator(_))) {
            return None;
        }

        let left_domain = self.vocabulary.variable(&left.text);
        let right_is_variable = self.vocabulary.variable(&right.text).is_some();
        if left_domain.is_none() && right_is_variable {
            return Some(TestStart::Single {
                variable: right,
                compare: compare.mirrored(),
                value: left,
            });
        }
        let is_equation = match left_domain {
            // Two variables make an equation, unless the right name is also a value of the left.
            Some(domain) => right_is_variable && find_value(domain, &right.text).is_none(),
            // Outside a limit, a number on the left is reported as an unknown variable.
            None => self.grammar.has_arithmetic && parse_number(&left.text).is_some(),
        };
        if is_equation {
            return None;
        }
        Some(TestStart::Single {
            variable: left,
            compare,
            value: right,
        })
    }

    /// Reads a name or a number, with an optional minus. If there is none, it returns `None`
    /// without recording an error. `true` and `false` count as names, since they can be a
    /// variable's values.
    pub(super) fn try_name_or_number(&mut self) -> Option<NameOrNumber> {
        let start = self.next_span().start;
        let is_negative = self.accept(TokenKind::Operator(Operator::Minus));
        if !matches!(self.peek()?, TokenKind::Name | TokenKind::Const(_)) {
            return None;
        }
        let name = self.advance()?.name(self.text);
        let sign = if is_negative { "-" } else { "" };
        Some(NameOrNumber {
            text: format!("{sign}{name}"),
            span: self.span_from(start),
        })
    }

    /// Parses the list after `in`, such as `(red, blue)`.
    fn value_list(&mut self) -> Option<Vec<NameOrNumber>> {
        let open = self.next_span();
        if !self.accept(TokenKind::Open) {
            return self.fail_expecting("`(` and some values");
        }
        let mut values = Vec::new();
        loop {
            let Some(value) = self.try_name_or_number() else {
                return self.fail_expecting("a value");
            };
            values.push(value);
            if !self.accept(TokenKind::Comma) {
                break;
            }
        }
        self.expect_close(open, |_| "`,` or `)`".into())?;
        Some(values)
    }

    /// Returns the formula for comparing a variable with some values. With `Equal` the variable has
    /// one of them, and with `Unequal` it has none.
    fn value_test(
        &mut self,
        variable: &NameOrNumber,
        compare: Compare,
        values: &[NameOrNumber],
    ) -> Option<Formula> {
        let is_by_size = !matches!(compare, Compare::Equal | Compare::Unequal);
        self.record_mention(variable.span.clone(), Mention::Variable);
        let Some(domain) = self.vocabulary.variable(&variable.text) else {
            let tested_values = if is_by_size { &[] } else { values };
            return self.unknown_variable(variable, tested_values);
        };
        let mut atoms = Vec::new();
        for value in values {
            if is_by_size {
                let numbers = self.numeric_domain(variable, domain)?;
                let limit = self.number(value)?;
                for (number, atom) in numbers {
                    if compare.admits(number.cmp(&limit)) {
                        atoms.push(atom);
                    }
                }
            } else {
                atoms.push(self.atom_of_value(&variable.text, domain, value)?);
            }
        }
        let any = Formula::any(atoms.into_iter().map(Formula::Atom));
        if compare == Compare::Unequal {
            Some(!any)
        } else {
            Some(any)
        }
    }

    /// Reports a name that is compared, but is no variable. If the name is unknown altogether, the
    /// test is read as "false" so that parsing can go on.
    fn unknown_variable(
        &mut self,
        variable: &NameOrNumber,
        tested_values: &[NameOrNumber],
    ) -> Option<Formula> {
        let name = &variable.text;
        let span = variable.span.clone();
        if self.vocabulary.option(name).is_some() {
            let message = format!("`{name}` is an option, and only variables can be compared");
            let help = hints::for_foreign_sign("=", self.grammar.notation);
            return self.fail(span, message, help);
        }
        self.errors.push(SyntaxError::UnknownVariable {
            span,
            name: name.clone(),
            values: tested_values
                .iter()
                .map(|value| value.text.clone())
                .collect(),
        });
        Some(Formula::FALSE)
    }

    /// Returns the atom for "the variable has this value", or reports that it has no such value.
    fn atom_of_value(
        &mut self,
        variable: &str,
        domain: &Domain,
        value: &NameOrNumber,
    ) -> Option<Atom> {
        if let Some(atom) = find_value(domain, &value.text) {
            return Some(atom);
        }
        let known: Vec<_> = domain.iter().map(|(known, _)| known.to_string()).collect();
        let help = did_you_mean(&value.text, known.iter().map(String::as_str))
            .unwrap_or_else(|| format!("its values are {}", listed(&known, MAX_LISTED_VALUES)));
        let message = format!("`{variable}` has no value `{}`", value.text);
        self.fail(value.span.clone(), message, Some(help))
    }

    /// Returns the variable's values as numbers, or reports that they are texts.
    pub(super) fn numeric_domain(
        &mut self,
        variable: &NameOrNumber,
        domain: &Domain,
    ) -> Option<Vec<(Decimal, Atom)>> {
        let mut numbers = Vec::new();
        for (value, atom) in domain {
            let Some(number) = value.number() else {
                let name = &variable.text;
                let message = format!("the values of `{name}` are texts, which have no size");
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

/// Returns the atom of the value that is written so, if the domain has one.
fn find_value(domain: &Domain, text: &str) -> Option<Atom> {
    let (_, atom) = domain.iter().find(|(value, _)| value.is_written(text))?;
    Some(*atom)
}
