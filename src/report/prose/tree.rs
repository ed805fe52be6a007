//! A report as an indented list of [`Line`]s. The commands print it in full, and the terminal UI
//! lets the user fold and browse it. The tree is kept flat: a line's children follow it, one level
//! deeper.

use std::sync::Arc;

use jiff::civil::Date;

use super::para::{Para, Role};
use crate::check::Vehicle;
use crate::model::OptionId;
use crate::queries::change::{PartChange, PartsDelta};
use crate::util::text::thousands;

/// Each level of the tree is indented by this many blanks.
const BLANKS_PER_LEVEL: usize = 2;
/// A line's notes, and its own further lines when it is wrapped, are indented by this many more.
const BLANKS_BEFORE_NOTES: usize = 4;

/// One item of a report.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub depth: usize,
    /// This is the main text. It links to the entry that the line is about.
    pub label: Para,
    /// This is a short remark behind the label, such as a count.
    pub tag: Para,
    /// These paragraphs are always shown with the line.
    pub notes: Vec<Para>,
    /// These paragraphs are shown only where there is room for the details of one line.
    pub details: Vec<Para>,
    /// This is the date on which what the line says holds, if that is not the date being looked at.
    pub date: Option<Date>,
    /// This is true if the terminal UI shows the lines below it only on request.
    pub is_folded: bool,
    /// This is set if the line offers this option for a vehicle that is being configured.
    pub option: Option<OptionId>,
    /// This is set if the line stands for a vehicle, which the terminal UI can load.
    pub vehicle: Option<Arc<Vehicle>>,
    /// This is set if the line is about an induced change of a part, which can be explained.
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

    /// Adds notes to the line.
    pub fn with_notes(mut self, notes: impl IntoIterator<Item = Para>) -> Self {
        self.notes.extend(notes);
        self
    }

    /// Returns this line, followed by the others one level deeper. They inherit its date unless
    /// they have one.
    pub fn above(self, children: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let date = self.date;
        let mut lines = vec![self];
        lines.extend(children.into_iter().map(|child| Self {
            depth: child.depth + 1,
            date: child.date.or(date),
            ..child
        }));
        lines
    }
}

/// Puts the lines under a title that says how many are at their top level. Without any, there is no
/// title either.
pub fn section(title: &str, lines: Vec<Line>) -> Vec<Line> {
    let count = lines.iter().filter(|line| line.depth == 0).count();
    if count == 0 {
        return lines;
    }
    Line::new(Para::of(Role::Strong, title))
        .tagged(Para::of(Role::Dim, thousands(count)))
        .above(lines)
}

/// Turns the lines into indented paragraphs for printing, with their notes but not their details.
pub fn paras(lines: &[Line]) -> Vec<Para> {
    let mut paras = Vec::new();
    for line in lines {
        let indent = BLANKS_PER_LEVEL * line.depth;
        let mut head = line.label.clone().plain("  ").then(line.tag.clone());
        head.hang = BLANKS_BEFORE_NOTES;
        paras.push(head.indented(indent));
        for note in &line.notes {
            paras.push(note.clone().indented(indent + BLANKS_BEFORE_NOTES));
        }
    }
    paras
}
