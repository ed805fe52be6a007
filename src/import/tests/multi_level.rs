//! Tests of multi-level BOMs that are read as the parts lists of assemblies.

use super::*;
use crate::check::Exploder;

/// Returns "part=amount" for each part that the vehicle with these options is made of.
pub(super) fn totals(project: &Project, options: &[&str]) -> String {
    let options: Vec<_> = options
        .iter()
        .map(|code| project.names().resolve(code).unwrap())
        .collect();
    let order = Exploder::new(project, Project::DEFAULT_TYPE, DATE).explode(&options);
    let totals = order.parts.totals(project);
    totals
        .iter()
        .map(|((part, _), total)| format!("{part}={}", total.amount))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn levels_and_parents_give_the_same_lists() {
    let by_level = table(
        "Level,Pos,Part,Qty,Condition\n0,,B,1,\n1,10,W26,2,SMALL\n2,10,R26,1,\n2,20,S,32,\n1,10,W28,2,!SMALL\n2,10,R28,1,\n2,20,S,36,",
    );
    let by_parent = table(
        "Parent,Pos,Part,Qty,Condition\nW28,20,S,36,\nB,10,W26,2,SMALL\nB,10,W28,2,!SMALL\nW26,10,R26,1,\nW26,20,S,32,\nW28,10,R28,1,",
    );
    for project in [by_level, by_parent] {
        assert_eq!(totals(&project, &["SMALL"]), "B=1 R26=2 S=64 W26=2");
        assert_eq!(totals(&project, &[]), "B=1 R28=2 S=72 W28=2");
        assert_eq!(testing::analysis(&project).findings, []);
        assert!(project.find("W26/20-S").next().is_some());
    }
}

#[test]
fn a_list_stands_once_however_often_it_is_spelt_out() {
    let each_time =
        table("Level,Pos,Part,Qty\n1,10,H,1\n2,10,X,2\n2,20,Y,1\n1,20,H,3\n2,20,Y,1\n2,10,X,2.0");
    let only_later = table("Level,Pos,Part,Qty\n1,10,H,1\n1,20,H,3\n2,10,X,2\n2,20,Y,1");
    for project in [each_time, only_later] {
        assert_eq!(
            column(&project, EntryKind::Node, Key::PartOf),
            "10= 20= H/10=H H/20=H"
        );
        assert_eq!(totals(&project, &[]), "H=4 X=8 Y=4");
    }
}

#[test]
fn two_lists_for_one_part_are_both_kept_and_doubted() {
    let text = "Level,Pos,Part,Qty\n1,10,H,1\n2,10,X,2\n1,20,H,3\n2,10,Y,1";
    assert_eq!(totals(&table(text), &[]), "H=4 X=2 Y=3");
    assert_doubts(
        &[("t.csv", text)],
        "H has 2 different parts lists, from t.csv, row 3 and from t.csv, row 5",
    );
}

#[test]
fn a_list_that_contains_itself_is_refused_with_its_row() {
    assert_refused(
        "t.csv",
        "Parent,Part\nA,B\nB,C\nC,A",
        &["row 4", "contains `A` itself, by way of B, C"],
    );
}

#[test]
fn a_table_that_could_mean_either_names_the_flag() {
    assert_doubts(
        &[("t.csv", "Parent,Pos,Part\n,10,20\n,20,P\n20,30,Q")],
        "--tree lists",
    );
    assert_doubts(
        &[("t.csv", "Level,Pos,Part\n1,10,D1\n1,10,D2\n2,11,H")],
        "--tree positions",
    );
}

#[test]
fn a_use_that_is_spelt_almost_like_its_assembly_is_a_doubt() {
    for slip in ["0hub", "HUB", "0HUB.", "0ＨＵＢ"] {
        let text = format!("Level,Pos,Part\n1,10,0HUB\n2,10,X\n1,20,{slip}");
        assert_doubts(
            &[("t.csv", &text)],
            &format!("the part `{slip}` may be a slip for `0HUB`"),
        );
    }
}

#[test]
fn a_part_number_that_is_also_a_position_is_no_cycle() {
    assert_eq!(
        totals(
            &table("Parent,Part,Qty,Position\n100,10,2,10\n10,30,3,10"),
            &[]
        ),
        "10=2 100=1 30=6"
    );
}

#[test]
fn positions_that_are_numbered_like_a_tree_are_one() {
    let project = table("Item,Part Number,Qty\n1,A,2\n1.1,B,3");
    assert_eq!(totals(&project, &[]), "A=2 B=6");
}

#[test]
fn an_edited_part_whose_row_is_renumbered_and_changed_is_a_doubt() {
    let first = table("Level,Pos,Part\n1,10,H\n2,10,B");
    let local = testing::project(
        &export::text(&first).replace("part = \"B\"", "part = \"B\"\nname = \"Bolt\""),
    );
    let updated = |next| {
        Update::of(&local, Some(&first), &table(next))
            .unwrap()
            .project
    };
    let changed = updated("Level,Pos,Part,Qty\n1,10,H,1\n2,15,B,2");
    assert!(
        column(&changed, EntryKind::Doubt, Key::Text).contains("H/10-B is gone from the sources")
    );
    let renumbered = updated("Level,Pos,Part\n1,10,H\n2,15,B");
    assert_eq!(
        column(&renumbered, EntryKind::Material, Key::Name),
        "10-H= H/15-B=Bolt"
    );
    let doubts = |project| column(project, EntryKind::Doubt, Key::Text);
    assert_eq!(doubts(&renumbered), doubts(&first));
}

#[test]
fn a_position_is_named_after_what_its_parts_share() {
    let project =
        table("Level,Pos,Part,Name\n1,10,A,Wheel 26\n2,5,R,Rim\n1,10,B,Wheel 28\n2,5,S,Rim");
    assert_eq!(
        column(&project, EntryKind::Node, Key::Name),
        "10=Wheel A/5=Rim B/5=Rim"
    );
}

#[test]
fn sixty_levels_of_shared_lists_are_never_expanded() {
    let rows: String = (0..60)
        .map(|n| format!("P{n},10,P{0},A\nP{n},20,P{0},\n", n + 1))
        .collect();
    let project = table(&format!("Parent,Pos,Part,Condition\n{rows}"));
    assert_eq!(testing::analysis(&project).findings, []);
    assert!(totals(&project, &["A"]).contains(&format!("P60={}", 1u64 << 60)));
}
