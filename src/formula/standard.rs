//! The parser of the standard notation, by recursive descent.

use std::ops::Range;

use super::token::{Token, TokenKind, Tokens, tokens};
use super::{Atom, Bound, Formula};

/// Everything that walks a formula recurses, so this is what keeps the stack safe.
pub const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SyntaxError {
    UnknownName { span: Range<usize>, name: String },
    Malformed { span: Range<usize>, message: String, help: Option<&'static str> },
}

/// Reports every unknown name, up to the first place where the text stops making sense.
pub fn parse(
    text: &str,
    resolve: &impl Fn(&str) -> Option<Atom>,
) -> Result<Formula, Vec<SyntaxError>> {
    let mut tokens = tokens(text);
    let next = tokens.next();
    let mut parser = Parser { text, tokens, next, resolve, depth: 0, errors: Vec::new() };
    match parser.whole() {
        Some(formula) if parser.errors.is_empty() => Ok(formula),
        _ => Err(parser.errors),
    }
}

struct Parser<'a, R> {
    text: &'a str,
    tokens: Tokens<'a>,
    next: Option<Token>,
    resolve: &'a R,
    depth: usize,
    errors: Vec<SyntaxError>,
}

impl<R: Fn(&str) -> Option<Atom>> Parser<'_, R> {
    fn whole(&mut self) -> Option<Formula> {
        if self.next.is_none() {
            let help = "write `true` for every vehicle";
            return self.fail(0..self.text.len(), "the formula is empty".into(), Some(help));
        }
        let formula = self.equivalence()?;
        match &self.next {
            None => Some(formula),
            Some(Token { kind: TokenKind::Close, span }) => {
                self.fail(span.clone(), "this `)` has no `(`".into(), None)
            }
            Some(_) => self.expected("`&`, `|`, `->` or `<->`"),
        }
    }

    fn equivalence(&mut self) -> Option<Formula> {
        let left = self.implication()?;
        if !self.take(TokenKind::Iff) {
            return Some(left);
        }
        Some(Formula::Iff(Box::new([left, self.nested(Self::equivalence)?])))
    }

    fn implication(&mut self) -> Option<Formula> {
        let left = self.chain(TokenKind::Or, Self::conjunction, Formula::Or)?;
        if !self.take(TokenKind::Implies) {
            return Some(left);
        }
        Some(Formula::Implies(Box::new([left, self.nested(Self::implication)?])))
    }

    fn conjunction(&mut self) -> Option<Formula> {
        self.chain(TokenKind::And, Self::operand, Formula::And)
    }

    fn chain(
        &mut self,
        sign: TokenKind,
        item: impl Fn(&mut Self) -> Option<Formula>,
        join: impl Fn(Vec<Formula>) -> Formula,
    ) -> Option<Formula> {
        let first = item(self)?;
        if !self.at(sign) {
            return Some(first);
        }
        let mut items = Vec::with_capacity(4);
        items.push(first);
        while self.take(sign) {
            items.push(item(self)?);
        }
        Some(join(items))
    }

    fn operand(&mut self) -> Option<Formula> {
        let Some(token) = self.next.clone() else { return self.expected("an option") };
        match token.kind {
            TokenKind::Name => {
                self.advance();
                let name = token.name(self.text);
                Some((self.resolve)(name).map(Formula::Atom).unwrap_or_else(|| {
                    self.errors
                        .push(SyntaxError::UnknownName { span: token.span, name: name.into() });
                    Formula::FALSE
                }))
            }
            TokenKind::Const(value) => {
                self.advance();
                Some(Formula::Const(value))
            }
            TokenKind::Not => {
                self.advance();
                Some(Formula::Not(Box::new(self.nested(Self::operand)?)))
            }
            TokenKind::Open => {
                self.advance();
                let inner = self.nested(Self::equivalence)?;
                self.close(token.span, "`&`, `|` or `)`")?;
                Some(inner)
            }
            TokenKind::Count(bound) => self.count(bound),
            _ => self.expected("an option"),
        }
    }

    fn count(&mut self, bound: Bound) -> Option<Formula> {
        self.advance();
        let open = self.advance()?.span;
        let digits = self.next.as_ref().filter(|token| token.kind == TokenKind::Limit);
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
        self.close(open, "`,` or `)`")?;
        Some(Formula::Count(bound, limit, items))
    }

    fn close(&mut self, open: Range<usize>, wanted: &str) -> Option<()> {
        match self.next {
            None => self.fail(open, "this `(` is never closed".into(), None),
            Some(Token { kind: TokenKind::Close, .. }) => self.advance().map(|_| ()),
            Some(_) => self.expected(wanted),
        }
    }

    fn nested(&mut self, inner: impl Fn(&mut Self) -> Option<Formula>) -> Option<Formula> {
        if self.depth == MAX_DEPTH {
            let message = format!("the formula is nested more than {MAX_DEPTH} levels deep");
            return self.fail(self.here(), message, None);
        }
        self.depth += 1;
        let formula = inner(self);
        self.depth -= 1;
        formula
    }

    fn at(&self, kind: TokenKind) -> bool {
        self.next.as_ref().is_some_and(|token| token.kind == kind)
    }

    fn take(&mut self, kind: TokenKind) -> bool {
        self.at(kind) && self.advance().is_some()
    }

    fn advance(&mut self) -> Option<Token> {
        std::mem::replace(&mut self.next, self.tokens.next())
    }

    fn here(&self) -> Range<usize> {
        let end = self.text.len();
        self.next.as_ref().map_or(end..end, |token| token.span.clone())
    }

    fn expected<T>(&mut self, wanted: &str) -> Option<T> {
        let span = self.here();
        let found = &self.text[span.clone()];
        let message = match self.next.as_ref().map(|token| token.kind) {
            None => format!("the formula ends where {wanted} should follow"),
            Some(TokenKind::UnclosedQuote) => "this quote is never closed".into(),
            Some(_) => format!("expected {wanted}, found `{found}`"),
        };
        self.fail(span, message, habit(found))
    }

    fn fail<T>(
        &mut self,
        span: Range<usize>,
        message: String,
        help: Option<&'static str>,
    ) -> Option<T> {
        self.errors.push(SyntaxError::Malformed { span, message, help });
        None
    }
}

/// Advice for signs that people bring along from other notations.
fn habit(found: &str) -> Option<&'static str> {
    Some(match found.to_lowercase().as_str() {
        "+" | "and" | "und" | "∧" | "*" => "write `&` for \"and\"",
        "/" | "or" | "oder" | "∨" => "write `|` for \"or\"",
        "~" | "¬" => "write `!` for \"not\"",
        "-" => "write `!` for \"not\", and put a code with a hyphen in double quotes",
        "=" | ">" | "<" => "write `->` for \"needs\" and `<->` for \"exactly when\"",
        "“" | "”" | "„" | "'" => "quote a code with plain double quotes",
        _ => return None,
    })
}
