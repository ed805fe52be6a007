//! Compares the verdicts on orders, and what changes and findings do to them, with a look at every
//! vehicle.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;

use crate::check::{Control, Exploder, Fault, Literal};
use crate::import::orders::OrderFiles;
use crate::model::{MaterialId, OptionId, Order, Project, TypeId};
use crate::queries::orders::{OrderChange, OrderState, OrdersDelta, judge_all, orders_hit};
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, SETTINGS, random, seeds, tables};

/// Returns a file of random orders with a column for each option.
fn random_orders(rng: &mut Rng, project: &Project) -> OrderFiles {
    let mut text = format!("order,type,{}\n", random::OPTIONS.join(","));
    for number in 0..12 {
        let product_type = rng.choice(project.types.ids()).filter(|_| rng.bool());
        let cells = random::OPTIONS.map(|_| ["x", "no", "", "", "", "", "", ""][rng.usize(..8)]);
        text += &format!(
            "{number},{},{}\n",
            product_type.map_or("", |&id| project.code(id)),
            cells.join(",")
        );
    }
    let mut files = OrderFiles::default();
    files
        .add(Path::new("orders.csv"), text.as_bytes(), project)
        .unwrap();
    files
}

fn world(project: &Project, product_type: TypeId) -> World<'_> {
    World {
        project,
        product_type,
        date: DATE,
    }
}

fn all_vehicles(project: &Project) -> Vec<(TypeId, Options)> {
    let of_type = |&id: &TypeId| {
        world(project, id)
            .vehicles()
            .into_iter()
            .map(move |vehicle| (id, vehicle))
    };
    project.product_types().iter().flat_map(of_type).collect()
}

/// Returns the vehicles of the order's type that agree with the literals.
fn fitting<'a>(
    all: &'a [(TypeId, Options)],
    order: &Order,
    literals: &[Literal],
) -> Vec<&'a (TypeId, Options)> {
    let fits = |(id, vehicle): &&(TypeId, Options)| {
        order.unknown.is_empty()
            && order.product_type.is_none_or(|wanted| wanted == *id)
            && literals
                .iter()
                .all(|&(atom, has)| vehicle.contains(&OptionId::of(atom)) == has)
    };
    all.iter().filter(fits).collect()
}

/// Returns the order's state, with the vehicles that it may become.
fn outcomes(
    project: &Project,
    all: &[(TypeId, Options)],
    order: &Order,
) -> (OrderState, Vec<(TypeId, Options)>) {
    let fitting = fitting(all, order, &Vec::from_iter(order.stated()));
    let completed = order.product_type.map(|id| {
        (
            id,
            Exploder::new(project, id, DATE)
                .explode(&order.options)
                .options
                .into_iter()
                .collect(),
        )
    });
    match completed.filter(|completed| fitting.contains(&completed)) {
        Some(completed) => (OrderState::Valid, vec![completed]),
        None if fitting.is_empty() => (OrderState::Unbuildable, Vec::new()),
        None => (OrderState::Open, fitting.into_iter().cloned().collect()),
    }
}

fn variants(project: &Project, (id, vehicle): &(TypeId, Options)) -> BTreeSet<MaterialId> {
    let all = project.materials.ids().iter().copied();
    all.filter(|&material| {
        !project[material].placeholder
            && world(project, *id).builds_in(vehicle, material, usize::MAX)
    })
    .collect()
}

/// Returns what all of the sets have, and what only some have.
fn sure_and_open<T: Ord + Clone>(sets: impl Iterator<Item = BTreeSet<T>>) -> [BTreeSet<T>; 2] {
    let sets: Vec<_> = sets.collect();
    let (sure, open): (BTreeSet<T>, BTreeSet<T>) = sets
        .iter()
        .flatten()
        .cloned()
        .partition(|item| sets.iter().all(|set| set.contains(item)));
    [sure, open]
}

