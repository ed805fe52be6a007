//! Text with roles instead of colours, so that the terminal UI and the commands share their words.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::check::Literal;
use crate::formula::{Formula, Notation, TokenKind, tokens};
use crate::model::{Constraint, EntryId, Level, ListId, MaterialId, OptionId, Project, TypeSet};
use crate::util::text::{listed, printable, thousands};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Strong,
    Dim,
    Option,
    Operator,
    /// The part of a formula that causes a finding.
    Guilty,
    /// A key to press.
    Key,
    Error,
    Warning,
    Good,
}

impl From<Level> for Role {
    fn from(level: Level) -> Self {
        match level {
            Level::Error => Self::Error,
            Level::Warning => Self::Warning,
            Level::Off => Self::Dim,
        }
    }
}

/// Its text is always safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub text: String,
    pub role: Role,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Para {
    pub pieces: Vec<Piece>,
    /// The indentation of all lines but the first.
    pub hang: usize,
    /// The entry that this paragraph is about, for going there.
    pub link: Option<EntryId>,
    /// A drawing, which is cut where other text is wrapped.
    pub is_rigid: bool,
}

impl Para {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn of(role: Role, text: impl AsRef<str>) -> Self {
        Self::new().push(role, text)
    }

    pub fn push(mut self, role: Role, text: impl AsRef<str>) -> Self {
        let text = printable(text.as_ref());
        match self.pieces.last_mut() {
            Some(last) if last.role == role => last.text.push_str(&text),
            _ => self.pieces.push(Piece {
                text: text.into_owned(),
                role,
            }),
        }
        self
    }

    pub fn plain(self, text: impl AsRef<str>) -> Self {
        self.push(Role::Plain, text)
    }

    pub fn dim(self, text: impl AsRef<str>) -> Self {
        self.push(Role::Dim, text)
    }

    pub fn then(self, other: Self) -> Self {
        other
            .pieces
            .into_iter()
            .fold(self, |para, piece| para.push(piece.role, piece.text))
    }

    /// Further lines start below the present end.
    pub fn hanging(self) -> Self {
        Self {
            hang: self.width(),
            ..self
        }
    }

    pub fn indented(self, blanks: usize) -> Self {
        let (hang, link) = (self.hang + blanks, self.link);
        Self {
            hang,
            link,
            ..Self::of(Role::Plain, " ".repeat(blanks)).then(self)
        }
    }

    /// Puts the cursor's sign into an indentation of two.
    pub fn pointed_at(mut self) -> Self {
        if let Some(first) = self
            .pieces
            .first_mut()
            .filter(|first| first.text.starts_with("  "))
        {
            first.text.drain(..2);
            self.pieces.insert(
                0,
                Piece {
                    text: "› ".into(),
                    role: Role::Key,
                },
            );
        }
        self
    }

    pub fn padded(self, width: usize) -> Self {
        let blanks = width.saturating_sub(self.width());
        self.plain(" ".repeat(blanks))
    }

    pub fn linked(self, id: impl Into<EntryId>) -> Self {
        Self {
            link: Some(id.into()),
            ..self
        }
    }

    pub fn recast(mut self, role: Role) -> Self {
        self.pieces.iter_mut().for_each(|piece| piece.role = role);
        self
    }

    /// An entry's id, and its name if it has one.
    pub fn entry(self, project: &Project, id: impl Into<EntryId>) -> Self {
        let label = project.label(id);
        let name = label.name.as_ref().map(|name| format!(" {name}"));
        self.push(Role::Strong, &*label.id)
            .plain(name.unwrap_or_default())
    }

    /// As [`Self::entry`], within a sentence: "503 (Memory switch)".
    pub fn mention(self, project: &Project, id: impl Into<EntryId>) -> Self {
        let label = project.label(id);
        let name = label.name.as_ref().map(|name| format!(" ({name})"));
        self.push(Role::Strong, &*label.id)
            .plain(name.unwrap_or_default())
    }

    /// A material as a parts list names it: by its name, with the part number behind.
    pub fn part(self, project: &Project, id: MaterialId) -> Self {
        let number = project[id].part_number().unwrap_or(project.code(id));
        match project[id]
            .label
            .name
            .as_deref()
            .filter(|&name| name != number)
        {
            Some(name) => self.push(Role::Strong, name).dim(format!("  {number}")),
            None => self.push(Role::Strong, number),
        }
    }

    /// The assembly that has this parts list, within a sentence: "Chain drive (200-200)".
    pub fn assembly(self, project: &Project, list: ListId) -> Self {
        let number = &project.lists()[list].part;
        match project.list_name(list).filter(|name| name != number) {
            Some(name) => self.push(Role::Strong, name).plain(format!(" ({number})")),
            None => self.push(Role::Strong, number),
        }
    }

    /// " in Brake (500-100)" for an entry of a parts list, and otherwise nothing.
    pub fn in_list(self, project: &Project, id: impl Into<EntryId>) -> Self {
        match project.list_of(id) {
            Some(list) => self.plain(" in ").assembly(project, list),
            None => self,
        }
    }

