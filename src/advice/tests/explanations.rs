//! Holds explanations, causes and position tables against the enumeration of all vehicles, and
//! keeps the wording of the sample door's explanations as a snapshot.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::advice::causes::{CauseOrigin, group_by_cause};
use crate::advice::explain::{Evidence, Impossibility, LinkSource, explain_finding};
use crate::advice::position_table::{RowState, tabulate_position};
use crate::check::{Control, Fault, ValidityRule};
use crate::formula::Formula;
use crate::model::{EntryId, ListId, OptionId, Project};
use crate::report::prose::plain_text;
use crate::report::text::findings::explanation;
use crate::support::testing::enumeration::{Options, World};
use crate::support::testing::{self, DATE, DOOR, id, random, seeds};

fn holds(formula: &Formula, vehicle: &Options) -> bool {
    formula.holds(&|atom| vehicle.contains(&OptionId::of(atom)))
}

fn agrees(literals: &[crate::check::Literal], vehicle: &Options) -> bool {
    literals
        .iter()
        .all(|&(atom, has)| vehicle.contains(&OptionId::of(atom)) == has)
}

fn has_list(world: World, vehicle: &Options, list: Option<ListId>) -> bool {
    list.is_none_or(|list| {
        !world
            .uses(vehicle, &world.project.lists()[list].part)
            .is_empty()
    })
}

fn obeys(world: World, validity_rules: &[ValidityRule], vehicle: &Options) -> bool {
    let broken = world.broken(vehicle);
    validity_rules
        .iter()
        .flat_map(ValidityRule::entries)
        .all(|id| !broken.contains(&world.project.code(id)))
}

fn judge_impossibility(
    world: World,
    fault: Fault,
    why: &Impossibility,
) -> Result<(), &'static str> {
    let possible = |world: World, validity_rules: &[ValidityRule]| {
        world
            .candidates()
            .iter()
            .any(|vehicle| world.witnesses(vehicle, fault) && obeys(world, validity_rules, vehicle))
    };
    if why.types.iter().any(|product_type| {
        possible(
            World {
                product_type,
                ..world
            },
            &why.validity_rules,
        )
    }) {
        return Err("the rules do not cause it");
    }
    if (0..why.validity_rules.len()).any(|spared| {
        !possible(
            world,
            &[
                &why.validity_rules[..spared],
                &why.validity_rules[spared + 1..],
            ]
            .concat(),
        )
    }) {
        return Err("a rule can be spared");
    }
    let mut known = why.type_options.clone();
    for link in &why.chain {
        if !link.given.iter().all(|literal| known.contains(literal)) {
            return Err("the chain uses what it has not shown");
        }
        known.extend(&link.gives);
        let LinkSource::ValidityRule(validity_rule) = &link.source else {
            continue;
        };
        let mut with_rules = world
            .candidates()
            .into_iter()
            .filter(|vehicle| obeys(world, std::slice::from_ref(validity_rule), vehicle));
        if with_rules.any(|vehicle| {
            agrees(&link.given, &vehicle)
                && (link.gives.is_empty() || !agrees(&link.gives, &vehicle))
        }) {
            return Err("a link of the chain does not follow");
        }
    }
    Ok(())
}

#[test]
fn evidence_is_valid_and_minimal() {
    let control = Control::with_jobs(1);
    for seed in seeds(150) {
        let project = &testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let analysis = testing::analysis(project);
        for finding in &analysis.findings {
            let (fault, why) = (
                finding.fault,
                explain_finding(&analysis.vehicles, finding, None, &control).unwrap(),
            );
            let world = World {
                project,
                product_type: why.product_type,
                date: DATE,
            };
            assert!(finding.types.contains(why.product_type));
            // The whole vehicle is left out only where any vehicle of the type will do.
            let any_will_do = matches!(&why.evidence, Evidence::Vehicles(examples)
                if examples.iter().all(|example| example.deciding_options.is_empty()));
            let paras = explanation::explanation(project, fault, &why, &mut Vec::new());
            assert!(
                paras.len() > usize::from(!any_will_do),
                "seed {seed}, {fault:?}"
            );
            let examples = match &why.evidence {
                Evidence::Vehicles(examples) => examples,
                Evidence::Impossible(why) => {
                    assert_eq!(
                        judge_impossibility(world, fault, why),
                        Ok(()),
                        "seed {seed}, {fault:?}"
                    );
                    continue;
                }
            };
            let (valid, shown): (_, Vec<Options>) = (
                world.vehicles(),
                examples
                    .iter()
                    .map(|each| each.options.iter().copied().collect())
                    .collect(),
            );
            assert!(
                shown.iter().all(|vehicle| valid.contains(vehicle)),
                "seed {seed}, {fault:?}"
            );
            match (fault, shown.as_slice()) {
                (Fault::Ambiguous { variant, child }, [a, b]) => {
                    assert!(
                        world.selects(a, variant) && world.selects(b, variant),
                        "seed {seed}"
                    );
                    assert_ne!(
                        world.contents(a, child),
                        world.contents(b, child),
                        "seed {seed}"
                    );
                }
                (_, [only]) => {
                    assert!(agrees(&examples[0].deciding_options, only), "seed {seed}");
                    for vehicle in &valid {
                        let is_hit = world.witnesses(vehicle, fault);
                        let gets = |&id: &EntryId| {
                            project.applies(id, DATE, Some(why.product_type), &|atom| {
                                vehicle.contains(&OptionId::of(atom))
                            })
                        };
                        assert!(
                            !agrees(&examples[0].deciding_options, vehicle)
                                || examples[0].gets.iter().all(gets),
                            "seed {seed}"
                        );
                        assert!(
                            is_hit || !agrees(&examples[0].deciding_options, vehicle),
                            "seed {seed}, {fault:?}"
                        );
                        let is_among = has_list(world, vehicle, examples[0].hit_among);
                        assert!(
                            examples[0]
                                .hit
                                .iter()
                                .all(|hit| (is_among && holds(hit, vehicle)) == is_hit),
                            "seed {seed}, {fault:?}"
                        );
                    }
                }
                _ => panic!("seed {seed}: {} vehicles for {fault:?}", shown.len()),
            }
        }
    }
}

