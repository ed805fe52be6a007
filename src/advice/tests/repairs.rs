//! Tests that each repair mends its finding, and that its preview is what a fresh check then finds.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::advice::effect::{Effect, check_after, effect_of};
use crate::advice::repair::find_repairs;
use crate::check::{Analysis, Control, Fault, Finding, Settings};
use crate::model::{Edit, FindingKind, Level, Project, TypeId};
use crate::report::text::action::describe_edit;
use crate::support::testing::{self, DATE, DOOR, SETTINGS, enumeration, id, random, seeds};

fn pairs(findings: &[Finding]) -> BTreeSet<(Fault, TypeId)> {
    findings
        .iter()
        .flat_map(|found| found.types.iter().map(|id| (found.fault, id)))
        .collect()
}

fn is_by_enumeration(effect: &Effect, project: &Project, edit: &Edit) -> bool {
    let edited = project.after(edit);
    let [before, after] =
        [project, &edited].map(|project| pairs(&enumeration::findings(project, DATE)));
    let only_in = |project: &Project,
                   own: &BTreeSet<(Fault, TypeId)>,
                   other_project: &Project,
                   other: &BTreeSet<_>|
     -> BTreeSet<_> {
        let has_vehicles = |id| {
            other_project.product_types().contains(&id)
                && !other.contains(&(Fault::VoidType(id), id))
        };
        let counts = |&(fault, id): &(Fault, TypeId)| {
            has_vehicles(id) || other.iter().all(|&(same, _)| same != fault)
        };
        (own - other)
            .into_iter()
            .filter(counts)
            .filter(|(fault, _)| project.level(fault.kind()) != Level::Off)
            .collect()
    };
    pairs(&effect.mended) == only_in(project, &before, &edited, &after)
        && pairs(&effect.caused) == only_in(&edited, &after, project, &before)
}

#[test]
fn the_preview_of_any_edit_is_what_a_fresh_check_then_finds() {
    let control = Control::with_jobs(1);
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let mut analysis = testing::analysis(&testing::project(&random::project_text(&mut rng)));
        for _ in 0..8 {
            let edit = random::edit(&mut rng, analysis.project());
            let preview = effect_of(&analysis, &edit, &control).unwrap();
            assert!(
                is_by_enumeration(&preview, analysis.project(), &edit),
                "seed {seed}"
            );
            // Most previews are never applied, and must leave no trace.
            if rng.bool() {
                let applied = check_after(&analysis, &edit, &control).unwrap();
                assert_eq!(Effect::between(&analysis, &applied), preview, "seed {seed}");
                assert_eq!(
                    applied.findings,
                    testing::analysis(applied.project()).findings,
                    "seed {seed}"
                );
                analysis = applied;
            }
        }
    }
}

#[test]
fn every_repair_mends_its_finding_and_does_just_what_it_says() {
    let mut repaired: BTreeMap<FindingKind, usize> = BTreeMap::new();
    for seed in seeds(40) {
        let mut rng = Rng::with_seed(seed);
        let project = testing::project(&random::project_text(&mut rng));
        let analysis = testing::analysis(&project);
        for finding in rng.choose_multiple(&analysis.findings, 6) {
            for repair in find_repairs(&analysis, finding, &[], &Control::with_jobs(1)).unwrap() {
                assert!(
                    repair
                        .effect
                        .mended
                        .iter()
                        .any(|mended| mended.fault == finding.fault),
                    "seed {seed}: {}",
                    describe_edit(&repair.edit)
                );
                assert!(
                    is_by_enumeration(&repair.effect, &project, &repair.edit),
                    "seed {seed}: {}",
                    describe_edit(&repair.edit)
                );
                *repaired.entry(finding.fault.kind()).or_default() += 1;
            }
        }
    }
    assert!(repaired.len() >= 10, "{repaired:?}");
}

fn titles(text: &str, code: &str, settings: Settings) -> Vec<String> {
    let (project, control) = (testing::project(text), Control::with_jobs(1));
    let analysis = Analysis::run(&project, settings, None, &control).unwrap();
    let finding = analysis
        .findings
        .iter()
        .find(|found| found.fault.subject() == id(&project, code))
        .unwrap();
    find_repairs(&analysis, finding, &[], &control)
        .unwrap()
        .into_iter()
        .map(|repair| describe_edit(&repair.edit))
        .collect()
}

#[test]
fn an_orphan_gets_a_repair_for_each_of_its_causes() {
    let titles = titles(
        include_str!("../../../sample-data/orphans.toml"),
        "503",
        SETTINGS,
    );
    let expected = [
        "Add a variant to 40 for !SEAT & MEM & HEAT",
        "Correct 402 to !SEAT",
        "Correct 401 to SEAT | MEM",
        "Correct 401 to MEM",
        "Widen 402 to !SEAT & (!MEM | HEAT)",
        "Widen 401 to SEAT | MEM & HEAT",
        "Widen 503 to MEM & HEAT",
        "Remove 503",
    ];
    assert_eq!(titles, expected);
}

#[test]
fn each_finding_of_the_door_has_a_repair() {
    let analysis = testing::analysis(&testing::project(DOOR));
    for finding in &analysis.findings {
        assert!(
            !find_repairs(&analysis, finding, &[], &Control::with_jobs(1))
                .unwrap()
                .is_empty(),
            "{finding:?}"
        );
    }
}

#[test]
fn a_gap_in_time_is_closed_by_a_date() {
    let july = Settings {
        date: jiff::civil::date(2027, 7, 15),
        ..SETTINGS
    };
    assert_eq!(titles(DOOR, "160", july)[0], "Start 163 on 2027-07-01");
}
