//! Highlights the syntax of formulas, as methods that append one to a [`Para`]. Explanations can
//! also mark the atoms that are to blame for a finding. An *atom* is a name or a comparison.

use std::mem::replace;
use std::ops::Range;

use super::para::{Para, Role};
use crate::formula::{Formula, Notation, TokenKind, tokens};
use crate::model::{Constraint, Project};

/// In a shortened formula, this many atoms stay on each side of one that is blamed.
const ATOMS_OF_CONTEXT: usize = 3;
/// A formula with more atoms than this is shortened when some are marked.
const MAX_ATOMS_IN_FULL: usize = 8 * ATOMS_OF_CONTEXT;

impl Para {
    /// Appends a formula as it is written, with its syntax highlighted.
    pub fn formula_text(mut self, text: &str, notation: Notation) -> Self {
        for (span, role) in formula_roles(text, notation) {
            self = self.push(role, &text[span]);
        }
        self
    }

    /// Appends a formula, printed in the project's main notation.
    pub fn formula(self, project: &Project, formula: &Formula) -> Self {
        self.formula_text(&project.print(formula), project.main_notation())
    }

    /// Appends a usage constraint as it is written, or "always" if there is none.
    pub fn usage(self, constraint: Option<&Constraint>) -> Self {
        match constraint {
            Some(constraint) => self.formula_text(constraint.text.trim(), constraint.notation),
            None => self.dim("always"),
        }
    }

    /// Appends a constraint with some atoms marked. `blamed` has a flag for each atom, from left to
    /// right. In a long formula, each stretch that is far from all marks is replaced by "…".
    pub fn marked_formula(
        mut self,
        project: &Project,
        constraint: &Constraint,
        blamed: &[bool],
    ) -> Self {
        let text = constraint.text.trim_end();
        let atoms = project.atom_spans(constraint);
        let spans = formula_roles(text, constraint.notation)
            .skip_while(|(span, _)| text[span.clone()].trim().is_empty());
        let mut was_left_out = false;
        for (span, role) in spans {
            // These are the indices of the atoms whose text includes the span. A comparison can
            // stand for several atoms, and an operator between atoms belongs to none.
            let end = atoms
                .partition_point(|atom| atom.start <= span.start)
                .min(blamed.len());
            let including = atoms[..end]
                .iter()
                .rev()
                .take_while(|atom| atom.end >= span.end)
                .count();

            let context_start = end.saturating_sub(ATOMS_OF_CONTEXT + including.max(1));
            let context_end = (end + ATOMS_OF_CONTEXT).min(blamed.len());
            let is_near_a_mark = blamed[context_start..context_end].contains(&true);
            // The first atom always stays, so that the formula can be recognised.
            let is_left_out = blamed.len() > MAX_ATOMS_IN_FULL && end > 1 && !is_near_a_mark;
            if !is_left_out {
                let is_blamed = blamed[end - including..end].contains(&true);
                self = self.push(if is_blamed { Role::Blamed } else { role }, &text[span]);
            } else if !was_left_out {
                self = self.dim("… ");
            }
            was_left_out = is_left_out;
        }
        self
    }
}

/// Cuts a formula's text, even a half-typed one, into byte ranges that cover all of it, each with
/// its role.
fn formula_roles(text: &str, notation: Notation) -> impl Iterator<Item = (Range<usize>, Role)> {
    let token_spans = tokens(text, notation).map(|token| {
        let role = match token.kind {
            TokenKind::Name => Role::Option,
            TokenKind::Stray | TokenKind::UnclosedQuote => Role::Error,
            TokenKind::Open | TokenKind::Close | TokenKind::Comma | TokenKind::Limit => Role::Plain,
            TokenKind::Prefix | TokenKind::Comment | TokenKind::End => Role::Dim,
            _ => Role::Operator,
        };
        (token.span, role)
    });
    // Each token brings the blanks before it, so an empty one at the end brings the last blanks.
    let end_of_text = (text.len()..text.len(), Role::Plain);
    let mut previous_end = 0;
    token_spans
        .chain([end_of_text])
        .flat_map(move |(span, role)| {
            let blanks = replace(&mut previous_end, span.end)..span.start;
            [(blanks, Role::Plain), (span, role)]
        })
        .filter(|(span, _)| !span.is_empty())
}

/// Returns a function that gives the role at a byte of a formula's text. It must be called with
/// ascending offsets.
pub fn role_by_offset(text: &str, notation: Notation) -> impl FnMut(usize) -> Role {
    let mut roles = formula_roles(text, notation).peekable();
    move |offset| {
        while roles.next_if(|(span, _)| span.end <= offset).is_some() {}
        roles.peek().map_or(Role::Plain, |&(_, role)| role)
    }
}
