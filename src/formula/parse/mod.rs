//! Parses formulas in all notations, by recursive descent. The notations differ in their tokens and
//! in little else, so one parser serves them all.
//!
//! This file has the entry points, and the [`Parser`] with its methods for reading tokens and
//! reporting errors. The grammar is in the files beside it. Start reading at `boolean`, which has
//! the connectives. It calls `comparison` for tests of variables, which calls `arithmetic` for the
//! calculations of limits, and it calls `weighted` for LogicNG's sums. `hints` words the advice.
//! `sap`, `windchill`, `teamcenter` and `odoo` have what only that vendor writes, and refuse by
//! name what is not supported. `outline` reads a text before its names are declared.
//!
//! A parsing method returns `None` after it has recorded an error that ends the parse. An unknown
//! name is recorded too, but parsing goes on with a stand-in, so that all such names are reported.

mod arithmetic;
mod boolean;
mod comparison;
mod hints;
mod odoo;
mod outline;
mod sap;
mod teamcenter;
mod two_variables;
mod value_test;
mod vocabulary;
mod weighted;
mod windchill;

use std::ops::Range;

pub use outline::{Leaf, Outline, Quoting, Usage, WrittenValue, outline};
pub use vocabulary::Vocabulary;

use super::notation::Notation;
use super::token::{Token, TokenKind, tokens};
use super::value::Equation;
use super::{Atom, Formula};

/// The deepest nesting that is accepted. Everything that walks a formula recurses, so this is what
/// keeps the stack safe.
const MAX_DEPTH: usize = 200;
/// The longest text that is accepted.
const MAX_MEGABYTES: usize = 2;

/// Says which language a text is to be read in.
#[derive(Clone, Copy, Debug, Default)]
pub struct Grammar {
    pub notation: Notation,
    /// Whether comparisons may calculate. Only the formulas of limits may.
    pub has_arithmetic: bool,
}

/// The result of a successful parse.
#[derive(Clone, Debug)]
pub struct Parsed {
    pub formula: Formula,
    /// The comparisons that calculate. In `formula`, [`Atom::of_equation`] stands for each of them.
    pub equations: Vec<Equation>,
}

/// Says what a stretch of a formula's text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mention {
    Option,
    Variable,
    Node,
    /// The stretch is a whole comparison, which has become this many atoms of the formula.
    Atoms(usize),
}

/// Something that is wrong with a formula's text. Each `span` is a range of bytes in that text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SyntaxError {
    /// The name is used as an option, but the vocabulary does not know it.
    UnknownName { span: Range<usize>, name: String },
    /// The name is compared like a variable, but the vocabulary does not know it.
    UnknownVariable {
        span: Range<usize>,
        name: String,
        usage: Usage,
    },
    /// The name is used as a node in `value(...)`, but the vocabulary does not know it.
    UnknownNode { span: Range<usize>, name: String },
    /// Any other error, with its message for the user.
    Malformed {
        span: Range<usize>,
        message: String,
        help: Option<String>,
    },
}

/// Parses a formula. On failure it reports every unknown name up to the first place where the text
/// stops making sense, and that place.
pub fn parse(
    text: &str,
    grammar: Grammar,
    vocabulary: &impl Vocabulary,
) -> Result<Parsed, Vec<SyntaxError>> {
    if is_too_long(text) {
        return Err(vec![SyntaxError::Malformed {
            span: 0..0,
            message: format!("the formula is longer than {MAX_MEGABYTES} MB"),
            help: None,
        }]);
    }
    let mut parser = Parser::new(text, grammar, vocabulary);
    match parser.whole_formula() {
        Some(formula) if parser.errors.is_empty() => Ok(Parsed {
            formula,
            equations: parser.equations,
        }),
        _ => Err(parser.errors),
    }
}

fn is_too_long(text: &str) -> bool {
    text.len() > MAX_MEGABYTES << 20
}

/// Returns the byte ranges of the names and comparisons in a text, as far as it can be parsed. They
/// are in order from left to right, except that a comparison comes after the names in it.
pub fn mentions(
    text: &str,
    grammar: Grammar,
    vocabulary: &impl Vocabulary,
) -> Vec<(Range<usize>, Mention)> {
    let mut parser = Parser::new(text, grammar, vocabulary);
    parser.mentions = Some(Vec::new());
    parser.whole_formula();
    parser.mentions.unwrap_or_default()
}

struct Parser<'a, V> {
    text: &'a str,
    grammar: Grammar,
    vocabulary: &'a V,
    tokens: Vec<Token>,
    /// The index of the next token to be read.
    position: usize,
    /// Whether any token is a comparing sign. Most formulas have none, and are spared looking ahead
    /// for one at every operand.
    has_comparison: bool,
    /// The current level of nesting.
    depth: usize,
    /// The number of arithmetic operators so far in the comparison that is being read.
    operator_count: usize,
    /// The pairs of values that comparisons of two variables have looked at so far.
    pair_count: usize,
    equations: Vec<Equation>,
    /// This is `None` unless the caller wants the mentions.
    mentions: Option<Vec<(Range<usize>, Mention)>>,
    errors: Vec<SyntaxError>,
}