    /// "MEM (memory package)" or "no MEM (memory package)".
    pub fn literal(self, project: &Project, (atom, has): Literal) -> Self {
        let label = project.label(OptionId::of(atom));
        let name = label.name.as_ref().map(|name| format!(" ({name})"));
        self.plain(
            match (has, project[OptionId::of(atom)].value_of.is_some()) {
                (true, _) => "",
                (false, true) => "not ",
                (false, false) => "no ",
            },
        )
        .push(Role::Option, &*label.id)
        .dim(name.unwrap_or_default())
    }

    /// "A, no B and C"
    pub fn literals(self, project: &Project, all: &[Literal]) -> Self {
        self.series(
            all.iter()
                .map(|&literal| Self::new().literal(project, literal)),
            "and",
        )
    }

    /// The items with commas between them, and `last` before the last. A long series is cut short.
    pub fn series(self, items: impl ExactSizeIterator<Item = Self>, last: &str) -> Self {
        const MOST: usize = 12;
        let more = items.len().saturating_sub(MOST);
        let rest = (more > 0).then(|| Self::of(Role::Dim, format!("{} more", thousands(more))));
        let count = items.len().min(MOST + 1);
        items
            .take(MOST)
            .chain(rest)
            .enumerate()
            .fold(self, |para, (index, item)| match index {
                0 => para.then(item),
                _ if index + 1 == count => para.plain(format!(" {last} ")).then(item),
                _ => para.plain(", ").then(item),
            })
    }

    /// "all 4 types", or their ids.
    pub fn types(self, project: &Project, types: &TypeSet) -> Self {
        match project.product_types().len() {
            all @ 2.. if all == types.len() => self.plain(format!("all {all} types")),
            _ => self.plain(listed(
                project.types_in_order(types).map(|id| project.code(id)),
                8,
            )),
        }
    }

    /// " in EU-LH", or nothing in a project without types.
    pub fn in_types(self, project: &Project, types: &TypeSet) -> Self {
        if project.types.is_empty() {
            self
        } else {
            self.plain(" in ").types(project, types)
        }
    }

    pub fn formula_text(self, text: &str, notation: Notation) -> Self {
        formula_roles(text, notation).fold(self, |para, (span, role)| para.push(role, &text[span]))
    }

    pub fn formula(self, project: &Project, formula: &Formula) -> Self {
        self.formula_text(&project.print(formula), project.main_notation())
    }

    /// A formula with the guilty atoms marked. In a long one, long innocent stretches are left out.
    pub fn marked_formula(
        mut self,
        project: &Project,
        constraint: &Constraint,
        blamed: &[bool],
    ) -> Self {
        const CONTEXT: usize = 3;
        let (text, atoms) = (constraint.text.trim_end(), project.atom_spans(constraint));
        let mut skipping = false;
        for (span, role) in formula_roles(text, constraint.notation)
            .skip_while(|(span, _)| text[span.clone()].trim().is_empty())
        {
            let begun = atoms
                .partition_point(|atom| atom.start <= span.start)
                .min(blamed.len());
            let own = atoms[..begun]
                .iter()
                .rev()
                .take_while(|atom| atom.end >= span.end)
                .count();
            let near = &blamed
                [begun.saturating_sub(CONTEXT + own.max(1))..(begun + CONTEXT).min(blamed.len())];
            let skip = blamed.len() > 8 * CONTEXT && begun > 1 && !near.contains(&true);
            self = match (skip, std::mem::replace(&mut skipping, skip)) {
                (true, true) => self,
                (true, false) => self.dim("… "),
                _ if blamed[begun - own..begun].contains(&true) => {
                    self.push(Role::Guilty, &text[span])
                }
                _ => self.push(role, &text[span]),
            };
        }
        self
    }

    /// A usage constraint; without one, every vehicle qualifies.
    pub fn usage(self, constraint: Option<&Constraint>) -> Self {
        match constraint {
            Some(constraint) => self.formula_text(constraint.text.trim(), constraint.notation),
            None => self.dim("always"),
        }
    }

    pub fn width(&self) -> usize {
        self.pieces.iter().map(|piece| piece.text.width()).sum()
    }

    pub fn text(&self) -> String {
        self.pieces
            .iter()
            .map(|piece| piece.text.as_str())
            .collect()
    }
}

/// Cuts a formula's text, even a half-typed one, into spans that cover all of it.
pub fn formula_roles(text: &str, notation: Notation) -> impl Iterator<Item = (Range<usize>, Role)> {
    let mut done = 0;
    let spans = tokens(text, notation).map(|token| {
        let role = match token.kind {
            TokenKind::Name => Role::Option,
            TokenKind::Stray | TokenKind::UnclosedQuote => Role::Error,
            TokenKind::Open | TokenKind::Close | TokenKind::Comma | TokenKind::Limit => Role::Plain,
            TokenKind::Prefix | TokenKind::End => Role::Dim,
            _ => Role::Operator,
        };
        (token.span, role)
    });
    spans
        .chain([(text.len()..text.len(), Role::Plain)])
        .flat_map(move |(span, role)| {
            let blanks = std::mem::replace(&mut done, span.end)..span.start;
            [(blanks, Role::Plain), (span, role)]
                .into_iter()
                .filter(|(span, _)| !span.is_empty())
        })
}
