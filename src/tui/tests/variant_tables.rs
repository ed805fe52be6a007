//! Tests of variant tables, combinations, test vehicles and orders in the workbench.

use super::Driver;
use crate::document::Document;
use crate::model::Key;
use crate::support::testing::{self, DOOR};

const DRIVES: &str = r#"format = 1
variable = [{ id = "Engine", values = ["E1", "E2"] }, { id = "Box", values = ["MT", "AT"] }]

[[rule]]
id = "manual"
formula = "Engine = E1 -> Box = MT"

[[rule]]
id = "drives"
allowed = """
Engine | Box
E1     | MT
E1     | AT
E2     | AT
"""
"#;

#[test]
fn a_table_marks_its_dead_rows_and_its_changes_become_one_edit() {
    let mut driver = Driver::of(testing::document(DRIVES));
    driver
        .keys("/drives<Enter>e")
        .shows("▲ 1 in no vehicle")
        .keys("n")
        .shows("No valid vehicle has this row")
        .keys("d")
        .lacks("in no vehicle")
        .keys("<Right><Enter>, XT<Enter>")
        .shows("`Box` has no value `XT`")
        .keys("<Backspace><Backspace>mt<Enter><Esc>")
        .shows("Esc again drops your changes")
        .keys("a");
    assert_eq!(
        driver.value("drives", Key::Allowed),
        "Engine | Box\nE1     | MT\nE2     | MT, AT\n"
    );
    driver.keys("u").lacks("unsaved");
}

#[test]
fn marked_options_show_their_combinations_and_become_a_table() {
    let mut driver = Driver::door();
    driver
        .keys("/SEAT<Enter> /MEM<Enter> T")
        .shows("Combinations of SEAT, MEM")
        .shows("Cannot be built")
        .keys("a<Enter>e")
        .shows("4 rows")
        .lacks("in no vehicle");
}

#[test]
fn a_test_vehicle_loads_into_the_vehicle_view() {
    Driver::door()
        .keys("5<Down>")
        .shows("Enter finds them")
        .keys("<Enter>")
        .keys("<Down>")
        .shows("It adds")
        .lacks("Parts list")
        .keys("<Enter>")
        .shows("Loaded test 1")
        .keys("<PageDown>")
        .shows("Parts list");
}

#[test]
fn previews_and_findings_speak_of_the_orders_that_the_project_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    std::fs::write(
        &path,
        DOOR.replace("format = 1", "format = 1\norders = ['o.csv']"),
    )
    .unwrap();
    std::fs::write(
        folder.path().join("o.csv"),
        "order,type,options\nA-1,EU-LH,CLOTH BLACK SND1 SEAT\n",
    )
    .unwrap();
    Driver::of(Document::open(&path).unwrap())
        .keys("/441<Enter>e & LH & RH")
        .shows("1 order would get other parts: A-1")
        .keys("<Enter>%")
        .shows("orders hit")
        .keys("g")
        .shows("It hits 1 order: A-1");
}
