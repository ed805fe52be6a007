//! Parses Teamcenter's variant formulas, such as `[Teamcenter]'Axle type' != Twin`. Their tokens
//! make them formulas like any other, so this only refuses what would be misread.

use super::{Parser, Vocabulary};
use crate::formula::Formula;

impl<V: Vocabulary> Parser<'_, V> {
    /// Parses a whole formula.
    pub(super) fn teamcenter_formula(&mut self) -> Option<Formula> {
        // These ask whether a family has any value, and would pass for values of their own.
        let asks_for_any = self.tokens.windows(2).find(|pair| {
            pair[0].kind.compares() && matches!(&self.text[pair[1].span.clone()], "''" | "ANY")
        });
        if let Some(pair) = asks_for_any {
            let span = pair[1].span.clone();
            let what = format!("Teamcenter's test for `{}`", &self.text[span.clone()]);
            let help = "list the values that are meant; a value that is called ANY needs quotes";
            return self.fail_unsupported(span, &what, help);
        }
        self.equivalence()
    }
}
