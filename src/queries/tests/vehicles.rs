//! Compares counting, configuring and the explosion of orders with a look at every vehicle.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use num_bigint::BigUint;

use super::meets;
use crate::advice::explain::explain_finding;
use crate::check::{
    Analysis, Control, Exact, Exploder, FilteredFindings, Literal, Narrowing, narrow_analysis,
};
use crate::formula::tests::random_formula;
use crate::model::{OptionId, Project, RuleKind, TypeId, TypeSet};
use crate::queries::orders::fewest_changes;
use crate::queries::vehicles::{
    Choices, Presence, VehicleCounts, complete_vehicle, settled_options, why_not,
};
use crate::support::made_up_line::{Size, project_text};
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, numbers, seeds};

/// Checks a random project and narrows it at random. The generator is returned for further draws.
fn narrowed(seed: u64) -> (Analysis, Narrowing, Rng) {
    let mut rng = Rng::with_seed(seed);
    let project = testing::project(&numbers::project_text(&mut rng));
    let selection = rng
        .choice(project.selections.ids())
        .copied()
        .filter(|_| rng.bool());
    let narrowing = Narrowing {
        selection,
        assumption: rng.bool().then(|| random_formula(&mut rng, 10, 1)),
    };
    let analysis = narrow_analysis(
        testing::analysis(&project),
        &narrowing,
        &Control::with_jobs(1),
    );
    (analysis.unwrap(), narrowing, rng)
}

/// Returns the valid vehicles of the type that the narrowing leaves.
fn narrowed_by_enumeration<'a>(
    project: &'a Project,
    product_type: TypeId,
    narrowing: &Narrowing,
) -> (World<'a>, Vec<Options>) {
    let world = World {
        project,
        product_type,
        date: DATE,
    };
    let mut vehicles = world.vehicles();
    // These are the statements of the two selections that `numbers::project_text` writes.
    let texts: &[&str] = match narrowing.selection.map(|id| project.code(id)) {
        None => &[],
        Some("A") => &["c", "V = 1", "!d"],
        Some(_) => &["c -> V > 1", "c", "V = 1", "!d"],
    };
    // A statement that would leave no vehicle is skipped.
    for statement in texts.iter().map(|text| project.parse(text).unwrap()) {
        if vehicles.iter().any(|vehicle| meets(vehicle, &statement)) {
            vehicles.retain(|vehicle| meets(vehicle, &statement));
        }
    }
    vehicles.retain(|vehicle| {
        narrowing
            .assumption
            .iter()
            .all(|formula| meets(vehicle, formula))
    });
    (world, vehicles)
}

#[test]
fn counts_shares_and_narrowed_findings_agree_with_enumeration() {
    let control = Control::with_jobs(1);
    for seed in seeds(150) {
        let (analysis, narrowing, _) = narrowed(seed);
        let project = analysis.project();
        let listed = FilteredFindings::of(&analysis, None).findings();
        let vehicle_counts =
            VehicleCounts::of(&analysis.vehicles, analysis.vehicles.live_types(), &control)
                .unwrap();
        for &id in project.product_types() {
            let (world, vehicles) = narrowed_by_enumeration(project, id, &narrowing);
            let only = TypeSet::only(id);
            let count = |counts: &dyn Fn(&Options) -> bool| {
                vehicles
                    .iter()
                    .filter(|vehicle| counts(vehicle))
                    .count()
                    .into()
            };
            assert_eq!(vehicle_counts.count(id), count(&|_| true), "seed {seed}");
            for &material in project.materials.ids() {
                assert_eq!(
                    vehicle_counts
                        .selecting(&analysis.vehicles, material, &only, &control)
                        .unwrap()
                        .some,
                    count(&|vehicle| world.selects(vehicle, material)),
                    "seed {seed}"
                );
            }
            let by_one_vehicle = |kind: &str| {
                ["gap", "overlap", "step-parts", "step-coverage", "limit"].contains(&kind)
            };
            for found in analysis.findings.iter().filter(|found| {
                by_one_vehicle(found.fault.kind().name()) && found.types.contains(id)
            }) {
                let hit = count(&|vehicle| world.witnesses(vehicle, found.fault));
                assert_eq!(
                    vehicle_counts
                        .hit_by(&analysis.vehicles, found, &only, &control)
                        .unwrap()
                        .some,
                    hit,
                    "seed {seed}"
                );
                assert_eq!(
                    listed
                        .iter()
                        .any(|shown| shown.fault == found.fault && shown.types.contains(id)),
                    hit > 0u8.into(),
                    "seed {seed}"
                );
            }
        }
        for found in &listed {
            explain_finding(&analysis.vehicles, found, None, &control).unwrap();
        }
    }
}

