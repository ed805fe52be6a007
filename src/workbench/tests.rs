//! Tests the workbench without a UI: its background checks, their cancellation, and the search.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::*;
use crate::model::{EntryKind, Key, edits};
use crate::sat::Undecided;
use crate::support::testing::{self, DOOR, SETTINGS, id};

/// Opens a project from its text, with two threads. The receiver gets a message whenever a task has
/// ended.
fn open(text: &str) -> (Workbench, Receiver<()>) {
    let (sender, woken) = channel();
    let wake = Arc::new(move || sender.send(()).unwrap_or_default());
    (
        Workbench::new(testing::document(text), SETTINGS, 2, wake),
        woken,
    )
}

/// Waits until the running check has finished or has ended undecided.
fn wait_for_check(workbench: &mut Workbench, woken: &Receiver<()>) {
    while !workbench.poll_check()
        && matches!(workbench.check_status(), CheckStatus::Checking { .. })
    {
        woken.recv_timeout(Duration::from_secs(120)).unwrap();
    }
}

#[test]
fn a_result_is_current_only_for_the_state_that_was_checked() {
    let (mut workbench, woken) = open(DOOR);
    wait_for_check(&mut workbench, &woken);
    let edit = edits::set_keys(
        workbench.project(),
        id(workbench.project(), "413"),
        &[(Key::When, Some("!SEAT".into()))],
    );
    workbench.apply(edit.unwrap());
    assert!(
        workbench.current_analysis().is_none()
            && workbench.last_check().is_some()
            && workbench.has_unsaved_edits()
    );
    wait_for_check(&mut workbench, &woken);
    assert_eq!(
        workbench.current_analysis().unwrap().findings,
        testing::analysis(workbench.project()).findings
    );
    // That edit mends a slip in the sample door which shows as three findings.
    let since_previous = &workbench.last_check().unwrap().since_previous;
    assert_eq!(since_previous.as_ref().unwrap().effect.mended.len(), 3);
    workbench.undo();
    assert!(!workbench.has_unsaved_edits());
}

#[test]
fn an_edit_replaces_a_check_that_would_never_end() {
    let (mut workbench, woken) = open(&testing::pigeonhole(30));
    workbench.cancel_check();
    wait_for_check(&mut workbench, &woken);
    assert!(matches!(
        workbench.check_status(),
        CheckStatus::Undecided(Undecided::Cancelled)
    ));
    workbench.start_check();
    // No vehicle can have one option of an empty group, so the type is plainly void.
    let edit = edits::set_keys(
        workbench.project(),
        id(workbench.project(), "p0"),
        &[(Key::Options, None)],
    );
    workbench.apply(edit.unwrap());
    wait_for_check(&mut workbench, &woken);
    assert_eq!(workbench.current_analysis().unwrap().findings.len(), 1);
}

#[test]
fn a_panic_in_the_background_is_undecided() {
    let (mut workbench, woken) = open("format = 1");
    wait_for_check(&mut workbench, &woken);
    let mut task = workbench.start::<()>(|_| panic!("boom"));
    while !task.poll() {
        woken.recv_timeout(Duration::from_secs(120)).unwrap();
    }
    assert_eq!(
        task.result(),
        Some(&Err(Undecided::EngineFailed("boom".into())))
    );
}

#[test]
fn search_puts_an_exact_id_first_and_finds_names_and_parts() {
    let door = testing::project(DOOR);
    let first = |query: &str| door.code(search(&door, EntryKind::ALL, query, 5)[0]);
    assert_eq!(first("EU"), "EU");
    assert_eq!(first("R1"), "R1");
    assert_eq!(first("cinch mot"), "320");
    assert_eq!(first(door.part_number(id(&door, "633")).unwrap()), "633");
}
