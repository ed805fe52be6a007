//! Prints formulas in any notation, with only the parentheses that are needed to read them back as
//! the same tree.
//!
//! The parser turns a comparison such as `Color in (red, blue)` into an "or" of atoms. The printer
//! recognises such an "or", and prints it as a comparison again.

use super::notation::Notation;
use super::spelling::Spelling;
use super::value_lists::{ValueTest, as_value_lists};
use super::{Atom, Bound, Formula};

impl Formula {
    /// Prints a formula whose atoms are all options, in the standard notation.
    #[cfg(any(test, feature = "benchmark"))]
    pub fn print<'a>(&self, name: &impl Fn(Atom) -> &'a str) -> String {
        self.print_in(Notation::Standard, &|atom| Spelling::Option(name(atom)))
    }

    /// Prints the formula in a notation. If that notation cannot express it, it is printed in the
    /// standard one, after [`Notation::MARKER`].
    pub fn print_in<'a>(&self, notation: Notation, spell: &dyn Fn(Atom) -> Spelling<'a>) -> String {
        if let Some(text) = as_value_lists(self, notation, spell) {
            return text;
        }
        let mut printer = Printer {
            out: String::new(),
            notation,
            spell,
        };
        match printer.write(self, Precedence::Iff) {
            Ok(()) => printer.out,
            Err(Inexpressible) => {
                let standard = self.print_in(Notation::Standard, spell);
                format!("{} {standard}", Notation::MARKER)
            }
        }
    }

    /// Prints a formula that has no atoms.
    pub(super) fn print_constant(&self, notation: Notation) -> String {
        self.print_in(notation, &|_| Spelling::Option(""))
    }
}

/// How tightly an operator binds, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Iff,
    Implies,
    /// The looser of "and" and "or". That is "or" in all notations but `PrNumber`.
    OuterJunction,
    /// The tighter of "and" and "or".
    InnerJunction,
    Comparison,
    /// A name, a constant, a negation or a call, none of which ever needs parentheses.
    Operand,
}

/// The error for a formula that the notation has no way to write. The standard notation never
/// gives it.
struct Inexpressible;

struct Printer<'p, 'a> {
    out: String,
    notation: Notation,
    spell: &'p dyn Fn(Atom) -> Spelling<'a>,
}

