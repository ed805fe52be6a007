//! Tests of configuring a vehicle, narrowing, limits, variables and other notations in the UI.

use super::Driver;
use crate::model::Key;
use crate::support::testing;

const CYLINDER_HEAD: &str = include_str!("../../../sample-data/cylinder-head.toml");

#[test]
fn a_vehicle_is_configured_without_a_dead_end() {
    let mut driver = Driver {
        size: (160, 90),
        ..Driver::door()
    };
    driver
        .keys("5")
        .shows("Vehicles of type EU-LH")
        .shows(" left")
        .click_on("[ ] NFC")
        .keys(" ")
        .shows("[x] NFC");
    driver
        .click_on("(x) KEYLESS")
        .shows("KEYLESS (keyless entry) is forced by your choice of NFC")
        .shows("R5");
    driver
        .lacks("(-) US")
        .keys("/US<Enter>")
        .keys(" ")
        .shows("taken back")
        .shows("(-) US")
        .shows("ruled out by the type");
    driver
        .keys("1/333<Enter>")
        .shows("   in")
        .shows("  out")
        .shows(" open");
    driver
        .keys("C")
        .shows("1 left")
        .shows("Parts list")
        .keys("<Esc>")
        .lacks("Parts list")
        .shows("[x] NFC");
    driver.keys("Yphone<Enter>");
    assert_eq!(driver.value("phone", Key::Statements), "NFC");
    driver
        .keys("s<Enter>")
        .shows("only selection phone")
        .keys("5<Esc>")
        .shows("applied")
        .shows("(x) NFC");
}

#[test]
fn findings_are_narrowed_sorted_by_vehicles_hit_and_loaded() {
    let mut driver = Driver {
        size: (160, 50),
        ..Driver::door()
    };
    driver.keys("%").shows("not of sales").shows("%");
    driver
        .keys("sSEAT<Enter>")
        .lacks("orphan 424")
        .shows("only SEAT")
        .keys("s<C-u><Enter>")
        .shows("23 errors");
    driver
        .keys("/424<Enter>")
        .shows("of the buildable vehicles")
        .keys("F")
        .shows("Chosen: MEM")
        .shows("Parts list");
}

#[test]
fn components_are_selected_previewed_and_undone() {
    let mut driver = Driver {
        size: (160, 50),
        ..Driver::of(testing::document(CYLINDER_HEAD)).settled()
    };
    driver
        .keys("S<Tab>cost<Enter>")
        .shows("and forbid what nothing fits")
        .keys("2")
        .shows("mended");
    assert_eq!(
        driver.value("H92D", Key::When),
        "Disp in (1835, 2074) & Ign in (dual_elec, dual_mixed)"
    );
    driver
        .keys("/holes<Enter>e<C-u>5 > sum(cost) | Ign = single_m<Tab><Enter>")
        .shows("5 > 5  is false")
        .shows("32 pass and 4 fail");
    driver
        .keys("=<C-u>cost<Enter>")
        .shows("3 to 5")
        .keys("<Enter>uu")
        .lacks("unsaved");
}

#[test]
fn a_variable_is_renamed_and_changed_in_all_its_formulas() {
    let mut driver = Driver::of(testing::document(CYLINDER_HEAD)).settled();
    driver.keys("/Ign<Enter>R<C-u>Spark<Enter>");
    assert_eq!(
        driver.value("holes", Key::Formula),
        "value(head, holes) = 2 <-> Spark in (dual_elec, dual_mixed)"
    );
    driver
        .keys("E<Down><Down><C-u>none, dual_elec<Enter>")
        .shows("limit `holes` still needs it")
        .keys("<Esc>d")
        .shows("still needs it");
    driver.keys("/head<Enter>R<C-u>top end<Enter>");
    assert_eq!(
        driver.value("plug-fits", Key::Formula),
        "value(\"top end\", thread) = value(plug, thread)"
    );
}

#[test]
fn formulas_are_shown_edited_and_proposed_in_the_files_notation() {
    let text = "format = 1\nnotation = 'pr-number'\noption = [{ id = 'A' }, { id = 'B' }, { id = 'C' }]\n[[node]]\nid = 'n'\nmaterial = [{ id = 'x', when = 'A+B' }, { id = 'y', when = 'A+C-B' }]";
    let mut driver = Driver::of(testing::document(text)).settled();
    driver
        .keys("/n<Enter>p")
        .shows("A+B/C")
        .keys("<Enter>/x<Enter>e & C<Enter>")
        .shows("write `+` for \"and\"");
    driver.keys("<C-u>std: A -> B<Enter>/B<Enter>R<C-u>B-2<Enter>");
    assert_eq!(
        [
            driver.value("x", Key::When),
            driver.value("n", Key::CompleteWhen)
        ],
        ["std: A -> \"B-2\"", "A+\"B-2\"/C"]
    );
}

#[test]
fn no_vehicles_are_not_shown_as_no_findings() {
    let text = "format = 1
rule = [{ id = 'r', formula = 'false' }]
node = [{ id = 'n', material = [{ id = 'm' }] }]
check = [{ id = 'void-type', level = 'off' }]";
    let mut driver = Driver::of(testing::document(text)).settled();
    driver
        .keys("/m<Enter>")
        .shows("Not checked")
        .shows("no vehicles")
        .lacks("✓");
    driver.keys("n").shows("nothing was checked");
}
