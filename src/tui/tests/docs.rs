//! Tests that the manual agrees with the program: its tables are complete, and its examples work.

use super::Driver;
use crate::model::{EntryKind, FindingKind};
use crate::tui::commands::command::Command;

#[test]
fn the_manual_lists_every_command() {
    let row = |command: Command| {
        let keys: Vec<_> = command
            .keys()
            .iter()
            .map(|key| format!("`{key}`"))
            .collect();
        format!(
            "| {} | {} |\n",
            if keys.is_empty() {
                "by name".into()
            } else {
                keys.join(" ")
            },
            command.title()
        )
    };
    let table = format!(
        "| key | command |\n|---|---|\n{}",
        Command::all().map(row).collect::<String>()
    );
    assert!(
        include_str!("../../../docs/keys.md").contains(&table),
        "docs/keys.md should have\n{table}END"
    );
}

#[test]
fn the_example_of_the_keys_goes_as_written() {
    let mut driver = Driver::door();
    driver
        .keys("/424<Enter>")
        .shows("✖ Orphan in EU-LH, EU-RH  a second solver confirms it")
        .keys("r<Enter>")
        .shows("mended 3")
        .keys("u")
        .shows("23 errors");
}

#[test]
fn the_manual_lists_every_key_and_kind() {
    for key in EntryKind::ALL.iter().flat_map(|kind| kind.keys()) {
        assert!(
            include_str!("../../../docs/format.md").contains(&format!("`{}`", key.name())),
            "{key:?}"
        );
    }
    for kind in FindingKind::ALL {
        let row = include_str!("../../../docs/findings.md")
            .lines()
            .find(|line| line.starts_with(&format!("| `{}`", kind.name())));
        assert!(
            row.is_some_and(|row| row.ends_with(&format!("| {} |", kind.default_level().name()))),
            "{kind:?}"
        );
    }
}

#[test]
fn the_tutorial_goes_as_written() {
    let mut driver = Driver::door();
    driver
        .shows("23 errors")
        .shows("6 warnings")
        .shows("12 nodes unchecked");
    assert_eq!(driver.keys("nn").selected(), "424");
    driver
        .keys("r<Enter>")
        .shows("mended 3")
        .keys("u")
        .keys("<C-r>");
    driver
        .keys("/210<Enter><Tab>")
        .shows("Did you mean TINT for 212 (Privacy), without ACOU?");
    driver.keys("T").shows("› yes   yes   ✖ gap").keys("<Esc>");
    driver
        .keys("/212<Enter>e<C-u>priv<Tab>")
        .shows("mends 1 (gap 210)")
        .keys("<Enter>");
    driver
        .keys("2")
        .shows("One cause of 6 findings")
        .keys("<A-3><C-u>DCAM -> FOLD<Enter>");
    driver
        .shows("broke 1 (overlap 510 512 513)")
        .shows("mended 6");
    driver
        .keys("/680<Enter>p")
        .shows("from usage  AMB")
        .keys("<Enter>")
        .shows("11 nodes unchecked");
    driver
        .keys("/491<Enter>    v<Enter>p")
        .shows("from usage  HEAT")
        .keys("<Esc>");
    driver
        .keys("D2027-07-01<Enter>")
        .shows("gap 160")
        .keys("/160<Enter>r")
        .shows("Start 163 on 2027-07-01");
    driver.keys("<Esc><C-s>").shows("Save as");
}
