//! Holds the grid of a position, and the constraints that are written for it, against the enumeration
//! of all vehicles.

use fastrand::Rng;

use crate::advice::position_table::{
    Column, ColumnValue, Grid, GridRow, RowChoice, RowState, edit_for_choices,
};
use crate::check::{Control, Fault};
use crate::model::{MaterialId, PositionId, Project};
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, random, seeds};

fn all_vehicles(project: &Project) -> Vec<(World<'_>, Options)> {
    let worlds = project.product_types().iter().map(|&product_type| World {
        project,
        product_type,
        date: DATE,
    });
    worlds
        .flat_map(|world| {
            world
                .vehicles()
                .into_iter()
                .map(move |vehicle| (world, vehicle))
        })
        .collect()
}

fn selected(world: World, vehicle: &Options, position: PositionId) -> Vec<MaterialId> {
    let materials = world.project.materials_of(position).iter().copied();
    materials.filter(|&id| world.selects(vehicle, id)).collect()
}

/// Returns the one row that has the vehicle, or `None` if the grid is not about it.
#[track_caller]
fn row_of<'a>(grid: &'a Grid, world: World, vehicle: &Options) -> Option<&'a GridRow> {
    let has_list =
        !matches!(grid.position, PositionId::Node(node) if !world.has_list_of(vehicle, node));
    if !has_list || grid.product_type.is_some_and(|id| id != world.product_type) {
        return None;
    }
    let has_value = |column: &Column, value: &ColumnValue| match value {
        ColumnValue::Type(id) => *id == world.product_type,
        ColumnValue::Option(id) => vehicle.contains(id),
        ColumnValue::NoOption => column.options().all(|id| !vehicle.contains(&id)),
    };
    let rows: Vec<_> = grid
        .rows
        .iter()
        .filter(|row| {
            grid.columns.iter().zip(&row.cells).all(|(column, cell)| {
                cell.values()
                    .is_none_or(|values| values.iter().any(|value| has_value(column, value)))
            })
        })
        .collect();
    assert_eq!(rows.len(), 1);
    Some(rows[0])
}

#[test]
fn each_vehicle_gets_what_its_row_says_before_and_after_an_edit() {
    let control = Control::with_jobs(1);
    let mut edits = 0;
    for seed in seeds(200) {
        let mut rng = Rng::with_seed(seed);
        let project = testing::project(&random::project_text(&mut rng));
        let (analysis, vehicles) = (testing::analysis(&project), all_vehicles(&project));
        for position in project.positions().filter(|&id| project.is_exclusive(id)) {
            let product_type = rng
                .choice(project.product_types())
                .copied()
                .filter(|_| rng.u8(0..4) == 0);
            let Some(mut grid) =
                Grid::of(&analysis, position, product_type, 100, &control).unwrap()
            else {
                continue;
            };
            if let Some(&option) = rng.choice(project.options.ids()) {
                let row = rng.usize(..grid.rows.len());
                grid.split(&analysis, row, &Column::of_options(&[option]), &control)
                    .unwrap();
            }
            let materials = project.materials_of(position);
            for _ in 0..2 {
                let row = rng.usize(..grid.rows.len());
                grid.rows[row].choice = Some(match (rng.u8(0..5), rng.choice(materials)) {
                    (0, _) => RowChoice::Nothing,
                    (1, _) | (_, None) => RowChoice::NewPart("P-new".into()),
                    (_, Some(&id)) => RowChoice::Material(id),
                });
            }
            for (world, vehicle) in &vehicles {
                if let Some(row) = row_of(&grid, *world, vehicle) {
                    assert_eq!(row.gets, selected(*world, vehicle, position), "seed {seed}");
                    let is_gap = world.witnesses(vehicle, Fault::Gap(position));
                    assert_eq!(row.state == RowState::Gap, is_gap, "seed {seed}");
                }
            }

            let Ok(edit) = edit_for_choices(&analysis, &grid, &control).unwrap() else {
                continue;
            };
            edits += 1;
            let after = project.after(&edit);
            let mut changed = Vec::new();
            for (world, vehicle) in &vehicles {
                let new_world = World {
                    project: &after,
                    ..*world
                };
                let (old, new) = (
                    selected(*world, vehicle, position),
                    selected(new_world, vehicle, position),
                );
                match row_of(&grid, *world, vehicle).and_then(|row| row.choice.as_ref()) {
                    None => assert_eq!(new, old, "seed {seed}"),
                    Some(RowChoice::Material(id)) => assert_eq!(new, [*id], "seed {seed}"),
                    Some(RowChoice::NewPart(part)) => {
                        let parts = new.iter().map(|&id| after[id].part_number());
                        assert_eq!(Vec::from_iter(parts), [Some(part.as_str())], "seed {seed}");
                    }
                    Some(RowChoice::Nothing) => {
                        assert!(new.is_empty(), "seed {seed}");
                        assert!(
                            !new_world.witnesses(vehicle, Fault::Gap(position)),
                            "seed {seed}"
                        );
                    }
                }
                changed.extend(
                    materials
                        .iter()
                        .filter(|id| old.contains(id) != new.contains(id))
                        .copied(),
                );
            }
            for &id in materials.iter().filter(|id| !changed.contains(id)) {
                assert!(project.shares(&after, id.into()), "seed {seed}");
            }
        }
    }
    assert!(edits > 200, "{edits}");
}
