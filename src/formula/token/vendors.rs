//! Reads the tokens of vendors' notations whose extent or meaning depends on where they stand, such
//! as SAP's comment lines, or the names with blanks of Windchill and Odoo.

use super::{TokenKind, Tokens, is_name_char};
use crate::formula::notation::Notation;
use crate::formula::value::{Compare, Operator};

/// The most words in a name of Windchill without quotes. It bounds how far each word looks ahead.
const MAX_WORDS_IN_NAME: usize = 8;

/// The longest namespace of Teamcenter, in bytes. It bounds how far each `[` looks ahead.
const MAX_NAMESPACE_BYTES: usize = 256;

/// These never continue a name. The German ones are no connectives, but must not vanish in a name.
const CONNECTING_WORDS: [&str; 6] = ["and", "or", "not", "und", "oder", "nicht"];

impl Tokens<'_> {
    /// Returns the kind and the length of the token at the start of `rest`, or `None` if the rules
    /// that all notations share apply there.
    pub(super) fn read_vendor_token(&self, rest: &str) -> Option<(TokenKind, usize)> {
        match self.notation {
            Notation::Sap => self.read_sap(rest),
            Notation::Windchill => self.read_windchill(rest),
            Notation::Teamcenter => {
                namespace_length(rest).map(|length| (TokenKind::Prefix, length))
            }
            Notation::Odoo => self.read_odoo(rest),
            _ => None,
        }
    }

    fn read_sap(&self, rest: &str) -> Option<(TokenKind, usize)> {
        // Anywhere but in the first column, a star multiplies.
        let before = &self.text[..self.text.len() - rest.len()];
        if rest.starts_with('*') && (self.offset == 0 || before.ends_with(['\n', '\r'])) {
            return Some((
                TokenKind::Comment,
                rest.find(['\n', '\r']).unwrap_or(rest.len()),
            ));
        }
        let (word, after) = split_first_word(rest);
        if word == "." && self.last.is_some() {
            return Some((TokenKind::End, 1));
        }
        if let Some(stem) = word.strip_suffix('.').filter(|stem| !stem.is_empty()) {
            return Some((
                self.notation.keyword(stem).unwrap_or(TokenKind::Name),
                stem.len(),
            ));
        }
        // A comparing word follows a name, or begins the end of an interval, as in `(GT 5 - LT 9)`.
        let may_compare = match self.last? {
            TokenKind::Name => true,
            TokenKind::Open | TokenKind::Comma | TokenKind::Operator(Operator::Minus) => after
                .trim_start()
                .starts_with(|c: char| c.is_ascii_digit() || c == '-'),
            _ => false,
        };
        comparing_word(rest).filter(|_| may_compare)
    }

    /// Reads a name on either side of a comparison, where it may have blanks and hyphens.
    fn read_windchill(&self, rest: &str) -> Option<(TokenKind, usize)> {
        let is_value = matches!(self.last, Some(TokenKind::Compare(_) | TokenKind::Comma));
        let sign = usize::from(is_value && rest.starts_with('-'));
        let length = sign + phrase_length(&rest[sign..])?;
        let after = rest[length..].trim_start();
        let is_compared = after.starts_with(['=', '<', '>']) || after.starts_with("!=");
        (is_value || is_compared).then_some((TokenKind::Name, length))
    }

    /// Reads a token of `Attribute: value,Attribute: value`, in which both are free text.
    fn read_odoo(&self, rest: &str) -> Option<(TokenKind, usize)> {
        if rest.starts_with('"') {
            return None;
        }
        if rest.starts_with(',') {
            return Some((TokenKind::Separator, 1));
        }
        if rest.starts_with(':') {
            return Some((TokenKind::Compare(Compare::Equal), 1));
        }
        if matches!(self.last, Some(TokenKind::Compare(_))) {
            return Some((TokenKind::Name, odoo_value(rest).trim_end().len()));
        }
        let end = rest.find([':', ',', '\n']).unwrap_or(rest.len());
        let constant = self.notation.keyword(rest.trim_end());
        Some((
            constant.unwrap_or(TokenKind::Name),
            rest[..end].trim_end().len(),
        ))
    }
}

/// Returns the text up to the comma or line end that ends a value. A decimal comma does not, as in
/// `Length: 1,5 m`, unless an attribute follows it.
fn odoo_value(text: &str) -> &str {
    let is_digit = |c: char| c.is_ascii_digit();
    for (end, separator) in text.match_indices([',', '\n']) {
        let next = text[end + 1..]
            .split([',', '\n'])
            .next()
            .unwrap_or_default();
        let is_decimal = separator == ","
            && text[..end].ends_with(is_digit)
            && next.starts_with(is_digit)
            && !next.contains(':');
        if !is_decimal {
            return &text[..end];
        }
    }
    text
}

/// Returns the length of the words at the start of the text that single blanks or hyphens join.
fn phrase_length(text: &str) -> Option<usize> {
    let mut length = None;
    let mut rest = text;
    for _ in 0..MAX_WORDS_IN_NAME {
        let (word, after) = split_first_word(rest);
        if word.is_empty()
            || CONNECTING_WORDS
                .iter()
                .any(|each| each.eq_ignore_ascii_case(word))
        {
            break;
        }
        length = Some(text.len() - after.len());
        let Some(next) = after.strip_prefix([' ', '-']) else {
            break;
        };
        rest = next;
    }
    length
}

/// Returns the length of a `[namespace]` at the start of the text, if a name follows it at once.
fn namespace_length(text: &str) -> Option<usize> {
    let mut inside = text.strip_prefix('[')?.bytes().take(MAX_NAMESPACE_BYTES);
    let length = inside.position(|byte| byte == b']')? + "[]".len();
    let is_name_start = |c| is_name_char(c) || c == '\'' || c == '"';
    // With a comparison in it, the bracket is meant to group, and skipping it would lose that.
    let is_namespace = !text[..length].contains(['=', '<', '>', '&', '|']);
    (is_namespace && text[length..].starts_with(is_name_start)).then_some(length)
}

/// Recognises one of SAP's words for comparing, such as `GE` or `NOT IN`, at the start of the text.
/// Returns its kind and its length in bytes.
pub(super) fn comparing_word(text: &str) -> Option<(TokenKind, usize)> {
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
