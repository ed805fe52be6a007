//! Compares variant tables and combinations with a look at every vehicle of a twin project, which has
//! formulas in place of the tables.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigUint;

use super::meets;
use crate::advice::explain::{Evidence, TableRows, explain_finding};
use crate::advice::repair::find_repairs;
use crate::check::{Analysis, Control, Exploder, Fault, Settings, ValidityRule};
use crate::model::{EditAction, Family, FamilyValue, Listing, Project, TableCell, TypeId};
use crate::queries::vehicles::{Combinations, VehicleCounts, dead_rows};
use crate::sat::EngineKind;
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, SETTINGS, seeds, tables};

fn projects(seed: u64) -> ([Project; 2], Rng) {
    let mut rng = Rng::with_seed(seed);
    (
        tables::project_texts(&mut rng).map(|text| testing::project(&text)),
        rng,
    )
}

fn world(project: &Project, product_type: TypeId) -> World<'_> {
    World {
        project,
        product_type,
        date: DATE,
    }
}

#[test]
fn tables_allow_the_vehicles_that_their_formulas_do() {
    let control = Control::with_jobs(1);
    let mut with_vehicles = 0;
    for seed in seeds(200) {
        let ([project, twin], _) = projects(seed);
        let analysis = testing::analysis(&project);
        assert_eq!(
            analysis.findings,
            testing::analysis(&twin).findings,
            "seed {seed}"
        );
        if seed % 10 == 0 {
            let settings = Settings {
                engine: EngineKind::Splr,
                ..SETTINGS
            };
            assert_eq!(
                analysis.findings,
                Analysis::run(&project, settings, None, &control)
                    .unwrap()
                    .findings,
                "seed {seed}"
            );
        }
        let counts =
            VehicleCounts::of(&analysis.vehicles, analysis.vehicles.live_types(), &control)
                .unwrap();
        for &id in project.product_types() {
            let valid = world(&twin, id).vehicles();
            assert_eq!(counts.count(id), BigUint::from(valid.len()), "seed {seed}");
            with_vehicles += usize::from(!valid.is_empty());
            let exploder = Exploder::new(&project, id, DATE);
            for vehicle in world(&twin, id).candidates() {
                let explosion = exploder.explode(&Vec::from_iter(vehicle));
                let is_valid = valid.contains(&explosion.options.iter().copied().collect());
                assert_eq!(explosion.violations.is_empty(), is_valid, "seed {seed}");
            }
        }
    }
    assert!(with_vehicles > 100, "{with_vehicles}");
}

#[test]
fn just_the_rows_without_a_vehicle_are_dead() {
    let (mut dead_count, mut live_count) = (0, 0);
    for seed in seeds(150) {
        let ([project, twin], _) = projects(seed);
        let vehicles = testing::analysis(&project).vehicles;
        let valid: Vec<_> = twin
            .product_types()
            .iter()
            .flat_map(|&id| world(&twin, id).vehicles())
            .collect();
        for (id, rule) in project.rules.iter() {
            let Some(table) = rule
                .table()
                .filter(|table| table.listing() == Listing::Allowed)
            else {
                continue;
            };
            let rows = table.rows();
            let is_dead = |&row: &usize| {
                !valid
                    .iter()
                    .any(|vehicle| meets(vehicle, &rows.row_formula(row)))
            };
            let wanted: Vec<_> = (0..rows.row_count()).filter(is_dead).collect();
            assert_eq!(
                dead_rows(&vehicles, id, &Control::with_jobs(1)).unwrap(),
                wanted,
                "seed {seed}"
            );
            dead_count += wanted.len();
            live_count += rows.row_count() - wanted.len();
        }
    }
    assert!(
        dead_count.min(live_count) > 200,
        "{dead_count} {live_count}"
    );
}

