//! Prints formulas in any notation, with only the parentheses that are needed.

use std::borrow::Cow;

use super::notation::Notation;
use super::value::Scalar;
use super::{Atom, Bound, Formula};

/// What an atom is called.
#[derive(Clone, Copy)]
pub enum Spelling<'a> {
    Option(&'a str),
    /// A variable, and one of its values.
    Value(&'a str, &'a Scalar),
}

impl Notation {
    /// A name as a formula must spell it: in quotes unless it is a plain word.
    pub fn spelled(self, name: &str) -> Cow<'_, str> {
        if !name.is_empty()
            && name.chars().all(|c| self.is_name_char(c))
            && self.keyword(name).is_none()
        {
            Cow::Borrowed(name)
        } else {
            Cow::Owned(format!("\"{name}\""))
        }
    }

    pub fn spelled_value(self, value: &Scalar) -> String {
        match value {
            Scalar::Text(text) if self == Self::Keyword && !text.contains('\'') => {
                format!("'{text}'")
            }
            Scalar::Text(text) => self.spelled(text).into_owned(),
            Scalar::Number(number) => number.to_string(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Iff,
    Implies,
    /// "Or" in most notations.
    Loose,
    Tight,
    Comparison,
    Operand,
}

impl Formula {
    /// In the standard notation, where all atoms are options.
    #[cfg(any(test, feature = "benchmark"))]
    pub fn print<'a>(&self, name: &impl Fn(Atom) -> &'a str) -> String {
        self.print_in(Notation::Standard, &|atom| Spelling::Option(name(atom)))
    }

    /// What the notation cannot spell comes in the standard one, behind the marker.
    pub fn print_in<'a>(&self, notation: Notation, spell: &dyn Fn(Atom) -> Spelling<'a>) -> String {
        let mut printer = Printer {
            out: String::new(),
            notation,
            spell,
        };
        match printer.write(self, Binding::Iff) {
            Some(()) => printer.out,
            None => format!(
                "{} {}",
                Notation::MARKER,
                self.print_in(Notation::Standard, spell)
            ),
        }
    }

    /// For a formula without atoms.
    pub(super) fn print_plain(&self, notation: Notation) -> String {
        self.print_in(notation, &|_| Spelling::Option(""))
    }
}

struct Printer<'p, 'a> {
    out: String,
    notation: Notation,
    spell: &'p dyn Fn(Atom) -> Spelling<'a>,
}

