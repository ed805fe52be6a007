//! A position's materials as bars over time. Each column lasts until the next of their dates.

use std::collections::BTreeSet;

use jiff::civil::Date;

use crate::model::{MaterialId, PositionId, Project};
use crate::report::prose::{Para, Role, cut};
use crate::util::text::counted;

/// Of more materials, those without dates share one bar.
const FEW: usize = 6;
const LABEL: usize = 16;
const COLUMN: usize = 11;

/// Nothing if none of the materials has a date.
pub fn bars(project: &Project, position: PositionId, shown: Date) -> Vec<Para> {
    let materials = project.materials_of(position);
    let dates = materials
        .iter()
        .flat_map(|&id| [project[id].scope.valid_from, project[id].scope.valid_until])
        .flatten();
    let dates: Vec<_> = dates
        .chain([Date::MIN])
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    if dates.len() < 2 {
        return Vec::new();
    }
    // A narrow pane cuts off the end, so the start stays near the date that is shown.
    let now = dates.partition_point(|&date| date <= shown) - 1;
    let row = |label: Para, cell: &dyn Fn(usize, Date) -> Para| {
        let start = Para {
            link: label.link,
            is_rigid: true,
            ..cut(label, LABEL - 1).padded(LABEL)
        };
        dates
            .iter()
            .enumerate()
            .skip(now.saturating_sub(1))
            .fold(start, |row, (index, &date)| {
                row.then(cell(index, date).padded(COLUMN))
            })
    };
    let mut paras = vec![row(Para::of(Role::Strong, "Over time"), &|index, date| {
        Para::of(
            if index == now { Role::Key } else { Role::Dim },
            if index == 0 {
                "before".into()
            } else {
                date.to_string()
            },
        )
    })];
    let is_drawn = |id: &&MaterialId| {
        materials.len() <= FEW
            || project[**id]
                .scope
                .valid_from
                .or(project[**id].scope.valid_until)
                .is_some()
    };
    for &id in materials.iter().filter(is_drawn) {
        let scope = &project[id].scope;
        paras.push(row(
            Para::new().entry(project, id).linked(id),
            &|_, date| match scope.start_code {
                _ if scope.is_current(date) => Para::of(Role::Good, "━".repeat(COLUMN)),
                Some(code) if !scope.is_expired(date) => cut(
                    Para::of(Role::Dim, "╌ with ").push(Role::Option, project.code(code)),
                    COLUMN,
                ),
                _ => Para::of(Role::Dim, "·"),
            },
        ));
    }
    let undated = materials.iter().filter(|id| !is_drawn(id)).count();
    paras.extend((undated > 0).then(|| {
        row(Para::of(Role::Dim, counted(undated, "other")), &|_, _| {
            Para::of(Role::Good, "━".repeat(COLUMN))
        })
    }));
    paras.push(row(Para::new(), &|index, _| {
        Para::of(
            Role::Key,
            if index == now {
                format!("↑{shown}")
            } else {
                String::new()
            },
        )
    }));
    paras
}
