//! Prints formulas in the standard notation, with only the parentheses that are needed.

use std::borrow::Cow;

use super::{Atom, Formula, is_name_char};

/// A name as a formula must spell it: in quotes unless it is a plain word.
pub fn spelled(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && name.chars().all(is_name_char) && !matches!(name, "true" | "false") {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(format!("\"{name}\""))
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Iff,
    Implies,
    Or,
    And,
    Operand,
}

impl Formula {
    pub fn print<'a>(&self, name: &impl Fn(Atom) -> &'a str) -> String {
        let mut out = String::new();
        self.write(&mut out, Binding::Iff, name);
        out
    }

    fn binding(&self) -> Binding {
        match self {
            Self::Iff(_) => Binding::Iff,
            Self::Implies(_) => Binding::Implies,
            Self::Or(_) => Binding::Or,
            Self::And(_) => Binding::And,
            _ => Binding::Operand,
        }
    }

    fn write<'a>(&self, out: &mut String, least: Binding, name: &impl Fn(Atom) -> &'a str) {
        if self.binding() < least {
            out.push('(');
            self.write(out, Binding::Iff, name);
            out.push(')');
            return;
        }
        let operands = |out: &mut String, sign: &str, first: Binding, others: Binding| {
            for (index, operand) in self.operands().iter().enumerate() {
                out.push_str(if index == 0 { "" } else { sign });
                operand.write(out, if index == 0 { first } else { others }, name);
            }
        };
        match self {
            Self::Const(value) => out.push_str(if *value { "true" } else { "false" }),
            Self::Atom(atom) => out.push_str(&spelled(name(*atom))),
            Self::Not(inner) => {
                out.push('!');
                inner.write(out, Binding::Operand, name);
            }
            Self::And(_) => operands(out, " & ", Binding::Operand, Binding::Operand),
            Self::Or(_) => operands(out, " | ", Binding::And, Binding::And),
            Self::Implies(_) => operands(out, " -> ", Binding::Or, Binding::Implies),
            Self::Iff(_) => operands(out, " <-> ", Binding::Implies, Binding::Iff),
            Self::Count(bound, limit, _) => {
                out.push_str(&format!("{}({limit}, ", bound.keyword()));
                operands(out, ", ", Binding::Iff, Binding::Iff);
                out.push(')');
            }
        }
    }
}
