//! Holds the findings of random and made-up projects against enumeration and against the baseline,
//! on both engines and after edits.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;

use crate::advice::effect::check_after;
use crate::check::control::Control;
use crate::check::findings::filtered::FilteredFindings;
use crate::check::findings::finding::Finding;
use crate::check::findings::verify::disputed_findings;
use crate::check::kinds::Fault;
use crate::check::run::analysis::Analysis;
use crate::check::settings::Settings;
use crate::model::{FindingKind, Key, TypeSet, edits};
use crate::sat::{EngineKind, Undecided};
use crate::support::baseline::baseline;
use crate::support::made_up_line::{self, Size};
use crate::support::testing::{self, DATE, DOOR, SETTINGS, enumeration, numbers, random, seeds};

fn agrees_with_enumeration(engine: EngineKind, count: u64) {
    let mut kinds = BTreeSet::new();
    for seed in seeds(count) {
        let text = (if seed % 4 == 0 {
            numbers::project_text
        } else {
            random::project_text
        })(&mut Rng::with_seed(seed));
        let project = testing::project(&text);
        let control = Control::with_jobs(1 + seed as usize % 3);
        let analysis =
            Analysis::run(&project, Settings { date: DATE, engine }, None, &control).unwrap();
        assert_eq!(
            analysis.findings,
            enumeration::findings(&project, DATE),
            "seed {seed}\n{text}"
        );
        kinds.extend(analysis.findings.iter().map(|finding| finding.fault.kind()));
    }
    assert_eq!(
        kinds,
        FindingKind::ALL.into(),
        "the random projects must show every kind"
    );
}

#[test]
fn batsat_finds_what_enumeration_finds() {
    agrees_with_enumeration(EngineKind::Batsat, 1000);
}

#[test]
fn splr_finds_what_enumeration_finds() {
    agrees_with_enumeration(EngineKind::Splr, 200);
}

#[test]
fn a_check_after_edits_undos_and_new_dates_equals_a_fresh_one() {
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let mut project = testing::project(&random::project_text(&mut rng));
        let mut analysis = testing::analysis(&project);
        let (mut done, mut settings) = (Vec::new(), SETTINGS);
        for step in 0..12 {
            match (rng.u32(0..8), done.last()) {
                (0, _) => settings.date = random::DATES[rng.usize(0..4)].parse().unwrap(),
                (1, Some(edit)) => {
                    project = project.after(&crate::model::Edit::inverse(edit));
                    done.pop();
                }
                _ => {
                    done.push(random::edit(&mut rng, &project));
                    project = project.after(&done[done.len() - 1]);
                }
            }
            // A newer edit can cancel a check, so the next one may start from several edits back.
            if rng.u32(0..4) > 0 {
                analysis =
                    Analysis::run(&project, settings, Some(&analysis), &Control::with_jobs(2))
                        .unwrap();
                assert_eq!(
                    analysis.findings,
                    enumeration::findings(&project, settings.date),
                    "seed {seed}, step {step}"
                );
                let fresh =
                    Analysis::run(&project, settings, None, &Control::with_jobs(1)).unwrap();
                let suspected = |analysis| {
                    let gaps = FilteredFindings::of(analysis, None)
                        .suspected_gaps
                        .into_iter();
                    gaps.map(|gap| (gap.position, gap.types))
                        .collect::<Vec<_>>()
                };
                assert_eq!(
                    suspected(&analysis),
                    suspected(&fresh),
                    "seed {seed}, step {step}"
                );
            }
        }
    }
}

