//! Tests of editing a position as a table, and of the round after an option has joined a family.

use super::Driver;
use crate::model::Key;

#[test]
fn choices_in_the_table_become_one_edit_that_leaves_the_rest_alone() {
    let mut driver = Driver::door();
    driver
        .keys("/441<Enter>T")
        .shows("Upholstery  Interior colour  gets")
        .keys("<Down><Enter>441<Enter>")
        .shows("+ 441 when CLOTH ")
        .shows("causes 2: unconstructible 442")
        .keys("u")
        .lacks("+ 441")
        .keys("ssound<Enter><Enter>P-77<Enter>")
        .shows("CLOTH       BEIGE            SND1          → new part P-77")
        .keys("<Enter><Esc>")
        .shows("→ new part P-77")
        .keys("a");
    assert_eq!(driver.value("442", Key::When), "CLOTH & BEIGE & !SND1");
    assert_eq!(driver.value("447", Key::Part), "P-77");
    assert_eq!(driver.value("441", Key::When), "CLOTH & BLACK");
    driver.keys("u").lacks("unsaved");
}

#[test]
fn a_gap_is_where_the_table_starts() {
    let mut driver = Driver::door();
    driver
        .keys("/210<Enter>T<Enter>213<Enter>")
        .shows("mends 1: gap 210")
        .keys("a");
    assert_eq!(driver.value("213", Key::When), "ACOU");
}

#[test]
fn a_new_option_of_a_family_leads_through_the_positions_without_a_part() {
    let mut driver = Driver::door();
    driver
        .keys("/BEIGE<Enter>a<Enter>RED<Up>colour<Enter>")
        .shows("Vehicles with it get no part at")
        .shows("440 Panel carrier");
    assert_eq!(driver.value("colour", Key::Options), "BLACK, BEIGE, RED");
    driver
        .keys("<Enter>")
        .shows("for RED, 1 of")
        .shows("› CLOTH       RED");
    driver.keys("<Enter>441<Enter>a");
    assert_eq!(driver.value("441", Key::When), "CLOTH & (BLACK | RED)");
}

#[test]
fn editing_a_group_starts_in_its_options() {
    Driver::door().keys("/colour<Enter>e").shows("› options");
}
