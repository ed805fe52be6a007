//! Tests of the Changes view, and of files that change on disk while they are open.

use std::time::{Duration, Instant};

use super::Driver;
use crate::document::Document;
use crate::model::Key;
use crate::support::testing::DOOR;

impl Driver {
    /// Waits until the text is on the screen, since the system reports a changed file with a delay.
    #[track_caller]
    fn comes_to_show(&mut self, text: &str) -> &mut Self {
        let deadline = Instant::now() + Duration::from_secs(20);
        while !self.screen().contains(text) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(10));
        }
        self.keys("").shows(text)
    }
}

#[test]
fn a_change_on_disk_is_taken_in_and_no_unsaved_edit_is_lost_to_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    let rename = |old: &str, new: &str| {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.contains(old));
        std::fs::write(&path, text.replacen(old, new, 1)).unwrap();
    };
    std::fs::write(&path, DOOR).unwrap();
    let mut driver = Driver {
        size: (200, 30),
        ..Driver::of(Document::open(&path).unwrap()).settled()
    };
    driver.keys("/413<Enter>");
    rename("id = \"424\"\n", "id = \"424\"\nnote = \"theirs\" # why\n");
    driver
        .comes_to_show("Reloaded from disk: changed 424")
        .lacks("unsaved");
    assert_eq!(driver.selected(), "413");

    driver.keys("e<C-u>!SEAT<Enter>");
    rename("note = \"theirs\"", "note = \"again\"");
    driver.comes_to_show("your edits are kept").shows("unsaved");
    assert_eq!(
        [
            driver.value("413", Key::When),
            driver.value("424", Key::Note)
        ],
        ["!SEAT", "again"]
    );
    driver.keys("<C-s>").shows("Saved");
    let saved = std::fs::read_to_string(&path).unwrap();
    assert!(saved.contains("note = \"again\" # why") && saved.contains("when = \"!SEAT\""));

    driver.keys("e & LH<Enter>");
    rename("note = \"again\"", "note = ");
    driver.comes_to_show("not reloaded: it cannot be read");
    std::fs::write(&path, DOOR).unwrap();
    driver.comes_to_show("material 413: when is `!SEAT & LH` here");
    assert_eq!(driver.value("413", Key::When), "!SEAT & LH");
    driver
        .keys("<C-s>")
        .shows("Not saved")
        .shows("keep theirs beside it");
}

#[test]
fn the_changes_view_has_unsaved_edits_a_plan_and_the_timeline() {
    let mut driver = Driver {
        size: (160, 60),
        ..Driver::door()
    };
    driver
        .keys("/413<Enter>e<C-u>!SEAT<Enter>6")
        .shows("~ material 413")
        .shows("wider")
        .shows("Mended findings");
    driver
        .keys("u/MEM<Enter>i<Enter>")
        .shows("By the plan alone")
        .shows("induced");
    driver
        .keys("i<C-u>2029-01-01<Enter>")
        .shows("the range is reversed")
        .keys("<Esc>");
    driver
        .keys("/160<Enter>6")
        .click_on("▸ 2027-07-01")
        .shows("Over time")
        .keys("<Enter>");
    assert_eq!(
        (
            driver.selected(),
            driver.app.state.workbench.settings().date.to_string()
        ),
        ("160", "2027-07-01".into())
    );
    driver
        .keys("]")
        .shows("On 2027-08-01")
        .keys("[[")
        .shows("On 2026-10-01");
    driver
        .keys("/421<Enter>W")
        .shows("Within")
        .keys("<Backspace>X");
    driver
        .keys("A1<Tab>2027-09-01<Enter>")
        .shows("Replaced 421 by 425 on 2027-09-01")
        .keys("u")
        .lacks("unsaved");
}

#[test]
fn the_workbench_follows_a_spreadsheet_that_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("parts.csv");
    std::fs::write(&path, "node,material,when\nn,a,A\nn,b,!A").unwrap();
    let document = Document::import(std::slice::from_ref(&path), &Default::default()).unwrap();
    assert_ne!(document.identity(), document.main_path());
    let mut driver = Driver::of(document).settled();
    driver.keys("<Esc>").shows("parts.csv").shows("no findings");
    std::fs::write(&path, "node,material,when\nn,a,A\nn,b,B").unwrap();
    driver.comes_to_show("1 error");
}

#[test]
fn the_demo_does_not_take_the_unsaved_edits_of_a_file_of_its_name() {
    let demo = Document::from_text("door.toml", DOOR).unwrap();
    assert_ne!(demo.identity(), demo.main_path());
}

#[test]
fn unsaved_edits_go_into_a_copy_of_a_source_that_was_opened_directly() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("parts.csv");
    let source = "node,material,when\nn,left,A\nn,right,B\n";
    std::fs::write(&path, source).unwrap();
    let document = Document::import(std::slice::from_ref(&path), &Default::default()).unwrap();
    let mut driver = Driver::of(document).settled();
    driver.keys("<Esc>/right<Enter>e<C-u>!A<Enter>");
    driver.keys("O<Tab><Left>").shows("your own sheet");
    driver
        .keys("<Enter>")
        .comes_to_show("1 edit changed 1 cell");
    let copy = std::fs::read_to_string(folder.path().join("parts-edited.csv")).unwrap();
    assert_eq!(copy, source.replace(",B", ",!A"));

    let to_source = format!("<Enter>O<C-u>{}<Tab><Left><Enter>", path.display());
    driver.keys(&to_source).shows("overwritten");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), source);
}
