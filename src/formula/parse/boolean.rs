//! Parses the Boolean structure of a formula. In the standard notation, the grammar is:
//!
//! ```text
//! equivalence = implication [ "<->" equivalence ]
//! implication = or [ "->" implication ]
//! or          = and { "|" and }
//! and         = operand { "&" operand }
//! operand     = comparison | option | "true" | "false" | "!" operand | "(" equivalence ")" | count
//! count       = ( "atmost" | "atleast" | "exactly" ) "(" number "," equivalence { "," ... } ")"
//! ```
//!
//! Other notations have other signs, and in `PrNumber` "or" binds more tightly than "and", unless
//! it is `//`. Nothing is simplified here, so the tree has the options in the order of the text.

use super::{Mention, Parser, SyntaxError, Vocabulary, hints};
use crate::formula::notation::Notation;
use crate::formula::simplify::Junction;
use crate::formula::token::TokenKind;
use crate::formula::{Bound, Formula};

impl<V: Vocabulary> Parser<'_, V> {
    /// Parses the entire text.
    pub(super) fn whole_formula(&mut self) -> Option<Formula> {
        if self.tokens.is_empty() {
            let always = Formula::TRUE.print_constant(self.grammar.notation);
            let help = format!("write `{always}` for every vehicle");
            let span = 0..self.text.len();
            return self.fail(span, "the formula is empty".into(), Some(help));
        }
        // A code rule that is nothing but its closing `;` holds for every vehicle.
        let formula = if self.is_at(TokenKind::End) {
            Formula::TRUE
        } else {
            match self.grammar.notation {
                Notation::Sap => self.sap_condition()?,
                Notation::Windchill => self.windchill_expression()?,
                Notation::Teamcenter => self.teamcenter_formula()?,
                Notation::Odoo => self.odoo_values()?,
                Notation::PrNumber => self.loose_alternatives()?,
                _ => self.equivalence()?,
            }
        };
        self.accept(TokenKind::End);
        match self.peek() {
            None => Some(formula),
            Some(TokenKind::Close) => {
                self.fail(self.next_span(), "this `)` has no `(`".into(), None)
            }
            Some(_) => self.fail_expecting(&hints::connectives(self.grammar.notation)),
        }
    }

    /// Parses one or more formulas that are joined by `//`, which only `PrNumber` has.
    fn loose_alternatives(&mut self) -> Option<Formula> {
        let first = self.equivalence()?;
        if !self.is_at(TokenKind::LooseOr) {
            return Some(first);
        }
        let mut operands = vec![first];
        while self.accept(TokenKind::LooseOr) {
            operands.push(self.equivalence()?);
        }
        Some(Formula::Or(operands))
    }

    pub(super) fn equivalence(&mut self) -> Option<Formula> {
        let left = self.implication()?;
        if !self.accept(TokenKind::Iff) {
            return Some(left);
        }
        let right = self.nested(Self::equivalence)?;
        Some(Formula::Iff(Box::new([left, right])))
    }

    fn implication(&mut self) -> Option<Formula> {
        let outer = match self.grammar.notation {
            Notation::PrNumber => Junction::And,
            _ => Junction::Or,
        };
        let left = self.junction(outer, |parser| parser.junction(outer.dual(), Self::operand))?;
        if !self.accept(TokenKind::Implies) {
            return Some(left);
        }
        let right = self.nested(Self::implication)?;
        Some(Formula::Implies(Box::new([left, right])))
    }

    /// Parses one or more operands that are joined by "and", or by "or".
    fn junction(
        &mut self,
        junction: Junction,
        parse_operand: impl Fn(&mut Self) -> Option<Formula>,
    ) -> Option<Formula> {
        let sign = match junction {
            Junction::And => TokenKind::And,
            Junction::Or => TokenKind::Or,
        };
        // Where "and" is `+`, it may also stand before the first operand, and `A-B` means `A+-B`.
        let is_plus = junction == Junction::And && self.grammar.notation.has_plus_for_and();
        if is_plus {
            self.accept(sign);
        }
        let has_more =
            |parser: &mut Self| parser.accept(sign) || (is_plus && parser.is_at(TokenKind::Not));

        // A single operand is the common case, and needs no list.
        let first = parse_operand(self)?;
        if !has_more(self) {
            return Some(first);
        }
        let mut operands = Vec::with_capacity(4);
        operands.extend([first, parse_operand(self)?]);
        while has_more(self) {
            operands.push(parse_operand(self)?);
        }
        Some(match junction {
            Junction::And => Formula::And(operands),
            Junction::Or => Formula::Or(operands),
        })
    }

    fn operand(&mut self) -> Option<Formula> {
        if self.is_at_specified() {
            return self.specified();
        }
        if self.has_comparison && self.is_at_comparison() {
            return match self.grammar.notation {
                Notation::LogicNg => self.weighted_sum(),
                _ => self.comparison(),
            };
        }
        match self.peek() {
            Some(TokenKind::Name) => self.option(),
            Some(TokenKind::Const(value)) => {
                self.advance();
                Some(Formula::Const(value))
            }
            Some(TokenKind::Not) => {
                self.advance();
                Some(Formula::Not(Box::new(self.nested(Self::operand)?)))
            }
            Some(TokenKind::Open) => {
                let open = self.advance()?.span;
                let inner = self.nested(Self::loose_alternatives)?;
                self.expect_close(open, hints::connectives_or_close)?;
                Some(inner)
            }
            Some(TokenKind::Count(bound)) => self.count(bound),
            Some(TokenKind::Value | TokenKind::Sum) => {
                let message = "a number must be compared with something";
                self.fail(self.next_span(), message.into(), None)
            }
            _ => self.fail_expecting("an option"),
        }
    }

    /// Parses the name of an option. Any other name is recorded as an error, and parsing goes on.
    pub(super) fn option(&mut self) -> Option<Formula> {
        let token = self.expect_name("an option")?;
        let name = token.name(self.text);
        self.record_mention(token.span.clone(), Mention::Option);
        if let Some(atom) = self.find_option(name) {
            return Some(Formula::Atom(atom));
        }
        let error = match self.find_variable(name) {
            Some(domain) => SyntaxError::Malformed {
                span: token.span,
                message: format!("`{name}` is a variable, not an option"),
                help: domain
                    .first()
                    .map(|(value, _)| format!("compare it, as in `{name} = {value}`")),
            },
            None => SyntaxError::UnknownName {
                span: token.span,
                name: name.into(),
            },
        };
        Some(self.stand_in(error))
    }

    /// Parses a count such as `atmost(1, A, B)`, starting at its keyword.
    fn count(&mut self, bound: Bound) -> Option<Formula> {
        // The tokenizer takes the word for a keyword only if `(` follows.
        self.advance();
        let open = self.advance()?.span;
        let limit = match self.tokens.get(self.position) {
            Some(token) if token.kind == TokenKind::Limit => token.name(self.text).parse().ok(),
            _ => None,
        };
        let Some(limit) = limit else {
            return self.fail_expecting("a whole number, as in `atmost(1, A, B)`");
        };
        self.advance();
        if !self.is_at(TokenKind::Comma) {
            return self.fail_expecting("`,` and what to count");
        }
        let mut operands = Vec::new();
        while self.accept(TokenKind::Comma) {
            operands.push(self.nested(Self::equivalence)?);
        }
        self.expect_close(open, |_| "`,` or `)`".into())?;
        Some(Formula::Count(bound, limit, operands))
    }
}
