use std::collections::BTreeSet;

use fastrand::Rng;
use jiff::civil::Date;

use crate::check::{Analysis, Control};
use crate::formula::Formula;
use crate::formula::tests::random_formula;
use crate::model::{Exchange, MaterialId, OptionId, Project, Transition, align, edits};
use crate::queries::change::{Comparison, NoImpact, PartsDelta, Plan, find_impact};
use crate::queries::where_used::{Content, UsageCondition, WhereUsedTarget, find_where_used};
use crate::support::testing::enumeration::{self, Options, World};
use crate::support::testing::{self, DATE, SETTINGS, random, seeds};

fn meets(vehicle: &Options, formula: &Formula) -> bool {
    formula.holds(&|atom| vehicle.contains(&OptionId::of(atom)))
}

/// The vehicles that are valid if only the released options' rules may be broken.
fn vehicles<'a>(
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

fn needed(project: &Project, date: Date, plan: Option<&Plan>) -> BTreeSet<String> {
    let vehicles = vehicles(project, date, plan);
    let selected = project.materials.iter().filter(|&(id, _)| {
        vehicles
            .iter()
            .any(|(world, vehicle)| world.selects(vehicle, id))
    });
    selected
        .filter_map(|(_, material)| material.part_number().map(String::from))
        .collect()
}

#[track_caller]
fn assert_shift(
    shift: &PartsDelta,
    before: &BTreeSet<String>,
    after: &BTreeSet<String>,
    seed: u64,
) {
    assert!(
        shift
            .added
            .iter()
            .map(|change| &change.part)
            .eq(after.difference(before)),
        "seed {seed}"
    );
    assert!(
        shift
            .superfluous
            .iter()
            .map(|change| &change.part)
            .eq(before.difference(after)),
        "seed {seed}"
    );
}

