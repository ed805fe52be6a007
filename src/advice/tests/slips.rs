//! Makes one slip of each kind in a sound project, and expects its correction as the first repair.

use crate::advice::repair::{find_repairs, find_slips};
use crate::check::Control;
use crate::model::Level;
use crate::report::text::action::describe_edit;
use crate::support::testing::{self, id};

const SOUND: &str = r#"
format = 1
option = [
  { id = "EU" }, { id = "US" }, { id = "B400" }, { id = "B500" }, { id = "B750" }, { id = "B900" },
  { id = "GPS" }, { id = "CAM" }, { id = "HEAT", name = "seat heating" }, { id = "RACK" },
]
group = [{ id = "battery", options = ["B400", "B500", "B750", "B900"] }]
type = [{ id = "T1", options = ["EU"] }, { id = "T2", options = ["US"] }]
rule = [{ id = "R1", formula = "CAM -> GPS" }]
step = [{ id = "S1", when = "RACK", materials = ["rack"] }]

[[node]]
id = "beams"
complete_when = "true"
material = [{ id = "tube", when = "!US" }, { id = "formed", when = "US" }]

[[node]]
id = "cells"
complete_when = "true"
material = [
  { id = "small", when = "B400 | B500" },
  { id = "medium", when = "B750" },
  { id = "large", when = "B900" },
]

[[node]]
id = "screens"
complete_when = "GPS"
material = [
  { id = "map", when = "GPS & !CAM" },
  { id = "video", when = "GPS & CAM & (B400 | B500)" },
  { id = "wide", when = "GPS & CAM & (B750 | B900)" },
]

[[node]]
id = "seats"
complete_when = "true"
material = [{ id = "warm", name = "Heated seat", when = "HEAT" }, { id = "plain", when = "!HEAT" }]

[[node]]
id = "racks"
complete_when = "RACK"
material = [{ id = "rack", when = "RACK" }]

[[node]]
id = "labels"
complete_when = "true"
material = [
  { id = "metric", types = ["T1"] },
  { id = "old", types = ["T2"], valid_until = 2028-01-01 },
  { id = "new", types = ["T2"], valid_from = 2028-01-01 },
]
"#;

/// Returns the titles of the repairs for the first error that the slip brings.
#[track_caller]
fn repairs(right: &str, wrong: &str, edited: Option<&str>) -> Vec<String> {
    assert_eq!(SOUND.matches(right).count(), 1, "{right}");
    let project = testing::project(&SOUND.replace(right, wrong));
    let (analysis, control) = (testing::analysis(&project), Control::with_jobs(1));
    let mut findings = analysis.findings.iter();
    let first = findings
        .find(|finding| project.level(finding.fault.kind()) == Level::Error)
        .unwrap();
    let edited = Vec::from_iter(edited.map(|code| id(&project, code)));
    let repairs = find_repairs(&analysis, first, &edited, &control).unwrap();
    repairs
        .iter()
        .map(|repair| describe_edit(&repair.edit))
        .collect()
}

#[test]
fn the_first_repair_undoes_each_kind_of_slip() {
    assert_eq!(testing::analysis(&testing::project(SOUND)).findings, []);
    let cases = [
        ("\"!US\"", "\"US\"", "Correct tube to !US"),
        (
            "\"B400 | B500\"",
            "\"B400 & B500\"",
            "Correct small to B400 | B500",
        ),
        (
            "when = \"B900\"",
            "when = \"B750\"",
            "Correct large to B900",
        ),
        (
            "GPS & !CAM",
            "GPS & !CAM & RACK",
            "Correct map to GPS & !CAM",
        ),
        (
            "GPS & CAM & (B400 | B500)",
            "GPS & (B400 | B500)",
            "Correct video to GPS & (B400 | B500) & CAM",
        ),
        (
            "(B750 | B900)",
            "B750 | B900",
            "Correct wide to GPS & CAM & (B750 | B900)",
        ),
        ("\"HEAT\" }", "\"!HEAT\" }", "Correct warm to HEAT"),
        (
            "\"RACK\", materials",
            "\"!RACK\", materials",
            "Correct S1 to RACK",
        ),
        (
            "complete_when = \"RACK\"",
            "complete_when = \"!RACK\"",
            "Correct racks to RACK",
        ),
        ("CAM -> GPS", "CAM -> !GPS", "Correct R1 to CAM -> GPS"),
        (
            "types = [\"T1\"]",
            "types = [\"T1\", \"T2\"]",
            "Correct types of metric to T1",
        ),
        (
            "valid_from = 2028",
            "valid_from = 2026",
            "Start new on 2028-01-01",
        ),
    ];
    let firsts = cases.map(|(right, wrong, _)| repairs(right, wrong, None).swap_remove(0));
    assert_eq!(firsts, cases.map(|(.., expected)| expected));
}

#[test]
fn what_was_edited_last_decides_between_twins() {
    let first = |edited| repairs("\"!US\"", "\"US\"", Some(edited)).swap_remove(0);
    assert_eq!(
        [first("tube"), first("formed")],
        ["Correct tube to !US", "Correct formed to !US"]
    );
}

#[test]
fn removing_a_part_comes_last_and_says_who_loses_it() {
    let titles = repairs("when = \"B900\"", "when = \"B750\"", None);
    assert_eq!(
        titles.last().unwrap(),
        "Remove medium: vehicles with B750 lose medium"
    );
}

#[test]
fn a_repair_names_the_option_of_a_family_and_not_the_others() {
    let titles = repairs("  { id = \"large\", when = \"B900\" },\n", "", None);
    assert!(
        titles.contains(&"Add a variant to cells for B900".into()),
        "{titles:?}"
    );
}

#[test]
fn one_slip_is_offered_once_for_all_its_findings() {
    let analysis = testing::analysis(&testing::project(&SOUND.replace("\"!US\"", "\"US\"")));
    let slips = find_slips(&analysis, &analysis.findings, &[], &Control::with_jobs(1)).unwrap();
    assert_eq!(slips.len(), 1);
    assert_eq!(slips[0].1.effect.mended, analysis.findings);
}
