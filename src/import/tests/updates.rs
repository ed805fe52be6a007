//! Tests that an update takes over changes in the sources, and keeps the user's edits and ids.

use super::*;
use crate::model::all_items;

#[test]
fn an_update_keeps_the_experts_work_and_names_clashes() {
    let first = table("node,material,when\nn,m1,a\nn,m2,b\nn,m3,c\nn,m4,d");
    let local = export::text(&first)
        .replace("id = \"n\"", "id = \"n\"\ncomplete_when = \"c\"")
        .replace("\"b\"\n\n[[node.m", "\"b & a\"\n\n[[node.m")
        + "[[virtual_node]]\nid = \"v\"\nmaterials = [\"m1\", \"m3\"]\n";
    let next = table("node,material,when\nn,m1,!a\nn,m5,e\nn,m2,!b");
    let update = Update::of(&testing::project(&local), Some(&first), &next).unwrap();
    assert_eq!(
        column(&update.project, EntryKind::Material, Key::When),
        "m1=!a m5=e m2=b & a"
    );
    assert_eq!(
        column(&update.project, EntryKind::Node, Key::CompleteWhen),
        "n=c"
    );
    assert_eq!(
        column(&update.project, EntryKind::VirtualNode, Key::Materials),
        "v=m1"
    );
    assert_eq!(
        (
            update.clashes.len(),
            &*update.clashes[0].id,
            update.still_needed
        ),
        (1, "m2", vec![(EntryKind::Option, "c".into())])
    );
    let doubts = column(&update.project, EntryKind::Doubt, Key::Text);
    assert!(doubts.contains("m2: the sources have changed its `when` to `!b`"));
    let blind = Update::of(&testing::project(&local), None, &next)
        .unwrap()
        .project;
    assert_eq!(
        column(&blind, EntryKind::Material, Key::When),
        "m1=!a m5=e m2=!b m3=c m4=d"
    );
}

#[test]
fn an_inserted_row_does_not_shift_the_experts_edits() {
    let updated = |first: &str, (old, new): (&str, &str), next: &str| {
        let first = table(first);
        let local = testing::project(&export::text(&first).replace(old, new));
        let next = read(&[("t.csv", next)], &Hints::default()).unwrap();
        let update = Update::of(&local, Some(&first), &next.numbered_like(&first, &local)).unwrap();
        assert_eq!(update.clashes, []);
        update.project
    };
    let rules = updated(
        "Formula\nA -> B\nB -> C",
        ("B -> C", "B -> !C"),
        "Formula\nX\nA -> B\nB -> C",
    );
    assert_eq!(
        column(&rules, EntryKind::Rule, Key::Formula),
        "R3=X R1=A -> B R2=B -> !C"
    );
    let parts = updated(
        "node,material,when\nn,m,A\nn,m,B",
        ("when = \"B\"", "when = \"B\"\nnote = \"mine\""),
        "node,material,when\nn,m,C\nn,m,A\nn,m,B",
    );
    assert_eq!(
        [Key::When, Key::Note, Key::Part].map(|key| column(&parts, EntryKind::Material, key)),
        ["m-3=C m=A m-2=B", "m-3= m= m-2=mine", "m-3=m m= m-2=m"]
    );
}

#[test]
fn a_new_row_renames_no_other() {
    let updated = |first: &str, more: &str| {
        let [old, new] = [TreeReading::AsFirstImported, TreeReading::Auto].map(|tree| {
            let hints = Hints {
                tree,
                ..Hints::default()
            };
            let import = |text: &str| read(&[("t.csv", text)], &hints).unwrap();
            // A node whose id is made up takes its name from its parts, so a new row may change
            // that name.
            let items = |project: &Project| {
                let mut items = all_items(project);
                for item in items
                    .iter_mut()
                    .filter(|item| tree == TreeReading::Auto && item.kind == EntryKind::Node)
                {
                    item.set(Key::Name, None);
                }
                items
            };
            let longer = format!("{first}\n{more}");
            let before = import(first).project;
            let after = import(&longer).numbered_like(&before, &before);
            let kept = items(&after);
            for item in items(&before) {
                assert!(
                    kept.contains(&item),
                    "{item:?} is gone after {more}: {kept:#?}"
                );
            }
            // The same holds when the row goes again.
            let back = import(first).numbered_like(&after, &after);
            assert_eq!(before.first_difference(&back), None);
            let long = import(&longer).project;
            let all = items(&long);
            for item in items(&import(first).numbered_like(&long, &long)) {
                assert!(all.contains(&item), "{item:?} in {all:#?}");
            }
            after.materials.len() - before.materials.len()
        });
        assert_eq!(old, new);
        new
    };
    assert_eq!(
        updated("Stufe;Pos;Sachnummer\n1;10;D\n2;30;H\n1;20;S", "2;30;K"),
        1
    );
    assert_eq!(
        updated(
            "Pos;Variante;Sachnummer\n10;1;A1\n10;2;A2\n20;1;B1",
            "20;2;B2"
        ),
        1
    );
    assert_eq!(updated("Pos;Material\n10;A1", "20;A1"), 1);
    assert_eq!(
        updated("node,parent,material\nL,,l\nR,,r\nS,L,s1", "S,R,s1"),
        1
    );
}

#[test]
fn an_edit_follows_a_row_that_is_only_renumbered() {
    let first = table("Level,Pos,Part,When\n0,,CAR,\n1,10,BOLT,A\n1,20,NUT,A");
    let edited = export::text(&first).replacen("when = \"A\"", "when = \"!A\"", 1)
        + "[[virtual_node]]\nid = \"v\"\nmaterials = [\"CAR/10-BOLT\"]\n"
        + "[[waiver]]\nid = \"w\"\nkind = \"orphan\"\nids = [\"CAR/10-BOLT\"]\nreason = \"r\"\n";
    let local = testing::project(&edited);
    let updated = |next: &str| {
        let next = read(&[("t.csv", next)], &Hints::default()).unwrap();
        Update::of(&local, Some(&first), &next.numbered_like(&first, &local)).unwrap()
    };

    let Update {
        project, clashes, ..
    } = updated("Level,Pos,Part,When\n0,,CAR,\n1,15,BOLT,A\n1,20,NUT,A");
    assert_eq!(clashes, []);
    let of = |kind, key| column(&project, kind, key);
    assert_eq!(
        of(EntryKind::Material, Key::When),
        "CAR= CAR/15-BOLT=!A CAR/20-NUT=A"
    );
    assert_eq!(
        of(EntryKind::Node, Key::PartOf),
        "at-CAR= CAR/15=CAR CAR/20=CAR"
    );
    assert_eq!(of(EntryKind::VirtualNode, Key::Materials), "v=CAR/15-BOLT");
    assert_eq!(of(EntryKind::Waiver, Key::Ids), "w=CAR/15-BOLT");
    assert_eq!(of(EntryKind::Doubt, Key::Text), "");

    // A row that has changed too, or that may be either of two, could be another use of the part.
    for rows in [
        "1,15,BOLT,B\n1,20,NUT,A",
        "1,15,BOLT,A\n1,16,BOLT,A\n1,20,NUT,A",
        "1,20,NUT,A\n2,10,BOLT,A",
    ] {
        let update = updated(&format!("Level,Pos,Part,When\n0,,CAR,\n{rows}"));
        assert_eq!(update.clashes.len(), 1);
        assert!(column(&update.project, EntryKind::Doubt, Key::Text).contains("counts twice"));
    }
}