impl<'a> Printer<'_, 'a> {
    /// The variable and its values, if the formula is just "it has one of these".
    fn values(&self, formula: &Formula) -> Option<(&'a str, Vec<&'a Scalar>)> {
        let value = |operand: &Formula| match operand {
            Formula::Atom(atom) if let Spelling::Value(variable, value) = (self.spell)(*atom) => {
                Some((variable, value))
            }
            _ => None,
        };
        let all: Vec<_> = super::simplify::Junction::Or
            .split(formula)
            .iter()
            .map(value)
            .collect::<Option<_>>()?;
        let variable = all.first()?.0;
        all.iter()
            .all(|&(other, _)| other == variable)
            .then(|| (variable, all.into_iter().map(|(_, value)| value).collect()))
    }

    fn binding(&self, formula: &Formula) -> Binding {
        let or_is_loose = self.notation != Notation::PrNumber;
        match formula {
            _ if self.values(formula).is_some() => Binding::Comparison,
            Formula::Count(..) if self.notation == Notation::LogicNg => Binding::Loose,
            Formula::Iff(_) => Binding::Iff,
            Formula::Implies(_) => Binding::Implies,
            Formula::Or(_) if or_is_loose => Binding::Loose,
            Formula::And(_) if !or_is_loose => Binding::Loose,
            Formula::Or(_) | Formula::And(_) => Binding::Tight,
            _ => Binding::Operand,
        }
    }

    /// `None` if the notation cannot spell it.
    fn write(&mut self, formula: &Formula, least: Binding) -> Option<()> {
        let (notation, binding) = (self.notation, self.binding(formula));
        if binding < least {
            self.out.push('(');
            self.write(formula, Binding::Iff)?;
            self.out.push(')');
            return Some(());
        }
        if let Some((variable, values)) = self.values(formula) {
            return self.comparison(variable, &values, "=");
        }
        let [not, and, or] = notation.signs();
        let arrows = match notation {
            Notation::Standard => Some([" -> ", " <-> "]),
            Notation::LogicNg => Some([" => ", " <=> "]),
            _ => None,
        };
        let tighter = if binding == Binding::Loose {
            Binding::Tight
        } else {
            Binding::Comparison
        };
        match formula {
            Formula::Const(value) => {
                self.out
                    .extend((notation == Notation::LogicNg).then_some('$'));
                self.out.push_str(if *value { "true" } else { "false" });
            }
            Formula::Atom(atom) => {
                let (Spelling::Option(name) | Spelling::Value(name, _)) = (self.spell)(*atom);
                self.out.push_str(&notation.spelled(name));
            }
            Formula::Not(inner) => match self.values(inner).filter(|(_, values)| values.len() == 1)
            {
                Some((variable, value)) => self.comparison(
                    variable,
                    &value,
                    if notation == Notation::Keyword {
                        "<>"
                    } else {
                        "!="
                    },
                )?,
                None => {
                    self.out.push_str(not);
                    self.write(inner, Binding::Operand)?;
                }
            },
            Formula::And(_) => self.operands(formula, and, [tighter; 2])?,
            Formula::Or(_) => self.operands(formula, or, [tighter; 2])?,
            Formula::Implies(_) => {
                self.operands(formula, arrows?[0], [Binding::Loose, Binding::Implies])?
            }
            Formula::Iff(_) => {
                self.operands(formula, arrows?[1], [Binding::Implies, Binding::Iff])?
            }
            Formula::Count(bound, limit, all) => self.count(formula, *bound, *limit, all)?,
        }
        Some(())
    }

    fn operands(
        &mut self,
        formula: &Formula,
        sign: &str,
        [first, others]: [Binding; 2],
    ) -> Option<()> {
        formula
            .operands()
            .iter()
            .enumerate()
            .try_for_each(|(index, operand)| {
                self.out.push_str(if index == 0 { "" } else { sign });
                self.write(operand, if index == 0 { first } else { others })
            })
    }

    fn count(
        &mut self,
        formula: &Formula,
        bound: Bound,
        limit: u32,
        all: &[Formula],
    ) -> Option<()> {
        let is_literal = |operand: &Formula| {
            matches!(operand, Formula::Atom(_))
                || matches!(operand, Formula::Not(inner) if matches!(**inner, Formula::Atom(_)))
        };
        match self.notation {
            Notation::Standard => {
                self.out.push_str(&format!("{}({limit}, ", bound.keyword()));
                self.operands(formula, ", ", [Binding::Iff; 2])?;
                self.out.push(')');
            }
            Notation::LogicNg if all.iter().all(is_literal) => {
                self.operands(formula, " + ", [Binding::Operand; 2])?;
                let sign = match bound {
                    Bound::AtMost => "<=",
                    Bound::AtLeast => ">=",
                    Bound::Exactly => "=",
                };
                self.out.push_str(&format!(" {sign} {limit}"));
            }
            _ => return None,
        }
        Some(())
    }

    fn comparison(&mut self, variable: &str, values: &[&Scalar], sign: &str) -> Option<()> {
        let within = match self.notation {
            Notation::Standard => "in",
            Notation::Keyword => "IN",
            _ => return None,
        };
        let values: Vec<_> = values
            .iter()
            .map(|value| self.notation.spelled_value(value))
            .collect();
        let variable = self.notation.spelled(variable);
        self.out.push_str(&match values.as_slice() {
            [only] => format!("{variable} {sign} {only}"),
            _ => format!("{variable} {within} ({})", values.join(", ")),
        });
        Some(())
    }
}
