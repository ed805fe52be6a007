//! Parses Odoo's "Apply on Variants", such as `Wood: Oak,Wood: Pine,Height: Tall`. The values of
//! one attribute are alternatives wherever they stand, and every attribute that is named must fit.

use rustc_hash::FxHashMap;

use super::comparison::NameOrNumber;
use super::{Mention, Parser, Quoting, Vocabulary};
use crate::formula::Formula;
use crate::formula::notation::Notation;
use crate::formula::token::TokenKind;
use crate::formula::value::Compare;

impl<V: Vocabulary> Parser<'_, V> {
    /// Parses a whole list of values.
    pub(super) fn odoo_values(&mut self) -> Option<Formula> {
        if let Some(TokenKind::Const(value)) = self.peek() {
            self.advance();
            return Some(Formula::Const(value));
        }
        let start = self.next_span().start;
        let mut index_by_attribute = FxHashMap::default();
        let mut alternatives: Vec<Vec<Formula>> = Vec::new();
        loop {
            let (attribute, value) = self.attribute_and_value()?;
            let end = value.span.end;
            let test = self.value_test(&attribute, Compare::Equal, &[value])?;
            let index = *index_by_attribute
                .entry(attribute.text)
                .or_insert(alternatives.len());
            if index == alternatives.len() {
                alternatives.push(Vec::new());
            }
            alternatives[index].push(test);
            if self.peek().is_none() {
                break;
            }
            let is_on_new_line = self.text[end..self.next_span().start].contains('\n');
            if !self.accept(TokenKind::Separator) && !is_on_new_line {
                return self.fail_expecting("`,`");
            }
        }
        let formula = Formula::all(alternatives.into_iter().map(Formula::any));
        // The atoms are not in the order of the text, so they can only be placed as a whole.
        self.record_mention(self.span_from(start), Mention::Atoms(formula.size()));
        Some(formula)
    }

    fn attribute_and_value(&mut self) -> Option<(NameOrNumber, NameOrNumber)> {
        let Some(attribute) = self.try_name_or_number() else {
            return self.fail_expecting("an attribute");
        };
        if !self.accept(TokenKind::Compare(Compare::Equal)) {
            let message = format!("expected `Attribute: value`, found `{}`", attribute.text);
            let help = format!(
                "name the attribute before each value; behind `{}`, a formula is in the standard notation",
                Notation::MARKER
            );
            return self.fail(attribute.span, message, Some(help));
        }
        let Some(value) = self.try_name_or_number() else {
            return self.fail_expecting("a value");
        };
        if value.quoting != Quoting::Double && value.text.contains(": ") {
            let message = format!("`{}` looks like a value and the next attribute", value.text);
            let help = "put a comma between them, or the value in double quotes";
            return self.fail(value.span, message, Some(help.into()));
        }
        Some((attribute, value))
    }
}