#[test]
fn the_other_engine_confirms_what_is_true_and_denies_what_is_not() {
    let control = Control::with_jobs(1);
    let mut denied_kinds = BTreeSet::new();
    for seed in seeds(200) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let analysis = testing::analysis(&project);
        assert_eq!(
            disputed_findings(&analysis, &analysis.findings, &control),
            Ok(Vec::new()),
            "seed {seed}"
        );

        // The same faults must be denied in the types in which they do not hold.
        let covered = |fault: Fault| -> TypeSet {
            let entry = project.entry(fault.subject());
            let covers = |&id: &_| entry.scope().is_none_or(|scope| scope.covers(id));
            analysis
                .vehicles
                .rule_base
                .live
                .iter()
                .filter(covers)
                .collect()
        };
        let false_claims = analysis.findings.iter().map(|real| Finding {
            fault: real.fault,
            types: &covered(real.fault) - &real.types,
        });
        let false_claims: Vec<_> = false_claims
            .filter(|claim| !claim.types.is_empty())
            .collect();
        assert_eq!(
            disputed_findings(&analysis, &false_claims, &control).unwrap(),
            false_claims,
            "seed {seed}"
        );
        denied_kinds.extend(false_claims.iter().map(|claim| claim.fault.kind()));
    }
    assert!(denied_kinds.len() >= 8, "{denied_kinds:?}");
}

#[test]
fn the_door_shows_every_kind_that_needs_no_limit_and_no_list() {
    let project = testing::project(DOOR);
    let kinds: BTreeSet<_> = testing::analysis(&project)
        .findings
        .iter()
        .map(|found| found.fault.kind())
        .collect();
    let without_limits = FindingKind::ALL.into_iter().filter(|kind| {
        !matches!(
            kind,
            FindingKind::Limit | FindingKind::LimitUndefined | FindingKind::UnusedList
        )
    });
    assert_eq!(kinds, without_limits.collect());
    assert!(project.materials.len() >= 100);
}

#[test]
fn a_hard_rule_set_ends_undecided_and_never_clean() {
    let project = testing::project(&testing::pigeonhole(30));
    for engine in [EngineKind::Batsat, EngineKind::Splr] {
        let mut control = Control::with_jobs(2);
        control.stop = control.stop.within(Duration::from_millis(100));
        let verdict = Analysis::run(&project, Settings { date: DATE, engine }, None, &control);
        assert_eq!(verdict.err(), Some(Undecided::TimedOut), "{engine:?}");
    }
}

#[test]
fn an_empty_project_has_no_findings() {
    assert_eq!(
        testing::analysis(&testing::project("format = 1")).findings,
        []
    );
}

/// Small projects hardly need lemmas or long truth tables, and these are too large to enumerate.
#[test]
fn made_up_lines_have_the_baselines_findings_also_after_edits_of_rules() {
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let size = Size {
            families: rng.usize(3..14),
            types: [1, 3, 9, 70][seed as usize % 4],
            materials: 1,
            ..Size::USUAL
        };
        let mut analysis =
            testing::analysis(&testing::project(&made_up_line::project_text(size, seed)));
        assert_eq!(
            analysis.findings,
            baseline(analysis.project(), SETTINGS).unwrap().findings,
            "seed {seed}"
        );
        for step in 0..12 {
            let project = analysis.project();
            let rule = *rng.choice(project.rules.ids()).unwrap();
            let [a, b] =
                [(); 2].map(|()| project.code(*rng.choice(project.options.ids()).unwrap()));
            let text = [
                format!("{a} -> {b}"),
                format!("!({a} & {b})"),
                format!("!{a}"),
                "true".into(),
            ][rng.usize(0..4)]
            .clone();
            let edit = edits::set_keys(
                project,
                rule.into(),
                &[(Key::Formula, Some(text.as_str().into()))],
            )
            .unwrap();
            analysis = check_after(&analysis, &edit, &Control::with_jobs(2)).unwrap();
            assert_eq!(
                analysis.findings,
                testing::analysis(analysis.project()).findings,
                "seed {seed}, step {step}"
            );
        }
    }
}

#[test]
fn a_rule_that_is_false_for_one_type_makes_just_that_type_void() {
    let project = testing::project(
        "format = 1\ntype = [{id='A'}, {id='B'}]\nrule = [{id='R', formula='false', types=['A']}]",
    );
    let faults: Vec<_> = testing::analysis(&project)
        .findings
        .iter()
        .map(|found| found.fault)
        .collect();
    assert_eq!(faults, [Fault::VoidType(project.product_types()[0])]);
}
