//! Splits text in any notation into tokens. It never fails, so that half-typed text can be
//! highlighted and completed.

use std::ops::Range;

use super::Bound;
use super::notation::Notation;
use super::value::{Compare, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An option, or a variable, value, number, node or property.
    Name,
    Const(bool),
    /// `atmost` and its kin. Like `value` and `sum`, they are keywords only before `(`.
    Count(Bound),
    /// The word after `atmost(`.
    Limit,
    Value,
    Sum,
    /// A keyword only after a name.
    In,
    NotIn,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Compare(Compare),
    Operator(Operator),
    Open,
    Close,
    Comma,
    /// The `;` that may close a code rule, or SAP's `.`.
    End,
    /// [`Notation::MARKER`], or SAP's `$ROOT.` and `$PARENT.`; the parser passes over them.
    Prefix,
    UnclosedQuote,
    Stray,
}

impl TokenKind {
    pub fn compares(self) -> bool {
        matches!(self, Self::Compare(_) | Self::In | Self::NotIn)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Range<usize>,
}

impl Token {
    /// The token's text without its quotes.
    pub fn name<'a>(&self, text: &'a str) -> &'a str {
        let own = &text[self.span.clone()];
        match own.chars().next() {
            Some(quote @ ('"' | '\'')) => own.trim_matches(quote),
            _ => own,
        }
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

impl Notation {
    /// The notation that this text is in, in a file of this one.
    pub fn of_text(self, text: &str) -> Self {
        if text.trim_start().starts_with(Self::MARKER) {
            Self::Standard
        } else {
            self
        }
    }

    /// Longer signs stand before those that they begin with.
    fn sign_table(self) -> &'static [(&'static str, TokenKind)] {
        use TokenKind::{
            And, Compare as Is, Const, End, Iff, Implies, Not, Operator as Op, Or, Prefix,
        };
        use {Compare::*, Operator::*};
        match self {
            Self::Standard => &[
                ("&", And),
                ("|", Or),
                ("!=", Is(Unequal)),
                ("!", Not),
                ("->", Implies),
                ("<->", Iff),
                ("<=", Is(AtMost)),
                (">=", Is(AtLeast)),
                ("<", Is(Less)),
                (">", Is(Greater)),
                ("=", Is(Equal)),
                ("+", Op(Plus)),
                ("-", Op(Minus)),
                ("*", Op(Times)),
                ("/", Op(Over)),
            ],
            Self::CodeRule | Self::PrNumber => &[("+", And), ("/", Or), ("-", Not), (";", End)],
            Self::Keyword => &[
                ("<>", Is(Unequal)),
                ("<=", Is(AtMost)),
                (">=", Is(AtLeast)),
                ("<", Is(Less)),
                (">", Is(Greater)),
                ("=", Is(Equal)),
                ("-", Op(Minus)),
                ("$ROOT.", Prefix),
                ("$PARENT.", Prefix),
            ],
            Self::LogicNg => &[
                ("&", And),
                ("|", Or),
                ("~", Not),
                ("=>", Implies),
                ("<=>", Iff),
                ("<=", Is(AtMost)),
                (">=", Is(AtLeast)),
                ("<", Is(Less)),
                (">", Is(Greater)),
                ("=", Is(Equal)),
                ("+", Op(Plus)),
                ("-", Op(Minus)),
                ("*", Op(Times)),
                ("$true", Const(true)),
                ("$false", Const(false)),
            ],
        }
    }

    /// The words that are never names.
    pub(super) fn keyword(self, word: &str) -> Option<TokenKind> {
        use TokenKind::{And, Const, Not, Or};
        match (self, word) {
            (Self::LogicNg, _) => None,
            (_, "true") => Some(Const(true)),
            (_, "false") => Some(Const(false)),
            (Self::Keyword, _) => [
                ("not", Not),
                ("and", And),
                ("or", Or),
                ("true", Const(true)),
                ("false", Const(false)),
            ]
            .into_iter()
            .find_map(|(keyword, kind)| keyword.eq_ignore_ascii_case(word).then_some(kind)),
            _ => None,
        }
    }

    pub(super) fn is_name_char(self, c: char) -> bool {
        is_name_char(c) || self == Self::LogicNg && matches!(c, '@' | '#')
    }
}

