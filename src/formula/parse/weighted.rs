//! Parses the pseudo-Boolean constraints of the LogicNG notation. They compare a weighted sum of
//! options with a number, as in `a + b <= 1` or `2 * a + ~b - c > 0`. Each becomes a
//! [`Formula::Count`], in which an option is repeated once for each unit of its weight.

use std::iter;

use super::{Mention, Parser, Vocabulary};
use crate::formula::token::TokenKind;
use crate::formula::value::{Compare, Operator};
use crate::formula::{Bound, Formula};

/// The largest weight that is accepted. It bounds how often an option is repeated.
const MAX_WEIGHT: i64 = 100;

impl<V: Vocabulary> Parser<'_, V> {
    /// Parses a sum together with its comparison.
    pub(super) fn weighted_sum(&mut self) -> Option<Formula> {
        let start = self.next_span().start;
        let mut written_options = 0;
        // The sum is the number of `counted` that hold, plus `offset`.
        let mut counted = Vec::new();
        let mut offset = 0;
        loop {
            let (weight, mut literal) = self.weighted_literal()?;
            written_options += 1;
            if weight < 0 {
                // A count has no negative weights, but `-2 * a` equals `2 * ~a - 2`.
                literal = !literal;
                offset += weight;
            }
            counted.extend(iter::repeat_n(literal, weight.unsigned_abs() as usize));
            // A minus is left in place, to be read as the sign of the next weight.
            let has_more = self.accept(TokenKind::Operator(Operator::Plus))
                || self.is_at(TokenKind::Operator(Operator::Minus));
            if !has_more {
                break;
            }
        }
        let Some(TokenKind::Compare(compare)) = self.peek() else {
            return self.fail_expecting("`+`, `<=` or another comparing sign");
        };
        self.advance();
        let limit = self.sign() * self.whole_number()? - offset;
        let formula = compare_count(counted, compare, limit);

        // Each option has been recorded as a mention of one atom. If weights have changed the
        // number of atoms, the sum must be recorded as a whole.
        if formula.size() != written_options {
            self.record_mention(self.span_from(start), Mention::Atoms(formula.size()));
        }
        Some(formula)
    }

    /// Parses a summand such as `a` or `-2 * ~a`, and returns its weight and its literal.
    fn weighted_literal(&mut self) -> Option<(i64, Formula)> {
        let mut weight = self.sign();
        let after_next = self.tokens.get(self.position + 1);
        if after_next.is_some_and(|token| token.kind == TokenKind::Operator(Operator::Times)) {
            let span = self.next_span();
            weight *= self.whole_number()?;
            if weight.abs() > MAX_WEIGHT {
                let message = format!("weights above {MAX_WEIGHT} are not supported");
                return self.fail(span, message, None);
            }
            self.advance();
        }
        let is_negated = self.accept(TokenKind::Not);
        let option = self.option()?;
        Some((weight, if is_negated { !option } else { option }))
    }

    /// Consumes any minus signs, and returns 1 or -1. There can be several, as in `a - -2 * b`.
    fn sign(&mut self) -> i64 {
        let mut sign = 1;
        while self.accept(TokenKind::Operator(Operator::Minus)) {
            sign = -sign;
        }
        sign
    }

    fn whole_number(&mut self) -> Option<i64> {
        let Ok(number) = self.text[self.next_span()].parse::<u32>() else {
            return self.fail_expecting("a whole number");
        };
        self.advance();
        Some(number.into())
    }
}

/// Returns the formula that compares the number of `counted` that hold with `limit`.
fn compare_count(counted: Vec<Formula>, compare: Compare, limit: i64) -> Formula {
    let (bound, limit) = match compare {
        Compare::Less => (Bound::AtMost, limit - 1),
        Compare::AtMost => (Bound::AtMost, limit),
        // The notation has no sign for `Unequal`, so that never gets here.
        Compare::Equal | Compare::Unequal => (Bound::Exactly, limit),
        Compare::AtLeast => (Bound::AtLeast, limit),
        Compare::Greater => (Bound::AtLeast, limit + 1),
    };
    if limit < 0 {
        // Every count is above a negative limit.
        return Formula::Const(bound == Bound::AtLeast);
    }
    let limit = u32::try_from(limit).unwrap_or(u32::MAX);
    if counted.is_empty() {
        Formula::Const(bound.admits(limit, 0))
    } else {
        Formula::Count(bound, limit, counted)
    }
}
