//! Makes the formula for a comparison of two variables, such as `COLOR = ROOF`. It lists the pairs
//! of values that pass, so nothing after the parser has to know of such comparisons.

use std::cmp::Ordering;

use super::comparison::NameOrNumber;
use super::{Mention, Parser, Vocabulary};
use crate::formula::value::{Compare, Scalar, parse_number};
use crate::formula::{Formula, range_ends};
use crate::util::text::thousands;

/// The most pairs of values that the comparisons of one formula may look at together.
const MAX_PAIRS: usize = 250_000;

impl<V: Vocabulary> Parser<'_, V> {
    /// Returns the formula for comparing two names that are known to be variables.
    pub(super) fn two_variables(
        &mut self,
        left: &NameOrNumber,
        compare: Compare,
        right: &NameOrNumber,
    ) -> Option<Formula> {
        self.record_mention(left.span.clone(), Mention::Variable);
        self.record_mention(right.span.clone(), Mention::Variable);
        let left_domain = self.find_variable(&left.text)?;
        let right_domain = self.find_variable(&right.text)?;
        self.pair_count += left_domain.len().saturating_mul(right_domain.len());
        if self.pair_count > MAX_PAIRS {
            let message = format!(
                "the compared variables have more than {} pairs of values",
                thousands(MAX_PAIRS)
            );
            return self.fail(left.span.start..right.span.end, message, None);
        }
        // Two numbers of one range may or may not be equal, so ranges are refused like texts.
        let has_ranges = range_ends(left_domain)
            .or(range_ends(right_domain))
            .is_some();
        if has_ranges || !matches!(compare, Compare::Equal | Compare::Unequal) {
            self.numeric_domain(left, left_domain)?;
            self.numeric_domain(right, right_domain)?;
        }
        let ignores_case = self.grammar.notation.ignores_case();
        let cases = left_domain.iter().map(|(value, atom)| {
            let passing = right_domain.iter().filter(|(other, _)| {
                order(value, other, ignores_case).is_some_and(|order| compare.admits(order))
            });
            let any = Formula::any(passing.map(|&(_, atom)| Formula::Atom(atom)));
            Formula::all([Formula::Atom(*atom), any])
        });
        Some(Formula::any(cases))
    }
}

/// Returns how two values are ordered, or `None` if one is unspecified, which passes no comparison.
fn order(left: &Scalar, right: &Scalar, ignores_case: bool) -> Option<Ordering> {
    if left.is_unspecified() || right.is_unspecified() {
        return None;
    }
    let against_text = |number, text| match parse_number(text) {
        Some(other) if other == number => Ordering::Equal,
        _ => Ordering::Less,
    };
    Some(match (left, right) {
        (Scalar::Number(left), Scalar::Number(right)) => left.cmp(right),
        (Scalar::Text(left), Scalar::Text(right)) if ignores_case => {
            left.to_uppercase().cmp(&right.to_uppercase())
        }
        (Scalar::Text(left), Scalar::Text(right)) => left.cmp(right),
        // Texts are never compared by size, so only equality matters here.
        (Scalar::Number(number), Scalar::Text(text))
        | (Scalar::Text(text), Scalar::Number(number)) => against_text(*number, text),
    })
}
