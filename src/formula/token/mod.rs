//! Splits text in any notation into tokens, for the parser and for the editor. It never fails, so
//! that half-typed text can be highlighted and completed.
//!
//! Few words are reserved. Most keywords count as such only in their context, and are ordinary
//! names elsewhere. `signs` has each notation's signs, and `vendors` the tokens that no table can
//! describe.

mod signs;
mod vendors;

use std::ops::Range;

use super::Bound;
use super::notation::Notation;
use super::value::{Compare, Operator};

/// Says what a token means, whichever sign its notation has for that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A word or a quoted text: an option, a variable, a value, a number, a node or a property.
    Name,
    Const(bool),
    /// `atmost`, `atleast` or `exactly`. Like `value` and `sum`, these are keywords only before
    /// `(`.
    Count(Bound),
    /// The word right after the `(` of a count, which should be a number.
    Limit,
    /// The keyword of `value(node, property)`.
    Value,
    /// The keyword of `sum(property)`.
    Sum,
    /// The `in` before a list of values. It is a keyword only after a name.
    In,
    /// SAP's `NOT IN`.
    NotIn,
    /// SAP's `SPECIFIED`.
    Specified,
    Not,
    And,
    Or,
    /// The `//` of PR numbers, an "or" that binds less tightly than "and".
    LooseOr,
    Implies,
    Iff,
    Compare(Compare),
    Operator(Operator),
    Open,
    Close,
    Comma,
    /// What ends the values of one variable: `;` in Windchill, and `,` in Odoo.
    Separator,
    /// The `;` that may close a code rule, or the `.` that may close a statement of SAP.
    End,
    /// [`Notation::MARKER`], SAP's `$ROOT.` and the like, or Teamcenter's `[namespace]`. The parser
    /// skips these.
    Prefix,
    /// A line of SAP that begins with `*`. The parser skips it.
    Comment,
    /// A quote that is never closed, with all the text after it.
    UnclosedQuote,
    /// A character that means nothing in the notation.
    Stray,
}

impl TokenKind {
    /// Returns whether the token stands between the two sides of a comparison.
    pub fn compares(self) -> bool {
        matches!(self, Self::Compare(_) | Self::In | Self::NotIn)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    /// The bytes of the text that the token covers, including any quotes.
    pub span: Range<usize>,
}

impl Token {
    /// Returns the token's part of `text`, without its quotes.
    pub fn name<'a>(&self, text: &'a str) -> &'a str {
        let written = &text[self.span.clone()];
        match written.chars().next() {
            Some(quote @ ('"' | '\'')) => written.trim_matches(quote),
            _ => written,
        }
    }
}

/// Returns whether the character can be part of a name without quotes in every notation.
pub fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_' || c == '.'
    } else {
        // Many scripts need combining marks, which are not alphanumeric.
        c.is_alphanumeric() || unicode_ident::is_xid_continue(c)
    }
}

/// Returns the tokens of a text that stands in a file of the given notation.
pub fn tokens(text: &str, notation: Notation) -> Tokens<'_> {
    Tokens {
        text,
        notation: notation.of_text(text),
        offset: 0,
        last: None,
        before_last: None,
    }
}

/// The iterator that [`tokens`] returns.
pub struct Tokens<'a> {
    text: &'a str,
    notation: Notation,
    /// The byte at which the last token ended.
    offset: usize,
    /// The kinds of the last two tokens, on which the meaning of some words depends.
    last: Option<TokenKind>,
    before_last: Option<TokenKind>,
}

impl Tokens<'_> {
    /// Returns the kind and the length in bytes of the token at the start of `rest`, whose first
    /// character is `first`.
    fn read_token(&self, rest: &str, first: char) -> (TokenKind, usize) {
        if self.offset == 0 && rest.starts_with(Notation::MARKER) {
            return (TokenKind::Prefix, Notation::MARKER.len());
        }
        if let Some(token) = self.read_vendor_token(rest) {
            return token;
        }
        match first {
            '(' => return (TokenKind::Open, 1),
            ')' => return (TokenKind::Close, 1),
            ',' => return (TokenKind::Comma, 1),
            _ => {}
        }
        if self.notation.is_quote(first) {
            match rest[1..].find(first) {
                Some(inner_length) => (TokenKind::Name, inner_length + 2),
                None => (TokenKind::UnclosedQuote, rest.len()),
            }
        } else if self.notation.is_name_char(first) {
            self.read_word(rest)
        } else {
            self.read_sign(rest)
                .unwrap_or((TokenKind::Stray, first.len_utf8()))
        }
    }

    /// Reads a name, a number or a keyword.
    fn read_word(&self, rest: &str) -> (TokenKind, usize) {
        let length = rest
            .find(|c| !self.notation.is_name_char(c))
            .unwrap_or(rest.len());
        let (word, after) = rest.split_at(length);

        if matches!(self.before_last, Some(TokenKind::Count(_)))
            && self.last == Some(TokenKind::Open)
        {
            return (TokenKind::Limit, length);
        }
        if self.notation == Notation::Standard
            && after.trim_start().starts_with('(')
            && let Some(kind) = self.keyword_before_parenthesis(word)
        {
            return (kind, length);
        }
        if self.notation == Notation::Keyword {
            if self.last == Some(TokenKind::Name)
                && let Some(comparison) = vendors::comparing_word(rest)
            {
                return comparison;
            }
            // SAP ends a statement with a full stop, which elsewhere is a character of names.
            let follows_operand = matches!(self.last, Some(TokenKind::Name | TokenKind::Close));
            if word == "." && follows_operand && after.trim().is_empty() {
                return (TokenKind::End, length);
            }
        }
        (
            self.notation.keyword(word).unwrap_or(TokenKind::Name),
            length,
        )
    }

    /// Returns the token for a word that the standard notation takes for a keyword before `(`.
    fn keyword_before_parenthesis(&self, word: &str) -> Option<TokenKind> {
        match word {
            "in" if self.last == Some(TokenKind::Name) => Some(TokenKind::In),
            "value" => Some(TokenKind::Value),
            "sum" => Some(TokenKind::Sum),
            _ => Bound::ALL
                .into_iter()
                .find(|bound| bound.keyword() == word)
                .map(TokenKind::Count),
        }
    }

    /// Reads one of the notation's signs.
    fn read_sign(&self, rest: &str) -> Option<(TokenKind, usize)> {
        for &(sign, kind) in self.notation.sign_table() {
            let start = rest.get(..sign.len());
            if start.is_some_and(|start| start.eq_ignore_ascii_case(sign)) {
                return Some((kind, sign.len()));
            }
        }
        None
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.offset..].trim_start();
        let start = self.text.len() - rest.len();
        let (kind, length) = self.read_token(rest, rest.chars().next()?);
        self.offset = start + length;
        if kind != TokenKind::Comment {
            self.before_last = self.last;
            self.last = Some(kind);
        }
        Some(Token {
            kind,
            span: start..self.offset,
        })
    }
}
