//! [`View`]: the tabs of the list pane, and which kinds of entry each of them lists.

use crate::model::EntryKind;
use crate::tui::commands::command::Command;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Structure,
    Findings,
    Rules,
    Options,
    Vehicle,
    Changes,
    Release,
}

impl View {
    /// All views, in the order of their tabs, which is also that of `View as usize`.
    pub const ALL: [Self; 7] = [
        Self::Structure,
        Self::Findings,
        Self::Rules,
        Self::Options,
        Self::Vehicle,
        Self::Changes,
        Self::Release,
    ];

    /// Returns the command that shows this view.
    pub fn command(self) -> Command {
        match self {
            Self::Structure => Command::ShowStructure,
            Self::Findings => Command::ShowFindings,
            Self::Rules => Command::ShowRules,
            Self::Options => Command::ShowOptions,
            Self::Vehicle => Command::ShowVehicle,
            Self::Changes => Command::ShowChanges,
            Self::Release => Command::ShowRelease,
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
            Self::Release => "Release",
        }
    }

    /// Returns the kinds of entry that this view lists for editing, the main kind first.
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
            Self::Release => &[EntryKind::Task],
            Self::Vehicle | Self::Changes => &[],
        }
    }

    /// Returns the view that lists entries of this kind.
    pub fn home_of(kind: EntryKind) -> Self {
        Self::ALL
            .into_iter()
            .find(|view| view.kinds().contains(&kind))
            .unwrap_or(Self::Structure)
    }
}
