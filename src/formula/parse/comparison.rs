//! Comparisons. That of a variable with values becomes an "or" of the values that pass, so nothing
//! after the parser has to know of variables. Any other becomes an [`Equation`].

use std::ops::Range;

use super::{Mention, Parser, SyntaxError, Vocabulary};
use crate::formula::token::TokenKind;
use crate::formula::value::{Compare, Domain, Equation, Operator, Term, parse_number};
use crate::formula::{Atom, Formula};
use crate::util::text::{did_you_mean, listed};

/// Each nests what is before it, and terms are walked by recursion.
const MAX_OPERATORS: usize = 500;

/// A name, or a number with its sign.
struct Word {
    text: String,
    span: Range<usize>,
}

impl<V: Vocabulary> Parser<'_, V> {
    /// Whether only terms stand between here and a comparing sign.
    pub(super) fn is_at_comparison(&self) -> bool {
        let (mut depth, mut before) = (0usize, TokenKind::Stray);
        let negates_literals = self.grammar.notation == crate::formula::notation::Notation::LogicNg;
        for token in &self.tokens[self.at..] {
            // It is too deep either way, and looking on from each level would take long.
            if depth > super::MAX_DEPTH {
                return false;
            }
            match token.kind {
                kind if kind.compares() => return depth == 0,
                TokenKind::Open if !negates_literals => depth += 1,
                TokenKind::Close | TokenKind::Comma if depth > 0 => {
                    depth -= usize::from(token.kind == TokenKind::Close)
                }
                TokenKind::Name | TokenKind::Value | TokenKind::Sum | TokenKind::Operator(_) => {}
                TokenKind::Not if negates_literals && before != TokenKind::Not => {}
                _ => return false,
            }
            before = token.kind;
        }
        false
    }

    pub(super) fn comparison(&mut self) -> Option<Formula> {
        let (first, start) = (self.at, self.here().start);
        let formula = match self.simple_comparison() {
            Some(formula) => formula?,
            None => {
                self.at = first;
                self.equation(start)?
            }
        };
        self.mention(self.since(start), Mention::Atoms(formula.size()));
        Some(formula)
    }

    fn word(&mut self) -> Option<Word> {
        let start = self.here().start;
        let sign = if self.take(TokenKind::Operator(Operator::Minus)) {
            "-"
        } else {
            ""
        };
        let token = matches!(self.next()?, TokenKind::Name | TokenKind::Const(_))
            .then(|| self.advance())??;
        Some(Word {
            text: format!("{sign}{}", token.name(self.text)),
            span: self.since(start),
        })
    }

    /// The outer `None` says that it is not that simple, the inner that it is wrong.
    fn simple_comparison(&mut self) -> Option<Option<Formula>> {
        let left = self.word()?;
        let compare = match self.advance()?.kind {
            kind @ (TokenKind::In | TokenKind::NotIn) => {
                let compare = if kind == TokenKind::In {
                    Compare::Equal
                } else {
                    Compare::Unequal
                };
                return Some(
                    self.value_list()
                        .and_then(|values| self.test(&left, compare, &values)),
                );
            }
            TokenKind::Compare(compare) => compare,
            _ => return None,
        };
        let right = self
            .word()
            .filter(|_| !matches!(self.next(), Some(TokenKind::Operator(_))))?;
        let [left_values, right_values] =
            [&left, &right].map(|word| self.vocabulary.variable(&word.text));
        match (left_values, right_values) {
            (Some(own), Some(_)) if !own.iter().any(|(value, _)| value.is_written(&right.text)) => {
                None
            }
            (None, Some(_)) => Some(self.test(&right, compare.mirrored(), &[left])),
            (None, None) if parse_number(&left.text).is_some() && self.grammar.has_arithmetic => {
                None
            }
            _ => Some(self.test(&left, compare, &[right])),
        }
    }

    fn value_list(&mut self) -> Option<Vec<Word>> {
        let open = self.here();
        let mut values = Vec::new();
        while self.take(if values.is_empty() {
            TokenKind::Open
        } else {
            TokenKind::Comma
        }) {
            values.push(self.word().or_else(|| self.expected("a value"))?);
        }
        if values.is_empty() {
            return self.expected("`(` and some values");
        }
        self.close(open, |_| "`,` or `)`".into()).map(|()| values)
    }

    /// Several values are alternatives.
    fn test(&mut self, variable: &Word, compare: Compare, values: &[Word]) -> Option<Formula> {
        let (name, span) = (&variable.text, variable.span.clone());
        let is_exact = matches!(compare, Compare::Equal | Compare::Unequal);
        self.mention(span.clone(), Mention::Variable);
        let Some(domain) = self.vocabulary.variable(name) else {
            if self.vocabulary.option(name).is_some() {
                let help = super::advice::habit("=", self.grammar.notation);
                return self.fail(
                    span,
                    format!("`{name}` is an option, and only variables can be compared"),
                    help,
                );
            }
            let values = values
                .iter()
                .filter(|_| is_exact)
                .map(|word| word.text.clone())
                .collect();
            self.errors.push(SyntaxError::UnknownVariable {
                span,
                name: name.clone(),
                values,
            });
            return Some(Formula::FALSE);
        };
        let mut atoms = Vec::new();
        for word in values {
            if is_exact {
                atoms.push(self.value_of(name, domain, word)?);
                continue;
            }
            let (numbers, limit) = (self.numbers(variable, domain)?, self.number(word)?);
            atoms.extend(
                numbers
                    .into_iter()
                    .filter(|(number, _)| compare.admits(number.cmp(&limit)))
                    .map(|(_, atom)| atom),
            );
        }
        let any = Formula::any(atoms.into_iter().map(Formula::Atom));
        Some(if compare == Compare::Unequal {
            !any
        } else {
            any
        })
    }

    fn value_of(&mut self, variable: &str, domain: &Domain, word: &Word) -> Option<Atom> {
        domain
            .iter()
            .find(|(value, _)| value.is_written(&word.text))
            .map(|&(_, atom)| atom)
            .or_else(|| {
                let known: Vec<_> = domain.iter().map(|(value, _)| value.to_string()).collect();
                let help = did_you_mean(&word.text, known.iter().map(String::as_str))
                    .unwrap_or_else(|| format!("its values are {}", listed(&known, 12)));
                self.fail(
                    word.span.clone(),
                    format!("`{variable}` has no value `{}`", word.text),
                    Some(help),
                )
            })
    }

    fn numbers(
        &mut self,
        variable: &Word,
        domain: &Domain,
    ) -> Option<Vec<(rust_decimal::Decimal, Atom)>> {
        let numbers: Option<_> = domain
            .iter()
            .map(|(value, atom)| Some((value.number()?, *atom)))
            .collect();
        numbers.or_else(|| {
            self.fail(
                variable.span.clone(),
                format!(
                    "the values of `{}` are texts, which have no size",
                    variable.text
                ),
                None,
            )
        })
    }

    fn number(&mut self, word: &Word) -> Option<rust_decimal::Decimal> {
        parse_number(&word.text).or_else(|| {
            self.fail(
                word.span.clone(),
                format!("`{}` is no number and no variable", word.text),
                None,
            )
        })
    }

    fn equation(&mut self, start: usize) -> Option<Formula> {
        self.operators = 0;
        let left = self.term(0)?;
        let Some(TokenKind::Compare(compare)) = self.next() else {
            return self.expected("`=`, `<` or another comparing sign");
        };
        self.advance();
        let right = self.term(0)?;
        if !self.grammar.has_arithmetic {
            let help =
                "here a variable can be compared with a value, as in `Disp >= 2000`".to_owned();
            return self.fail(
                self.since(start),
                "only a limit can calculate".into(),
                Some(help),
            );
        }
        self.equations.push(Equation {
            sides: [left, right],
            compare,
        });
        Some(Formula::Atom(Atom::of_equation(self.equations.len() - 1)))
    }

    /// Level 0 adds and subtracts, and level 1 multiplies and divides.
    fn term(&mut self, level: usize) -> Option<Term> {
        let Some(own) = [
            [Operator::Plus, Operator::Minus],
            [Operator::Times, Operator::Over],
        ]
        .get(level) else {
            return self.factor();
        };
        let mut term = self.term(level + 1)?;
        while let Some(TokenKind::Operator(operator)) = self
            .next()
            .filter(|kind| own.iter().any(|&own| *kind == TokenKind::Operator(own)))
        {
            self.operators += 1;
            if self.operators > MAX_OPERATORS {
                let message = format!("the comparison has more than {MAX_OPERATORS} operators");
                return self.fail(self.here(), message, None);
            }
            self.advance();
            term = Term::Binary(operator, Box::new([term, self.term(level + 1)?]));
        }
        Some(term)
    }

    fn factor(&mut self) -> Option<Term> {
        match self.next() {
            Some(TokenKind::Operator(Operator::Minus)) => {
                self.advance();
                Some(Term::Binary(
                    Operator::Minus,
                    Box::new([Term::Number(0.into()), self.nested(Self::factor)?]),
                ))
            }
            Some(kind @ (TokenKind::Open | TokenKind::Value | TokenKind::Sum)) => {
                if kind != TokenKind::Open {
                    self.advance();
                }
                let open = self.advance()?.span;
                let term = match kind {
                    TokenKind::Open => self.nested(|parser| parser.term(0))?,
                    TokenKind::Sum => Term::Sum(self.name("a property")?.name(self.text).into()),
                    _ => self.value_call()?,
                };
                self.close(open, |_| "`)`".into()).map(|()| term)
            }
            _ => {
                let word = self
                    .word()
                    .or_else(|| self.expected("a number or a value"))?;
                let Some(domain) = self.vocabulary.variable(&word.text) else {
                    return self.number(&word).map(Term::Number);
                };
                self.mention(word.span.clone(), Mention::Variable);
                self.numbers(&word, domain).map(Term::Variable)
            }
        }
    }

    fn value_call(&mut self) -> Option<Term> {
        let token = self.name("a node")?;
        let name = token.name(self.text);
        self.mention(token.span.clone(), Mention::Node);
        let node = self.vocabulary.node(name).unwrap_or_else(|| {
            self.errors.push(SyntaxError::UnknownNode {
                span: token.span,
                name: name.into(),
            });
            0
        });
        if !self.take(TokenKind::Comma) {
            return self.expected("`,` and a property");
        }
        Some(Term::Value {
            node,
            property: self.name("a property")?.name(self.text).into(),
        })
    }
}
