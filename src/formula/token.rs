//! Splits text in any notation into tokens, for the parser and for the editor. It never fails, so
//! that half-typed text can be highlighted and completed.
//!
//! Few words are reserved. Most keywords count as such only in their context, and are ordinary
//! names elsewhere.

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
    /// The `;` that may close a code rule, or the `.` that may close a statement of SAP.
    End,
    /// [`Notation::MARKER`], or SAP's `$ROOT.` or `$PARENT.`. The parser skips these.
    Prefix,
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

impl Notation {
    /// Returns the notation's signs. The first match wins, so a longer sign stands before any sign
    /// that it begins with.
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
                ("/", Op(Divide)),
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

    /// Returns the token for a reserved word, which is never a name unless it is in quotes.
    pub(super) fn keyword(self, word: &str) -> Option<TokenKind> {
        match self {
            Self::LogicNg => None,
            Self::Keyword => RESERVED_WORDS
                .iter()
                .find(|(reserved, _)| reserved.eq_ignore_ascii_case(word))
                .map(|&(_, kind)| kind),
            Self::Standard | Self::CodeRule | Self::PrNumber => match word {
                "true" => Some(TokenKind::Const(true)),
                "false" => Some(TokenKind::Const(false)),
                _ => None,
            },
        }
    }

    /// Returns whether the character can be part of a name without quotes in this notation.
    pub(super) fn is_name_char(self, c: char) -> bool {
        is_name_char(c) || (self == Self::LogicNg && matches!(c, '@' | '#'))
    }

    fn is_quote(self, c: char) -> bool {
        c == '"' || (self == Self::Keyword && c == '\'')
    }
}

/// The reserved words of [`Notation::Keyword`], in which upper and lower case are the same.
const RESERVED_WORDS: [(&str, TokenKind); 5] = [
    ("not", TokenKind::Not),
    ("and", TokenKind::And),
    ("or", TokenKind::Or),
    ("true", TokenKind::Const(true)),
    ("false", TokenKind::Const(false)),
];

/// Recognises one of SAP's words for comparing, such as `GE` or `NOT IN`, at the start of the text.
/// Returns its kind and its length in bytes.
fn sap_comparison(text: &str) -> Option<(TokenKind, usize)> {
    let (word, after) = split_first_word(text);
    let (second, rest) = split_first_word(after.trim_start());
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

fn split_first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_name_char(c)).unwrap_or(text.len()))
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
        } else if self.offset == 0 && rest.starts_with(Notation::MARKER) {
            (TokenKind::Prefix, Notation::MARKER.len())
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
                && let Some(comparison) = sap_comparison(rest)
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
        self.before_last = self.last;
        self.last = Some(kind);
        Some(Token {
            kind,
            span: start..self.offset,
        })
    }
}
