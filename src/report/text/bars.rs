//! Draws the materials of a position as bars over time, for the workbench's detail pane.
//!
//! There is a column for each date on which one of the materials starts or ends. A column lasts
//! until the next such date, so the drawing is not to scale.

use std::collections::BTreeSet;

use jiff::civil::Date;

use crate::model::{MaterialId, PositionId, Project};
use crate::report::prose::{Para, Role, cut};
use crate::util::text::counted;

/// If a position has more materials than this, those without dates share one bar.
const MAX_SEPARATE_BARS: usize = 6;
const LABEL_WIDTH: usize = 16;
const COLUMN_WIDTH: usize = 11;

/// Returns the rows of the drawing, with an arrow below the column in which the date `shown` falls.
/// It returns nothing if none of the materials has a date.
pub fn bars(project: &Project, position: PositionId, shown: Date) -> Vec<Para> {
    let materials = project.materials_of(position);
    let Some(columns) = Columns::new(project, materials, shown) else {
        return Vec::new();
    };
    let mut rows = vec![columns.header()];
    let mut undated = 0;
    for &id in materials {
        let scope = &project[id].scope;
        let has_dates = scope.valid_from.is_some() || scope.valid_until.is_some();
        if has_dates || materials.len() <= MAX_SEPARATE_BARS {
            let label = Para::new().entry(project, id).linked(id);
            rows.push(columns.row(label, |date| material_cell(project, id, date)));
        } else {
            undated += 1;
        }
    }
    if undated > 0 {
        let label = Para::of(Role::Dim, counted(undated, "other"));
        rows.push(columns.row(label, |_| full_cell()));
    }
    rows.push(columns.row(Para::new(), |date| {
        if date == columns.current {
            Para::of(Role::Key, format!("↑{shown}"))
        } else {
            Para::of(Role::Key, "")
        }
    }));
    rows
}

/// The columns that are drawn, each known by the date on which it starts.
struct Columns {
    /// `Date::MIN` stands for the time before the first date.
    starts: Vec<Date>,
    /// The start of the column in which the date being looked at falls.
    current: Date,
}

impl Columns {
    /// Returns `None` if none of the materials has a date.
    fn new(project: &Project, materials: &[MaterialId], shown: Date) -> Option<Self> {
        let mut dates = BTreeSet::from([Date::MIN]);
        for &id in materials {
            dates.extend(project[id].scope.valid_from);
            dates.extend(project[id].scope.valid_until);
        }
        if dates.len() < 2 {
            return None;
        }
        let dates = Vec::from_iter(dates);
        let current = dates.partition_point(|&date| date <= shown) - 1;
        Some(Self {
            // A narrow pane cuts off the end, so only one column before the current one is kept.
            starts: dates[current.saturating_sub(1)..].to_vec(),
            current: dates[current],
        })
    }

    fn header(&self) -> Para {
        self.row(Para::of(Role::Strong, "Over time"), |date| {
            let role = if date == self.current {
                Role::Key
            } else {
                Role::Dim
            };
            if date == Date::MIN {
                Para::of(role, "before")
            } else {
                Para::of(role, date.to_string())
            }
        })
    }

    /// Returns the label, followed by what `cell` draws for the start of each column.
    fn row(&self, label: Para, cell: impl Fn(Date) -> Para) -> Para {
        let mut row = Para {
            link: label.link,
            is_rigid: true,
            ..cut(label, LABEL_WIDTH - 1).padded(LABEL_WIDTH)
        };
        for &date in &self.starts {
            row = row.then(cell(date).padded(COLUMN_WIDTH));
        }
        row
    }
}

/// Draws whether the material is valid on this date, valid only with its start code, or not valid.
fn material_cell(project: &Project, id: MaterialId, date: Date) -> Para {
    let scope = &project[id].scope;
    if scope.is_current(date) {
        full_cell()
    } else if let Some(code) = scope.start_code
        && !scope.is_expired(date)
    {
        let cell = Para::of(Role::Dim, "╌ with ").push(Role::Option, project.code(code));
        cut(cell, COLUMN_WIDTH)
    } else {
        Para::of(Role::Dim, "·")
    }
}

fn full_cell() -> Para {
    Para::of(Role::Good, "━".repeat(COLUMN_WIDTH))
}
