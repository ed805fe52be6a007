//! Says when two spellings of a name or a value mean the same, as the parser will decide once they
//! are declared. Each function returns the spelling under which an import declares it.

use crate::formula::{Notation, Quoting, WrittenValue, parse_number};

pub fn name_key(name: &str, notation: Notation) -> String {
    if notation.ignores_case() {
        name.to_uppercase()
    } else {
        name.into()
    }
}

/// In SAP, `100` is also `100.0`, unless it is in quotes.
pub fn value_key(value: &WrittenValue, notation: Notation) -> String {
    if notation == Notation::Sap
        && value.quoting == Quoting::Bare
        && let Some(number) = parse_number(&value.text)
    {
        return number.normalize().to_string();
    }
    name_key(&value.text, notation)
}