#[test]
fn counts_of_a_larger_line_add_up() {
    let size = Size {
        families: 14,
        types: 2,
        materials: 40,
        ..Size::USUAL
    };
    let project = testing::project(&project_text(size, 3));
    let control = Control::with_jobs(2);
    let analysis = testing::analysis(&project);
    let all =
        VehicleCounts::of(&analysis.vehicles, analysis.vehicles.live_types(), &control).unwrap();
    for material in project
        .materials
        .iter()
        .filter_map(|(_, material)| material.when.as_ref())
        .take(8)
    {
        // Compiling with the formula as a rule shares little with walking the diagram of all.
        let [with, without] =
            [material.formula.clone(), !material.formula.clone()].map(|formula| {
                let vehicles = analysis
                    .vehicles
                    .clone()
                    .narrowed(
                        &Narrowing {
                            selection: None,
                            assumption: Some(formula),
                        },
                        &control,
                    )
                    .unwrap();
                let vehicle_counts =
                    VehicleCounts::of(&vehicles, vehicles.live_types(), &control).unwrap();
                project
                    .product_types()
                    .iter()
                    .map(|&id| vehicle_counts.count(id))
                    .sum::<BigUint>()
            });
        let share = all
            .meeting(&analysis.vehicles, &material.formula, None, &control)
            .unwrap();
        assert!(share.all.bits() > 20 && share.some == with && share.all == with + without);
    }
}

#[test]
fn what_choices_force_and_why_agrees_with_enumeration() {
    let control = Control::with_jobs(1);
    let mut reasons = 0;
    for seed in seeds(150) {
        let (analysis, narrowing, mut rng) = narrowed(seed);
        let project = analysis.project();
        let mut choices = Choices::none(*rng.choice(project.product_types()).unwrap());
        for _ in 0..2 {
            let option = *rng.choice(project.options.ids()).unwrap();
            choices.set(project, option, Some(rng.bool()));
        }
        let (world, all) = narrowed_by_enumeration(project, choices.product_type, &narrowing);
        let having = |literals: &[Literal]| -> Vec<_> {
            all.iter()
                .filter(|vehicle| {
                    literals
                        .iter()
                        .all(|&(atom, has)| vehicle.contains(&OptionId::of(atom)) == has)
                })
                .collect()
        };
        let left = having(&choices.chosen);
        let common = settled_options(&analysis.vehicles, Some(&choices), &control).unwrap();
        let completed = complete_vehicle(&analysis.vehicles, &choices, &control)
            .unwrap()
            .map(|options| options.into_iter().collect::<Options>());
        assert!(
            common.has_vehicles() != left.is_empty()
                && completed.map_or(left.is_empty(), |vehicle| left.contains(&&vehicle)),
            "seed {seed}"
        );
        let vehicle_counts =
            VehicleCounts::of(&analysis.vehicles, analysis.vehicles.live_types(), &control)
                .unwrap();
        assert_eq!(
            vehicle_counts
                .remaining(&analysis.vehicles, &choices, &control)
                .unwrap()
                .some,
            left.len().into(),
            "seed {seed}"
        );
        if left.is_empty() {
            continue;
        }
        // This gives the answer on which all vehicles that are left agree, if they do.
        let agreed = |has: &dyn Fn(&Options) -> bool| {
            left.first()
                .map(|first| has(first))
                .filter(|&first| left.iter().all(|vehicle| has(vehicle) == first))
        };
        for &option in project.options.ids() {
            let settled = agreed(&|vehicle| vehicle.contains(&option));
            assert_eq!(common.settled(option), settled, "seed {seed}");
            if let Some(has) = settled
                && choices.of(option).is_none()
            {
                let why = why_not(
                    &analysis.vehicles,
                    &choices,
                    (option.atom(), !has),
                    &control,
                )
                .unwrap()
                .unwrap();
                assert!(
                    having(&[why.choices.as_slice(), &[(option.atom(), !has)]].concat()).is_empty(),
                    "seed {seed}"
                );
                reasons += why.validity_rules.len();
            }
        }
        for (id, presence) in common.presences(&control).unwrap() {
            let expected = match agreed(&|vehicle| world.builds_in(vehicle, id, usize::MAX)) {
                Some(true) => Presence::In,
                Some(false) => Presence::Out,
                None => Presence::Open,
            };
            assert_eq!(presence, expected, "seed {seed}");
        }
    }
    assert!(reasons > 30);
}

