//! Parses the comparisons that calculate, such as `sum(weight) + 75 <= MaxLoad`. Only limits may
//! have them. Each becomes an [`Equation`], for which an atom stands in the formula.
//!
//! ```text
//! equation = addition comparing-sign addition
//! addition = product { ( "+" | "-" ) product }
//! product  = factor { ( "*" | "/" ) factor }
//! factor   = "-" factor | "(" addition ")" | number | variable
//!          | "sum(" property ")" | "value(" node "," property ")"
//! ```

use super::{Mention, Parser, SyntaxError, Vocabulary};
use crate::formula::token::TokenKind;
use crate::formula::value::{Equation, Operator, Term};
use crate::formula::{Atom, Formula};

/// The most operators in one comparison. Each nests all that stands before it one level deeper, and
/// terms are walked by recursion.
const MAX_OPERATORS: usize = 500;

impl<V: Vocabulary> Parser<'_, V> {
    /// Parses an equation whose text begins at the byte `start`, and returns the atom for it.
    pub(super) fn equation(&mut self, start: usize) -> Option<Formula> {
        self.operator_count = 0;
        let left = self.addition()?;
        let Some(TokenKind::Compare(compare)) = self.peek() else {
            return self.fail_expecting("`=`, `<` or another comparing sign");
        };
        self.advance();
        let right = self.addition()?;
        // This is tested last, so that the error can mark the whole comparison.
        if !self.grammar.has_arithmetic {
            let message = "only a limit can calculate";
            let help = "here a variable can be compared with a value, as in `Disp >= 2000`";
            return self.fail(self.span_from(start), message.into(), Some(help.into()));
        }
        let atom = Atom::of_equation(self.equations.len());
        self.equations.push(Equation {
            sides: [left, right],
            compare,
        });
        Some(Formula::Atom(atom))
    }

    fn addition(&mut self) -> Option<Term> {
        self.left_associative([Operator::Plus, Operator::Minus], Self::product)
    }

    fn product(&mut self) -> Option<Term> {
        self.left_associative([Operator::Times, Operator::Divide], Self::factor)
    }

    /// Parses one or more operands with these operators between them, grouped from the left.
    fn left_associative(
        &mut self,
        operators: [Operator; 2],
        parse_operand: fn(&mut Self) -> Option<Term>,
    ) -> Option<Term> {
        let mut term = parse_operand(self)?;
        while let Some(TokenKind::Operator(operator)) = self.peek()
            && operators.contains(&operator)
        {
            self.operator_count += 1;
            if self.operator_count > MAX_OPERATORS {
                let message = format!("the comparison has more than {MAX_OPERATORS} operators");
                return self.fail(self.next_span(), message, None);
            }
            self.advance();
            let right = parse_operand(self)?;
            term = Term::Binary(operator, Box::new([term, right]));
        }
        Some(term)
    }

    fn factor(&mut self) -> Option<Term> {
        if self.accept(TokenKind::Operator(Operator::Minus)) {
            // `-x` is stored as `0 - x`.
            let operands = [Term::Number(0.into()), self.nested(Self::factor)?];
            Some(Term::Binary(Operator::Minus, Box::new(operands)))
        } else if self.accept(TokenKind::Sum) {
            self.in_parentheses(|parser| parser.property().map(Term::Sum))
        } else if self.accept(TokenKind::Value) {
            self.in_parentheses(Self::value_arguments)
        } else if self.is_at(TokenKind::Open) {
            self.in_parentheses(|parser| parser.nested(Self::addition))
        } else {
            self.number_or_variable()
        }
    }

    /// Parses something in parentheses. The next token must be the `(`.
    fn in_parentheses(&mut self, parse_inner: fn(&mut Self) -> Option<Term>) -> Option<Term> {
        let open = self.advance()?.span;
        let term = parse_inner(self)?;
        self.expect_close(open, |_| "`)`".into())?;
        Some(term)
    }

    fn number_or_variable(&mut self) -> Option<Term> {
        let Some(word) = self.try_name_or_number() else {
            return self.fail_expecting("a number or a value");
        };
        let Some(domain) = self.find_variable(&word.text) else {
            return self.number(&word).map(Term::Number);
        };
        self.record_mention(word.span.clone(), Mention::Variable);
        if domain.iter().any(|(value, _)| value.is_unspecified()) {
            let message = format!("`{}` can be unspecified, so it is no number", word.text);
            return self.fail(word.span, message, None);
        }
        self.numeric_domain(&word, domain).map(Term::Variable)
    }

    /// Parses the `node, property` within `value(...)`.
    fn value_arguments(&mut self) -> Option<Term> {
        let token = self.expect_name("a node")?;
        let name = token.name(self.text);
        self.record_mention(token.span.clone(), Mention::Node);
        let node = self.vocabulary.node(name);
        if node.is_none() {
            self.errors.push(SyntaxError::UnknownNode {
                span: token.span,
                name: name.into(),
            });
        }
        if !self.accept(TokenKind::Comma) {
            return self.fail_expecting("`,` and a property");
        }
        Some(Term::Value {
            // After an error any number will do, since the result is thrown away.
            node: node.unwrap_or(0),
            property: self.property()?,
        })
    }

    fn property(&mut self) -> Option<String> {
        Some(self.expect_name("a property")?.name(self.text).into())
    }
}