/// SAP's words for comparing, with their length, if the text begins with one.
fn comparing_words(text: &str) -> Option<(TokenKind, usize)> {
    fn first_word(text: &str) -> (&str, &str) {
        text.split_at(text.find(|c| !is_name_char(c)).unwrap_or(text.len()))
    }
    let (word, after) = first_word(text);
    let (second, rest) = first_word(after.trim_start());
    let kind = match word.to_ascii_uppercase().as_str() {
        "NOT" if second.eq_ignore_ascii_case("in") => {
            return Some((TokenKind::NotIn, text.len() - rest.len()));
        }
        "IN" => TokenKind::In,
        "EQ" => TokenKind::Compare(Compare::Equal),
        "NE" => TokenKind::Compare(Compare::Unequal),
        "LT" => TokenKind::Compare(Compare::Less),
        "LE" => TokenKind::Compare(Compare::AtMost),
        "GT" => TokenKind::Compare(Compare::Greater),
        "GE" => TokenKind::Compare(Compare::AtLeast),
        _ => return None,
    };
    Some((kind, word.len()))
}

pub fn tokens(text: &str, notation: Notation) -> Tokens<'_> {
    Tokens {
        text,
        notation: notation.of_text(text),
        at: 0,
        previous: [TokenKind::Stray; 2],
    }
}

pub struct Tokens<'a> {
    text: &'a str,
    notation: Notation,
    at: usize,
    previous: [TokenKind; 2],
}

impl Tokens<'_> {
    fn word(&self, rest: &str) -> (TokenKind, usize) {
        let length = rest
            .find(|c| !self.notation.is_name_char(c))
            .unwrap_or(rest.len());
        let (word, after) = rest.split_at(length);
        let is_call = self.notation == Notation::Standard && after.trim_start().starts_with('(');
        let kind = match (word, self.previous) {
            (_, [TokenKind::Count(_), TokenKind::Open]) => TokenKind::Limit,
            ("in", [_, TokenKind::Name]) if is_call => TokenKind::In,
            (_, [_, TokenKind::Name])
                if self.notation == Notation::Keyword
                    && let Some(comparing) = comparing_words(rest) =>
            {
                return comparing;
            }
            // SAP ends a statement so.
            (".", _)
                if self.notation == Notation::Keyword
                    && after.trim().is_empty()
                    && self.at > 0
                    && matches!(self.previous[1], TokenKind::Name | TokenKind::Close) =>
            {
                TokenKind::End
            }
            ("value", _) if is_call => TokenKind::Value,
            ("sum", _) if is_call => TokenKind::Sum,
            _ if is_call
                && let Some(bound) =
                    Bound::ALL.into_iter().find(|bound| bound.keyword() == word) =>
            {
                TokenKind::Count(bound)
            }
            _ => self.notation.keyword(word).unwrap_or(TokenKind::Name),
        };
        (kind, length)
    }

    fn sign(&self, rest: &str) -> Option<(TokenKind, usize)> {
        let starts = |sign: &str| {
            rest.get(..sign.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(sign))
        };
        self.notation
            .sign_table()
            .iter()
            .find(|(sign, _)| starts(sign))
            .map(|&(sign, kind)| (kind, sign.len()))
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.at..].trim_start();
        let start = self.text.len() - rest.len();
        let (kind, length) = match rest.chars().next()? {
            '(' => (TokenKind::Open, 1),
            ')' => (TokenKind::Close, 1),
            ',' => (TokenKind::Comma, 1),
            quote if quote == '"' || quote == '\'' && self.notation == Notation::Keyword => {
                match rest[1..].find(quote) {
                    Some(inner) => (TokenKind::Name, inner + 2),
                    None => (TokenKind::UnclosedQuote, rest.len()),
                }
            }
            _ if self.at == 0 && rest.starts_with(Notation::MARKER) => {
                (TokenKind::Prefix, Notation::MARKER.len())
            }
            c if self.notation.is_name_char(c) => self.word(rest),
            c => self.sign(rest).unwrap_or((TokenKind::Stray, c.len_utf8())),
        };
        self.at = start + length;
        self.previous = [self.previous[1], kind];
        Some(Token {
            kind,
            span: start..self.at,
        })
    }
}
