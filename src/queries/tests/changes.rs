//! Compares the impact of a plan, the timeline and the comparison of versions with a look at every
//! vehicle.

use std::collections::BTreeSet;

use fastrand::Rng;
use jiff::civil::Date;

use super::meets;
use crate::check::{Analysis, Control};
use crate::formula::tests::random_formula;
use crate::model::{Exchange, ExchangeOverlap, Project, align, edits};
use crate::queries::change::{
    Comparison, ImpactError, PartsDelta, Plan, check_each_date, find_impact,
};
use crate::support::testing::enumeration::{self, Options, World};
use crate::support::testing::{self, DATE, SETTINGS, random, seeds};

/// Returns all valid vehicles, each with its type. With a plan, they must meet its assumption, and
/// may break the rules of the options that it releases.
pub(super) fn valid_vehicles<'a>(
    project: &'a Project,
    date: Date,
    plan: Option<&Plan>,
) -> Vec<(World<'a>, Options)> {
    let is_dropped = |code: &&str| {
        let rule = project
            .rules
            .iter()
            .find(|(id, _)| project.code(*id) == *code);
        rule.and_then(|(_, rule)| rule.option)
            .is_some_and(|option| plan.is_some_and(|plan| plan.released.contains(&option)))
    };
    let worlds = project.product_types().iter().map(|&product_type| World {
        project,
        product_type,
        date,
    });
    let all = worlds.flat_map(|world| {
        world
            .candidates()
            .into_iter()
            .map(move |vehicle| (world, vehicle))
    });
    all.filter(|(world, vehicle)| {
        world.broken(vehicle).iter().all(is_dropped)
            && plan.is_none_or(|plan| meets(vehicle, &plan.assumption))
    })
    .collect()
}

/// Returns the numbers of the parts that some valid vehicle selects.
fn needed_parts(project: &Project, date: Date, plan: Option<&Plan>) -> BTreeSet<String> {
    let vehicles = valid_vehicles(project, date, plan);
    let selected = project.materials.iter().filter(|&(id, _)| {
        vehicles
            .iter()
            .any(|(world, vehicle)| world.selects(vehicle, id))
    });
    selected
        .filter_map(|(_, material)| material.part_number().map(String::from))
        .collect()
}

/// Asserts that the delta lists just the parts in which the two sets differ, in order.
#[track_caller]
fn assert_delta(
    delta: &PartsDelta,
    before: &BTreeSet<String>,
    after: &BTreeSet<String>,
    seed: u64,
) {
    assert!(
        delta
            .added
            .iter()
            .map(|change| &change.part)
            .eq(after.difference(before)),
        "seed {seed}"
    );
    assert!(
        delta
            .superfluous
            .iter()
            .map(|change| &change.part)
            .eq(before.difference(after)),
        "seed {seed}"
    );
}

#[test]
fn impact_agrees_with_enumeration_and_each_induced_change_has_its_rule() {
    let control = Control::with_jobs(1);
    let mut explained = 0;
    let mut refused = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let project = testing::project(&random::project_text(rng));
        let mut dates = [0, 1].map(|_| random::DATES[rng.usize(0..4)].parse::<Date>().unwrap());
        dates.sort();
        let mut plan = Plan::between(dates[0], dates[1]).unwrap();
        plan.assume(random_formula(rng, 7, 1));
        plan.released = rng.choose_multiple(project.options.ids().to_vec(), 2);
        let analysis = testing::analysis(&project);
        let impact = match find_impact(&analysis.vehicles, &plan, None, &control) {
            Ok(impact) => impact,
            Err(why) => {
                assert!(
                    matches!(why, ImpactError::BadPlan(_))
                        && valid_vehicles(&project, plan.to, Some(&plan)).is_empty(),
                    "seed {seed}"
                );
                refused += 1;
                continue;
            }
        };
        let [before, after] = dates.map(|date| needed_parts(&project, date, None));
        let planned = needed_parts(&project, plan.to, Some(&plan));
        assert_delta(&impact.documented, &before, &after, seed);
        assert_delta(&impact.planned, &after, &planned, seed);
        assert_delta(&impact.overall, &before, &planned, seed);
        for (_, delta) in impact.deltas() {
            let induced: Vec<_> = delta.changes().filter(|change| change.is_induced).collect();
            for reason in delta
                .reasons(&induced, &analysis.vehicles, &control)
                .unwrap()
            {
                assert!(!reason.triggers.is_empty(), "seed {seed}");
                explained += 1;
            }
        }
    }
    assert!(explained > 200 && refused > 10, "{explained} {refused}");
}

