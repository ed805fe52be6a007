//! Parses Windchill's two kinds of expression. An advanced one is a formula like any other, with
//! its own signs. A basic one only lists choices, and the two do not mix:
//!
//! ```text
//! basic   = choices { ";" choices } [ ";" ]
//! choices = variable "=" value { "," value }
//! ```

use std::ops::Range;

use super::{Mention, Parser, Vocabulary};
use crate::formula::Formula;
use crate::formula::token::{TokenKind, is_name_char};
use crate::formula::value::Compare;

impl<V: Vocabulary> Parser<'_, V> {
    /// Parses a whole expression of either kind.
    pub(super) fn windchill_expression(&mut self) -> Option<Formula> {
        for index in 0..self.tokens.len() {
            if let Some((span, what, help)) = self.unsupported_in_windchill(index) {
                return self.fail_unsupported(span, &what, help);
            }
        }
        let is_of_list = |kind| matches!(kind, TokenKind::Comma | TokenKind::Separator);
        if !self.tokens.iter().any(|token| is_of_list(token.kind)) {
            return self.equivalence();
        }
        let mut tests = vec![self.choices()?];
        while self.accept(TokenKind::Separator) && self.peek().is_some() {
            tests.push(self.choices()?);
        }
        if self.peek().is_some() {
            return self.fail_in_basic_expression();
        }
        Some(Formula::all(tests))
    }

    fn choices(&mut self) -> Option<Formula> {
        let start = self.next_span().start;
        let Some(variable) = self.try_name_or_number() else {
            return self.fail_in_basic_expression();
        };
        if !self.accept(TokenKind::Compare(Compare::Equal)) {
            return self.fail_in_basic_expression();
        }
        let values = self.values_with_commas()?;
        let formula = self.value_test(&variable, Compare::Equal, &values)?;
        self.record_mention(self.span_from(start), Mention::Atoms(formula.size()));
        Some(formula)
    }

    fn fail_in_basic_expression<T>(&mut self) -> Option<T> {
        let message = "an expression with `,` or `;` can only list choices";
        let help = "write `Color=Red,Blue; Size=Small`, or use `&&` and `||` throughout";
        self.fail(self.next_span(), message.into(), Some(help.into()))
    }

    /// Returns the place, the name and advice for what is not supported at the token with this
    /// index.
    fn unsupported_in_windchill(
        &self,
        index: usize,
    ) -> Option<(Range<usize>, String, &'static str)> {
        let kind_at = |offset: isize| {
            let token = self.tokens.get(index.checked_add_signed(offset)?)?;
            Some(token.kind)
        };
        let span = self.tokens[index].span.clone();
        let written = &self.text[span.clone()];
        let is_value = matches!(kind_at(-1), Some(TokenKind::Compare(_) | TokenKind::Comma));
        let runs_on = self.text[span.end..]
            .strip_prefix(['/', '+'])
            .is_some_and(|after| after.starts_with(is_name_char));
        let (what, help) = match kind_at(0)? {
            TokenKind::Name if kind_at(1) == Some(TokenKind::Open) => (
                format!("Windchill's function `{written}`"),
                "write the choices that it stands for",
            ),
            TokenKind::Compare(_) if !matches!(kind_at(-1), Some(TokenKind::Name)) => (
                format!("Windchill's short form `{written} CHOICE`"),
                "compare the option with a number, as in `Size < 22`",
            ),
            // `Color=Black/White` may be one choice or two.
            TokenKind::Name
                if is_value
                    && runs_on
                    && !written.starts_with('"')
                    && !matches!(kind_at(3), Some(TokenKind::Compare(_))) =>
            {
                (
                    "a `/` or `+` in a choice without quotes".into(),
                    "put the choice in double quotes, or blanks around the sign",
                )
            }
            _ => return None,
        };
        Some((span, what, help))
    }
}
