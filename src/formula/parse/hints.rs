//! Words for a syntax error, in the signs of the notation.

use crate::formula::notation::Notation;

/// "`&`, `|` or `)`"
pub fn connectives(notation: Notation, last: Option<&str>) -> String {
    let [_, and, or] = notation.signs().map(str::trim);
    match (notation, last) {
        (_, Some(last)) => format!("`{and}`, `{or}` or `{last}`"),
        (Notation::Standard, _) => "`&`, `|`, `->` or `<->`".into(),
        (Notation::LogicNg, _) => "`&`, `|`, `=>` or `<=>`".into(),
        _ => format!("`{and}` or `{or}`"),
    }
}

/// Advice for signs that people bring along from other notations.
pub fn habit(found: &str, notation: Notation) -> Option<String> {
    let [not, and, or] = notation.signs().map(str::trim);
    let is_standard = notation == Notation::Standard;
    Some(match found.to_lowercase().as_str() {
        own if [not, and, or]
            .iter()
            .any(|sign| sign.eq_ignore_ascii_case(own)) =>
        {
            return None;
        }
        "+" | "&" | "and" | "und" | "∧" | "*" => format!("write `{and}` for \"and\""),
        "/" | "|" | "or" | "oder" | "∨" => format!("write `{or}` for \"or\""),
        "~" | "!" | "¬" => format!("write `{not}` for \"not\""),
        "-" => format!("write `{not}` for \"not\", and put a code with a hyphen in double quotes"),
        "=" | ">" | "<" if is_standard => {
            "write `->` for \"needs\" and `<->` for \"exactly when\"".into()
        }
        "=" | ">" | "<" | "," => {
            format!(
                "behind `{}`, a formula is in the standard notation",
                Notation::MARKER
            )
        }
        "“" | "”" | "„" | "'" => "quote a code with plain double quotes".into(),
        _ => return None,
    })
}