#[test]
fn the_timeline_agrees_with_enumeration_on_every_date() {
    let mut changes = 0;
    for seed in seeds(250) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let timeline = check_each_date(
            &project,
            SETTINGS,
            Date::MIN..=Date::MAX,
            None,
            &Control::with_jobs(1),
        )
        .unwrap();
        for date in random::DATES.map(|date| date.parse::<Date>().unwrap()) {
            let days = [date.yesterday().unwrap(), date];
            let [before, after] = days.map(|day| needed_parts(&project, day, None));
            let [old, new] = days.map(|day| {
                let findings = enumeration::findings(&project, day).into_iter();
                findings
                    .flat_map(|found| {
                        found
                            .types
                            .iter()
                            .map(|id| (found.fault, id))
                            .collect::<Vec<_>>()
                    })
                    .collect::<BTreeSet<_>>()
            });
            let Some(milestone) = timeline.iter().find(|milestone| milestone.date == date) else {
                assert!(before == after && old == new, "seed {seed}");
                continue;
            };
            assert_delta(&milestone.parts, &before, &after, seed);
            for (listed, expected) in [
                (&milestone.findings.new, &new - &old),
                (&milestone.findings.gone, &old - &new),
            ] {
                let pairs = listed.iter().flat_map(|listed| {
                    listed
                        .finding
                        .types
                        .iter()
                        .map(|id| (listed.finding.fault, id))
                });
                assert_eq!(pairs.collect::<BTreeSet<_>>(), expected, "seed {seed}");
                changes += expected.len();
            }
        }
    }
    assert!(changes > 500);
}

#[test]
fn separately_read_versions_compare_as_enumeration_says() {
    let control = Control::with_jobs(1);
    let mut rewrites = 0;
    for seed in seeds(250) {
        let rng = &mut Rng::with_seed(seed);
        let document = testing::document(&random::project_text(rng));
        let old = document.project();
        let edited = (0..4).fold(old.clone(), |project, _| {
            project.after(&random::edit(rng, &project))
        });
        let reread = testing::project(&document.text_of(&edited));
        let new = align(old, &reread).unwrap();
        assert_eq!(new.first_difference(&reread), None);
        let before = testing::analysis(&old.padded_like(&new));
        let after = Analysis::run(&new, SETTINGS, Some(&before), &control).unwrap();
        assert_eq!(
            after.findings,
            enumeration::findings(&new, DATE),
            "seed {seed}"
        );
        let comparison = Comparison::since(before.project(), &after, None, &control).unwrap();
        assert_delta(
            &comparison.parts,
            &needed_parts(old, DATE, None),
            &needed_parts(&reread, DATE, None),
            seed,
        );
        let induced: Vec<_> = comparison
            .parts
            .changes()
            .filter(|change| change.is_induced)
            .collect();
        comparison
            .parts
            .reasons(&induced, &after.vehicles, &control)
            .unwrap();
        for change in &comparison.entries {
            let Some(rewrite) = &change.rewrite else {
                continue;
            };
            for (sample, version, other) in
                [(&rewrite.gained, &new, old), (&rewrite.lost, old, &new)]
            {
                let shows = |(world, vehicle): &(World, Options)| {
                    let [formula, other_formula] =
                        [version, other].map(|project| project.formula_of(change.id).unwrap());
                    version
                        .entry(change.id)
                        .scope()
                        .is_none_or(|scope| scope.covers(world.product_type))
                        && meets(vehicle, formula)
                        && !meets(vehicle, other_formula)
                };
                let showing: Vec<_> = valid_vehicles(version, DATE, None)
                    .into_iter()
                    .filter(shows)
                    .map(|(world, vehicle)| (world.product_type, vehicle))
                    .collect();
                let sample = sample.as_ref().map(|sample| {
                    (
                        sample.vehicle.product_type,
                        sample.vehicle.options.iter().copied().collect(),
                    )
                });
                assert!(
                    sample.map_or(showing.is_empty(), |sample| showing.contains(&sample)),
                    "seed {seed}"
                );
            }
            rewrites += 1;
        }
    }
    assert!(rewrites > 100);
}

#[test]
fn an_exchange_gives_each_vehicle_one_of_the_two_on_every_day() {
    let project = testing::project(
        "format = 1\n[[node]]\nid = 'n'\ncomplete_when = 'true'\n[[node.material]]\nid = 'm1'\n",
    );
    let [from, date] = ["2027-03-01", "2027-06-01"].map(|date| date.parse::<Date>().unwrap());
    let exchange = Exchange {
        part: "new".into(),
        date,
        overlap: Some(ExchangeOverlap {
            code: "X".into(),
            from: Some(from),
        }),
    };
    let old = project.materials.ids()[0];
    let after = project.after(&edits::exchange_material(&project, old, &exchange).unwrap());
    for (day, parts) in [(DATE, "m1"), (from, "m1 new"), (date, "new")] {
        assert_eq!(
            Vec::from_iter(needed_parts(&after, day, None)).join(" "),
            parts
        );
        assert!(
            enumeration::findings(&after, day)
                .iter()
                .all(|found| found.fault.kind().name() == "dead-option")
        );
    }
    let again = edits::exchange_material(
        &after,
        old,
        &Exchange {
            overlap: None,
            ..exchange
        },
    )
    .unwrap_err();
    assert_eq!(
        again.message,
        "2027-06-01 is not within the dates on which `m1` is valid"
    );
}
