//! Tests of edits, undo and merging, most of them on random projects.

use fastrand::Rng;

use super::*;
use crate::report::text::action::describe_edit;
use crate::support::testing::{self, DOOR, id, numbers, random, seeds};

/// Returns the project after typing `text` for one key of the entry with this code.
fn set(project: &Project, code: &str, key: Key, text: &str) -> Result<Project, Problem> {
    let id = id(project, code);
    let value = id.kind().shape(key).parse(text)?;
    Ok(project.after(&edits::set_keys(project, id, &[(key, value)])?))
}

/// Returns the value of a key as a form shows it.
fn get(project: &Project, code: &str, key: Key) -> String {
    project
        .record(id(project, code))
        .get(key, project)
        .map(|value| value.to_string())
        .unwrap_or_default()
}

#[test]
fn undoing_and_redoing_any_edits_restores_every_state() {
    for seed in seeds(200) {
        let mut rng = Rng::with_seed(seed);
        let mut project = testing::project(&random::project_text(&mut rng));
        let mut history = Vec::new();
        for _ in 0..15 {
            let edit = random::edit(&mut rng, &project);
            let after = project.after(&edit);
            history.push((std::mem::replace(&mut project, after.clone()), edit, after));
        }
        let same = |a: &Project, b: &Project| {
            a.is_same_as(b)
                && a.all_ids()
                    .all(|id| a.find(b.code(id)).any(|found| found == id))
        };
        for (before, edit, _) in history.iter().rev() {
            project = project.after(&edit.inverse());
            assert!(
                same(&project, before),
                "seed {seed}: undoing {}",
                describe_edit(edit)
            );
        }
        for (_, edit, after) in &history {
            project = project.after(edit);
            assert!(
                same(&project, after),
                "seed {seed}: redoing {}",
                describe_edit(edit)
            );
        }
    }
}

#[test]
fn renaming_an_option_touches_whole_names_only() {
    let project = testing::project(
        r#"format = 1
        option = [{ id = "M27" }, { id = "M272" }]
        group = [{ id = "G", options = ["M272", "M27"] }]
        rule = [{ id = "R", formula = 'M272|!M27  &atmost(1,"M27",M272)', stop_code = "M27" }]
        waiver = [{ id = "W", kind = "dead-option", ids = ["M27"], reason = "later" }]"#,
    );
    let renamed = set(&project, "M27", Key::Id, "V6-new").unwrap();
    assert_eq!(
        get(&renamed, "R", Key::Formula),
        r#"M272|!"V6-new"  &atmost(1,"V6-new",M272)"#
    );
    assert_eq!(get(&renamed, "G", Key::Options), "M272, V6-new");
    assert_eq!(get(&renamed, "R", Key::StopCode), "V6-new");
    assert_eq!(get(&renamed, "W", Key::Ids), "V6-new");
}

#[test]
fn edits_that_would_break_the_project_are_refused() {
    let door = testing::project(DOOR);
    let refusal = |code, key, text| set(&door, code, key, text).unwrap_err().to_string();
    assert_eq!(
        refusal("411", Key::Id, "410"),
        "a node already has the id `410`"
    );
    assert_eq!(
        refusal("411", Key::When, "SEAT & MEMM"),
        "unknown option `MEMM`; did you mean `MEM`?"
    );
    assert_eq!(
        refusal("410", Key::Parent, "420"),
        "a cycle of parents: 410, 420 would stand below each other"
    );
    assert_eq!(
        refusal("410", Key::Parent, "411"),
        "`411` is a material, not a node"
    );
    assert_eq!(refusal("R1", Key::Formula, ""), "a rule needs `formula`");
    assert_eq!(
        refusal("R1", Key::Kind, "supplementing"),
        "a rule of this kind needs `option`"
    );
    assert_eq!(
        refusal("411", Key::ValidFrom, "2027-02-30"),
        "`2027-02-30` is not a date; write it like 2027-01-31"
    );
    assert_eq!(
        edits::remove(&door, id(&door, "NFC")).unwrap_err().message,
        "`NFC` is still used by R5, 332, 333, 341 and 2 more"
    );
    assert_eq!(
        edits::remove(&door, id(&door, "US-LH"))
            .unwrap_err()
            .message,
        "`US-LH` is still used by R8, 214"
    );
}

