//! Tests of the UI on a project with shared parts lists, which is imported from the sample of a
//! bike.

use std::path::Path;

use super::Driver;
use crate::import::{Hints, export, import_bytes};
use crate::model::Key;
use crate::support::testing;

fn bike() -> Driver {
    let files = ["sample-data/bike.csv", "sample-data/bike-options.csv"]
        .map(|name| (Path::new(name), std::fs::read(name).unwrap()));
    let project = import_bytes(&files, &Hints::default()).unwrap().project;
    let mut driver = Driver::of(testing::document(&export::text(&project)));
    driver.size = (130, 44);
    driver.settled()
}

#[test]
fn a_shared_list_unfolds_under_each_use_and_its_finding_counts_once() {
    let mut driver = bike();
    driver
        .keys("+")
        .shows("32 × Spoke 258 mm")
        .shows("also in Wheel 28")
        .shows("also in Wheel 26");
    assert_eq!(driver.screen().matches("Hub shell").count(), 2);
    driver
        .keys("/GREASE<Enter>e<C-u>W26 & W28<Enter>")
        .shows("2 errors");
}

#[test]
fn an_edit_of_an_assembly_reaches_its_list() {
    let mut driver = bike();
    driver.keys("n").shows("It is only in Chain drive");
    driver
        .keys("/DRV-CHAIN<Enter>e<C-u>true<Enter>")
        .shows("mended 1 (orphan");
}

#[test]
fn lists_are_made_extended_shared_and_copied() {
    let mut driver = bike();
    driver.keys("/RACK-STD<Enter>anew list<Enter>STRUT<Tab>Strut<Enter>");
    assert_eq!(driver.value("RACK-STD/10", Key::PartOf), "RACK-STD");
    driver.keys("/RACK-STD<Enter>aexisting<Enter>hub<Enter><Enter>");
    assert_eq!(driver.value("RACK-STD/20-HUB", Key::Part), "HUB");
    driver.keys("c<C-u>HUB-X<Tab><Tab><Right><Enter>");
    assert_eq!(driver.value("RACK-STD/20-HUB", Key::Part), "HUB-X");
    assert_eq!(driver.value("HUB-X/20-BRG-6001", Key::Quantity), "2");
    driver.keys("uuu").lacks("unsaved");
}

#[test]
fn a_suspected_gap_is_confirmed_or_excused_with_one_key() {
    let mut driver = bike();
    driver
        .keys("/BIKE/10<Enter>")
        .shows("Vehicles with WAVE & W28 get nothing")
        .shows("1 error");
    driver.keys("y").shows("2 errors").lacks("suspected gap");
    driver.keys("ux").shows("1 error").lacks("suspected gap");
    assert_eq!(driver.value("BIKE/10-nothing", Key::When), "WAVE & W28");
}

#[test]
fn a_review_first_accepts_the_nodes_that_every_vehicle_fills() {
    let mut driver = bike();
    driver
        .keys("P")
        .shows("At 20 of 23 unchecked nodes")
        .keys("<Enter>")
        .shows("1 of 3");
    driver.keys("<Esc>u").shows("23 nodes unchecked");
}

#[test]
fn the_vehicle_view_has_the_parts_list_and_its_totals() {
    let mut driver = bike();
    driver.keys("5C").shows("Parts list").shows("Totals");
    let screen = driver.screen();
    assert!(
        screen
            .lines()
            .any(|line| line.contains("BRG-6001") && line.contains("6 ×")),
        "{screen}"
    );
    driver.keys("O").shows("the vehicle's parts list");
}
