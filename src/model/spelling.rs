//! Reads and prints formulas with a project's names, in the notations of its files.
//!
//! The `formula` module knows only numbered atoms. Here they get their meaning: an atom is an
//! option, or one value of a variable. Each file of a project has its own notation, and a
//! `Constraint` keeps a formula beside the text that was typed for it.

use std::ops::Range;
use std::sync::Arc;

use super::entries::records::{Constraint, FileId, OptionId};
use super::entries::schema::{Entry, EntryId};
use super::names::Names;
use super::problem::Problem;
use super::project::Project;
use super::value_sets;
use crate::formula::{
    self, Atom, Formula, Grammar, Mention, Notation, Spelling, Token, TokenKind, Vocabulary,
};

impl Project {
    pub fn notation(&self, file: FileId) -> Notation {
        self.notations.get(file.0).copied().unwrap_or_default()
    }

    /// Returns the notation of the main file, which is also used for formulas that belong to no
    /// entry.
    pub fn main_notation(&self) -> Notation {
        self.notation(self.main_file)
    }

    /// Returns the notation of the file that the entry stands in.
    pub fn notation_of(&self, id: EntryId) -> Notation {
        self.notation(self.label(id).file)
    }

    /// Returns the project's names, set to read formulas in the notation of this file.
    pub fn names_in(&self, file: FileId) -> Names {
        self.names.reading(self.notation(file))
    }

    /// Reads a formula that belongs to no entry. Fails with the first problem.
    pub fn parse(&self, text: &str) -> Result<Formula, Problem> {
        match self.names_in(self.main_file).parse(text, false) {
            Ok(constraint) => Ok(constraint.formula),
            Err(mut problems) => Err(problems.swap_remove(0)),
        }
    }

    /// Prints a formula in the notation of the main file.
    pub fn print(&self, formula: &Formula) -> String {
        self.print_in(self.main_notation(), formula)
    }

    pub fn print_standard(&self, formula: &Formula) -> String {
        self.print_in(Notation::Standard, formula)
    }

    pub fn print_in(&self, notation: Notation, formula: &Formula) -> String {
        if self.variables.is_empty() {
            formula.print_in(notation, &|atom| self.spelling(atom))
        } else {
            value_sets::print(self, formula, notation)
        }
    }

    pub(super) fn spelling(&self, atom: Atom) -> Spelling<'_> {
        match &self[OptionId::of(atom)].value_of {
            Some((variable, value)) => Spelling::Value(self.code(*variable), value),
            None => Spelling::Option(self.code(OptionId::of(atom))),
        }
    }

    /// Returns the constraint's text for a file of this notation. What was typed is kept where that
    /// file can read it.
    pub fn respelled(&self, constraint: &Constraint, notation: Notation) -> String {
        if constraint.notation == notation {
            return constraint.text.clone();
        }
        // A marker at its start says that a text is in the standard notation, whatever its file
        // has.
        let text = constraint.text.trim_start();
        let unmarked = text.trim_start_matches(Notation::MARKER).trim_start();
        if constraint.notation.of_text(&constraint.text) == notation {
            unmarked.into()
        } else if !constraint.equations.is_empty() {
            // Only the standard notation has arithmetic, so that is what it is written in.
            format!("{} {unmarked}", Notation::MARKER)
        } else {
            self.print_in(notation, &constraint.formula)
        }
    }

    /// Returns where each atom of the formula stands in its text, from left to right.
    pub fn atom_spans(&self, constraint: &Constraint) -> Vec<Range<usize>> {
        let mut spans: Vec<Range<usize>> = Vec::new();
        for (span, mention) in mentions(self, constraint) {
            match mention {
                Mention::Option => spans.push(span),
                // All atoms of a comparison get its whole span, in place of what is named in it.
                Mention::Atoms(count) => {
                    spans.truncate(spans.partition_point(|inner| inner.start < span.start));
                    spans.extend(std::iter::repeat_n(span, count));
                }
                Mention::Variable | Mention::Node => {}
            }
        }
        spans
    }
}

impl Entry {
    /// Returns the entry with a formula that nobody has typed, printed in the notation of its file.
    /// An entry of a kind that takes no such formula is returned as it is.
    pub fn with_formula(mut self, formula: Formula, project: &Project) -> Self {
        let notation = project.notation(self.label().file);
        let field = match &mut self {
            Self::Rule(rule) => &mut Arc::make_mut(rule).formula,
            Self::Material(material) => &mut Arc::make_mut(material).when,
            Self::Step(step) => &mut Arc::make_mut(step).when,
            Self::Node(node) => &mut Arc::make_mut(node).complete_when,
            Self::VirtualNode(node) => &mut Arc::make_mut(node).complete_when,
            _ => return self,
        };
        // The text is read back, so that the formula has the shape of its text.
        let text = project.print_in(notation, &formula);
        *field = Some(match project.names.reading(notation).parse(&text, false) {
            Ok(read_back) => read_back,
            Err(_) => Constraint {
                text,
                notation,
                formula,
                equations: Vec::new(),
            },
        });
        self
    }
}

/// Returns the constraint's text with one option, variable or node under a new code, and every
/// other byte as it was. In `project`, the entry must still have its old code.
pub(super) fn renamed_in(
    project: &Project,
    constraint: &Constraint,
    id: EntryId,
    new_code: &str,
) -> String {
    let wanted = match id {
        EntryId::Option(_) => Mention::Option,
        EntryId::Variable(_) => Mention::Variable,
        _ => Mention::Node,
    };
    let old_text = &constraint.text;
    let notation = constraint.notation.of_text(old_text);
    let is_old_code = |name: &str| {
        let declared = notation
            .ignores_case()
            .then(|| project.names.name_in_any_case(name));
        declared.flatten().unwrap_or(name) == project.code(id)
    };
    let mut text = String::new();
    let mut replaced = 0;
    let mut copied = 0;
    for (span, mention) in mentions(project, constraint) {
        let token = Token {
            kind: TokenKind::Name,
            span: span.clone(),
        };
        if mention == wanted && is_old_code(token.name(old_text)) {
            text.push_str(&old_text[copied..span.start]);
            text.push_str(&notation.spelled(new_code));
            replaced += 1;
            copied = span.end;
        }
    }
    // SAP names the option `EXTRA=ABS` by a comparison, in which no single word can be replaced.
    if let EntryId::Option(option) = id
        && constraint.equations.is_empty()
    {
        let mut occurrences = 0;
        constraint
            .formula
            .each_atom(&mut |atom| occurrences += usize::from(atom == option.atom()));
        if occurrences > replaced && notation == Notation::Sap {
            return constraint.formula.print_in(notation, &|atom| {
                if atom == option.atom() {
                    Spelling::Option(new_code)
                } else {
                    project.spelling(atom)
                }
            });
        }
    }
    text + &old_text[copied..]
}

/// Returns what the constraint's text names, and where.
fn mentions(project: &Project, constraint: &Constraint) -> Vec<(Range<usize>, Mention)> {
    let grammar = Grammar {
        notation: constraint.notation,
        has_arithmetic: !constraint.equations.is_empty(),
    };
    formula::mentions(&constraint.text, grammar, &project.names)
}