#[test]
fn explosions_and_their_fewest_changes_agree_with_enumeration() {
    let control = Control::with_jobs(1);
    // This counts the invalid orders, and the valid ones.
    let mut counts = [0, 0];
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let project = &testing::project(&numbers::project_text(rng));
        let analysis = testing::analysis(project);
        let product_type = *rng.choice(project.product_types()).unwrap();
        let world = World {
            project,
            product_type,
            date: DATE,
        };
        let valid = world.vehicles();
        for _ in 0..8 {
            // The order is a valid vehicle with up to two options flipped.
            let start: Options = rng.choice(&valid).cloned().unwrap_or_default();
            let flipped = rng.choose_multiple(project.options.ids().to_vec(), seed as usize % 3);
            let mut vehicle = &start ^ &Options::from_iter(flipped);
            let order = Exploder::new(project, product_type, DATE)
                .explode(&Vec::from_iter(vehicle.clone()));
            vehicle.extend(&project[product_type].options);
            // Eight rounds are enough for the supplementing rules to add all that they can.
            for _ in 0..8 {
                for (id, rule) in project.rules.iter() {
                    if rule.kind == RuleKind::Supplementing
                        && world.broken(&vehicle).contains(&project.code(id))
                    {
                        vehicle.extend(rule.option);
                    }
                }
            }
            assert_eq!(
                (
                    order.options.iter().copied().collect(),
                    order.violations.is_empty()
                ),
                (vehicle.clone(), valid.contains(&vehicle)),
                "seed {seed}"
            );
            assert_eq!(
                order.parts.materials.iter().collect::<BTreeSet<_>>(),
                world.parts_list(&vehicle).iter().collect(),
                "seed {seed}"
            );
            let built_in = world.parts_list(&vehicle);
            let mut totals = BTreeMap::<_, Exact>::new();
            for &id in built_in.iter().filter(|&&id| !project[id].phantom) {
                *totals
                    .entry(project[id].part_number().unwrap())
                    .or_default() += world.amount(&built_in, id, &|_| true);
            }
            let listed = order
                .parts
                .totals(project)
                .into_iter()
                .map(|((part, _), total)| (part, total.amount));
            assert_eq!(listed.collect::<BTreeMap<_, _>>(), totals, "seed {seed}");

            // Exchanging the variable's one value for another counts as a single change.
            let is_value = |id: &&OptionId| project[**id].value_of.is_some();
            let distance = |other: &Options| {
                (&vehicle ^ other).len()
                    - usize::from(
                        vehicle.iter().filter(is_value).count() == 1
                            && (&vehicle - other).iter().any(|id| is_value(&id)),
                    )
            };
            assert_eq!(
                fewest_changes(&analysis.vehicles, &order, &control)
                    .unwrap()
                    .map(|changes| changes.len()),
                valid.iter().map(distance).min(),
                "seed {seed}"
            );
            counts[usize::from(order.violations.is_empty())] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}
