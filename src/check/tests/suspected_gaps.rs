//! Tests which positions get a suspected gap, and what the answers to one do.

use fastrand::Rng;

use crate::advice::suspected_gaps::{Answer, accept_harmless, answer_as_edit};
use crate::check::control::Control;
use crate::check::findings::filtered::FilteredFindings;
use crate::check::kinds::Fault;
use crate::check::run::analysis::Analysis;
use crate::model::{FindingKind, Key, Project, edits};
use crate::support::testing::{self, DATE, SETTINGS, enumeration, random, seeds};

fn is_suspected(constraints: &[&str]) -> bool {
    let options = [
        "RADIO", "NAV", "DAB", "FIXED", "SWIVEL", "DIAMOND", "WAVE", "S", "L",
    ];
    let mut text = "format = 1\n".to_owned();
    text.extend(options.map(|id| format!("[[option]]\nid = '{id}'\n")));
    text += "[[group]]\nid = 'hitch'\noptions = ['FIXED', 'SWIVEL']\nselect = 'at-most-one'\n";
    text += "[[group]]\nid = 'frame'\noptions = ['DIAMOND', 'WAVE']\n";
    text += "[[group]]\nid = 'size'\noptions = ['S', 'L']\n[[node]]\nid = 'n'\n";
    for (number, when) in constraints.iter().enumerate() {
        text += &format!("[[node.material]]\nid = 'm{number}'\nwhen = '{when}'\n");
    }
    !FilteredFindings::of(&testing::analysis(&testing::project(&text)), None)
        .suspected_gaps
        .is_empty()
}

#[test]
fn a_hole_in_the_pattern_is_suspected() {
    assert!(is_suspected(&["DIAMOND & S", "DIAMOND & L", "WAVE & S"]));
    assert!(is_suspected(&["RADIO & !NAV", "RADIO & NAV & DAB"]));
    assert!(is_suspected(&["FIXED & S", "FIXED & L", "SWIVEL & S"]));
}

#[test]
fn an_optional_position_is_not() {
    assert!(!is_suspected(&["FIXED", "SWIVEL"]));
    assert!(!is_suspected(&[
        "FIXED & S",
        "FIXED & L",
        "SWIVEL & S",
        "SWIVEL & L"
    ]));
    assert!(!is_suspected(&["RADIO & NAV", "RADIO & !NAV"]));
    assert!(!is_suspected(&["RADIO & NAV"]));
    assert!(!is_suspected(&[
        "RADIO & NAV & S",
        "RADIO & NAV & L",
        "RADIO & !NAV & S",
        "!NAV & L"
    ]));
}

#[test]
fn the_one_value_of_a_mandatory_family_that_has_no_variant_is_suspected() {
    let project = |select: &str, last: &str| {
        testing::project(&format!(
            "format = 1
            option = [{{ id = 'A' }}, {{ id = 'B' }}, {{ id = 'C' }}, {{ id = 'D', name = '{last}' }}]
            group = [{{ id = 'colour', select = '{select}', options = ['A', 'B', 'C', 'D'] }}]
            [[node]]
            id = 'panel'
            material = [{{ id = 'a', when = 'A' }}, {{ id = 'b', when = 'B | C' }}]"
        ))
    };
    let count = |project: &Project| testing::analysis(project).suspected_gaps.len();
    assert_eq!(count(&project("at-most-one", "Red")), 0);
    assert_eq!(count(&project("one", "Without panel")), 0);
    let red = project("one", "Red");
    let before = testing::analysis(&red);
    assert_eq!(before.suspected_gaps.len(), 1);

    let name = [(Key::Name, Some("None".into()))];
    let renamed = red.after(&edits::set_keys(&red, testing::id(&red, "D"), &name).unwrap());
    let after = Analysis::run(&renamed, SETTINGS, Some(&before), &Control::with_jobs(1)).unwrap();
    assert!(after.suspected_gaps.is_empty());
}

fn gaps(project: &Project) -> Vec<Fault> {
    let faults = enumeration::findings(project, DATE)
        .into_iter()
        .map(|found| found.fault);
    faults
        .filter(|fault| fault.kind() == FindingKind::Gap)
        .collect()
}

#[test]
fn confirming_makes_a_gap_in_the_suspected_types_and_the_other_answer_makes_none() {
    let (control, mut answered) = (Control::with_jobs(1), 0);
    for seed in seeds(400) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let analysis = testing::analysis(&project);
        for gap in FilteredFindings::of(&analysis, None).suspected_gaps {
            let [confirmed, excused] =
                [Answer::PartIsMissing, Answer::NothingIsNeeded].map(|answer| {
                    project.after(
                        &answer_as_edit(&analysis, &gap, answer, &control)
                            .unwrap()
                            .unwrap(),
                    )
                });
            let found = enumeration::findings(&confirmed, DATE)
                .into_iter()
                .find(|found| found.fault == Fault::Gap(gap.position));
            assert_eq!(
                found.map(|found| found.types),
                Some(gap.types),
                "seed {seed}"
            );
            assert_eq!(gaps(&excused), gaps(&project), "seed {seed}");
            answered += 1;
        }
    }
    assert!(answered > 30, "{answered}");
}

#[test]
fn accepting_the_harmless_nodes_makes_no_gap_and_leaves_none_of_them() {
    let (control, mut accepted) = (Control::with_jobs(1), 0);
    for seed in seeds(100) {
        let project = testing::project(&random::project_text(&mut Rng::with_seed(seed)));
        let analysis = testing::analysis(&project);
        let Some(offer) = accept_harmless(&analysis, &control).unwrap() else {
            continue;
        };
        let after = project.after(&offer.edit);
        assert_eq!(gaps(&after), gaps(&project), "seed {seed}");
        for position in after.unchecked_positions() {
            let forced = after.after(
                &edits::set_formula(&after, position.into(), &crate::formula::Formula::TRUE)
                    .unwrap(),
            );
            assert!(gaps(&forced).contains(&Fault::Gap(position)), "seed {seed}");
        }
        accepted += 1;
    }
    assert!(accepted > 15, "{accepted}");
}
