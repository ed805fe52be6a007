//! Holds proofs against enumeration, and against checks whose shortcuts are broken on purpose.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;

use super::{enumerated, random_project};
use crate::check::{Analysis, Control};
use crate::model::{FindingKind, Project};
use crate::proof::search::Bank;
use crate::proof::trusted::statement::Statement;
use crate::proof::{as_proved, disagreement, proved_findings};
use crate::sat::Undecided;
use crate::sat::sabotage::{self, Shortcut};
use crate::support::made_up_line::{self, Size};
use crate::support::testing::{self, DATE, SETTINGS, random, seeds};

#[test]
fn a_proof_finds_what_enumeration_finds_without_any_vehicle_of_the_check() {
    let mut kinds = BTreeSet::new();
    for seed in seeds(1200) {
        let project = random_project(seed);
        let statement = Statement::of(&project, DATE);
        let proved = proved_findings(&statement, Bank::default(), &Control::with_jobs(1)).unwrap();
        assert_eq!(proved, enumerated(&project), "seed {seed}");
        kinds.extend(proved.keys().map(|fault| fault.kind()));
    }
    assert_eq!(kinds, FindingKind::ALL.into());
}

#[test]
fn a_right_check_is_proved_also_after_edits() {
    let control = Control::with_jobs(2);
    for seed in seeds(200) {
        let mut rng = Rng::with_seed(seed);
        let mut project = testing::project(&random::project_text(&mut rng));
        let mut analysis = testing::analysis(&project);
        for step in 0..4 {
            let found = disagreement(&analysis, &control).unwrap();
            assert!(found.is_none(), "seed {seed}, step {step}: {found:?}");
            project = project.after(&random::edit(&mut rng, &project));
            analysis = Analysis::run(&project, SETTINGS, Some(&analysis), &control).unwrap();
        }
    }
}

fn made_up_line(seed: u64) -> Project {
    let size = Size {
        materials: 600,
        families: 20,
        ..Size::USUAL
    };
    testing::project(&made_up_line::project_text(size, seed))
}

#[test]
fn each_broken_shortcut_makes_wrong_checks_and_the_proof_names_what_is_wrong() {
    let control = Control::with_jobs(1);
    for shortcut in Shortcut::ALL {
        let mut wrong_checks = 0;
        let needs_edit = matches!(shortcut, Shortcut::Invalidation | Shortcut::Inheritance);
        // Small projects have few questions that are large enough for lemmas.
        let needs_line = shortcut == Shortcut::Lemmas;
        for seed in seeds(if needs_line { 4 } else { 160 }) {
            if wrong_checks == 5 {
                break;
            }
            let mut rng = Rng::with_seed(seed);
            let mut earlier = None;
            let project = if needs_edit {
                let project = testing::project(&random::project_text(&mut rng));
                earlier = Some(testing::analysis(&project));
                project.after(&random::edit(&mut rng, &project))
            } else if needs_line {
                made_up_line(seed)
            } else {
                random_project(seed)
            };
            // Other tests hold the intact check against enumeration.
            let truth = as_proved(&testing::analysis(&project).findings);
            sabotage::with(shortcut, || {
                // A broken check may also go round in circles, which is no wrong result.
                let seconds = if needs_line { 30 } else { 1 };
                let limited = control.with_default_time_limit(Duration::from_secs(seconds));
                let Ok(analysis) = Analysis::run(&project, SETTINGS, earlier.as_ref(), &limited)
                else {
                    return;
                };
                let mut corrected = as_proved(&analysis.findings);
                if let Some(found) = disagreement(&analysis, &control).unwrap() {
                    assert_ne!(corrected, truth, "{shortcut:?}, seed {seed}");
                    wrong_checks += 1;
                    for finding in found.denied {
                        let types = corrected.entry(finding.fault).or_default();
                        *types = &*types - &finding.types;
                    }
                    for finding in found.missed {
                        let types = corrected.entry(finding.fault).or_default();
                        *types = &*types | &finding.types;
                    }
                    corrected.retain(|_, types| !types.is_empty());
                }
                assert_eq!(corrected, truth, "{shortcut:?}, seed {seed}");
            });
        }
        assert!(wrong_checks > 0, "{shortcut:?} has broken no check");
    }
}

#[test]
fn a_proof_that_is_too_hard_ends_undecided_when_its_time_is_up() {
    let project = testing::project(&testing::pigeonhole(16));
    let control = Control::with_jobs(1).with_default_time_limit(Duration::from_millis(100));
    let result = proved_findings(&Statement::of(&project, DATE), Bank::default(), &control);
    assert_eq!(result, Err(Undecided::TimedOut));
}

#[test]
fn a_bound_on_sums_over_many_nodes_is_proved_at_its_very_extreme() {
    let project = |formula: &str| {
        let mut text = format!("format = 1\nlimit = [{{ id = 'L', formula = '{formula}' }}]\n");
        for n in 0..60 {
            text += &format!(
                "[[option]]\nid = 'O{n}'\n[[node]]\nid = 'n{n}'\nmaterial = [\
                 {{ id = 'a{n}', when = 'O{n}', properties = {{ w = 3, v = 6 }} }},\
                 {{ id = 'b{n}', when = '!O{n}', properties = {{ w = 2, v = 3 }} }}]\n"
            );
        }
        testing::project(&text)
    };
    for (formula, finding_count) in [
        ("sum(w) <= 180", 0),
        ("sum(w) <= 179", 1),
        ("2 * sum(w) >= sum(v)", 0),
        ("2 * sum(w) > sum(v)", 1),
    ] {
        let analysis = testing::analysis(&project(formula));
        assert_eq!(analysis.findings.len(), finding_count, "{formula}");
        let found = disagreement(&analysis, &Control::with_jobs(1)).unwrap();
        assert!(found.is_none(), "{formula}");
    }
}
