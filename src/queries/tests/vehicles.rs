use std::collections::BTreeMap;

use fastrand::Rng;

use crate::advice::explain::explain_finding;
use crate::check::{
    Analysis, Control, Exact, Exploder, FilteredFindings, Narrowing, narrow_analysis,
};
use crate::formula::tests::random_formula;
use crate::model::{OptionId, Project, RuleKind, TypeId, TypeSet};
use crate::queries::vehicles::{
    Choices, Presence, VehicleCounts, complete_vehicle, fewest_changes, settled_options, why_not,
};
use crate::support::made_up_line::{Size, project_text};
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, numbers, seeds};

fn meets(vehicle: &Options, formula: &crate::formula::Formula) -> bool {
    formula.holds(&|atom| vehicle.contains(&OptionId::of(atom)))
}

/// A random project, narrowed at random.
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
    (
        narrow_analysis(
            testing::analysis(&project),
            &narrowing,
            &Control::with_jobs(1),
        )
        .unwrap(),
        narrowing,
        rng,
    )
}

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
    let texts = narrowing.selection.map_or(&[][..], |id| {
        &["c -> V > 1", "c", "V = 1", "!d"][usize::from(project.code(id) == "A")..]
    });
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
        let (project, listed) = (
            analysis.project(),
            FilteredFindings::of(&analysis, None).findings(),
        );
        let vehicle_counts =
            VehicleCounts::of(&analysis.vehicles, analysis.vehicles.live_types(), &control)
                .unwrap();
        for &id in project.product_types() {
            let ((world, vehicles), only) = (
                narrowed_by_enumeration(project, id, &narrowing),
                TypeSet::only(id),
            );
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
                        .any(|own| own.fault == found.fault && own.types.contains(id)),
                    hit > 0u8.into(),
                    "seed {seed}"
                );
            }
        }
        listed.iter().for_each(|found| {
            drop(explain_finding(&analysis.vehicles, found, None, &control).unwrap())
        });
    }
}

#[test]
fn counts_of_a_larger_line_add_up() {
    let (project, control) = (
        testing::project(&project_text(
            Size {
                families: 14,
                types: 2,
                materials: 40,
            },
            3,
        )),
        Control::with_jobs(2),
    );
    let analysis = testing::analysis(&project);
    let all =
        VehicleCounts::of(&analysis.vehicles, analysis.vehicles.live_types(), &control).unwrap();
    for material in project
        .materials
        .iter()
        .filter_map(|(_, material)| material.when.as_ref())
        .take(8)
    {
        // Compiling with the formula as a law shares little with walking the diagram of all.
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
                    .sum::<num_bigint::BigUint>()
            });
        let share = all
            .meeting(&analysis.vehicles, &material.formula, None, &control)
            .unwrap();
        assert!(share.all.bits() > 20 && share.some == with && share.all == with + without);
    }
}

#[test]
fn what_choices_force_and_why_agrees_with_enumeration() {
    let (control, mut reasons) = (Control::with_jobs(1), 0);
    for seed in seeds(150) {
        let (analysis, narrowing, mut rng) = narrowed(seed);
        let project = analysis.project();
        let mut choices = Choices::none(*rng.choice(project.product_types()).unwrap());
        (0..2).for_each(|_| {
            choices.set(
                project,
                *rng.choice(project.options.ids()).unwrap(),
                Some(rng.bool()),
            )
        });
        let (world, all) = narrowed_by_enumeration(project, choices.product_type, &narrowing);
        let having = |literals: &[(crate::formula::Atom, bool)]| -> Vec<_> {
            all.iter()
                .filter(|vehicle| {
                    literals
                        .iter()
                        .all(|&(atom, has)| vehicle.contains(&OptionId::of(atom)) == has)
                })
                .collect()
        };
        let (left, outlook) = (
            having(&choices.chosen),
            settled_options(&analysis.vehicles, Some(&choices), &control).unwrap(),
        );
        let completed = complete_vehicle(&analysis.vehicles, &choices, &control)
            .unwrap()
            .map(|options| options.into_iter().collect::<Options>());
        assert!(
            outlook.has_vehicles() != left.is_empty()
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
        let agreed = |has: &dyn Fn(&Options) -> bool| {
            left.first()
                .map(|first| has(first))
                .filter(|&first| left.iter().all(|vehicle| has(vehicle) == first))
        };
        for &option in project.options.ids().iter().filter(|_| !left.is_empty()) {
            let settled = agreed(&|vehicle| vehicle.contains(&option));
            assert_eq!(outlook.settled(option), settled, "seed {seed}");
            if let Some(has) = settled.filter(|_| choices.of(option).is_none()) {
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
        for (id, presence) in outlook
            .presences(&control)
            .unwrap()
            .into_iter()
            .filter(|_| !left.is_empty())
        {
            let expected = agreed(&|vehicle| world.builds_in(vehicle, id, usize::MAX)).map_or(
                Presence::Open,
                |has| {
                    if has { Presence::In } else { Presence::Out }
                },
            );
            assert_eq!(presence, expected, "seed {seed}");
        }
    }
    assert!(reasons > 30);
}

#[test]
fn explosions_and_their_fewest_changes_agree_with_enumeration() {
    let (control, mut counts) = (Control::with_jobs(1), [0, 0]);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let project = &testing::project(&numbers::project_text(rng));
        let (analysis, product_type) = (
            testing::analysis(project),
            *rng.choice(project.product_types()).unwrap(),
        );
        let world = World {
            project,
            product_type,
            date: DATE,
        };
        let valid = world.vehicles();
        for _ in 0..8 {
            let mut vehicle: Options = rng.choice(&valid).cloned().unwrap_or_default();
            vehicle = &vehicle
                ^ &rng
                    .choose_multiple(project.options.ids().to_vec(), seed as usize % 3)
                    .into_iter()
                    .collect();
            let order = Exploder::new(project, product_type, DATE)
                .explode(&Vec::from_iter(vehicle.clone()));
            vehicle.extend(&project[product_type].options);
            for (id, rule) in project
                .rules
                .iter()
                .cycle()
                .take(8 * project.rules.len())
                .filter(|(_, rule)| rule.kind == RuleKind::Supplementing)
            {
                vehicle.extend(
                    rule.option
                        .filter(|_| world.broken(&vehicle).contains(&project.code(id))),
                );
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
                order
                    .parts
                    .materials
                    .iter()
                    .collect::<std::collections::BTreeSet<_>>(),
                world.parts_list(&vehicle).iter().collect(),
                "seed {seed}"
            );
            let (mut totals, built_in) = (BTreeMap::<_, Exact>::new(), world.parts_list(&vehicle));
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
