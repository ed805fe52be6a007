//! Makes an error in an imported formula easier to act on. The import builder calls this when the
//! items turn out not to make a valid project.

use std::ops::Range;

use crate::formula::{Grammar, Notation, outline};
use crate::project_file::Excerpt;
use crate::util::text::printable;

/// Returns advice to pass `--notation`, if the formula is malformed in the standard notation and
/// well formed in another.
pub fn notation_advice(formula: &str) -> Option<String> {
    let notation = Notation::ALL
        .into_iter()
        .find(|&notation| is_well_formed(formula, notation))?;
    match notation {
        Notation::Standard => None,
        Notation::CodeRule | Notation::PrNumber => Some(
            "say what `A+B/C` means to you: `--notation code-rule` for (A+B)/C, or `--notation pr-number` for A+(B/C); a code with `-` or `/` in it needs double quotes".into(),
        ),
        // Windchill's names may have blanks, so it reads many a formula that lacks a connective.
        Notation::Windchill if !formula.contains(['&', '|', '[', ';', ',']) => None,
        other => Some(format!("this looks like `--notation {}`", other.name())),
    }
}

/// Tells whether the formula parses, apart from names that are unknown.
fn is_well_formed(formula: &str, notation: Notation) -> bool {
    let grammar = Grammar {
        notation,
        has_arithmetic: false,
    };
    outline(formula, grammar).shape.is_some()
}

/// Adds to the advice for a formula that the import has chosen the notation itself.
pub fn with_detected_notation(help: Option<String>, notation: Notation) -> String {
    let chosen = format!(
        "the formulas were read as `{}`, which fits most of them (else: --notation)",
        notation.name()
    );
    match help {
        Some(help) => format!("{help}; {chosen}"),
        None => chosen,
    }
}

/// Returns the formula in printable form, with the bytes in `marked` marked as the wrong part.
pub fn excerpt(formula: &str, marked: &Range<usize>, line: usize) -> Excerpt {
    let before = printable(&formula[..marked.start]);
    let wrong = printable(&formula[marked.clone()]);
    let after = printable(&formula[marked.end..]);
    Excerpt {
        line,
        marked: before.len()..before.len() + wrong.len(),
        text: [before, wrong, after].concat(),
    }
}
