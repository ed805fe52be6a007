//! What the parser asks its caller about names, and how it looks them up in each notation.

use super::Parser;
use crate::formula::Atom;
use crate::formula::value::Domain;

/// Tells the parser what the names in a formula stand for. Each method returns `None` for a name
/// that is not of its kind.
pub trait Vocabulary {
    fn option(&self, name: &str) -> Option<Atom>;

    /// Returns the values of the variable with this name.
    fn variable(&self, _name: &str) -> Option<&Domain> {
        None
    }

    /// Returns the caller's number for the node of the assembly tree with this name.
    fn node(&self, _name: &str) -> Option<usize> {
        None
    }

    /// Returns the name of the option or variable that is called so, or else of the only one whose
    /// name differs just in case.
    fn name_in_any_case(&self, _name: &str) -> Option<&str> {
        None
    }

    /// Returns the atom of the value with this text, if exactly one variable has such a value.
    fn value(&self, _text: &str) -> Option<Atom> {
        None
    }
}

/// A function serves as a vocabulary that has only options.
impl<F: Fn(&str) -> Option<Atom>> Vocabulary for F {
    fn option(&self, name: &str) -> Option<Atom> {
        self(name)
    }
}

impl<'a, V: Vocabulary> Parser<'a, V> {
    pub(super) fn find_option(&self, name: &str) -> Option<Atom> {
        let option = self.vocabulary.option(self.declared_name(name));
        if option.is_none() && self.grammar.notation.has_bare_values() {
            return self.vocabulary.value(name);
        }
        option
    }

    pub(super) fn find_variable(&self, name: &str) -> Option<&'a Domain> {
        self.vocabulary.variable(self.declared_name(name))
    }

    fn declared_name<'n>(&'n self, name: &'n str) -> &'n str {
        if self.grammar.notation.ignores_case() {
            self.vocabulary.name_in_any_case(name).unwrap_or(name)
        } else {
            name
        }
    }
}
