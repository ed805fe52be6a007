//! Tells a notation that the formulas are written in from one that reads them by accident. A code
//! rule reads the code `A-1` as "A and not 1", and Odoo reads any remark that has a colon.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::formulas::{SourceFormula, SourceFormulas};
use crate::formula::{Leaf, Notation, TokenKind, Usage, parse_number, tokens};
use crate::util::text::listed;

/// Tells whether the formula is well formed in the notation, and makes sense there.
pub fn reads(notation: Notation, formula: &SourceFormula) -> bool {
    let outline = formula.outline(notation);
    let kinds = || tokens(&formula.text, notation).map(|token| token.kind);
    let is_accident = match notation {
        // `LEN > 100` is a sum of one option there.
        Notation::LogicNg => {
            kinds().any(TokenKind::compares)
                && !kinds().any(|kind| matches!(kind, TokenKind::Operator(_)))
        }
        // `A => B` compares two numbers there.
        Notation::Sap => formula.text.contains("=>") && outline.leaves.iter().any(is_sized_by_name),
        _ => false,
    };
    outline.shape.is_some() && !is_accident
}

fn is_sized_by_name(leaf: &Leaf) -> bool {
    let mut values = leaf.usage.values().iter();
    matches!(leaf.usage, Usage::BySize(_))
        && values.any(|value| parse_number(&value.text).is_none())
}

/// Tells whether the formulas as a whole have something that is typical of the notation.
pub fn is_plausible(notation: Notation, sources: &SourceFormulas) -> bool {
    match notation {
        Notation::CodeRule | Notation::PrNumber => {
            let words = SignedWords::of(sources);
            let is_typical = any_text(sources, |text| {
                text.contains('+') || text.contains("//") || text.ends_with(';')
            });
            !words.has_declared_code() && (is_typical || words.possible_codes().next().is_none())
        }
        Notation::Windchill => any_text(sources, |text| {
            let is_basic = text.contains('=') && text.contains([',', ';']);
            is_basic || text.contains("&&") || text.contains("||") || text.contains('[')
        }),
        Notation::Odoo => has_attribute_with_two_values(sources),
        _ => true,
    }
}

/// Returns a doubt if the notation that was chosen may have cut a code at its hyphen.
pub fn doubt(notation: Notation, sources: &SourceFormulas) -> Option<String> {
    if !notation.has_plus_for_and() || any_text(sources, |text| text.ends_with(';')) {
        return None;
    }
    let words = SignedWords::of(sources);
    let cut = words.possible_codes().filter(|word| {
        word.split('/')
            .any(|piece| piece.trim_start_matches('-').contains('-'))
    });
    let cut = listed(cut.map(|word| format!("`{word}`")), 5);
    (!cut.is_empty()).then(|| {
        format!("in {cut}, `-` was read as \"and not\"; a code with a hyphen needs double quotes")
    })
}

fn any_text(sources: &SourceFormulas, is_it: impl Fn(&str) -> bool) -> bool {
    sources.formulas.iter().any(|formula| is_it(&formula.text))
}

fn has_attribute_with_two_values(sources: &SourceFormulas) -> bool {
    let mut first_by_attribute = FxHashMap::default();
    let mut leaves = sources
        .formulas
        .iter()
        .flat_map(|formula| formula.outline(Notation::Odoo).leaves);
    leaves.any(|leaf| {
        *first_by_attribute
            .entry(leaf.name)
            .or_insert_with(|| leaf.usage.clone())
            != leaf.usage
    })
}

/// The words of the formulas, where `-` and `/` count as letters.
struct SignedWords<'a> {
    /// The words that have one of these signs.
    signed: BTreeSet<&'a str>,
    declared: FxHashSet<&'a str>,
    /// The words that have neither.
    plain: FxHashSet<&'a str>,
}

impl<'a> SignedWords<'a> {
    fn of(sources: &'a SourceFormulas) -> Self {
        let outside_quotes = sources
            .formulas
            .iter()
            .flat_map(|formula| formula.text.split('"').step_by(2));
        let words = outside_quotes
            .flat_map(|text| text.split(|c: char| c.is_whitespace() || "+();".contains(c)));
        let (signed, plain): (Vec<_>, Vec<_>) = words.partition(|word| word.contains(['-', '/']));
        Self {
            signed: signed.into_iter().collect(),
            declared: sources.declared.iter().map(String::as_str).collect(),
            plain: plain.into_iter().collect(),
        }
    }

    /// Tells whether a table lists a code that the signs would cut apart.
    fn has_declared_code(&self) -> bool {
        let pieces = |word: &'a str| {
            word.split('/')
                .map(|piece| piece.trim_start_matches('-'))
                .chain([word])
        };
        let mut all = self.signed.iter().flat_map(|&word| pieces(word));
        all.any(|piece| piece.contains(['-', '/']) && self.declared.contains(piece))
    }

    /// Returns the signed words that may be one code, since nothing else shows that each of their
    /// pieces is a code by itself.
    fn possible_codes(&self) -> impl Iterator<Item = &'a str> {
        self.signed.iter().copied().filter(move |&word| {
            let is_code = |piece: &str| {
                let negated = format!("-{piece}");
                self.declared.contains(piece)
                    || self.plain.contains(piece)
                    || (negated != word && self.signed.contains(negated.as_str()))
            };
            !word
                .split(['-', '/'])
                .all(|piece| piece.is_empty() || is_code(piece))
        })
    }
}
