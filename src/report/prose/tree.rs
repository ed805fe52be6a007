//! A report as an indented list. Commands print it, and the workbench lets one fold and browse it.

use std::sync::Arc;

use jiff::civil::Date;

use super::para::{Para, Role};
use crate::model::OptionId;
use crate::queries::change::{PartChange, PartsDelta};
use crate::util::text::thousands;

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub depth: usize,
    /// It links to the entry that the line is about.
    pub label: Para,
    pub tag: Para,
    /// Always shown with it.
    pub notes: Vec<Para>,
    /// Shown where there is room for one line's details.
    pub details: Vec<Para>,
    /// The date on which what it says holds, if that is not the date being looked at.
    pub date: Option<Date>,
    /// Whether what is below it is shown only on request.
    pub is_folded: bool,
    /// Set if it offers this option for a vehicle.
    pub option: Option<OptionId>,
    /// Set if it is about an induced change, which can be explained.
    pub induced: Option<(Arc<PartsDelta>, PartChange)>,
}

impl Line {
    pub fn new(label: Para) -> Self {
        Self {
            label,
            ..Self::default()
        }
    }

    pub fn tagged(self, tag: Para) -> Self {
        Self { tag, ..self }
    }

    pub fn noting(mut self, notes: impl IntoIterator<Item = Para>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// This line with the others below it.
    pub fn above(self, lines: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let date = self.date;
        let below = lines.into_iter().map(|line| Self {
            depth: line.depth + 1,
            date: line.date.or(date),
            ..line
        });
        std::iter::once(self).chain(below).collect()
    }
}

/// The lines under a title with their number; nothing if there are none.
pub fn section(title: &str, lines: Vec<Line>) -> Vec<Line> {
    match lines.iter().filter(|line| line.depth == 0).count() {
        0 => lines,
        count => Line::new(Para::of(Role::Strong, title))
            .tagged(Para::of(Role::Dim, thousands(count)))
            .above(lines),
    }
}

pub fn paras(lines: &[Line]) -> Vec<Para> {
    let one = |line: &Line| {
        let own = Para {
            hang: 4,
            ..line.label.clone().plain("  ").then(line.tag.clone())
        };
        let notes = line.notes.iter().map(|note| note.clone().indented(4));
        std::iter::once(own)
            .chain(notes)
            .map(|para| para.indented(2 * line.depth))
            .collect::<Vec<_>>()
    };
    lines.iter().flat_map(one).collect()
}
