//! Holds shorter formulas and the list of what could be tidied against the enumeration of all vehicles.

use std::collections::BTreeSet;

use fastrand::Rng;
use jiff::civil::Date;

use crate::advice::tidy::{Tidying, shortenings};
use crate::check::Control;
use crate::formula::Formula;
use crate::model::{EditAction, EntryId, Equivalence, OptionId, Project, TypeId, edits};
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, random, seeds};

fn vehicles(project: &Project, date: Date) -> Vec<(TypeId, Options)> {
    let of_type = |&product_type: &TypeId| {
        let vehicles = World {
            project,
            product_type,
            date,
        }
        .vehicles();
        vehicles
            .into_iter()
            .map(move |vehicle| (product_type, vehicle))
    };
    project.product_types().iter().flat_map(of_type).collect()
}

fn dates_from_today(project: &Project) -> Vec<Date> {
    let later = project
        .dates_of_change()
        .into_keys()
        .filter(|&date| date > DATE);
    [DATE].into_iter().chain(later).collect()
}

fn holds(formula: &Formula, vehicle: &Options) -> bool {
    formula.holds(&|atom| vehicle.contains(&OptionId::of(atom)))
}

#[test]
fn what_is_listed_for_tidying_is_so_and_the_options_are_all_listed() {
    let mut redundant = 0;
    for seed in seeds(150) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let all = vehicles(&project, DATE);
        let found = Tidying::of(
            &testing::analysis(&project).vehicles,
            &Control::with_jobs(2),
        )
        .unwrap();
        let Some(found) = found else {
            assert_eq!(all, [], "seed {seed}");
            continue;
        };
        let column =
            |id: &OptionId| Vec::from_iter(all.iter().map(|(_, vehicle)| vehicle.contains(id)));
        let options = project.options.ids().iter().copied();
        let universal = options.clone().filter(|id| !column(id).contains(&false));
        assert_eq!(
            found.universal_options,
            Vec::from_iter(universal),
            "seed {seed}"
        );
        let open = options.filter(|id| column(id).contains(&true) && column(id).contains(&false));
        let sets = open
            .clone()
            .map(|id| Vec::from_iter(open.clone().filter(|other| column(other) == column(&id))));
        let sets: BTreeSet<_> = sets.filter(|set| set.len() > 1).collect();
        assert_eq!(
            BTreeSet::from_iter(found.inseparable_options),
            sets,
            "seed {seed}"
        );

        let rules: Vec<_> = found
            .redundant_rules
            .iter()
            .flat_map(|each| each.rule.entries())
            .collect();
        if !rules.is_empty() {
            redundant += rules.len();
            let tidied = project.after(&edits::remove_all(&project, &rules).unwrap());
            for date in dates_from_today(&project) {
                assert_eq!(
                    vehicles(&tidied, date),
                    vehicles(&project, date),
                    "seed {seed}"
                );
            }
        }
    }
    assert!(redundant > 10, "{redundant}");
}

#[test]
fn a_shorter_formula_is_the_same_in_the_way_that_it_says() {
    let mut offered = [0, 0];
    for seed in seeds(40) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let analysis = testing::analysis(&project);
        for id in project.all_ids() {
            let Some(long) = project.formula_of(id) else {
                continue;
            };
            for offer in shortenings(&analysis, id, long, &Control::with_jobs(1)).unwrap() {
                let after = project.after(&offer.edit);
                let short = after.formula_of(id).unwrap();
                assert!(short.size() < long.size(), "seed {seed}");
                let EditAction::Shorten { equivalence, .. } = offer.edit.action else {
                    panic!("seed {seed}");
                };
                let Equivalence::UnderRules { until } = equivalence else {
                    offered[0] += 1;
                    let world = World {
                        project: &project,
                        product_type: project.product_types()[0],
                        date: DATE,
                    };
                    let is_same = |vehicle: &Options| holds(long, vehicle) == holds(short, vehicle);
                    assert!(world.candidates().iter().all(is_same), "seed {seed}");
                    continue;
                };
                offered[1] += 1;
                let entry = project.entry(id);
                for date in dates_from_today(&project) {
                    if until.is_some_and(|until| date >= until) {
                        break;
                    }
                    let before = vehicles(&project, date);
                    assert_eq!(vehicles(&after, date), before, "seed {seed}");
                    for (product_type, vehicle) in
                        before.iter().filter(|_| !matches!(id, EntryId::Rule(_)))
                    {
                        let applies = entry
                            .scope()
                            .is_none_or(|scope| scope.covers(*product_type));
                        assert!(
                            !applies || holds(long, vehicle) == holds(short, vehicle),
                            "seed {seed}"
                        );
                    }
                }
            }
        }
    }
    assert!(offered.iter().all(|&count| count > 20), "{offered:?}");
}