impl<'a> Printer<'_, 'a> {
    /// Recognises a formula that the notation writes as one comparison.
    fn as_value_test(&self, formula: &Formula) -> Option<ValueTest<'a>> {
        let test = ValueTest::of(formula, self.spell)?;
        let has_list = match self.notation {
            Notation::Windchill | Notation::Teamcenter => false,
            Notation::Sap => !test.values.iter().any(|value| value.is_unspecified()),
            _ => true,
        };
        (has_list || matches!(formula, Formula::Atom(_))).then_some(test)
    }

    fn precedence(&self, formula: &Formula) -> Precedence {
        if self.as_value_test(formula).is_some() {
            return Precedence::Comparison;
        }
        let or_is_outer = self.notation != Notation::PrNumber;
        match formula {
            // LogicNG writes a count as a sum, which gets parentheses within an "and" or an "or".
            Formula::Count(..) if self.notation == Notation::LogicNg => Precedence::OuterJunction,
            Formula::Iff(_) => Precedence::Iff,
            Formula::Implies(_) => Precedence::Implies,
            Formula::Or(_) if or_is_outer => Precedence::OuterJunction,
            Formula::And(_) if !or_is_outer => Precedence::OuterJunction,
            Formula::Or(_) | Formula::And(_) => Precedence::InnerJunction,
            _ => Precedence::Operand,
        }
    }

    /// Writes the formula, in parentheses if it binds less tightly than `minimum`.
    fn write(&mut self, formula: &Formula, minimum: Precedence) -> Result<(), Inexpressible> {
        if self.notation == Notation::Odoo && !matches!(formula, Formula::Const(_)) {
            return Err(Inexpressible);
        }
        let precedence = self.precedence(formula);
        if precedence < minimum {
            self.out.push('(');
            self.write(formula, Precedence::Iff)?;
            self.out.push(')');
            return Ok(());
        }
        if let Some(test) = self.as_value_test(formula) {
            return self.write_value_test(&test, "=");
        }
        match formula {
            Formula::Const(value) => {
                if self.notation == Notation::LogicNg {
                    self.out.push('$');
                }
                self.out.push_str(if *value { "true" } else { "false" });
                Ok(())
            }
            Formula::Atom(atom) => self.write_atom((self.spell)(*atom)),
            Formula::Not(inner) => self.write_negation(inner),
            Formula::And(operands) => {
                self.write_junction(operands, self.notation.signs().and, precedence)
            }
            Formula::Or(operands) => {
                self.write_junction(operands, self.notation.signs().or, precedence)
            }
            // Both arrows group to the right, so only the left operand must bind more tightly.
            Formula::Implies(pair) => {
                let arrows = self.notation.arrows().ok_or(Inexpressible)?;
                self.write(&pair[0], Precedence::OuterJunction)?;
                self.out.push_str(arrows.implies);
                self.write(&pair[1], Precedence::Implies)
            }
            Formula::Iff(pair) => {
                let arrows = self.notation.arrows().ok_or(Inexpressible)?;
                self.write(&pair[0], Precedence::Implies)?;
                self.out.push_str(arrows.iff);
                self.write(&pair[1], Precedence::Iff)
            }
            Formula::Count(bound, limit, operands) => self.write_count(*bound, *limit, operands),
        }
    }

    fn write_atom(&mut self, spelling: Spelling) -> Result<(), Inexpressible> {
        match spelling {
            Spelling::Option(name) | Spelling::Value(name, _) => {
                self.out.push_str(&self.notation.spelled_option(name))
            }
            Spelling::Size(..)
                if self.notation.has_plus_for_and() || self.notation == Notation::LogicNg =>
            {
                return Err(Inexpressible);
            }
            Spelling::Size(variable, compare, number) => {
                let variable = self.notation.spelled(variable);
                self.out
                    .push_str(&format!("{variable} {} {number}", compare.sign()));
            }
        }
        Ok(())
    }

    fn write_negation(&mut self, inner: &Formula) -> Result<(), Inexpressible> {
        if let Some(test) = self.as_value_test(inner)
            && test.values.len() == 1
        {
            // SAP's `<>` fails for a variable without a value, so it is not the opposite of `=`.
            if self.notation == Notation::Sap {
                if test.values[0].is_unspecified() {
                    let variable = self.notation.spelled(test.variable);
                    self.out.push_str(&format!("SPECIFIED {variable}"));
                    return Ok(());
                }
                self.out.push_str(self.notation.signs().not);
                return self.write_value_test(&test, "=");
            }
            let sign = match self.notation {
                Notation::Keyword => "<>",
                _ => "!=",
            };
            return self.write_value_test(&test, sign);
        }
        self.out.push_str(self.notation.signs().not);
        self.write(inner, Precedence::Operand)
    }

    /// Writes an "and" or an "or" that has this precedence. An operand of the same kind gets
    /// parentheses, so that the nesting is kept.
    fn write_junction(
        &mut self,
        operands: &[Formula],
        sign: &str,
        precedence: Precedence,
    ) -> Result<(), Inexpressible> {
        let tighter = match precedence {
            Precedence::OuterJunction => Precedence::InnerJunction,
            _ => Precedence::Comparison,
        };
        self.write_list(operands, sign, tighter)
    }

    fn write_list(
        &mut self,
        operands: &[Formula],
        separator: &str,
        minimum: Precedence,
    ) -> Result<(), Inexpressible> {
        for (index, operand) in operands.iter().enumerate() {
            if index > 0 {
                self.out.push_str(separator);
            }
            self.write(operand, minimum)?;
        }
        Ok(())
    }

    fn write_count(
        &mut self,
        bound: Bound,
        limit: u32,
        operands: &[Formula],
    ) -> Result<(), Inexpressible> {
        match self.notation {
            Notation::Standard => {
                self.out.push_str(&format!("{}({limit}, ", bound.keyword()));
                self.write_list(operands, ", ", Precedence::Iff)?;
                self.out.push(')');
            }
            Notation::LogicNg if operands.iter().all(is_literal) => {
                self.write_list(operands, " + ", Precedence::Operand)?;
                let sign = match bound {
                    Bound::AtMost => "<=",
                    Bound::AtLeast => ">=",
                    Bound::Exactly => "=",
                };
                self.out.push_str(&format!(" {sign} {limit}"));
            }
            _ => return Err(Inexpressible),
        }
        Ok(())
    }

    /// Writes a test for one value with the given sign, and a test for several as a list after
    /// `in`.
    fn write_value_test(&mut self, test: &ValueTest, sign: &str) -> Result<(), Inexpressible> {
        let keyword = match self.notation {
            Notation::Standard => "in",
            Notation::Keyword | Notation::Sap | Notation::Windchill | Notation::Teamcenter => "IN",
            _ => return Err(Inexpressible),
        };
        let variable = self.notation.spelled(test.variable);
        let values: Vec<_> = test
            .values
            .iter()
            .map(|value| self.notation.spelled_value(value))
            .collect();
        let text = match values.as_slice() {
            [_] if self.notation == Notation::Sap && test.values[0].is_unspecified() => {
                format!("NOT SPECIFIED {variable}")
            }
            [only] => format!("{variable} {sign} {only}"),
            _ => format!("{variable} {keyword} ({})", values.join(", ")),
        };
        self.out.push_str(&text);
        Ok(())
    }
}

/// Returns whether the formula is an atom or a negated atom.
fn is_literal(formula: &Formula) -> bool {
    match formula {
        Formula::Atom(_) => true,
        Formula::Not(inner) => matches!(**inner, Formula::Atom(_)),
        _ => false,
    }
}
