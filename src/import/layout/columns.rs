//! Tells from a header what a table holds, and what each column is.

use super::headers::{Mapping, Title, folded, is_fallback, is_header_word, own_header};
use crate::import::sheets::{Row, Sheet};
use crate::model::{EntryKind, Item, Key};

/// What a column is in its table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    Key(Key),
    /// In a table of parts: a key of the row's node.
    OfNode(Key),
    Level,
    Property(String),
    /// In a table of options.
    Family,
    Notation,
}

#[derive(Debug)]
pub struct Layout {
    /// `None` for the table with the project's own name and notation.
    pub kind: Option<EntryKind>,
    /// An index into the sheet's rows.
    pub header: usize,
    /// A column without a role is ignored.
    pub columns: Vec<(usize, String, Option<ColumnRole>)>,
    /// Two headers that mean the same.
    pub twins: Option<[String; 2]>,
}

impl Title {
    fn role_in(&self, kind: Option<EntryKind>) -> Option<ColumnRole> {
        use EntryKind::{Group, Limit, Material, Node, Option as Code, Rule, Step, Type};
        let Some(kind) = kind else {
            return [
                (Self::Project, ColumnRole::Key(Key::Name)),
                (Self::Notation, ColumnRole::Notation),
            ]
            .into_iter()
            .find(|(title, _)| title == self)
            .map(|(_, role)| role);
        };
        let key = match (kind, self) {
            (Material, Self::Entry(Node)) => return Some(ColumnRole::OfNode(Key::Id)),
            (Material, Self::NodeName) => return Some(ColumnRole::OfNode(Key::Name)),
            (
                Material,
                Self::Key(key @ (Key::Parent | Key::PartOf | Key::CompleteWhen | Key::Exclusive)),
            ) => {
                return Some(ColumnRole::OfNode(*key));
            }
            (Material | Node, Self::Key(Key::Level)) => return Some(ColumnRole::Level),
            (Material, Self::Property(name)) => return Some(ColumnRole::Property(name.clone())),
            (Code, Self::Entry(Group)) => return Some(ColumnRole::Family),
            (_, Self::Entry(own)) if *own == kind => Key::Id,
            (_, Self::Entry(Type)) => Key::Types,
            (Rule, Self::Entry(Code)) => Key::Option,
            (Type | Group, Self::Entry(Code)) => Key::Options,
            (Step, Self::Entry(Node)) => Key::Node,
            (_, Self::Entry(Material)) => Key::Materials,
            (Node, Self::NodeName) => Key::Name,
            (Rule | Limit, Self::Key(Key::When)) => Key::Formula,
            (Material | Step, Self::Key(Key::Formula) | Self::Entry(Rule | Code)) => Key::When,
            (_, Self::Key(key)) => *key,
            _ => return None,
        };
        let role = if kind == Node {
            ColumnRole::OfNode(key)
        } else {
            ColumnRole::Key(key)
        };
        kind.keys().contains(&key).then_some(role)
    }

    /// Of two columns with one role, such a one gives way: beside `Variante`, a running `Nr` is no id.
    fn is_vague(&self, kind: Option<EntryKind>) -> bool {
        match self {
            Self::Key(Key::Id) => true,
            Self::Entry(own) => {
                Some(*own) != kind && matches!(own, EntryKind::Rule | EntryKind::Option)
            }
            _ => false,
        }
    }
}

/// `Some(None)` is the project's own table.
fn kind_of(titles: &[Title]) -> Option<Option<EntryKind>> {
    use EntryKind::*;
    let (entry, key) = (
        |kind| titles.contains(&Title::Entry(kind)),
        |key| titles.contains(&Title::Key(key)),
    );
    let has_formula = key(Key::Formula) || key(Key::When);
    let is_placed = entry(Node) || key(Key::Level) || key(Key::Parent) || key(Key::PartOf);
    let is_part = entry(Material) || key(Key::Part);
    let kinds = [
        (entry(Waiver) && key(Key::Reason), Waiver),
        (entry(Doubt) && key(Key::Text), Doubt),
        (entry(CheckLevel) && key(Key::Level) && !is_part, CheckLevel),
        (entry(Limit) && has_formula && !is_part, Limit),
        (entry(Selection) && key(Key::Statements), Selection),
        (entry(Variable) && key(Key::Values), Variable),
        (
            entry(VirtualNode) && (key(Key::Materials) || entry(Material)),
            VirtualNode,
        ),
        (
            entry(Step)
                && titles.len() > 1
                && !key(Key::Part)
                && !key(Key::Level)
                && !key(Key::Parent),
            Step,
        ),
        (
            is_part && titles.len() > 1 || is_placed && has_formula,
            Material,
        ),
        (has_formula, Rule),
        (entry(Node) && titles.len() > 1, Node),
        (entry(Group) && key(Key::Options), Group),
        (
            entry(Type) && (key(Key::Options) || key(Key::Excludes) || !entry(Option)),
            Type,
        ),
        (entry(Option), Option),
    ];
    let own = titles.contains(&Title::Project) && titles.contains(&Title::Notation);
    if own {
        Some(None)
    } else {
        kinds
            .into_iter()
            .find(|&(fits, _)| fits)
            .map(|(_, kind)| Some(kind))
    }
}

