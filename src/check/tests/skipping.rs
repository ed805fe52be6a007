//! Tests which units are checked again after an edit. Checking all of them would give the same
//! findings, so only these tests notice if none is ever skipped.

use crate::advice::effect::check_after;
use crate::check::control::Control;
use crate::check::run::unit::Unit;
use crate::model::{Key, edits};
use crate::support::testing::{self, enumeration, id};

const PROJECT: &str = "format = 1
option = [{ id = 'A' }, { id = 'B' }, { id = 'C' }, { id = 'D' }, { id = 'E' }]
rule = [{ id = 'r', formula = 'D -> E' }]
step = [{ id = 'mount', materials = ['spoke'] }]
node = [
  { id = 'wheels', material = [{ id = 'WHEEL', when = 'A' }] },
  { id = 'spokes', part_of = 'WHEEL', material = [{ id = 'spoke' }] },
  { id = 'door', material = [{ id = 'door1', when = 'B' }] },
  { id = 'lock', parent = 'door', material = [{ id = 'lock1', when = 'C' }] },
  { id = 'seat', material = [{ id = 'seat1', when = 'D & !E' }] },
]";

fn examined_after(code: &str, key: Key, text: &str) -> String {
    let before = testing::analysis(&testing::project(PROJECT));
    let edit = edits::set_keys(
        before.project(),
        id(before.project(), code),
        &[(key, Some(text.into()))],
    )
    .unwrap();
    let after = check_after(&before, &edit, &Control::with_jobs(1)).unwrap();
    assert_eq!(
        after.findings,
        enumeration::findings(after.project(), testing::DATE)
    );
    let project = after.project();
    let code = |unit: &Unit| match *unit {
        Unit::Position(id) => project.code(id),
        Unit::Step(id) => project.code(id),
        Unit::Limit(id) => project.code(id),
    };
    let mut codes: Vec<_> = after.examined.iter().map(code).collect();
    codes.sort_unstable();
    codes.join(" ")
}

#[test]
fn an_edit_of_a_material_reaches_what_is_below_it_and_nothing_else() {
    assert_eq!(examined_after("lock1", Key::When, "!B"), "lock");
    assert_eq!(examined_after("door1", Key::When, "!C"), "door lock");
    assert_eq!(
        examined_after("WHEEL", Key::When, "false"),
        "mount spokes wheels"
    );
}

#[test]
fn an_edit_of_a_rule_reaches_only_the_units_that_name_its_options() {
    assert_eq!(examined_after("r", Key::Formula, "E -> D"), "seat");
}
