//! Tests of the ways in which an edit could be lost or a wrong one made: pastes that look like
//! keys, and saves that are slow or fail.

use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::Driver;
use crate::check::Narrowing;
use crate::document::Document;
use crate::model::Key;
use crate::support::testing::{self, DOOR};
use crate::tui::commands::vehicles::narrow;
use crate::tui::events::handle_burst;
use crate::tui::keys::keyboard::{HeldKeys, Pastes};

fn key(c: char, kind: KeyEventKind) -> Event {
    let code = if c == '\r' {
        KeyCode::Enter
    } else {
        KeyCode::Char(c)
    };
    Event::Key(KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind))
}

impl Driver {
    /// Sends the text in one go, with each key going down and up as on Windows.
    fn burst(&mut self, text: &str, pastes: Pastes) -> &mut Self {
        let mut held = HeldKeys::default();
        let events = text
            .chars()
            .flat_map(|c| [key(c, KeyEventKind::Press), key(c, KeyEventKind::Release)]);
        let events = events.filter_map(|event| held.filter(event)).collect();
        handle_burst(&mut self.app, events, pastes);
        self.keys("")
    }
}

#[test]
fn a_paste_of_two_lines_is_one_formula() {
    for pastes in [Pastes::Unmarked, Pastes::UsuallyMarked] {
        let mut driver = Driver::door();
        driver
            .keys("/413<Enter>e<C-u>")
            .burst("SEAT\r& MEM", pastes)
            .lacks("unsaved")
            .keys("<Enter>");
        assert_eq!(driver.value("413", Key::When), "SEAT & MEM");
    }
}

#[test]
fn an_unmarked_paste_runs_no_command_and_applies_nothing() {
    let mut driver = Driver::door();
    driver
        .keys("/413<Enter>")
        .burst("diesel", Pastes::Unmarked)
        .lacks("unsaved");
    driver
        .keys("e<C-u>")
        .burst("SEAT\r", Pastes::Unmarked)
        .lacks("unsaved");
}

#[test]
fn keys_that_pile_up_stay_keys() {
    let mut driver = Driver::door();
    driver.keys("/411<Enter>").burst("jj", Pastes::Unmarked);
    assert_eq!(driver.selected(), "413");
    driver
        .keys("e<C-u>")
        .burst("SEAT\ru", Pastes::UsuallyMarked)
        .burst("/412\r", Pastes::UsuallyMarked);
    assert_eq!(driver.selected(), "412");
}

#[test]
fn an_alt_code_is_typed_and_no_other_release_is() {
    use KeyEventKind::{Press, Release};
    let mut held = HeldKeys::default();
    // Shift comes up before the letter, a key repeats, and then an Alt code arrives.
    let events = [
        ('A', Press),
        ('a', Release),
        ('x', Press),
        ('x', Press),
        ('x', Release),
        ('\r', Release),
        ('ü', Release),
    ];
    let passed: Vec<_> = events
        .into_iter()
        .filter_map(|(c, kind)| held.filter(key(c, kind)))
        .collect();
    assert_eq!(
        passed,
        [
            key('A', Press),
            key('x', Press),
            key('x', Press),
            Event::Paste("ü".into())
        ]
    );
}

#[test]
fn a_waiver_made_while_narrowed_covers_every_type_of_the_finding() {
    let text = "format = 1
option = [{ id = 'LH' }, { id = 'RH' }]
type = [{ id = 'left', options = ['LH'] }, { id = 'right', options = ['RH'] }, { id = 'other' }]
node = [{ id = 'n', material = [{ id = 'a' }, { id = 'b', when = 'LH | RH' }] }]";
    let mut driver = Driver::of(testing::document(text)).settled();
    let assumption = Some(driver.app.state.workbench.project().parse("LH").unwrap());
    narrow(
        &mut driver.app,
        Narrowing {
            selection: None,
            assumption,
        },
    );
    driver.keys("").keys("nxknown<Enter>").lacks("1 error");
    assert_eq!(driver.value("W1", Key::Types), "left, right");
}

fn door_on_disk() -> (tempfile::TempDir, Driver) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("door.toml"), DOOR).unwrap();
    let driver = Driver::of(Document::open(&folder.path().join("door.toml")).unwrap()).settled();
    (folder, driver)
}

/// Takes the lock of the door's file, so that every save waits until the result is dropped.
fn hold_up_saves(folder: &tempfile::TempDir) -> std::fs::File {
    let lock = std::fs::File::create(folder.path().join(".door.toml.lock")).unwrap();
    lock.lock().unwrap();
    lock
}

#[test]
fn work_goes_on_during_a_save_and_later_edits_stay_unsaved() {
    let (folder, mut driver) = door_on_disk();
    let lock = hold_up_saves(&folder);
    driver
        .keys("/413<Enter>e<C-u>SEAT & SEAT<Enter>")
        .press("<C-s>")
        .shows("saving");
    driver.press("e<C-u>MEM & MEM<Enter>q");
    drop(lock);
    driver.keys("").shows("There are unsaved edits");
    let on_disk = || std::fs::read_to_string(folder.path().join("door.toml")).unwrap();
    assert!(on_disk().contains("SEAT & SEAT") && !driver.app.has_quit);
    driver.keys("y");
    assert!(on_disk().contains("MEM & MEM") && driver.app.has_quit);
}

#[test]
fn a_save_that_fails_does_not_break_into_typing_and_does_not_quit() {
    let (folder, mut driver) = door_on_disk();
    let lock = hold_up_saves(&folder);
    driver.keys("/413<Enter>e<C-u>SEAT<Enter>").press("<C-s>qe");
    std::fs::write(
        folder.path().join("door.toml"),
        DOOR.replace("Front door", "Theirs"),
    )
    .unwrap();
    drop(lock);
    driver
        .keys("")
        .lacks("Not saved")
        .keys("<Esc>")
        .shows("Not saved");
    assert!(!driver.app.has_quit);
}