impl Layout {
    /// Of the first rows, the one with the most known headers; title rows may stand above it.
    pub fn find(sheet: &Sheet, mappings: &[Mapping]) -> Option<Self> {
        let rows = sheet
            .rows
            .iter()
            .enumerate()
            .take(crate::import::sources::TITLE_ROWS)
            .rev();
        let layouts = rows.filter_map(|(index, row)| Self::of(index, row, mappings));
        // One known word proves little, unless it opens the table.
        let is_widest_so_far = |layout: &Self| {
            sheet.rows[..layout.header]
                .iter()
                .all(|row| row.cells.len() < layout.columns.len())
        };
        layouts
            .filter(|layout| {
                layout.known() > 1 || is_widest_so_far(layout) && layout.columns.len() <= 3
            })
            .max_by_key(Self::known)
    }

    /// The header of each table of the sheet, from the top. A further one stands behind an empty
    /// row, or has only known headers.
    pub fn find_all(sheet: &Sheet, mappings: &[Mapping]) -> Vec<Self> {
        let Some(main) = Self::find(sheet, mappings) else {
            return Vec::new();
        };
        let rows = &sheet.rows;
        let clear_header = |index: usize| {
            Self::of(index, &rows[index], mappings)
                .filter(|layout| layout.known() > 1 && 2 * layout.known() > layout.columns.len())
        };
        // A list's title block can look like a table of one row, but never like one of rules.
        let above = (0..main.header).filter_map(clear_header).filter(|layout| {
            let end = (layout.header + 1..main.header).find(|&index| sheet.follows_gap(index));
            let length = end.unwrap_or(main.header) - layout.header - 1;
            layout.kind != main.kind && (length > 1 || layout.kind == Some(EntryKind::Rule))
        });
        let is_all_words = |row: &Row| {
            row.cells
                .iter()
                .all(|(_, cell)| is_header_word(&cell.to_string()))
        };
        let is_set_apart =
            |&index: &usize| sheet.follows_gap(sheet.title_of(index)) || is_all_words(&rows[index]);
        let below = (main.header + 1..rows.len())
            .filter(is_set_apart)
            .filter_map(clear_header);
        let mut all: Vec<_> = above.collect();
        all.push(main);
        all.extend(below);
        // Each page of a printed list repeats the header.
        all.dedup_by(|a, b| rows[a.header].cells == rows[b.header].cells);
        all
    }

