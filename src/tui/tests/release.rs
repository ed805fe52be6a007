//! Tests the Release view: the way from an import to a recorded release, sign-offs and proofs.

use std::fs;
use std::path::Path;

use super::Driver;
use crate::document::Document;
use crate::import::Flags;

#[test]
fn the_tutorial_leads_from_two_tables_to_a_recorded_release() {
    let folder = tempfile::tempdir().unwrap();
    let sources = ["bike.csv", "bike-options.csv"].map(|name| {
        let copy = folder.path().join(name);
        fs::copy(Path::new("sample-data").join(name), &copy).unwrap();
        copy
    });
    let mut driver = Driver::of(Document::import(&sources, &Flags::default()).unwrap()).settled();
    driver.keys("s<Enter>").keys("7");
    driver
        .shows("✖ No errors")
        .shows("4 of 6 tasks have passed");
    driver.keys("<End><Enter>").shows("not ready");
    driver.keys("g<Enter>").shows("in the list of Chain drive");
    driver
        .keys("r")
        .shows("3 Move DRV-CHAIN/40-TEN-BELT to the list of DRV-BELT");
    driver.keys("3").keys("7").shows("✓ No errors");
    driver
        .keys("<Down><Down><Enter>")
        .shows("Vehicles with WAVE & W28 get nothing");
    driver.keys("y").keys("<Enter>").shows("✖ Gap");
    driver
        .keys("r")
        .shows("4 Add a variant to BIKE/10 for WAVE & W28");
    driver
        .keys("4")
        .keys("E<Down><Down>FR-W28<Enter>")
        .shows("FR-W28");
    driver
        .keys("7")
        .keys("<End><Up><Enter>")
        .shows("✓ no findings  proved");
    driver.keys("<Down>").shows("ready, once it is saved");
    driver
        .keys("<Enter>")
        .keys("<Enter>")
        .keys("<Enter>")
        .shows("recorded as 1");
    let report = fs::read_to_string(folder.path().join("bike.releases/1/report.html")).unwrap();
    assert!(report.contains("Proved: an independent checker"));
}

#[test]
fn a_sign_off_and_a_proof_go_stale_with_an_edit_and_hold_again_after_its_undo() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("car.toml");
    let text = "format = 1
        option = [{ id = 'MEM' }]
        node = [{ id = 'door', exclusive = false, material = [{ id = 'switch', when = 'MEM' }] }]
        task = [{ id = 'ok', kind = 'sign-off', node = 'door' }, { id = 'proof', kind = 'proved' }]";
    fs::write(&path, text).unwrap();
    let mut driver = Driver::of(Document::open(&path).unwrap()).settled();
    driver
        .keys("/ok<Enter>")
        .keys("<Enter>")
        .shows("a note, not a signature");
    driver.keys("<Enter>").shows("needs a name");
    driver.keys("Door team<Enter>").shows("✓ Sign-off at door");
    driver
        .keys("<Down><Enter>")
        .shows("✓ Proved")
        .shows("  proved");

    driver
        .keys("/switch<Enter>e<C-u>!MEM<Enter>")
        .lacks("  proved");
    driver
        .keys("7")
        .shows("▲ Sign-off at door")
        .shows("▲ Proved");
    driver
        .shows("stale: 1 change since")
        .shows("changed: material switch");
    driver
        .keys("u")
        .keys("7")
        .shows("✓ Sign-off at door")
        .shows("✓ Proved");
}

#[test]
fn a_sign_off_of_an_assembly_is_added_by_typing_its_kind_and_its_part_number() {
    let text = "format = 1
        node = [{ id = 'top/20', material = [{ id = 'use', part = 'A-200' }] }]";
    let mut driver = Driver::of(crate::support::testing::document(text)).settled();
    driver.keys("7").keys("a<Enter>").keys("boiler<Down><Down>");
    driver
        .shows("no-unchecked-nodes")
        .keys("sign<Down>A-200<Tab><Enter>");
    driver.shows("○ Sign-off at top/20");
    assert_eq!(driver.selected(), "boiler");
}

#[test]
fn looking_at_a_later_date_skips_no_error_and_enter_goes_to_the_date_of_one() {
    let text = "format = 1
        option = [{ id = 'A' }]
        rule = [{ id = 'r', formula = '!A', valid_from = 2027-03-01, valid_until = 2027-04-01 }]
        node = [{ id = 'n', exclusive = false, material = [{ id = 'm', when = 'A' }] }]";
    let mut driver = Driver::of(crate::support::testing::document(text)).settled();
    driver.keys("D2028-01-01<Enter>").shows("✓ no findings");
    driver.keys("7").shows("1 error from 2027-03-01 on");
    driver
        .keys("<Enter>")
        .shows("2027-03-01")
        .shows("unconstructible m");
    assert_eq!(driver.selected(), "m");
}