#[test]
fn impact_agrees_with_enumeration_and_each_induced_change_has_its_rule() {
    let (control, mut explained, mut refused) = (Control::with_jobs(1), 0, 0);
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let project = testing::project(&random::project_text(rng));
        let mut dates = [0, 1].map(|_| random::DATES[rng.usize(0..4)].parse::<Date>().unwrap());
        dates.sort();
        let mut plan = Plan::between(dates[0], dates[1]).unwrap();
        plan.assume(random_formula(rng, 7, 1));
        plan.released = rng.choose_multiple(project.options.ids().to_vec(), 2);
        let analysis = testing::analysis(&project);
        let impact = match find_impact(&analysis.vehicles, &plan, &control) {
            Ok(impact) => impact,
            Err(why) => {
                assert!(
                    matches!(why, NoImpact::BadPlan(_))
                        && vehicles(&project, plan.to, Some(&plan)).is_empty(),
                    "seed {seed}"
                );
                refused += 1;
                continue;
            }
        };
        let [before, after] = dates.map(|date| needed(&project, date, None));
        let planned = needed(&project, plan.to, Some(&plan));
        assert_shift(&impact.documented, &before, &after, seed);
        assert_shift(&impact.planned, &after, &planned, seed);
        assert_shift(&impact.overall, &before, &planned, seed);
        for (_, shift) in impact.shifts() {
            let induced: Vec<_> = shift.changes().filter(|change| change.is_induced).collect();
            for reason in shift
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
        let timeline = crate::queries::change::check_each_date(
            &project,
            SETTINGS,
            Date::MIN..=Date::MAX,
            None,
            &Control::with_jobs(1),
        )
        .unwrap();
        for date in random::DATES.map(|date| date.parse::<Date>().unwrap()) {
            let days = [date.yesterday().unwrap(), date];
            let [before, after] = days.map(|day| needed(&project, day, None));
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
            assert_shift(&milestone.parts, &before, &after, seed);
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
    let (control, mut rewrites) = (Control::with_jobs(1), 0);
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
        let comparison = Comparison::since(before.project(), &after, &control).unwrap();
        assert_shift(
            &comparison.parts,
            &needed(old, DATE, None),
            &needed(&reread, DATE, None),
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
            for (sample, own, other) in [(&rewrite.gained, &new, old), (&rewrite.lost, old, &new)] {
                let shows = |(world, vehicle): &(World, Options)| {
                    let [own_formula, other_formula] =
                        [own, other].map(|project| project.formula_of(change.id).unwrap());
                    own.entry(change.id)
                        .scope()
                        .is_none_or(|scope| scope.covers(world.product_type))
                        && meets(vehicle, own_formula)
                        && !meets(vehicle, other_formula)
                };
                let showing: Vec<_> = vehicles(own, DATE, None)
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

/// The last of the contents of `top` and the assemblies in whose lists it stands, each with the number of
/// assemblies by `parent` that it needs.
fn way_down(project: &Project, top: MaterialId, contents: &[Content]) -> Vec<(MaterialId, usize)> {
    let [earlier @ .., last] = contents else {
        return Vec::new();
    };
    let list = project.list_of(last.material);
    if list == project.list_of(top) {
        return vec![(last.material, last.depth)];
    }
    let own_levels = project
        .structure()
        .assemblies(project[last.material].node)
        .count();
    let holder = earlier.iter().rposition(|holder| {
        project.lists().carried_by(holder.material) == list
            && holder.depth + 1 + own_levels == last.depth
    });
    let above = holder.map(|holder| way_down(project, top, &earlier[..=holder]));
    [vec![(last.material, usize::MAX)], above.unwrap_or_default()].concat()
}

#[test]
fn where_used_gives_exactly_the_vehicles_that_have_the_part_built_in() {
    let mut paths = 0;
    for seed in seeds(120) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let (analysis, all) = (testing::analysis(&project), vehicles(&project, DATE, None));
        let assert_reach = |vehicles_hit: Option<&UsageCondition>,
                            granted: Option<MaterialId>,
                            has: &dyn Fn(World, &Options) -> bool| {
            for (world, vehicle) in all
                .iter()
                .filter(|(world, vehicle)| granted.is_none_or(|id| world.selects(vehicle, id)))
            {
                let has = has(*world, vehicle);
                let in_type = vehicles_hit
                    .is_some_and(|vehicles_hit| vehicles_hit.types.contains(world.product_type));
                let said = vehicles_hit
                    .and_then(|vehicles_hit| vehicles_hit.condition.as_ref())
                    .map(|condition| meets(vehicle, condition));
                assert_eq!(has, in_type && said.unwrap_or(has), "seed {seed}");
            }
        };
        for &id in project.materials.ids() {
            let found = find_where_used(
                &analysis.vehicles,
                &WhereUsedTarget::entry(&project, id.into()).unwrap().1,
                &Control::with_jobs(1),
            )
            .unwrap();
            let usage = found
                .usages
                .iter()
                .find(|usage| usage.material == id)
                .unwrap();
            assert_reach(usage.built_in.as_ref(), None, &|world, vehicle| {
                world.builds_in(vehicle, id, usize::MAX)
            });
            for (variants, vehicles_hit) in &usage.paths {
                assert_reach(Some(vehicles_hit), None, &|world, vehicle| {
                    world.builds_in(vehicle, id, usize::MAX)
                        && variants.iter().all(|&id| world.selects(vehicle, id))
                });
                paths += 1;
            }
            for (world, vehicle) in all
                .iter()
                .filter(|(world, vehicle)| world.builds_in(vehicle, id, usize::MAX))
            {
                let is_listed = usage
                    .paths
                    .iter()
                    .any(|(variants, _)| variants.iter().all(|&id| world.selects(vehicle, id)));
                assert!(
                    is_listed
                        || usage.has_more_paths
                        || project.structure().assembly(project[id].node).is_none()
                            && project.list_of(id).is_none()
                );
            }
            for (index, content) in usage.contents.iter().enumerate() {
                let chain = way_down(&project, id, &usage.contents[..=index]);
                assert_reach(
                    Some(&content.usage_condition),
                    Some(id),
                    &|world, vehicle| {
                        chain.iter().all(|&(id, levels)| {
                            world.builds_in_but_for_its_list(vehicle, id, levels)
                        })
                    },
                );
            }
        }
    }
    assert!(paths > 300);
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
        overlap: Some(Transition {
            code: "X".into(),
            from: Some(from),
        }),
    };
    let old = project.materials.ids()[0];
    let after = project.after(&edits::exchange_material(&project, old, &exchange).unwrap());
    for (day, parts) in [(DATE, "m1"), (from, "m1 new"), (date, "new")] {
        assert_eq!(Vec::from_iter(needed(&after, day, None)).join(" "), parts);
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
