//! Tests of the help with formulas: slips, outlines, shortening and tidying.

use super::Driver;
use crate::model::Key;

#[test]
fn the_details_ask_did_you_mean_without_a_key() {
    let mut driver = Driver::door();
    driver
        .keys("/121<Enter>e<C-u>US<Enter>")
        .shows("Did you mean !US? Mends 6.")
        .keys("/122<Enter>")
        .shows("Did you mean !US for 121 (Tube, 2.0 mm)?")
        .keys("r<Enter>");
    assert_eq!(driver.value("121", Key::When), "!US");
}

#[test]
fn the_arrow_keys_move_through_the_outline_of_a_long_formula() {
    let mut driver = Driver::door();
    let long = "(CLOTH | VINYL | LEATHER) & (BLACK | BEIGE) & (SND1 | SND2 | SND3) & (ALU | WOOD)";
    driver
        .keys("/441<Enter>e<C-u>")
        .keys(long)
        .keys("<Left>")
        .shows("│ & (BLACK | BEIGE)  ");
    driver.keys("<Up><Up><Left><Left>!<Enter>");
    assert_eq!(
        driver.value("441", Key::When),
        long.replace("BEIGE", "!BEIGE")
    );
}

#[test]
fn the_details_show_what_the_type_and_the_vehicle_make_of_a_formula() {
    let mut driver = Driver::door();
    driver
        .keys("tUS-LH<Enter>")
        .keys("/441<Enter>e<C-u>CLOTH & BLACK & (US | LUX)")
        .shows("In US-LH it comes to CLOTH & BLACK")
        .keys("<Esc>5/CLOTH<Enter>")
        .shows("[x] CLOTH")
        .keys("1")
        .shows("turns on options that are still open")
        .keys("5/BEIGE<Enter>1")
        .shows("It fails for the loaded vehicle");
}

#[test]
fn shortening_says_in_which_way_it_is_the_same() {
    let mut driver = Driver::door();
    driver
        .keys("/441<Enter>e<C-u>CLOTH & BLACK & !BEIGE & (CLOTH | LUX)<C-t>")
        .shows("1 Same by itself: 441, 5 codes to 3")
        .shows("2 Same under the rules: 441, 5 codes to 2")
        .keys("<Esc>")
        .shows("(CLOTH | LUX)")
        .keys("<C-t>1");
    assert_eq!(driver.value("441", Key::When), "CLOTH & BLACK & !BEIGE");
}

#[test]
fn the_rules_view_lists_what_could_be_tidied_and_keeps_it_current() {
    let mut driver = Driver::door();
    driver
        .keys("3g<Enter>")
        .shows("There is nothing to tidy.")
        .keys("/R5<Enter>cg")
        .shows("Rules that follow from others")
        .keys("<Down><Down>")
        .shows("follows from")
        .shows("R5");
}
