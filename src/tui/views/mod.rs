//! The views: which rows each has, and how a row looks.

mod causes;
pub mod changes;
mod findings;
mod lines;
mod results;
mod row;
mod structure;
mod vehicle;

pub use causes::Causes;
pub use findings::{Arrangement, Filter};
pub use results::{Results, Tally};
pub use row::{draw_list, section_title};

use super::commands::command::Command;
use super::widgets::outline::{Outline, Row, RowKey};
use crate::model::{EntryId, EntryKind, MaterialId, NodeId, PositionId, Project, TypeId};
use crate::workbench::{Configurator, Counter, Workbench};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Structure,
    Findings,
    Rules,
    Options,
    Vehicle,
    Changes,
}

/// All that the views and the details are made from.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub bench: &'a Workbench,
    pub results: Option<&'a Results>,
    pub product_type: Option<TypeId>,
    pub filter: &'a Filter,
    pub marked: &'a [MaterialId],
    /// Set while findings are grouped by cause.
    pub causes: Option<&'a Causes>,
    pub by_vehicles_hit: bool,
    pub configurator: &'a Configurator,
    pub counter: &'a Counter,
    pub changes: &'a changes::Changes,
    pub position: Option<PositionId>,
    pub wanted_node: Option<NodeId>,
}

impl View {
    pub const ALL: [Self; 6] = [
        Self::Structure,
        Self::Findings,
        Self::Rules,
        Self::Options,
        Self::Vehicle,
        Self::Changes,
    ];

    pub fn command(self) -> Command {
        match self {
            Self::Structure => Command::ShowStructure,
            Self::Findings => Command::ShowFindings,
            Self::Rules => Command::ShowRules,
            Self::Options => Command::ShowOptions,
            Self::Vehicle => Command::ShowVehicle,
            Self::Changes => Command::ShowChanges,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Structure => "Structure",
            Self::Findings => "Findings",
            Self::Rules => "Rules",
            Self::Options => "Options",
            Self::Vehicle => "Vehicle",
            Self::Changes => "Changes",
        }
    }

    /// The kinds of entry that live in this view, the main one first.
    pub fn kinds(self) -> &'static [EntryKind] {
        match self {
            Self::Structure => &[
                EntryKind::Node,
                EntryKind::Material,
                EntryKind::VirtualNode,
                EntryKind::Step,
            ],
            Self::Findings => &[EntryKind::Waiver, EntryKind::Doubt, EntryKind::CheckLevel],
            Self::Rules => &[EntryKind::Rule, EntryKind::Group, EntryKind::Limit],
            Self::Options => &[
                EntryKind::Option,
                EntryKind::Variable,
                EntryKind::Selection,
                EntryKind::Type,
            ],
            Self::Vehicle | Self::Changes => &[],
        }
    }

    pub fn home_of(kind: EntryKind) -> Self {
        Self::ALL
            .into_iter()
            .find(|view| view.kinds().contains(&kind))
            .unwrap_or(Self::Structure)
    }

    pub fn rows(self, scene: Scene, outline: &Outline) -> Vec<Row> {
        match self {
            Self::Structure => structure::rows(scene, outline),
            Self::Findings => findings::rows(scene),
            Self::Vehicle => vehicle::rows(scene),
            Self::Changes => scene.changes.rows(),
            // The short section goes first, where it can be seen.
            Self::Rules | Self::Options => self
                .kinds()
                .iter()
                .rev()
                .flat_map(|&kind| scene.section(kind))
                .collect(),
        }
    }
}

impl<'a> Scene<'a> {
    pub fn project(self) -> &'a Project {
        self.bench.project()
    }

    pub fn is_out_of_date(self) -> bool {
        self.bench.current().is_none()
    }

    /// What is listed under the row's entry, and that with all below it. With parts lists, the rows that
    /// there are do not tell, since a shared list may have none at this place.
    pub fn tallies(self, row: &Row) -> [Tally; 2] {
        match (row.key, self.results) {
            (
                RowKey::Entry(id @ (EntryId::Node(_) | EntryId::Material(_)))
                | RowKey::Repeat(_, id),
                Some(results),
            ) if !self.project().lists().is_empty() => {
                [results.tally(id), results.tally_with_lists(id)]
            }
            _ => [row.own, row.total],
        }
    }

    fn row(self, id: impl Into<EntryId>, depth: usize) -> Row {
        let id = id.into();
        Row::new(
            RowKey::Entry(id),
            depth,
            self.results
                .map(|results| results.tally(id))
                .unwrap_or_default(),
        )
    }

    fn heading(self, kind: EntryKind) -> Option<Row> {
        (!self.project().ids(kind).is_empty())
            .then(|| Row::new(RowKey::Section(kind), 0, Tally::default()))
    }

    fn section(self, kind: EntryKind) -> impl Iterator<Item = Row> {
        self.heading(kind).into_iter().chain(
            self.project()
                .ids(kind)
                .into_iter()
                .map(move |id| self.row(id, 1)),
        )
    }
}