#[test]
fn an_order_is_buildable_with_what_all_its_vehicles_have_and_what_only_some_do() {
    let mut counts = [0; 3];
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let text = if seed % 3 == 0 {
            tables::project_texts(rng)[0].clone()
        } else {
            random::project_text(rng)
        };
        let project = &testing::project(&text);
        let (all, orders) = (
            all_vehicles(project),
            random_orders(rng, project).orders(project, None),
        );
        let verdicts = judge_all(project, &orders, None, SETTINGS, &Control::with_jobs(1)).unwrap();
        for (order, verdict) in orders.iter().zip(verdicts) {
            let (state, vehicles) = outcomes(project, &all, order);
            assert_eq!(verdict.state(), state, "seed {seed}");
            counts[state as usize] += 1;
            if let Some(open) = verdict.open {
                assert_eq!(
                    open.types,
                    vehicles.iter().map(|(id, _)| *id).collect(),
                    "seed {seed}"
                );
                let sure: Options = open
                    .forced
                    .iter()
                    .chain(&order.options)
                    .chain(
                        order
                            .product_type
                            .iter()
                            .flat_map(|&id| &project[id].options),
                    )
                    .copied()
                    .collect();
                let options = sure_and_open(vehicles.iter().map(|(_, vehicle)| vehicle.clone()));
                assert_eq!(
                    [sure, open.open_options.into_iter().collect()],
                    options,
                    "seed {seed}"
                );
                let materials =
                    sure_and_open(vehicles.iter().map(|vehicle| variants(project, vehicle)));
                assert_eq!(
                    [open.sure_materials, open.open_materials].map(BTreeSet::from_iter),
                    materials,
                    "seed {seed}"
                );
            } else if state == OrderState::Unbuildable {
                assert!(
                    verdict
                        .clash
                        .iter()
                        .all(|literal| order.stated().any(|stated| stated == *literal))
                );
                assert!(
                    fitting(&all, order, &verdict.clash).is_empty(),
                    "seed {seed}"
                );
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn an_edit_changes_just_the_orders_whose_vehicles_or_parts_change() {
    let mut seen = BTreeSet::new();
    for seed in seeds(250) {
        let rng = &mut Rng::with_seed(seed);
        let before = testing::project(&random::project_text(rng));
        let (files, edit) = (random_orders(rng, &before), random::edit(rng, &before));
        let delta = OrdersDelta::of_edit(
            &files,
            &testing::analysis(&before).vehicles,
            &edit,
            &Control::with_jobs(1),
        )
        .unwrap();

        let [old, new] = [before.clone(), before.after(&edit)].map(|project| {
            let all = all_vehicles(&project);
            let outcome = |order: &Order| {
                let (state, vehicles) = outcomes(&project, &all, order);
                let parts = |vehicle: &(TypeId, Options)| -> BTreeSet<String> {
                    let explosion = Exploder::new(&project, vehicle.0, DATE)
                        .explode(&Vec::from_iter(vehicle.1.clone()));
                    let totals = explosion.parts.totals(&project).into_iter();
                    // Amounts are compared only for valid orders.
                    totals
                        .map(|((part, unit), total)| {
                            format!(
                                "{part} {:?}",
                                (state == OrderState::Valid).then_some((unit, total.amount))
                            )
                        })
                        .collect()
                };
                (state, sure_and_open(vehicles.iter().map(parts)))
            };
            files
                .orders(&project, None)
                .iter()
                .map(outcome)
                .collect::<Vec<_>>()
        });
        for (number, (old, new)) in old.iter().zip(&new).enumerate() {
            let wanted = match (old.0, new.0) {
                _ if old == new => None,
                (before, after) if before == after => Some(OrderChange::OtherParts),
                (_, OrderState::Unbuildable) => Some(OrderChange::NoLongerBuildable),
                (OrderState::Unbuildable, _) => Some(OrderChange::NowBuildable),
                (OrderState::Valid, _) => Some(OrderChange::NoLongerValid),
                (OrderState::Open, _) => Some(OrderChange::NowValid),
            };
            let changed = delta
                .changed
                .iter()
                .find(|order| order.name == number.to_string());
            assert_eq!(
                changed.map(|order| order.change),
                wanted,
                "seed {seed}, order {number}"
            );
            seen.extend(wanted);
        }
    }
    assert_eq!(seen.len(), OrderChange::ALL.len(), "{seen:?}");
}

#[test]
fn a_gap_or_an_overlap_hits_the_orders_whose_vehicles_show_it() {
    let (mut sure_count, mut possible_count) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let project = &testing::project(&random::project_text(rng));
        let (all, orders) = (
            all_vehicles(project),
            random_orders(rng, project).orders(project, None),
        );
        let mut analysis = testing::analysis(project);
        analysis
            .findings
            .retain(|finding| matches!(finding.fault, Fault::Gap(_) | Fault::Overlap(..)));
        let hits = orders_hit(
            &analysis.vehicles,
            &orders,
            &analysis.findings,
            &Control::with_jobs(1),
        )
        .unwrap();
        for order in &orders {
            let (_, vehicles) = outcomes(project, &all, order);
            for (&fault, hit) in &hits {
                let showing = vehicles
                    .iter()
                    .filter(|(id, vehicle)| world(project, *id).witnesses(vehicle, fault))
                    .count();
                let wanted = [
                    showing > 0 && showing == vehicles.len(),
                    showing > 0 && showing < vehicles.len(),
                ];
                assert_eq!(
                    [&hit.sure, &hit.possible].map(|names| names.contains(&order.name)),
                    wanted,
                    "seed {seed}"
                );
                sure_count += usize::from(wanted[0]);
                possible_count += usize::from(wanted[1]);
            }
        }
    }
    assert!(
        sure_count.min(possible_count) > 100,
        "{sure_count} {possible_count}"
    );
}

#[test]
fn a_row_that_only_one_version_takes_for_a_total_does_not_shift_the_others() {
    let option = |id: &str| format!("[[option]]\nid = \"{id}\"\n");
    let before_text = format!("format = 1\n{}{}{}", option("A"), option("B"), option("C"));
    let before = testing::project(&before_text);
    let after = testing::project(&before_text.replace(&option("C"), ""));
    let text = "order,A,B,C\nTotal,,,no\nfirst,x,,\nsecond,,x,\nTotal,,,\n";
    let mut files = OrderFiles::default();
    files
        .add(Path::new("orders.csv"), text.as_bytes(), &before)
        .unwrap();
    assert_eq!(files.orders(&before, None).len(), 3);
    assert_eq!(files.orders(&after, None).len(), 2);

    let [before, after] = [&before, &after].map(testing::analysis);
    let states = [&before.vehicles, &after.vehicles];
    let delta = OrdersDelta::between(&files, states, &Control::with_jobs(1)).unwrap();
    assert_eq!((delta.total, delta.changed.len()), (3, 0));
}
