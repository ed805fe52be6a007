//! Compares the check of limits, the range of a sum and the selection of variants with a look at
//! every vehicle.

use std::collections::BTreeSet;
use std::sync::Mutex;

use fastrand::Rng;

use super::meets;
use crate::advice::explain::{Evidence, explain_finding};
use crate::check::{Analysis, Control, Fault};
use crate::formula::Formula;
use crate::model::{MaterialId, NodeId, PositionId, Project, edits};
use crate::queries::limits::{Range, VariantSelectionRequest, find_ranges, select_variants};
use crate::support::testing::enumeration::{self, World};
use crate::support::testing::{self, DATE, SETTINGS, numbers, random, seeds};

#[test]
fn limits_and_values_agree_with_enumeration_also_after_edits() {
    let control = Control::with_jobs(1);
    // This counts the limits that are undefined, and those that are broken.
    let mut counts = [0, 0];
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let document = testing::document(&numbers::project_text(rng));
        let mut analysis = testing::analysis(document.project());
        for _ in 0..3 {
            let project = analysis.project();
            assert_eq!(
                analysis.findings,
                enumeration::findings(project, DATE),
                "seed {seed}"
            );
            for found in analysis
                .findings
                .iter()
                .filter(|found| matches!(found.fault, Fault::Limit(_) | Fault::LimitUndefined(..)))
            {
                let why = explain_finding(&analysis.vehicles, found, None, &control).unwrap();
                let Evidence::Vehicles(examples) = why.evidence else {
                    panic!()
                };
                let world = World {
                    project,
                    product_type: why.product_type,
                    date: DATE,
                };
                let vehicle = examples[0].options.iter().copied().collect();
                assert!(
                    world.vehicles().contains(&vehicle) && world.witnesses(&vehicle, found.fault),
                    "seed {seed}"
                );
                counts[usize::from(matches!(found.fault, Fault::Limit(_)))] += 1;
            }
            let edit = random::edit(rng, project);
            let after = project.after(&edit);
            assert!(
                after.after(&edit.inverse()).is_same_as(project),
                "seed {seed}"
            );
            assert_eq!(
                after.first_difference(&testing::project(&document.text_of(&after))),
                None,
                "seed {seed}"
            );
            analysis = Analysis::run(&after, SETTINGS, Some(&analysis), &control).unwrap();
        }
    }
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn ranges_agree_with_enumeration_and_their_bounds_hold_on_the_way() {
    for seed in seeds(250) {
        let rng = &mut Rng::with_seed(seed);
        let project = &testing::project(&numbers::project_text(rng));
        let node = rng
            .choice(project.nodes.ids())
            .copied()
            .filter(|_| rng.bool());
        let steps = Mutex::new(Vec::new());
        let watch = |so_far: &[Range]| steps.lock().unwrap().extend_from_slice(so_far);
        for range in find_ranges(
            &testing::analysis(project).vehicles,
            "w",
            node,
            project.product_types(),
            &watch,
            &Control::with_jobs(1),
        )
        .unwrap()
        {
            let world = World {
                project,
                product_type: range.product_type,
                date: DATE,
            };
            let is_within = |id: MaterialId| {
                node.is_none_or(|node| project.with_contents(node.into()).contains(&id.into()))
            };
            let sum = |vehicle: &_| world.sum_within(&world.parts_list(vehicle), "w", &is_within);
            let sums: BTreeSet<_> = world.vehicles().iter().map(sum).collect();
            for (side, expected) in [sums.first().unwrap(), sums.last().unwrap()]
                .into_iter()
                .enumerate()
            {
                let end = range.ends[side].as_ref().unwrap();
                assert!(
                    end.is_proven()
                        && end.reached == *expected
                        && sum(&end.vehicle.options.iter().copied().collect()) == *expected,
                    "seed {seed}"
                );
                for step in steps
                    .lock()
                    .unwrap()
                    .iter()
                    .filter(|step| step.product_type == range.product_type)
                    .flat_map(|step| &step.ends[side])
                {
                    assert!(
                        (&step.bound).min(&step.reached) <= expected
                            && expected <= (&step.bound).max(&step.reached),
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

/// Returns each way to choose one variant at each of the nodes, with the project in which every
/// vehicle selects just those variants there.
fn all_combinations(project: &Project, nodes: &[NodeId]) -> Vec<(Vec<MaterialId>, Project)> {
    let mut combinations = vec![(Vec::new(), project.clone())];
    for &node in nodes {
        let variants: Vec<_> = project.variants_of(PositionId::Node(node)).collect();
        let mut longer = Vec::new();
        for (chosen, so_far) in &combinations {
            for &variant in &variants {
                let mut edited = so_far.clone();
                for &other in &variants {
                    let when = Formula::Const(other == variant);
                    let edit = edits::set_formula(&edited, other.into(), &when).unwrap();
                    edited = edited.after(&edit);
                }
                longer.push(([chosen.as_slice(), &[variant]].concat(), edited));
            }
        }
        combinations = longer;
    }
    combinations
}

#[test]
fn selection_agrees_with_trying_every_combination_on_every_vehicle() {
    let control = Control::with_jobs(1);
    let mut compared = 0;
    for seed in seeds(250) {
        let rng = &mut Rng::with_seed(seed);
        let project = &testing::project(&numbers::project_text(rng));
        let nodes = rng.choose_multiple(project.nodes.ids().to_vec(), 2);
        let Ok(request) = VariantSelectionRequest::new(project, &nodes, Some("c")) else {
            continue;
        };
        let Ok(selected) =
            select_variants(&testing::analysis(project).vehicles, &request, &control).unwrap()
        else {
            continue;
        };
        let combinations = all_combinations(project, &nodes);
        for &product_type in project.product_types() {
            let world = |project| World {
                project,
                product_type,
                date: DATE,
            };
            for vehicle in world(project).vehicles() {
                let fitting = combinations.iter().filter(|(chosen, edited)| {
                    chosen
                        .iter()
                        .all(|&id| world(edited).selects_but_for_its_list(&vehicle, id))
                        && edited
                            .limits
                            .ids()
                            .iter()
                            .all(|&id| world(edited).judges(&vehicle, id) != Some(Some(false)))
                });
                let best = fitting.min_by_key(|(_, edited)| {
                    world(edited).sum(&world(edited).parts_list(&vehicle), "c")
                });
                // A constraint in a parts list says nothing about the vehicles that lack its
                // assembly.
                let built = world(best.map_or(project, |(_, edited)| edited));
                let matters = |id: &MaterialId| built.has_list_of(&vehicle, project[*id].node);
                let taken: Vec<_> = selected
                    .choices
                    .iter()
                    .filter(|choice| meets(&vehicle, &choice.when))
                    .map(|choice| choice.material)
                    .filter(matters)
                    .collect();
                let expected: Vec<_> = best
                    .iter()
                    .flat_map(|(chosen, _)| chosen)
                    .copied()
                    .filter(matters)
                    .collect();
                assert_eq!(
                    (taken, meets(&vehicle, &selected.infeasible)),
                    (expected, best.is_none()),
                    "seed {seed}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 3000);
}
