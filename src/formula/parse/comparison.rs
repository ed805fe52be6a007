//! Parses comparisons, for `boolean`.
//!
//! A *value test* compares one variable with written-out values, as in `Disp >= 2000` or
//! `Color in (red, blue)`. Each value of a variable has an atom, so the test becomes an "or" of the
//! values that pass. Nothing after the parser then has to know of variables. This file tells
//! which side is what, and `value_test` makes the formula. Some notations also compare
//! `two_variables`. Any other comparison calculates, and is left to `arithmetic`.

use std::ops::Range;

use super::{MAX_DEPTH, Mention, Parser, Quoting, Vocabulary};
use crate::formula::Formula;
use crate::formula::notation::Notation;
use crate::formula::token::TokenKind;
use crate::formula::value::{Compare, Operator, parse_number};

/// A name without its quotes, or a number with its sign.
pub(super) struct NameOrNumber {
    pub text: String,
    pub span: Range<usize>,
    pub quoting: Quoting,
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
    /// The whole test has been read, and both sides are variables.
    TwoVariables {
        left: NameOrNumber,
        compare: Compare,
        right: NameOrNumber,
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
            Some(TestStart::List { variable, compare })
                if self.grammar.notation == Notation::Sap =>
            {
                self.sap_list(&variable, compare)?
            }
            Some(TestStart::List { variable, compare }) => {
                let values = self.value_list()?;
                self.value_test(&variable, compare, &values)?
            }
            Some(TestStart::Single {
                variable,
                compare,
                value,
            }) => self.value_test(&variable, compare, &[value])?,
            Some(TestStart::TwoVariables {
                left,
                compare,
                right,
            }) => self.two_variables(&left, compare, &right)?,
            None => {
                self.position = first_token;
                if self.grammar.notation == Notation::Sap {
                    self.refuse_subtraction()?;
                }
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

        let notation = self.grammar.notation;
        let left_domain = self.find_variable(&left.text);
        let right_is_variable =
            !notation.has_only_values_on_the_right() && self.find_variable(&right.text).is_some();
        let is_turned = match left_domain {
            Some(domain) if right_is_variable => {
                let is_value = match (notation, right.quoting) {
                    (_, Quoting::Single) if !self.grammar.has_arithmetic => true,
                    (Notation::Sap, Quoting::Bare | Quoting::Qualified) => false,
                    _ => self.find_value(domain, &right).is_some(),
                };
                if !is_value {
                    let is_allowed = notation.compares_variables() && !self.grammar.has_arithmetic;
                    return is_allowed.then_some(TestStart::TwoVariables {
                        left,
                        compare,
                        right,
                    });
                }
                false
            }
            Some(_) => false,
            None if right_is_variable => {
                !(notation == Notation::Sap && right.quoting == Quoting::Single)
            }
            None if self.grammar.has_arithmetic && parse_number(&left.text).is_some() => {
                return None;
            }
            // Neither side is known, so the one that cannot be a variable is taken for the value.
            None => self.is_literal(&left) && !self.is_literal(&right),
        };
        let (variable, compare, value) = if is_turned {
            (right, compare.mirrored(), left)
        } else {
            (left, compare, right)
        };
        Some(TestStart::Single {
            variable,
            compare,
            value,
        })
    }

    fn is_literal(&self, word: &NameOrNumber) -> bool {
        match word.quoting {
            Quoting::Bare => parse_number(&word.text).is_some(),
            Quoting::Single => self.grammar.notation == Notation::Sap,
            Quoting::Double | Quoting::Qualified => false,
        }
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
        let token = self.advance()?;
        let name = token.name(self.text);
        let (before, written) = self.text.split_at(token.span.start);
        let quoting = match written.chars().next() {
            Some('\'') => Quoting::Single,
            Some('"') => Quoting::Double,
            // A name would include a period before it, so this one ends a prefix.
            _ if before.ends_with('.') => Quoting::Qualified,
            _ => Quoting::Bare,
        };
        let sign = if is_negative { "-" } else { "" };
        Some(NameOrNumber {
            text: format!("{sign}{name}"),
            span: self.span_from(start),
            quoting,
        })
    }

    /// Parses the list after `in`, such as `(red, blue)`.
    fn value_list(&mut self) -> Option<Vec<NameOrNumber>> {
        let open = self.next_span();
        if !self.accept(TokenKind::Open) {
            return self.fail_expecting("`(` and some values");
        }
        let values = self.values_with_commas()?;
        self.expect_close(open, |_| "`,` or `)`".into())?;
        Some(values)
    }

    /// Parses one or more values with commas between them.
    pub(super) fn values_with_commas(&mut self) -> Option<Vec<NameOrNumber>> {
        let mut values = Vec::new();
        loop {
            let Some(value) = self.try_name_or_number() else {
                return self.fail_expecting("a value");
            };
            values.push(value);
            if !self.accept(TokenKind::Comma) {
                return Some(values);
            }
        }
    }
}
