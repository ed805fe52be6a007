//! Reads and prints formulas with a project's names, in the notations of its files.

use std::ops::Range;
use std::sync::Arc;

use super::entries::records::{Constraint, FileId, OptionId, VariableId};
use super::entries::schema::{Entry, EntryId};
use super::names::Names;
use super::problem::Problem;
use super::project::Project;
use crate::formula::{self, Atom, Formula, Grammar, Junction, Mention, Notation, Spelling};

impl Project {
    pub fn notation(&self, file: FileId) -> Notation {
        self.notations.get(file.0).copied().unwrap_or_default()
    }

    /// That of the main file, which is also that of formulas that belong to no entry.
    pub fn main_notation(&self) -> Notation {
        self.notation(self.main_file)
    }

    pub fn notation_of(&self, id: EntryId) -> Notation {
        self.notation(self.label(id).file)
    }

    /// For reading the formulas of a file.
    pub fn names_in(&self, file: FileId) -> Names {
        self.names.reading(self.notation(file))
    }

    /// Reads a formula that belongs to no entry.
    pub fn parse(&self, text: &str) -> Result<Formula, Problem> {
        let read = self.names_in(self.main_file).parse(text, false);
        read.map(|constraint| constraint.formula)
            .map_err(|mut all| all.swap_remove(0))
    }

    pub fn print(&self, formula: &Formula) -> String {
        self.print_in(self.main_notation(), formula)
    }

    pub fn print_standard(&self, formula: &Formula) -> String {
        self.print_in(Notation::Standard, formula)
    }

    pub fn print_in(&self, notation: Notation, formula: &Formula) -> String {
        let spell = |atom| match &self[OptionId::of(atom)].value_of {
            Some((variable, value)) => Spelling::Value(self.code(*variable), value),
            None => Spelling::Option(self.code(OptionId::of(atom))),
        };
        if self.variables.is_empty() {
            formula.print_in(notation, &spell)
        } else {
            self.with_value_sets(formula).print_in(notation, &spell)
        }
    }

    /// The constraint's text for a file of another notation.
    pub fn respelled(&self, constraint: &Constraint, notation: Notation) -> String {
        let own = constraint.notation.of_text(&constraint.text);
        match constraint
            .text
            .trim_start()
            .trim_start_matches(Notation::MARKER)
            .trim_start()
        {
            _ if constraint.notation == notation => constraint.text.clone(),
            bare if own == notation => bare.into(),
            // Only the standard notation has arithmetic, so that is what it is written in.
            bare if !constraint.equations.is_empty() => format!("{} {bare}", Notation::MARKER),
            _ => self.print_in(notation, &constraint.formula),
        }
    }

    /// Says all that an "and" or "or" says of one variable in one comparison.
    fn with_value_sets(&self, formula: &Formula) -> Formula {
        let junction = match formula {
            _ if let Some(variable) = self.only_variable(formula) => {
                return self.value_set(variable, formula);
            }
            Formula::And(_) => Junction::And,
            Formula::Or(_) => Junction::Or,
            _ => return formula.rebuild(|operand| self.with_value_sets(operand)),
        };
        let mut groups: Vec<(Option<VariableId>, Vec<Formula>)> = Vec::new();
        for operand in formula.operands() {
            let variable = self.only_variable(operand);
            match variable.and_then(|_| groups.iter_mut().find(|(other, _)| *other == variable)) {
                Some((_, same)) => same.push(operand.clone()),
                None => groups.push((variable, vec![operand.clone()])),
            }
        }
        // Joined by hand, since the "or" of some values must stay one operand.
        let operands = groups
            .into_iter()
            .map(|(_, same)| self.with_value_sets(&junction.join(same)))
            .collect();
        if junction == Junction::And {
            Formula::And(operands)
        } else {
            Formula::Or(operands)
        }
    }

    fn only_variable(&self, formula: &Formula) -> Option<VariableId> {
        let variable = |atom: Atom| {
            self[OptionId::of(atom)]
                .value_of
                .as_ref()
                .map(|&(id, _)| id)
        };
        let first = variable(*formula.atoms().first()?)?;
        (!formula.mentions(&|atom| variable(atom) != Some(first))).then_some(first)
    }

    fn value_set(&self, variable: VariableId, formula: &Formula) -> Formula {
        let atoms = self.values_of(variable).map(OptionId::atom);
        let (passing, failing): (Vec<_>, Vec<_>) =
            atoms.partition(|&own| formula.holds(&|atom| atom == own));
        match failing.as_slice() {
            [] => Formula::TRUE,
            &[only] if passing.len() > 1 => Formula::literal(only, false),
            _ => Formula::any(passing.into_iter().map(Formula::Atom)),
        }
    }

    fn mentions(&self, constraint: &Constraint) -> Vec<(Range<usize>, Mention)> {
        formula::mentions(
            &constraint.text,
            Grammar {
                notation: constraint.notation,
                has_arithmetic: true,
            },
            &self.names,
        )
    }

    /// Where each atom of the formula stands in its text, from left to right.
    pub fn atom_spans(&self, constraint: &Constraint) -> Vec<Range<usize>> {
        let mut spans: Vec<Range<usize>> = Vec::new();
        for (span, mention) in self.mentions(constraint) {
            match mention {
                Mention::Option => spans.push(span),
                Mention::Atoms(count) => {
                    spans.truncate(spans.partition_point(|inner| inner.start < span.start));
                    spans.extend(std::iter::repeat_n(span, count));
                }
                Mention::Variable | Mention::Node => {}
            }
        }
        spans
    }

    /// The text with one option, variable or node under a new name, and every other byte as it was.
    pub(super) fn renamed(&self, constraint: &Constraint, id: EntryId, new: &str) -> String {
        let wanted = match id {
            EntryId::Option(_) => Mention::Option,
            EntryId::Variable(_) => Mention::Variable,
            _ => Mention::Node,
        };
        let (old, mut text, mut copied) = (&constraint.text, String::new(), 0);
        let is_old = |span: &Range<usize>| {
            formula::Token {
                kind: formula::TokenKind::Name,
                span: span.clone(),
            }
            .name(old)
                == self.code(id)
        };
        for (span, _) in self
            .mentions(constraint)
            .into_iter()
            .filter(|(span, what)| *what == wanted && is_old(span))
        {
            text.push_str(&old[copied..span.start]);
            text.push_str(&constraint.notation.of_text(old).spelled(new));
            copied = span.end;
        }
        text + &old[copied..]
    }
}

impl Entry {
    /// The entry with a formula that nobody has typed.
    pub fn with_formula(mut self, formula: Formula, project: &Project) -> Self {
        let notation = project.notation(self.label().file);
        let own = match &mut self {
            Self::Rule(rule) => &mut Arc::make_mut(rule).formula,
            Self::Material(material) => &mut Arc::make_mut(material).when,
            Self::Step(step) => &mut Arc::make_mut(step).when,
            Self::Node(node) => &mut Arc::make_mut(node).complete_when,
            Self::VirtualNode(node) => &mut Arc::make_mut(node).complete_when,
            _ => return self,
        };
        // Read back, so that the formula has the shape of its text.
        let text = project.print_in(notation, &formula);
        let read = project.names.reading(notation).parse(&text, false).ok();
        *own = read.or(Some(Constraint {
            text,
            notation,
            formula,
            equations: Vec::new(),
        }));
        self
    }
}
