//! Splits text in the standard notation into tokens. It never fails, so that half-typed text
//! can be highlighted and completed.

use std::ops::Range;

use super::Bound;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Const(bool),
    /// `atmost` and its kin, which are keywords only before `(`.
    Count(Bound),
    /// The word after `atmost(`.
    Limit,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Open,
    Close,
    Comma,
    UnclosedQuote,
    Stray,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Range<usize>,
}

impl Token {
    /// The token's text without its quotes.
    pub fn name<'a>(&self, text: &'a str) -> &'a str {
        text[self.span.clone()].trim_matches('"')
    }
}

pub fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_' || c == '.'
    } else {
        // Many scripts need combining marks, which are not alphanumeric.
        c.is_alphanumeric() || unicode_ident::is_xid_continue(c)
    }
}

pub fn tokens(text: &str) -> Tokens<'_> {
    Tokens { text, at: 0, previous: [TokenKind::Stray; 2] }
}

pub struct Tokens<'a> {
    text: &'a str,
    at: usize,
    previous: [TokenKind; 2],
}

impl Tokens<'_> {
    fn word(&self, rest: &str) -> (TokenKind, usize) {
        let length = rest.find(|c| !is_name_char(c)).unwrap_or(rest.len());
        let (word, after) = rest.split_at(length);
        let kind = match (word, self.previous) {
            (_, [TokenKind::Count(_), TokenKind::Open]) => TokenKind::Limit,
            ("true", _) => TokenKind::Const(true),
            ("false", _) => TokenKind::Const(false),
            _ => Bound::ALL
                .into_iter()
                .find(|bound| bound.keyword() == word && after.trim_start().starts_with('('))
                .map_or(TokenKind::Name, TokenKind::Count),
        };
        (kind, length)
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.at..].trim_start();
        let start = self.text.len() - rest.len();
        let (kind, length) = match rest.chars().next()? {
            '!' => (TokenKind::Not, 1),
            '&' => (TokenKind::And, 1),
            '|' => (TokenKind::Or, 1),
            '(' => (TokenKind::Open, 1),
            ')' => (TokenKind::Close, 1),
            ',' => (TokenKind::Comma, 1),
            '-' if rest.starts_with("->") => (TokenKind::Implies, 2),
            '<' if rest.starts_with("<->") => (TokenKind::Iff, 3),
            '"' => match rest[1..].find('"') {
                Some(inner) => (TokenKind::Name, inner + 2),
                None => (TokenKind::UnclosedQuote, rest.len()),
            },
            c if is_name_char(c) => self.word(rest),
            c => (TokenKind::Stray, c.len_utf8()),
        };
        self.at = start + length;
        self.previous = [self.previous[1], kind];
        Some(Token { kind, span: start..self.at })
    }
}
