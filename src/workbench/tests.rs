use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::*;
use crate::model::{EntryKind, Key, edits};
use crate::sat::Undecided;
use crate::support::testing::{self, DOOR, SETTINGS, id};

fn open(text: &str) -> (Workbench, Receiver<()>) {
    let (sender, woken) = channel();
    let wake = Arc::new(move || sender.send(()).unwrap_or_default());
    (
        Workbench::new(testing::document(text), SETTINGS, 2, wake),
        woken,
    )
}

fn settle(bench: &mut Workbench, woken: &Receiver<()>) {
    while !bench.poll() && matches!(bench.freshness(), Freshness::Checking { .. }) {
        woken.recv_timeout(Duration::from_secs(120)).unwrap();
    }
}

#[test]
fn a_result_counts_as_current_only_for_the_state_that_it_is_of() {
    let (mut bench, woken) = open(DOOR);
    settle(&mut bench, &woken);
    let edit = edits::set_keys(
        bench.project(),
        id(bench.project(), "413"),
        &[(Key::When, Some("!SEAT".into()))],
    );
    bench.apply(edit.unwrap());
    assert!(bench.current().is_none() && bench.checked().is_some() && bench.has_unsaved_edits());
    settle(&mut bench, &woken);
    assert_eq!(
        bench.current().unwrap().findings,
        testing::analysis(bench.project()).findings
    );
    assert_eq!(
        bench
            .checked()
            .unwrap()
            .since
            .as_ref()
            .unwrap()
            .1
            .mended
            .len(),
        3
    );
    bench.undo();
    assert!(!bench.has_unsaved_edits());
}

#[test]
fn an_edit_replaces_a_check_that_would_never_end() {
    let (mut bench, woken) = open(&testing::pigeonhole(30));
    bench.cancel_check();
    settle(&mut bench, &woken);
    assert!(matches!(
        bench.freshness(),
        Freshness::Undecided(Undecided::Cancelled)
    ));
    bench.check();
    let edit = edits::set_keys(
        bench.project(),
        id(bench.project(), "p0"),
        &[(Key::Options, None)],
    );
    bench.apply(edit.unwrap());
    settle(&mut bench, &woken);
    assert_eq!(bench.current().unwrap().findings.len(), 1);
}

#[test]
fn a_panic_in_the_background_is_no_verdict() {
    let (mut bench, woken) = open("format = 1");
    settle(&mut bench, &woken);
    let mut task = bench.start::<()>(|_| panic!("boom"));
    while !task.poll() {
        woken.recv_timeout(Duration::from_secs(120)).unwrap();
    }
    assert_eq!(
        task.result(),
        Some(&Err(Undecided::EngineFailed("boom".into())))
    );
}

#[test]
fn search_puts_the_very_id_first_and_finds_names_and_parts() {
    let door = testing::project(DOOR);
    let first = |query: &str| door.code(search(&door, EntryKind::ALL, query, 5)[0]);
    assert_eq!(first("EU"), "EU");
    assert_eq!(first("R1"), "R1");
    assert_eq!(first("cinch mot"), "320");
    assert_eq!(first(door.part_number(id(&door, "633")).unwrap()), "633");
}
