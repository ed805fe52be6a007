//! Tests of everyday work in the UI: editing, moving about, repairing, reviewing and waiving.

use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::Driver;
use crate::document::Document;
use crate::model::Key;
use crate::support::testing::{self, DOOR};

#[test]
fn an_edit_says_what_it_mended_and_broke_and_can_be_undone() {
    let mut driver = Driver::door();
    driver
        .keys("/413<Enter>e<C-u>!sea<Tab><Enter>")
        .shows("Changed 413: broke 2")
        .shows("mended 3")
        .shows("unsaved");
    assert_eq!(driver.value("413", Key::When), "!SEAT");
    driver.keys("u").shows("23 errors").lacks("unsaved");
    driver.keys("<C-r>").shows("20 errors");
}

#[test]
fn a_wrong_formula_is_not_applied() {
    let mut driver = Driver::door();
    driver
        .keys("/413<Enter>e & SEA<Enter>")
        .shows("unknown option `SEA`; did you mean `SEAT`?");
    driver.keys("<Esc>").lacks("unsaved");
}

#[test]
fn results_look_out_of_date_until_the_check_is_done() {
    let mut driver = Driver::of(testing::document(&testing::pigeonhole(30)));
    driver
        .shows("straw")
        .shows("no result yet")
        .shows("checking")
        .lacks("No findings");
    driver.keys(":stop<Enter>").shows("undecided");

    let hard =
        testing::pigeonhole(30).replace("id = \"p0\"\n", "id = \"p0\"\nselect = \"at-most-one\"\n");
    let mut driver = Driver::of(testing::document(
        &hard.replace("options = [\"p1h1\",", "options = [] #"),
    ))
    .settled();
    driver
        .shows("1 error")
        .press("/p1<Enter>E<Down><Down>p1h1<Enter>/p0<Enter>E<Up><Up><Right><Enter>")
        .shows("out of date");
}

#[test]
fn marked_materials_become_a_virtual_node_with_a_proposal() {
    let mut driver = Driver::door();
    driver.keys("/491<Enter>    v<C-u>climate<Enter>");
    assert_eq!(
        (driver.selected(), &*driver.value("climate", Key::Materials)),
        ("climate", "491, 492, 493, 494")
    );
    // Enter is typed before the proposals are there.
    driver.keys("p<Enter>");
    assert_eq!(driver.value("climate", Key::CompleteWhen), "HEAT");
    driver.keys("pe & LH<Enter>");
    assert_eq!(driver.value("climate", Key::CompleteWhen), "HEAT & LH");
}

#[test]
fn every_kind_of_entry_can_be_added_copied_moved_and_removed() {
    for (kind, keys) in [
        ("material", ""),
        ("node at", ""),
        ("option", ""),
        ("type", ""),
        ("step", ""),
        ("group", "<Down><Down>HEAT<Tab>, VENT"),
        ("virtual", "<Down><Down>411, 412"),
        ("rule", "<Down><Down><Down><Down>VENT -> HEAT"),
    ] {
        let mut driver = Driver::door();
        driver
            .keys(&format!("/410<Enter>a{kind}<Enter><C-u>X1{keys}<Enter>"))
            .shows("Added");
        assert_eq!(driver.keys("c").selected(), "X2", "{kind}");
        driver.keys("K").shows("Moved X2 up");
        driver.keys("d").shows("Removed X2");
        driver.keys("uuuu").lacks("unsaved");
    }
}

#[test]
fn materials_and_nodes_move_and_options_are_renamed() {
    let mut driver = Driver::door();
    driver
        .keys("/424<Enter>m710<Enter>")
        .shows("Moved 424 to 710: mended 1");
    driver.keys("/430<Enter>m600<Enter>");
    assert_eq!(driver.value("430", Key::Parent), "600");
    driver
        .keys("/600<Enter>E<Down><Down>430<Enter>")
        .shows("a cycle of parents");
    driver.keys("<Esc>/CAM<Enter>R<C-u>CAM360<Enter>");
    assert_eq!(driver.value("R10", Key::Formula), "DCAM -> CAM360");
}

#[test]
fn renaming_an_option_onto_another_asks_and_merges() {
    let mut driver = Driver::door();
    driver
        .keys("/CAM<Enter>R<C-u>AMB<Enter>")
        .shows("Merge options?");
    driver.keys("<Esc>").lacks("unsaved");
    driver
        .keys("R<C-u>AMB<Enter>m")
        .shows("Merged CAM into AMB");
    assert_eq!(driver.value("R10", Key::Formula), "DCAM -> AMB");
    driver.keys("u").lacks("unsaved");
    assert_eq!(driver.value("R10", Key::Formula), "DCAM -> CAM");
}

#[test]
fn type_date_and_filter_narrow_what_is_shown() {
    let mut driver = Driver::door();
    driver
        .keys("tUS-LH<Enter>/424<Enter>")
        .shows("type US-LH")
        .shows("No findings");
    driver
        .keys("tall<Enter>D2027-07-15<Enter>")
        .shows("adds 1 (gap 160)");
    driver
        .keys("fwoofer<Enter>")
        .shows("filter: woofer")
        .shows("630")
        .lacks("170");
    assert_eq!(driver.keys("<Enter>").selected(), "630");
    driver
        .keys("f<C-u><Down>o<Enter>")
        .shows("filter: orphan")
        .shows("533")
        .lacks("630");
    driver
        .keys("f<Down>aa<Down>w<Enter>")
        .shows("DCAM")
        .lacks("533");
}

#[test]
fn next_and_previous_finding_unfold_and_wrap() {
    let mut driver = Driver::door();
    assert_eq!(driver.keys("-nn").selected(), "424");
    assert_eq!(driver.keys("NN").selected(), "A70");
}

