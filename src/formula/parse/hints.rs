//! Writes the text for the parts of a syntax error that depend on the notation: which signs could
//! have followed, and how to write what the author probably meant.

use crate::formula::notation::Notation;

/// Lists the connectives that can follow a complete formula, as in "`&`, `|`, `->` or `<->`".
pub fn connectives(notation: Notation) -> String {
    let signs = notation.signs().trimmed();
    match notation {
        Notation::Standard => "`&`, `|`, `->` or `<->`".into(),
        Notation::LogicNg => "`&`, `|`, `=>` or `<=>`".into(),
        _ => format!("`{}` or `{}`", signs.and, signs.or),
    }
}

/// Lists what usually follows a formula within parentheses, as in "`&`, `|` or `)`".
pub fn connectives_or_close(notation: Notation) -> String {
    let signs = notation.signs().trimmed();
    format!("`{}`, `{}` or `)`", signs.and, signs.or)
}

/// Returns advice if the unexpected text is a sign that people bring along from another notation.
pub fn for_foreign_sign(found: &str, notation: Notation) -> Option<String> {
    let signs = notation.signs().trimmed();
    let found = found.to_lowercase();
    let is_of_this_notation = [signs.not, signs.and, signs.or]
        .iter()
        .any(|sign| sign.eq_ignore_ascii_case(&found));
    if is_of_this_notation {
        return None;
    }
    let hint = match found.as_str() {
        "+" | "&" | "and" | "und" | "∧" | "*" => format!("write `{}` for \"and\"", signs.and),
        "/" | "|" | "or" | "oder" | "∨" => format!("write `{}` for \"or\"", signs.or),
        "~" | "!" | "¬" => format!("write `{}` for \"not\"", signs.not),
        "-" => format!(
            "write `{}` for \"not\", and put a code with a hyphen in double quotes",
            signs.not
        ),
        "=" | ">" | "<" if notation == Notation::Standard => {
            "write `->` for \"needs\" and `<->` for \"exactly when\"".into()
        }
        "=" | ">" | "<" | "," => format!(
            "behind `{}`, a formula is in the standard notation",
            Notation::MARKER
        ),
        "‘" | "’" if notation.compares_variables() => {
            "quote a value with plain single quotes".into()
        }
        "“" | "”" | "„" | "'" => "quote a code with plain double quotes".into(),
        _ => return None,
    };
    Some(hint)
}
