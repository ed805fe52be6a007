//! Snapshots of each view and popup, and tests that no size, name or random input breaks the
//! screen.

use fastrand::Rng;
use ratatui::crossterm::event::{Event, MouseButton, MouseEventKind};
use ratatui::style::{Color, Modifier};

use super::Driver;
use crate::support::testing::{self, DOOR, numbers, random, seeds};

/// The name of each snapshot, and the keys that lead from the start to its view or popup.
const SCREENS: [(&str, &str); 23] = [
    ("start", ""),
    ("orphan", "/424<Enter>"),
    ("folded", "-"),
    ("findings", "2"),
    ("rules", "/R11<Enter>"),
    ("options", "/NFC<Enter>"),
    ("editor", "/424<Enter>e & HAET | s"),
    ("form", "/163<Enter>E"),
    ("proposals", "/680<Enter>p"),
    ("chain", "/571<Enter><Tab>"),
    ("table", "/210<Enter><Tab>"),
    ("repairs", "/424<Enter>r"),
    ("review", "Psss"),
    ("waive", "/424<Enter>x"),
    ("go_to", "/latch"),
    ("vehicle", "5jj "),
    ("changes", "/160<Enter>6jjjjjj"),
    ("plan", "i"),
    ("reach", "%"),
    ("report", "O"),
    ("palette", ":"),
    ("help", "?"),
    ("quit", "/424<Enter>dq"),
];

#[test]
fn screens_at_80_by_24() {
    for (name, keys) in SCREENS {
        insta::assert_snapshot!(name, Driver::door().keys(keys).screen());
    }
}

#[test]
fn a_wide_screen_has_the_details_beside_the_tree() {
    let mut driver = Driver {
        size: (140, 32),
        ..Driver::door()
    };
    insta::assert_snapshot!(driver.keys("/424<Enter>").screen());
}

#[test]
fn every_screen_draws_at_every_small_size() {
    for (_, keys) in SCREENS {
        let mut driver = Driver::door();
        driver.keys(keys);
        for size in (0..26)
            .chain([119, 120, 300])
            .flat_map(|width| (0..13).map(move |height| (width, height)))
        {
            driver.size = size;
            assert_eq!(driver.buffer().area.as_size(), size.into());
        }
    }
}

#[test]
fn without_colour_the_selection_is_still_seen() {
    let mut driver = Driver::door();
    driver.app.uses_colour = false;
    let cells = driver.buffer().content;
    assert!(
        cells
            .iter()
            .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
    );
    assert!(
        cells
            .iter()
            .any(|cell| cell.symbol() == "›" && cell.modifier.contains(Modifier::REVERSED))
    );
}

#[test]
fn names_cannot_send_escape_sequences() {
    let text = DOOR.replace("\"Trim panel\"", "\"\\u001b[2JTrim\\u202e\\npanel\"");
    let mut driver = Driver::of(testing::document(&text)).settled();
    for keys in ["", "E", "<Esc>/400"] {
        driver
            .keys(keys)
            .shows("\u{fffd}[2JTrim\u{fffd} panel")
            .lacks("\x1b");
    }
}

#[test]
fn random_keys_clicks_and_sizes_leave_a_project_that_undoes_to_its_start() {
    let keys = "<Enter> <Enter> <Enter> <Esc> <Esc> <Tab> <Up> <Down> <Down> <Left> <Right> <Backspace> <PageDown> <End> <C-u> <C-w> <C-r> <A-1>";
    let keys: Vec<_> = keys
        .split(' ')
        .chain(
            "nnNN/wftDeeEpPacRdmKJ vujjjgG-+123455566?rrxsbVLio[]XWCFY%=S!&|(\"ä前"
                .split_inclusive(|_| true),
        )
        .collect();
    for seed in seeds(30) {
        let mut rng = Rng::with_seed(seed);
        let text = match seed % 3 {
            0 => DOOR.into(),
            1 => random::project_text(&mut rng),
            _ => numbers::project_text(&mut rng),
        };
        let mut driver = Driver::of(testing::document(&text));
        for _ in 0..400 {
            match rng.u32(0..30) {
                0 => driver.size = (rng.u16(0..160), rng.u16(0..50)),
                // The last row is never clicked: its hints include saving, which writes a file.
                1 | 2 => driver.mouse(
                    MouseEventKind::Down(MouseButton::Left),
                    rng.u16(0..160),
                    rng.u16(0..driver.size.1.max(2) - 1),
                ),
                3 => driver.mouse(MouseEventKind::ScrollDown, rng.u16(0..160), rng.u16(0..50)),
                4 => driver.send(Event::Paste("a &\r\n\tb\x1b".into())),
                5 | 6 => driver.settle(),
                _ => drop(driver.press(keys[rng.usize(0..keys.len())])),
            }
            driver.buffer();
        }
        let workbench = &mut driver.app.state.workbench;
        while workbench.undo().is_some() {}
        assert!(
            workbench
                .project()
                .is_same_as(workbench.document().project()),
            "seed {seed}"
        );
    }
}
