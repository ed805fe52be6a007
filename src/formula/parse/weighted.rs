//! LogicNG's sums of options, such as `a + b <= 1` and `2 * a + ~b - c > 0`. They become counts.

use super::{Mention, Parser, Vocabulary};
use crate::formula::token::TokenKind;
use crate::formula::value::{Compare, Operator};
use crate::formula::{Bound, Formula};

/// An option is counted once for each unit of its weight.
const MOST_WEIGHT: i64 = 100;

impl<V: Vocabulary> Parser<'_, V> {
    pub(super) fn weighted_sum(&mut self) -> Option<Formula> {
        let (start, known) = (
            self.here().start,
            self.mentions.as_ref().map_or(0, Vec::len),
        );
        let (mut counted, mut shift) = (Vec::new(), 0);
        loop {
            let (weight, literal) = self.weighted_literal()?;
            // -2a is 2(~a) - 2.
            shift += weight.min(0);
            counted.extend(std::iter::repeat_n(
                if weight < 0 { !literal } else { literal },
                weight.unsigned_abs() as usize,
            ));
            if !self.take(TokenKind::Operator(Operator::Plus))
                && !self.at(TokenKind::Operator(Operator::Minus))
            {
                break;
            }
        }
        let Some(TokenKind::Compare(compare)) = self.next() else {
            return self.expected("`+`, `<=` or another comparing sign");
        };
        self.advance();
        let limit = self.sign() * self.whole_number()? - shift;
        let (bound, limit) = match compare {
            Compare::Less => (Bound::AtMost, limit - 1),
            Compare::AtMost => (Bound::AtMost, limit),
            Compare::Equal | Compare::Unequal => (Bound::Exactly, limit),
            Compare::AtLeast => (Bound::AtLeast, limit),
            Compare::Greater => (Bound::AtLeast, limit + 1),
        };
        let formula = match u32::try_from(limit.min(u32::MAX.into())) {
            Ok(limit) if !counted.is_empty() => Formula::Count(bound, limit, counted),
            Ok(limit) => Formula::Const(bound.admits(limit, 0)),
            Err(_) => Formula::Const(bound == Bound::AtLeast),
        };
        if self
            .mentions
            .as_ref()
            .is_some_and(|all| all.len() - known != formula.size())
        {
            self.mention(self.since(start), Mention::Atoms(formula.size()));
        }
        Some(formula)
    }

    fn weighted_literal(&mut self) -> Option<(i64, Formula)> {
        let mut weight = self.sign();
        if self
            .tokens
            .get(self.at + 1)
            .is_some_and(|token| token.kind == TokenKind::Operator(Operator::Times))
        {
            let span = self.here();
            weight *= self.whole_number()?;
            if weight.abs() > MOST_WEIGHT {
                return self.fail(
                    span,
                    format!("weights above {MOST_WEIGHT} are not supported"),
                    None,
                );
            }
            self.advance();
        }
        let is_negated = self.take(TokenKind::Not);
        let option = self.option()?;
        Some((weight, if is_negated { !option } else { option }))
    }

    /// A number has a sign of its own, so `a - -2*b` has two.
    fn sign(&mut self) -> i64 {
        let mut sign = 1;
        while self.take(TokenKind::Operator(Operator::Minus)) {
            sign = -sign;
        }
        sign
    }

    fn whole_number(&mut self) -> Option<i64> {
        match self.text[self.here()].parse::<u32>() {
            Ok(number) => self.advance().map(|_| number.into()),
            Err(_) => self.expected("a whole number"),
        }
    }
}