impl<'a, V: Vocabulary> Parser<'a, V> {
    fn new(text: &'a str, grammar: Grammar, vocabulary: &'a V) -> Self {
        let mut kept = Vec::with_capacity((text.len() / 2).min(1024));
        let is_skipped = |kind| matches!(kind, TokenKind::Prefix | TokenKind::Comment);
        kept.extend(tokens(text, grammar.notation).filter(|token| !is_skipped(token.kind)));
        Self {
            text,
            grammar: Grammar {
                notation: grammar.notation.of_text(text),
                ..grammar
            },
            vocabulary,
            has_comparison: kept.iter().any(|token| token.kind.compares()),
            tokens: kept,
            position: 0,
            depth: 0,
            operator_count: 0,
            pair_count: 0,
            equations: Vec::new(),
            mentions: None,
            errors: Vec::new(),
        }
    }

    /// Returns the kind of the next token, without consuming it.
    fn peek(&self) -> Option<TokenKind> {
        self.tokens.get(self.position).map(|token| token.kind)
    }

    fn is_at(&self, kind: TokenKind) -> bool {
        self.peek() == Some(kind)
    }

    /// Consumes the next token and returns it.
    fn advance(&mut self) -> Option<Token> {
        let token = self.tokens.get(self.position)?.clone();
        self.position += 1;
        Some(token)
    }

    /// Consumes the next token if it is of this kind, and returns whether it was.
    fn accept(&mut self, kind: TokenKind) -> bool {
        let is_there = self.is_at(kind);
        if is_there {
            self.position += 1;
        }
        is_there
    }

    /// Consumes a name. If something else follows, it reports that `wanted` was expected.
    fn expect_name(&mut self, wanted: &str) -> Option<Token> {
        if self.is_at(TokenKind::Name) {
            self.advance()
        } else {
            self.fail_expecting(wanted)
        }
    }

    /// Consumes the `)` that belongs to the `(` at `open`. If something else follows, `wanted` says
    /// what could have stood there.
    fn expect_close(
        &mut self,
        open: Range<usize>,
        wanted: impl Fn(Notation) -> String,
    ) -> Option<()> {
        if self.is_at(TokenKind::Close) {
            // `(5 - 10]` may be meant as half open, so the two kinds of bracket must not mix.
            let close = if &self.text[open] == "[" { "]" } else { ")" };
            if &self.text[self.next_span()] != close {
                return self.fail_expecting(&format!("`{close}`"));
            }
            return self.advance().map(drop);
        }
        match self.peek() {
            None | Some(TokenKind::End) => {
                let message = format!("this `{}` is never closed", &self.text[open.clone()]);
                self.fail(open, message, None)
            }
            Some(_) => self.fail_expecting(&wanted(self.grammar.notation)),
        }
    }

    /// Runs a parsing method one level deeper. Every recursion of the grammar goes through this.
    fn nested<T>(&mut self, parse_inner: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= MAX_DEPTH {
            let message = format!("the formula is nested more than {MAX_DEPTH} levels deep");
            return self.fail(self.next_span(), message, None);
        }
        self.depth += 1;
        let result = parse_inner(self);
        self.depth -= 1;
        result
    }

    /// Returns the bytes of the next token, or an empty range at the end of the text.
    fn next_span(&self) -> Range<usize> {
        match self.tokens.get(self.position) {
            Some(token) => token.span.clone(),
            None => self.text.len()..self.text.len(),
        }
    }

    /// Returns the bytes from `start` through the last token that was consumed.
    fn span_from(&self, start: usize) -> Range<usize> {
        let last = self.tokens[..self.position].last();
        let end = last.map_or(start, |token| token.span.end.max(start));
        start..end
    }

    fn record_mention(&mut self, span: Range<usize>, mention: Mention) {
        if let Some(mentions) = &mut self.mentions {
            mentions.push((span, mention));
        }
    }

    /// Reports that `wanted` should have stood in place of the next token, and returns `None`.
    fn fail_expecting<T>(&mut self, wanted: &str) -> Option<T> {
        let span = self.next_span();
        let found = &self.text[span.clone()];
        let message = match self.peek() {
            None => format!("the formula ends where {wanted} should follow"),
            Some(TokenKind::UnclosedQuote) => "this quote is never closed".into(),
            Some(_) => format!("expected {wanted}, found `{found}`"),
        };
        let help = hints::for_foreign_sign(found, self.grammar.notation);
        self.fail(span, message, help)
    }

    /// Records a name that is unknown, and returns what stands in for it so that parsing can go on:
    /// the atom whose number is the error's index.
    fn stand_in(&mut self, error: SyntaxError) -> Formula {
        self.errors.push(error);
        Formula::Atom(Atom(self.errors.len() as u32 - 1))
    }

    /// Reports that bomproof does not read `what`, which is some vendor's syntax, and returns
    /// `None`.
    fn fail_unsupported<T>(&mut self, span: Range<usize>, what: &str, help: &str) -> Option<T> {
        self.fail(span, format!("{what} is not supported"), Some(help.into()))
    }

    /// Records an error that ends the parse, and returns `None`.
    fn fail<T>(&mut self, span: Range<usize>, message: String, help: Option<String>) -> Option<T> {
        self.errors.push(SyntaxError::Malformed {
            span,
            message,
            help,
        });
        None
    }
}
