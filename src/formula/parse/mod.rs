//! The parser of all notations, by recursive descent. They differ in their tokens, and in little else.

mod advice;
mod comparison;
mod weighted;

use std::ops::Range;

use super::notation::Notation;
use super::simplify::Junction;
use super::token::{Token, TokenKind, tokens};
use super::value::{Domain, Equation};
use super::{Atom, Bound, Formula};

/// Everything that walks a formula recurses, so this is what keeps the stack safe.
pub const MAX_DEPTH: usize = 200;
const MAX_MEGABYTES: usize = 2;

/// What the names in a formula stand for.
pub trait Vocabulary {
    fn option(&self, name: &str) -> Option<Atom>;

    fn variable(&self, _name: &str) -> Option<&Domain> {
        None
    }

    fn node(&self, _name: &str) -> Option<usize> {
        None
    }
}

impl<F: Fn(&str) -> Option<Atom>> Vocabulary for F {
    fn option(&self, name: &str) -> Option<Atom> {
        self(name)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Grammar {
    pub notation: Notation,
    /// Only limits may calculate.
    pub has_arithmetic: bool,
}

#[derive(Clone, Debug)]
pub struct Parsed {
    pub formula: Formula,
    pub equations: Vec<Equation>,
}

/// What a stretch of a formula's text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mention {
    Option,
    Variable,
    Node,
    /// A comparison, which has become this many atoms.
    Atoms(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SyntaxError {
    UnknownName {
        span: Range<usize>,
        name: String,
    },
    /// `values` are what it is tested for; none if it is compared by size.
    UnknownVariable {
        span: Range<usize>,
        name: String,
        values: Vec<String>,
    },
    UnknownNode {
        span: Range<usize>,
        name: String,
    },
    Malformed {
        span: Range<usize>,
        message: String,
        help: Option<String>,
    },
}

/// Reports every unknown name, up to the first place where the text stops making sense.
pub fn parse(
    text: &str,
    grammar: Grammar,
    vocabulary: &impl Vocabulary,
) -> Result<Parsed, Vec<SyntaxError>> {
    if text.len() > MAX_MEGABYTES << 20 {
        return Err(vec![SyntaxError::Malformed {
            span: 0..0,
            message: format!("the formula is longer than {MAX_MEGABYTES} MB"),
            help: None,
        }]);
    }
    let mut parser = Parser::new(text, grammar, vocabulary);
    match parser.whole() {
        Some(formula) if parser.errors.is_empty() => Ok(Parsed {
            formula,
            equations: parser.equations,
        }),
        _ => Err(parser.errors),
    }
}

/// From left to right, but a comparison comes after the names in it.
pub fn mentions(
    text: &str,
    grammar: Grammar,
    vocabulary: &impl Vocabulary,
) -> Vec<(Range<usize>, Mention)> {
    let mut parser = Parser {
        mentions: Some(Vec::new()),
        ..Parser::new(text, grammar, vocabulary)
    };
    parser.whole();
    parser.mentions.unwrap_or_default()
}

struct Parser<'a, V> {
    text: &'a str,
    grammar: Grammar,
    tokens: Vec<Token>,
    at: usize,
    /// Most formulas have none, and are spared looking ahead for one.
    has_comparison: bool,
    vocabulary: &'a V,
    depth: usize,
    /// In the comparison that is being read.
    operators: usize,
    equations: Vec<Equation>,
    mentions: Option<Vec<(Range<usize>, Mention)>>,
    errors: Vec<SyntaxError>,
}

impl<'a, V: Vocabulary> Parser<'a, V> {
    fn new(text: &'a str, grammar: Grammar, vocabulary: &'a V) -> Self {
        let mut all = Vec::with_capacity((text.len() / 2).min(1024));
        all.extend(tokens(text, grammar.notation).filter(|token| token.kind != TokenKind::Prefix));
        Self {
            text,
            grammar: Grammar {
                notation: grammar.notation.of_text(text),
                ..grammar
            },
            has_comparison: all.iter().any(|token| token.kind.compares()),
            tokens: all,
            at: 0,
            vocabulary,
            depth: 0,
            operators: 0,
            equations: Vec::new(),
            mentions: None,
            errors: Vec::new(),
        }
    }

    fn whole(&mut self) -> Option<Formula> {
        if self.tokens.is_empty() {
            let help = format!(
                "write `{}` for every vehicle",
                Formula::TRUE.print_plain(self.grammar.notation)
            );
            return self.fail(
                0..self.text.len(),
                "the formula is empty".into(),
                Some(help),
            );
        }
        let formula = if self.at(TokenKind::End) {
            Formula::TRUE
        } else {
            self.equivalence()?
        };
        self.take(TokenKind::End);
        match self.next() {
            None => Some(formula),
            Some(TokenKind::Close) => self.fail(self.here(), "this `)` has no `(`".into(), None),
            Some(_) => self.expected(&advice::connectives(self.grammar.notation, None)),
        }
    }

    fn equivalence(&mut self) -> Option<Formula> {
        let left = self.implication()?;
        if !self.take(TokenKind::Iff) {
            return Some(left);
        }
        Some(Formula::Iff(Box::new([
            left,
            self.nested(Self::equivalence)?,
        ])))
    }

    fn implication(&mut self) -> Option<Formula> {
        let outer = if self.grammar.notation == Notation::PrNumber {
            Junction::And
        } else {
            Junction::Or
        };
        let left = self.chain(outer, |parser| parser.chain(outer.dual(), Self::operand))?;
        if !self.take(TokenKind::Implies) {
            return Some(left);
        }
        Some(Formula::Implies(Box::new([
            left,
            self.nested(Self::implication)?,
        ])))
    }

    fn chain(
        &mut self,
        junction: Junction,
        item: impl Fn(&mut Self) -> Option<Formula>,
    ) -> Option<Formula> {
        let sign = if junction == Junction::And {
            TokenKind::And
        } else {
            TokenKind::Or
        };
        // A code rule may open with `+`, and `A-B` is `A+-B`.
        let is_lenient = junction == Junction::And && self.grammar.notation.has_plus_for_and();
        if is_lenient {
            self.take(sign);
        }
        let goes_on =
            |parser: &mut Self| parser.take(sign) || is_lenient && parser.at(TokenKind::Not);
        let first = item(self)?;
        if !goes_on(self) {
            return Some(first);
        }
        let mut items = Vec::with_capacity(4);
        items.extend([first, item(self)?]);
        while goes_on(self) {
            items.push(item(self)?);
        }
        Some(if junction == Junction::And {
            Formula::And(items)
        } else {
            Formula::Or(items)
        })
    }

    fn operand(&mut self) -> Option<Formula> {
        if self.has_comparison && self.is_at_comparison() {
            return if self.grammar.notation == Notation::LogicNg {
                self.weighted_sum()
            } else {
                self.comparison()
            };
        }
        match self.next() {
            Some(TokenKind::Name) => self.option(),
            Some(TokenKind::Const(value)) => self.advance().map(|_| Formula::Const(value)),
            Some(TokenKind::Not) => {
                self.advance();
                Some(Formula::Not(Box::new(self.nested(Self::operand)?)))
            }
            Some(TokenKind::Open) => {
                let open = self.advance()?.span;
                let inner = self.nested(Self::equivalence)?;
                self.close(open, |notation| advice::connectives(notation, Some(")")))?;
                Some(inner)
            }
            Some(TokenKind::Count(bound)) => self.count(bound),
            Some(TokenKind::Value | TokenKind::Sum) => self.fail(
                self.here(),
                "a number must be compared with something".into(),
                None,
            ),
            _ => self.expected("an option"),
        }
    }

    fn option(&mut self) -> Option<Formula> {
        let token = self.name("an option")?;
        let name = token.name(self.text);
        self.mention(token.span.clone(), Mention::Option);
        if let Some(atom) = self.vocabulary.option(name) {
            return Some(Formula::Atom(atom));
        }
        let error = match self.vocabulary.variable(name) {
            Some(domain) => {
                let help = domain
                    .first()
                    .map(|(value, _)| format!("compare it, as in `{name} = {value}`"));
                SyntaxError::Malformed {
                    span: token.span,
                    message: format!("`{name}` is a variable, not an option"),
                    help,
                }
            }
            None => SyntaxError::UnknownName {
                span: token.span,
                name: name.into(),
            },
        };
        self.errors.push(error);
        Some(Formula::FALSE)
    }

    fn count(&mut self, bound: Bound) -> Option<Formula> {
        self.advance();
        let open = self.advance()?.span;
        let digits = self
            .tokens
            .get(self.at)
            .filter(|token| token.kind == TokenKind::Limit);
        let Some(limit) = digits.and_then(|token| token.name(self.text).parse().ok()) else {
            return self.expected("a whole number, as in `atmost(1, A, B)`");
        };
        self.advance();
        if !self.at(TokenKind::Comma) {
            return self.expected("`,` and what to count");
        }
        let mut items = Vec::new();
        while self.take(TokenKind::Comma) {
            items.push(self.nested(Self::equivalence)?);
        }
        self.close(open, |_| "`,` or `)`".into())?;
        Some(Formula::Count(bound, limit, items))
    }

    fn close(&mut self, open: Range<usize>, wanted: impl Fn(Notation) -> String) -> Option<()> {
        match self.next() {
            None | Some(TokenKind::End) => self.fail(open, "this `(` is never closed".into(), None),
            Some(TokenKind::Close) => self.advance().map(|_| ()),
            Some(_) => self.expected(&wanted(self.grammar.notation)),
        }
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= MAX_DEPTH {
            let message = format!("the formula is nested more than {MAX_DEPTH} levels deep");
            return self.fail(self.here(), message, None);
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn next(&self) -> Option<TokenKind> {
        self.tokens.get(self.at).map(|token| token.kind)
    }

    fn at(&self, kind: TokenKind) -> bool {
        self.next() == Some(kind)
    }

    fn take(&mut self, kind: TokenKind) -> bool {
        self.at(kind) && self.advance().is_some()
    }

    fn advance(&mut self) -> Option<Token> {
        self.tokens.get(self.at).cloned().inspect(|_| self.at += 1)
    }

    fn name(&mut self, wanted: &str) -> Option<Token> {
        if self.at(TokenKind::Name) {
            self.advance()
        } else {
            self.expected(wanted)
        }
    }

    fn here(&self) -> Range<usize> {
        let end = self.text.len();
        self.tokens
            .get(self.at)
            .map_or(end..end, |token| token.span.clone())
    }

    /// From this byte through the last token that was taken.
    fn since(&self, start: usize) -> Range<usize> {
        start
            ..self.tokens[..self.at]
                .last()
                .map_or(start, |token| token.span.end.max(start))
    }

    fn mention(&mut self, span: Range<usize>, what: Mention) {
        if let Some(mentions) = &mut self.mentions {
            mentions.push((span, what));
        }
    }

    fn expected<T>(&mut self, wanted: &str) -> Option<T> {
        let span = self.here();
        let found = &self.text[span.clone()];
        let message = match self.next() {
            None => format!("the formula ends where {wanted} should follow"),
            Some(TokenKind::UnclosedQuote) => "this quote is never closed".into(),
            Some(_) => format!("expected {wanted}, found `{found}`"),
        };
        self.fail(span, message, advice::habit(found, self.grammar.notation))
    }

    fn fail<T>(&mut self, span: Range<usize>, message: String, help: Option<String>) -> Option<T> {
        self.errors.push(SyntaxError::Malformed {
            span,
            message,
            help,
        });
        None
    }
}
