//! Lists the signs, quotes and reserved words that each notation accepts.

use super::{TokenKind, is_name_char};
use crate::formula::notation::Notation;
use crate::formula::value::{Compare, Operator};

impl Notation {
    /// Returns the notation's signs. The first match wins, so a longer sign stands before any sign
    /// that it begins with.
    pub(super) fn sign_table(self) -> &'static [(&'static str, TokenKind)] {
        use TokenKind::{
            And, Close, Compare as Is, Const, End, Iff, Implies, LooseOr, Not, Open,
            Operator as Op, Or, Prefix, Separator,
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
            Self::CodeRule => &[("+", And), ("/", Or), ("-", Not), (";", End)],
            Self::PrNumber => &[
                ("+", And),
                ("//", LooseOr),
                ("/", Or),
                ("-", Not),
                (";", End),
            ],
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
            Self::Sap => &[
                ("<>", Is(Unequal)),
                ("><", Is(Unequal)),
                ("<=", Is(AtMost)),
                ("=<", Is(AtMost)),
                (">=", Is(AtLeast)),
                ("=>", Is(AtLeast)),
                ("<", Is(Less)),
                (">", Is(Greater)),
                ("=", Is(Equal)),
                ("+", Op(Plus)),
                ("-", Op(Minus)),
                ("*", Op(Times)),
                ("/", Op(Divide)),
                ("[", Open),
                ("]", Close),
                ("$ROOT.", Prefix),
                ("$PARENT.", Prefix),
                ("$SELF.", Prefix),
            ],
            Self::Windchill => &[
                ("&&", And),
                ("+", And),
                ("||", Or),
                ("/", Or),
                ("!=", Is(Unequal)),
                ("!", Not),
                ("-", Not),
                ("<=", Is(AtMost)),
                (">=", Is(AtLeast)),
                ("<", Is(Less)),
                (">", Is(Greater)),
                ("==", Is(Equal)),
                ("=", Is(Equal)),
                ("[", Open),
                ("]", Close),
                (";", Separator),
            ],
            Self::Teamcenter => &[
                ("&", And),
                ("|", Or),
                ("!=", Is(Unequal)),
                ("!", Not),
                ("<=", Is(AtMost)),
                (">=", Is(AtLeast)),
                ("<", Is(Less)),
                (">", Is(Greater)),
                ("=", Is(Equal)),
                ("-", Op(Minus)),
            ],
            Self::Odoo => &[],
        }
    }

    /// Returns the token for a reserved word, which is never a name unless it is in quotes.
    pub(in crate::formula) fn keyword(self, word: &str) -> Option<TokenKind> {
        match self {
            Self::LogicNg => None,
            Self::Sap if word.eq_ignore_ascii_case("specified") => Some(TokenKind::Specified),
            Self::Keyword | Self::Sap | Self::Windchill | Self::Teamcenter => RESERVED_WORDS
                .iter()
                .find(|(reserved, _)| reserved.eq_ignore_ascii_case(word))
                .map(|&(_, kind)| kind),
            Self::Standard | Self::CodeRule | Self::PrNumber | Self::Odoo => match word {
                "true" => Some(TokenKind::Const(true)),
                "false" => Some(TokenKind::Const(false)),
                _ => None,
            },
        }
    }

    /// Returns whether the character can be part of a name without quotes in this notation.
    pub(in crate::formula) fn is_name_char(self, c: char) -> bool {
        is_name_char(c) || (self == Self::LogicNg && matches!(c, '@' | '#'))
    }

    pub(super) fn is_quote(self, c: char) -> bool {
        c == '"' || (matches!(self, Self::Keyword | Self::Sap | Self::Teamcenter) && c == '\'')
    }
}

/// The reserved words of the notations that spell their connectives, in any case.
const RESERVED_WORDS: [(&str, TokenKind); 5] = [
    ("not", TokenKind::Not),
    ("and", TokenKind::And),
    ("or", TokenKind::Or),
    ("true", TokenKind::Const(true)),
    ("false", TokenKind::Const(false)),
];