#[test]
fn each_combination_is_listed_as_its_vehicles_have_it_and_with_reasons_that_suffice() {
    let mut reasons_checked = 0;
    for seed in seeds(150) {
        let ([project, twin], mut rng) = projects(seed);
        let mut columns = project.families();
        columns.extend(
            project
                .options
                .ids()
                .iter()
                .map(|&id| Family::of_option(id))
                .take(3),
        );
        rng.shuffle(&mut columns);
        columns.truncate(rng.usize(1..=3));
        let vehicles = testing::analysis(&project).vehicles;
        let found = Combinations::of(
            &vehicles,
            columns.clone(),
            vehicles.live_types(),
            &Control::with_jobs(1),
        )
        .unwrap();

        let spelt_out = |cells: Vec<&TableCell>| {
            let mut all: Vec<Vec<FamilyValue>> = vec![Vec::new()];
            for (family, cell) in columns.iter().zip(cells) {
                let values = family.values().filter(|&value| cell.admits(value));
                all = values
                    .flat_map(|value| {
                        all.iter()
                            .map(move |start| [start.clone(), vec![value]].concat())
                    })
                    .collect();
            }
            all
        };
        let has = |vehicle: &Options, combination: &[FamilyValue]| {
            columns
                .iter()
                .zip(combination)
                .all(|(family, &value)| meets(vehicle, &family.has(value)))
        };
        for id in found.types.iter() {
            let (world, valid) = (world(&twin, id), world(&twin, id).vehicles());
            let everything = spelt_out(vec![&TableCell::Any; columns.len()]).into_iter();
            let (built, not_built): (BTreeSet<_>, BTreeSet<_>) = everything
                .partition(|combination| valid.iter().any(|vehicle| has(vehicle, combination)));
            let tables = found
                .buildable
                .iter()
                .filter(|(types, _)| types.contains(id));
            let listed = tables.flat_map(|(_, table)| {
                (0..table.row_count()).flat_map(|row| spelt_out(table.row(row).collect()))
            });
            assert_eq!(listed.collect::<BTreeSet<_>>(), built, "seed {seed}");

            let mut missing = BTreeSet::new();
            for row in found.missing.iter().filter(|row| row.types.contains(id)) {
                let combinations = spelt_out(row.cells.iter().collect());
                let (_, rules) = row
                    .reasons
                    .iter()
                    .find(|(types, _)| types.contains(id))
                    .unwrap();
                let named: Vec<_> = rules
                    .iter()
                    .flat_map(ValidityRule::entries)
                    .map(|id| project.code(id))
                    .collect();
                // A table relies on the groups among its columns.
                let is_reason =
                    |code: &&str| named.contains(code) || ["maybe", "a|b"].contains(code);
                for vehicle in world.candidates() {
                    if combinations
                        .iter()
                        .any(|combination| has(&vehicle, combination))
                    {
                        assert!(world.broken(&vehicle).iter().any(is_reason), "seed {seed}");
                    }
                }
                reasons_checked += 1;
                missing.extend(combinations);
            }
            assert_eq!(missing, not_built, "seed {seed}");
        }
    }
    assert!(reasons_checked > 150, "{reasons_checked}");
}

const TOWING: &str = r#"format = 1
option = [{ id = "TOW" }]
variable = [{ id = "Engine", values = ["E1", "E2", "E3"] }, { id = "Box", values = ["MT", "AT"] }]
[[rule]]
id = "towing"
allowed = "TOW | Engine\nno | *\nyes | E3"
[[rule]]
id = "drives"
forbidden = "Engine | Box\nE1 | AT\nE3 | MT\nE3 | AT"
"#;

#[test]
fn an_explanation_has_the_rows_that_matter_and_a_repair_changes_one() {
    let (project, control) = (testing::project(TOWING), Control::with_jobs(1));
    let analysis = testing::analysis(&project);
    let finding = analysis
        .finding(Fault::DeadOption(project.names().resolve("TOW").unwrap()))
        .unwrap();
    let Evidence::Impossible(why) = explain_finding(&analysis.vehicles, finding, None, &control)
        .unwrap()
        .evidence
    else {
        panic!("no vehicle shows a dead option");
    };
    let rows = why.table_rows.iter().map(|(id, rows)| match rows {
        TableRows::Forbidding(rows) | TableRows::Fitting { rows, .. } => {
            (project.code(*id), rows.clone())
        }
    });
    assert_eq!(
        rows.collect::<Vec<_>>(),
        [("towing", vec![1]), ("drives", vec![1, 2])]
    );

    let repairs = find_repairs(&analysis, finding, &[], &control).unwrap();
    let of_rows = repairs.iter().filter(|repair| {
        matches!(
            repair.edit.action,
            EditAction::AddRow { .. } | EditAction::RemoveRows { .. }
        )
    });
    let mended: Vec<_> = of_rows
        .map(|repair| repair.effect.mended.contains(finding))
        .collect();
    assert_eq!(mended, [true, true]);
}