#[test]
fn the_mouse_selects_follows_and_switches() {
    let mut driver = Driver::door();
    assert_eq!(driver.click_on("413").selected(), "413");
    driver.click_on("▾ ✖ 410").shows("▸ ✖ 410");
    assert_eq!(
        driver.click_on("3 Rules").click_on("upholstery").selected(),
        "upholstery"
    );
    assert_eq!(driver.click_on("441").selected(), "441");
    assert_eq!(driver.keys("<Backspace>").selected(), "upholstery");
}

#[test]
fn altgr_types_and_releases_do_not() {
    let mut driver = Driver::door();
    driver.keys("/411<Enter>e<C-u>SEAT");
    let altgr = KeyEvent::new(
        KeyCode::Char('|'),
        KeyModifiers::CONTROL | KeyModifiers::ALT,
    );
    driver.send(Event::Key(altgr));
    driver.send(Event::Key(KeyEvent {
        kind: KeyEventKind::Release,
        ..altgr
    }));
    driver.send(Event::Paste("MEM\r\n".into()));
    assert_eq!(driver.keys("<Enter>").value("411", Key::When), "SEAT|MEM");
}

#[test]
fn quitting_asks_and_a_failed_save_does_not_quit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    std::fs::write(&path, DOOR).unwrap();
    let mut driver = Driver::of(Document::open(&path).unwrap()).settled();
    std::fs::write(&path, "format = 1").unwrap();
    assert!(
        !driver
            .keys("/424<Enter>dqy")
            .shows("Not saved")
            .app
            .has_quit
    );
    assert!(driver.keys("o").app.has_quit);
    assert_eq!(
        std::fs::read_to_string(folder.path().join("door.toml.theirs")).unwrap(),
        "format = 1"
    );
    assert!(!std::fs::read_to_string(path).unwrap().contains("\"424\""));
}

#[test]
fn a_repair_is_one_key_to_apply_and_one_to_undo() {
    let mut driver = Driver::door();
    driver
        .keys("/424<Enter>")
        .shows("a second solver confirms it")
        .keys("r")
        .shows("mends 3")
        .lacks("unsaved");
    driver.keys("1").shows("mended 3").shows("20 errors");
    assert_eq!(
        (driver.selected(), &*driver.value("414", Key::When)),
        ("414", "!SEAT & MEM")
    );
    driver.keys("u").shows("23 errors").lacks("unsaved");
}

#[test]
fn the_editor_previews_what_enter_would_do() {
    let mut driver = Driver::door();
    driver
        .keys("/212<Enter>e<C-u>TINT")
        .shows("Enter mends 1 (gap 210)")
        .lacks("unsaved");
    driver
        .keys(" | ACOU")
        .shows("causes 1 (overlap 210 212 213)");
    driver
        .keys("<Enter>")
        .shows("broke 1 (overlap 210 212 213)");
}

#[test]
fn a_blamed_rule_is_one_key_from_being_edited() {
    let mut driver = Driver::door();
    driver
        .keys("/571<Enter>")
        .keys("<A-3>")
        .shows("R11 Camera mirrors do not fold");
    driver.keys("<C-u>DCAM -> FOLD<Enter>").shows("Changed R11");
    assert_eq!(driver.selected(), "571");
}

#[test]
fn a_review_accepts_skips_and_adjusts() {
    let mut driver = Driver::door();
    driver
        .keys("P")
        .shows("of 12 unchecked nodes, every vehicle gets")
        .keys("s")
        .shows("1 of 12")
        .keys("<Enter>se & LH<Enter>")
        .shows("4 of 12")
        .keys("<Esc>");
    let constraints = ["420", "430", "490"].map(|node| driver.value(node, Key::CompleteWhen));
    assert_eq!(constraints, ["true", "", "HEAT & LH"]);
    driver
        .shows("10 nodes unchecked")
        .keys("/730<Enter>P")
        .keys("s")
        .shows("a gap in EU-RH");
    driver.keys("<Esc>Vwindow<Enter><Enter>");
    assert_eq!(
        driver.value("window-switch", Key::Materials),
        "671, 672, 673"
    );
}

#[test]
fn findings_are_waived_and_kinds_turned_off() {
    let mut driver = Driver::door();
    driver
        .keys("/424<Enter>x<Enter>")
        .shows("a waiver needs `reason`");
    driver
        .keys("ECR 4510<Enter>")
        .shows("22 errors")
        .shows("waived by W1: ECR 4510");
    driver
        .keys("/413<Enter>e<C-u>!SEAT<Enter>/W1<Enter>")
        .shows("no longer applies");
    driver.keys("Lambig<Enter>off<Enter>").shows("4 warnings");
}

#[test]
fn the_status_line_leaves_nothing_out_and_adds_nothing() {
    let mut driver = Driver::door();
    driver
        .keys("/470<Enter>d")
        .shows("Removed 470 with 2 items in it, also from A30");
    driver
        .keys("u")
        .keys("/411<Enter>  d")
        .shows("Removed 411, 412");
    driver
        .keys("u")
        .keys("/161<Enter>E<Up><Up><Up><Up><Up>2028-01-01<Enter>")
        .shows("never current");
    driver
        .keys("u")
        .keys("/US-RH<Enter>E<Down><Down><C-u>US, LH<Enter>")
        .shows("mended 1 (void-type US-RH)")
        .lacks("broke");
    driver
        .keys("u")
        .keys("/424<Enter>xlater<Enter>")
        .shows("Added waiver W1")
        .lacks("no change");
    driver
        .keys("tUS-RH<Enter>")
        .shows("Not checked: there are no such vehicles")
        .lacks("No findings");
}