#[test]
fn a_table_puts_each_vehicle_in_the_row_of_its_materials() {
    for seed in seeds(100) {
        let project = &testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let analysis = testing::analysis(project);
        for position in project.positions() {
            let Some(table) =
                tabulate_position(&analysis, position, None, &Control::with_jobs(1)).unwrap()
            else {
                continue;
            };
            for &product_type in project
                .product_types()
                .iter()
                .filter(|&&id| table.product_type.is_none_or(|own| own == id))
            {
                let world = World {
                    project,
                    product_type,
                    date: DATE,
                };
                for vehicle in world
                    .vehicles()
                    .into_iter()
                    .filter(|vehicle| has_list(world, vehicle, table.list))
                {
                    let selected: BTreeSet<_> = world
                        .materials(position)
                        .into_iter()
                        .filter(|&id| world.selects(&vehicle, id))
                        .collect();
                    let is_gap = world.witnesses(&vehicle, Fault::Gap(position));
                    let is_its = |row: &crate::advice::position_table::TableRow| {
                        selected == row.gets.iter().copied().collect()
                            && is_gap == (row.state == RowState::Gap)
                    };
                    assert!(
                        !table.is_complete || table.rows.iter().any(is_its),
                        "seed {seed}"
                    );
                    assert!(
                        table.rows.iter().all(|row| row
                            .when
                            .iter()
                            .all(|when| holds(when, &vehicle) == is_its(row))),
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

fn told(project: &Project, code: &str) -> (String, Evidence) {
    let analysis = testing::analysis(project);
    let finding = analysis
        .findings
        .iter()
        .find(|found| found.fault.subject() == id(project, code))
        .unwrap();
    let why = explain_finding(&analysis.vehicles, finding, None, &Control::with_jobs(1)).unwrap();
    (
        plain_text(
            &explanation::explanation(project, finding.fault, &why, &mut Vec::new()),
            None,
        ),
        why.evidence,
    )
}

#[test]
fn the_doors_findings_are_told_in_plain_words() {
    let door = testing::project(DOOR);
    let stories = [
        "424", "663", "465", "572", "ASH", "US-RH", "445", "170", "340",
    ]
    .map(|code| format!("{code}\n{}", told(&door, code).0));
    insta::assert_snapshot!(stories.join("\n"));
}

#[test]
fn only_the_blamed_part_of_a_formula_is_marked() {
    let project = testing::project(
        "format = 1\noption = [{id='a'}, {id='b'}, {id='c'}, {id='d'}]\n\
         rule = [{id='R', formula='a | d -> c & !b'}]\nnode = [{id='N', material=[{id='M', when='c & b & a'}]}]",
    );
    let Evidence::Impossible(why) = told(&project, "M").1 else {
        panic!("no rules")
    };
    assert_eq!(why.blamed[&id(&project, "M")], [false, true, true]);
    assert_eq!(why.blamed[&id(&project, "R")], [true, false, false, true]);
}

#[test]
fn one_rule_that_kills_many_parts_is_one_cause_and_comes_first() {
    let materials: String = (0..80)
        .map(|n| {
            format!(
                "[[node]]\nid = 'N{n}'\n[[node.material]]\nid = 'M{n}'\nwhen = '{}'\n",
                ["x", "y & z"][n % 2]
            )
        })
        .collect();
    let project = testing::project(&format!(
        "format = 1\noption = [{{id='x'}}, {{id='y'}}, {{id='z'}}, {{id='w'}}]\n\
         rule = [{{id='R1', formula='!w'}}, {{id='R2', formula='y -> x'}}, {{id='R3', formula='!x'}}]\n{materials}"
    ));
    let analysis = testing::analysis(&project);
    let causes = group_by_cause(&analysis, &analysis.findings, &Control::with_jobs(1)).unwrap();
    let rule = |code| {
        CauseOrigin::Rules(vec![ValidityRule::Rule(
            id(&project, code).try_into().unwrap(),
        )])
    };
    let sizes: Vec<_> = causes
        .iter()
        .map(|cause| (cause.origin.clone(), cause.effects.len()))
        .collect();
    assert_eq!(sizes, [(rule("R3"), 82), (rule("R1"), 1)]);
}

#[test]
fn every_finding_has_just_one_cause() {
    for seed in seeds(100) {
        let analysis = testing::analysis(&testing::project(&random::project_text(
            &mut Rng::with_seed(seed),
        )));
        let causes = group_by_cause(&analysis, &analysis.findings, &Control::with_jobs(1)).unwrap();
        let mut effects: Vec<_> = causes.into_iter().flat_map(|cause| cause.effects).collect();
        effects.sort();
        assert!(
            effects
                .iter()
                .eq(analysis.findings.iter().map(|found| &found.fault)),
            "seed {seed}"
        );
    }
}