#[test]
fn removing_a_node_takes_its_contents_and_cleans_the_lists() {
    let door = testing::project(DOOR);
    let after = door.after(&edits::remove(&door, id(&door, "330")).unwrap());
    assert!(
        ["330", "331", "340", "342"]
            .iter()
            .all(|code| after.find(code).next().is_none())
    );
    assert_eq!(
        [
            get(&after, "A40", Key::Node),
            get(&after, "A40", Key::Materials)
        ],
        ["", ""]
    );
}

#[test]
fn a_copy_of_a_node_has_its_own_contents() {
    let door = testing::project(DOOR);
    let edit = edits::duplicate(&door, id(&door, "330")).unwrap();
    let after = door.after(&edit);
    let codes = |top| {
        after
            .with_contents(top)
            .into_iter()
            .map(|id| after.code(id))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        codes(id(&after, "330")),
        ["330", "331", "332", "333", "340", "341", "342"]
    );
    assert_eq!(
        codes(edit.subject.unwrap()),
        ["334", "335", "336", "337", "343", "344", "345"]
    );
}

#[test]
fn an_aligned_project_shares_its_unchanged_entries() {
    for seed in seeds(20) {
        let text = numbers::project_text(&mut Rng::with_seed(seed));
        let project = testing::project(&text);
        let aligned = align(&project, &testing::project(&text)).unwrap();
        assert!(aligned.is_same_as(&project), "seed {seed}");
    }
}

/// Finds the item with the same kind and id.
fn counterpart<'a>(items: &'a [Item], item: &Item) -> Option<&'a Item> {
    items
        .iter()
        .find(|other| other.kind == item.kind && other.id() == item.id())
}

#[test]
fn a_merge_keeps_what_either_side_changed_or_reports_a_clash() {
    let mut clashes = 0;
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let base = testing::project(&random::project_text(rng));
        let mut edited_at_random = || {
            let mut project = base.clone();
            for _ in 0..5 {
                project = project.after(&random::edit(rng, &project));
            }
            all_items(&project)
        };
        let ours = edited_at_random();
        let theirs = edited_at_random();
        let base = all_items(&base);
        assert_eq!(merge(&base, &ours, &base), (ours.clone(), Vec::new()));
        assert_eq!(merge(&base, &base, &theirs), (theirs.clone(), Vec::new()));

        let (merged, clashing) = merge(&base, &ours, &theirs);
        for (side, is_ours) in [(&ours, true), (&theirs, false)] {
            for item in side {
                let is_reported = !is_ours && clashing.iter().any(|clash| clash.id == item.id());
                let old = counterpart(&base, item);
                for key in Item::keys(item.kind) {
                    if item.get(key) == old.and_then(|old| old.get(key)) {
                        continue;
                    }
                    assert!(
                        is_reported
                            || counterpart(&merged, item).unwrap().get(key) == item.get(key),
                        "seed {seed}"
                    );
                }
            }
        }
        clashes += clashing.len();
    }
    assert!(clashes > 20);
}

#[test]
fn the_uses_of_an_entry_are_all_keys_that_name_it() {
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let project = &testing::project(&numbers::project_text(rng));
        for id in project
            .all_ids()
            .filter(|id| id.kind() != EntryKind::Variable)
        {
            let keys = |user| {
                project
                    .record(user)
                    .keys_naming(id)
                    .into_iter()
                    .map(move |key| (user, key))
            };
            assert_eq!(
                project.uses(id),
                project.all_ids().flat_map(keys).collect::<Vec<_>>(),
                "seed {seed}"
            );
        }
    }
}