    fn of(header: usize, row: &Row, mappings: &[Mapping]) -> Option<Self> {
        let title = |text: &str| match mappings
            .iter()
            .find(|mapping| folded(&mapping.header) == folded(text))
        {
            Some(mapping) => (Some(mapping.title.clone()), 0),
            None => (Title::of(text), if is_fallback(text) { 3 } else { 1 }),
        };
        let texts: Vec<_> = row
            .cells
            .iter()
            .map(|(index, cell)| (*index, cell.to_string()))
            .collect();
        let mut titles: Vec<_> = texts.iter().map(|(_, text)| title(text)).collect();
        let is_there = |titles: &[(Option<Title>, _)], wanted: Title| {
            titles
                .iter()
                .any(|(title, _)| title.as_ref() == Some(&wanted))
        };
        // Any table may have a column "Text", and only in one of doubts does it mean something.
        if !is_there(&titles, Title::Entry(EntryKind::Doubt)) {
            for (title, _) in &mut titles {
                title.take_if(|title| *title == Title::Key(Key::Text));
            }
        }
        // To SAP, "Material" is the part number; that is so if another column has the variant.
        let variants: Vec<_> = (0..titles.len())
            .filter(|&at| titles[at].0 == Some(Title::Entry(EntryKind::Material)))
            .collect();
        if let Some(&at) = variants
            .iter()
            .find(|&&at| folded(&texts[at].1) == "material")
            .filter(|_| variants.len() > 1)
        {
            titles[at].0 =
                (!is_there(&titles, Title::Key(Key::Part))).then_some(Title::Key(Key::Part));
        }
        // Beside a running number and with no other formula, "Rule" is the rule itself.
        let has_formula = [Key::Formula, Key::When]
            .into_iter()
            .any(|key| is_there(&titles, Title::Key(key)));
        if is_there(&titles, Title::Key(Key::Id)) && !has_formula {
            let rule = titles
                .iter_mut()
                .find(|(title, _)| *title == Some(Title::Entry(EntryKind::Rule)));
            rule.into_iter()
                .for_each(|(title, _)| *title = Some(Title::Key(Key::Formula)));
        }
        // In a table of types, "Codes" are each type's options.
        let is_of_types = titles.iter().flat_map(|(title, _)| title).all(|title| {
            matches!(
                title,
                Title::Entry(EntryKind::Type | EntryKind::Option)
                    | Title::Key(Key::Name | Key::Note | Key::Excludes)
            )
        });
        let codes = texts.iter().position(|(_, text)| folded(text) == "codes");
        if let Some(at) =
            codes.filter(|_| is_of_types && is_there(&titles, Title::Entry(EntryKind::Type)))
        {
            titles[at].0 = Some(Title::Key(Key::Options));
        }
        let kind = kind_of(
            &titles
                .iter()
                .filter_map(|(title, _)| title.clone())
                .collect::<Vec<_>>(),
        )?;
        let claims: Vec<_> = titles
            .iter()
            .map(|(title, rank)| {
                title.as_ref().and_then(|title| {
                    Some((
                        title.role_in(kind)?,
                        rank + rank * usize::from(title.is_vague(kind)),
                    ))
                })
            })
            .collect();
        let (mut columns, mut twins) = (Vec::new(), None);
        for (at, ((index, text), claim)) in texts.iter().zip(&claims).enumerate() {
            let is_beaten = |(role, rank): &&(ColumnRole, usize)| {
                claims
                    .iter()
                    .flatten()
                    .any(|(other, better)| other == role && better < rank)
            };
            let claim = claim.as_ref().filter(|claim| !is_beaten(claim));
            let twin = claim.and_then(|claim| {
                claims[..at]
                    .iter()
                    .position(|other| other.as_ref() == Some(claim))
            });
            // Of two names or notes the first will do. Anything else decides findings.
            let is_harmless = matches!(claim, Some((ColumnRole::Key(Key::Name | Key::Note), _)));
            twins = twins.or(twin
                .filter(|_| !is_harmless)
                .map(|first| [texts[first].1.clone(), text.clone()]));
            columns.push((
                *index,
                text.clone(),
                claim
                    .filter(|_| twin.is_none())
                    .map(|(role, _)| role.clone()),
            ));
        }
        Some(Self {
            kind,
            header,
            columns,
            twins,
        })
    }

    pub fn known(&self) -> usize {
        self.columns
            .iter()
            .filter(|(.., role)| role.is_some())
            .count()
    }

    pub fn role(&self, column: usize) -> Option<&ColumnRole> {
        self.columns
            .iter()
            .find(|(own, ..)| *own == column)?
            .2
            .as_ref()
    }

    /// Whether every header is spelt as `export` does.
    pub fn has_own_headers(&self) -> bool {
        let is_own = |header: &str, kind: EntryKind| {
            header == own_header(kind)
                || header.starts_with("property:")
                || Item::keys(kind).any(|key| key.name() == header)
        };
        let mut read = self.columns.iter().filter(|(.., role)| role.is_some());
        self.kind
            .is_some_and(|kind| read.all(|(_, header, _)| is_own(header, kind)))
    }

    /// Whether "Material" is all that names a part. To SAP, that is the part number.
    pub fn has_only_material_numbers(&self) -> bool {
        let is_material = |(_, header, role): &(usize, String, Option<ColumnRole>)| {
            *role == Some(ColumnRole::Key(Key::Id)) && folded(header) == "material"
        };
        !self.has(&ColumnRole::Key(Key::Part)) && self.columns.iter().any(is_material)
    }

    pub fn has(&self, role: &ColumnRole) -> bool {
        self.columns
            .iter()
            .any(|(.., own)| own.as_ref() == Some(role))
    }

    /// The columns that have no role, though no mapping says so.
    pub fn unknown(&self, mappings: &[Mapping]) -> impl Iterator<Item = (usize, &str)> {
        let is_mapped = |header: &str| {
            mappings
                .iter()
                .any(|own| folded(&own.header) == folded(header))
        };
        let columns = self
            .columns
            .iter()
            .filter(move |(_, header, role)| role.is_none() && !is_mapped(header));
        columns.map(|(index, header, _)| (*index, header.as_str()))
    }

    pub fn uses(&self, mapping: &Mapping) -> bool {
        self.columns
            .iter()
            .any(|(_, header, _)| folded(header) == folded(&mapping.header))
    }
}
