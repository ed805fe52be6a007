//! [`ViewState`]: all that the rows of the views and the text of the details are made from. Where
//! the cursors are and what is folded is not part of it.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::causes::CommonCauses;
use super::changes::ChangeReports;
use super::filter::{Arrangement, Filter};
use super::results::CheckResults;
use super::test_vehicles::TestVehicles;
use super::tidying::TidyingReport;
use crate::check::Fault;
use crate::model::{EntryId, MaterialId, NodeId, PositionId, Project, TypeId};
use crate::queries::vehicles::{KnownOptions, Share};
use crate::tui::widgets::row::{OutlineRow, RowKey};
use crate::tui::widgets::tally::Tally;
use crate::workbench::{
    BackgroundCounts, BackgroundOrdersHit, BackgroundRelease, Configurator, TypeOptions, Workbench,
};

pub struct ViewState {
    pub workbench: Workbench,
    /// The findings of the last finished check, which may be out of date.
    pub results: Option<CheckResults>,
    /// The one type whose findings are shown, or `None` for all types.
    pub product_type: Option<TypeId>,
    pub filter: Filter,
    pub arrangement: Arrangement,
    /// The materials that the user has marked, to move, remove or group them.
    pub marked: Vec<MaterialId>,
    /// The groups, variables and options that the user has marked, to see their combinations.
    pub marked_families: Vec<EntryId>,
    pub configurator: Configurator,
    pub test_vehicles: TestVehicles,
    pub orders_hit: BackgroundOrdersHit,
    pub counts: BackgroundCounts,
    pub causes: CommonCauses,
    pub changes: ChangeReports,
    pub release: BackgroundRelease,
    pub tidying: TidyingReport,
    pub type_options: TypeOptions,
    /// The position that the cursor of the Structure view is on or in. The details of a date in the
    /// Changes view show its materials over time.
    pub selected_position: Option<PositionId>,
    /// The node that was last jumped to. It gets a row even where its only material would otherwise
    /// stand for it.
    pub revealed_node: Option<NodeId>,
}

/// The findings to show for a row.
pub struct RowTallies {
    /// Counts those of the row's entry alone.
    pub entry: Tally,
    /// Counts those of the entry and of all that is below it.
    pub subtree: Tally,
}

impl ViewState {
    pub fn new(workbench: Workbench) -> Self {
        Self {
            workbench,
            results: None,
            product_type: None,
            filter: Filter::default(),
            arrangement: Arrangement::Cause,
            marked: Vec::new(),
            marked_families: Vec::new(),
            test_vehicles: TestVehicles::default(),
            orders_hit: BackgroundOrdersHit::default(),
            configurator: Configurator::default(),
            counts: BackgroundCounts::default(),
            causes: CommonCauses::default(),
            changes: ChangeReports::default(),
            release: BackgroundRelease::default(),
            tidying: TidyingReport::default(),
            type_options: TypeOptions::default(),
            selected_position: None,
            revealed_node: None,
        }
    }

    /// Returns the project as it is now, with all edits.
    pub fn project(&self) -> &Project {
        self.workbench.project()
    }

    pub fn is_marked(&self, id: EntryId) -> bool {
        match id {
            EntryId::Material(id) => self.marked.contains(&id),
            _ => self.marked_families.contains(&id),
        }
    }

    pub fn clear_marks(&mut self) {
        self.marked.clear();
        self.marked_families.clear();
    }

    /// Returns the date on which the project is shown and checked.
    pub fn date(&self) -> Date {
        self.workbench.settings().date
    }

    /// Returns what the chosen type and the loaded vehicle say about the options in this entry.
    pub fn known_options(&self, id: EntryId) -> KnownOptions {
        // The options of a type are a poll behind, and that type may just have been removed.
        let settled = self.type_options.settled();
        let known = KnownOptions {
            in_type: settled.filter(|&(id, _)| Some(id) == self.product_type),
            vehicle: self.configurator.option_values(self.project()),
        };
        known.for_entry(self.project(), id)
    }

    /// Returns true while there is no finished check of the project as it is now.
    pub fn is_out_of_date(&self) -> bool {
        self.workbench.current_analysis().is_none()
    }

    /// Returns the common causes while the findings are grouped by them.
    pub fn shown_causes(&self) -> Option<&CommonCauses> {
        (self.arrangement == Arrangement::Cause).then_some(&self.causes)
    }

    /// Returns the share of vehicles that each finding hits, while the findings are sorted by that
    /// and once it has been counted.
    pub fn shown_vehicles_hit(&self) -> Option<&FxHashMap<Fault, Share>> {
        if self.arrangement == Arrangement::VehiclesHit {
            self.counts.vehicles_hit()
        } else {
            None
        }
    }

    /// Returns the tallies of a row. In a project with parts lists, those of nodes and materials
    /// cannot be summed from the rows, because a shared list may have no rows at this place.
    pub fn tallies(&self, row: &OutlineRow) -> RowTallies {
        let in_tree = match row.key {
            RowKey::Entry(id @ (EntryId::Node(_) | EntryId::Material(_))) => Some(id),
            RowKey::Repeat(_, id) => Some(id),
            _ => None,
        };
        if let Some(id) = in_tree
            && let Some(results) = &self.results
            && !self.project().lists().is_empty()
        {
            return RowTallies {
                entry: results.tally(id),
                subtree: results.subtree_tally(id),
            };
        }
        RowTallies {
            entry: row.tally,
            subtree: row.subtree_tally,
        }
    }
}
