//! Tests of headers that mean several things, and of rows that must not be lost.

use super::*;

#[test]
fn item_and_material_are_what_their_cells_say() {
    for (text, expected) in [
        (
            "Level,Item,Description,Qty\n1,K-10,Kit,2\n2,B-20,Bolt,3",
            "B-20=6 K-10=2",
        ),
        (
            "Level,Find No,Item Id,Item Name,Qty\n1,10,000110,Kit,2\n2,10,000111,Bolt,3",
            "000110=2 000111=6",
        ),
        (
            "Item,Component,Qty\nK-10,B-20,3\nK-10,N-30,2",
            "B-20=3 K-10=1 N-30=2",
        ),
        (
            "Pos,Benennung,Material,Menge\n1,Rohr,Stahl,2\n2,Blech,Stahl,3",
            "Blech=3 Rohr=2",
        ),
        (
            "Level,Part No,Material,Qty\n1,K-10,S235,2\n2,B-20,S235,3",
            "B-20=6 K-10=2",
        ),
        (
            "No.,Level,Part No,Qty\n1,1,K-10,2\n2,2,B-20,3",
            "B-20=6 K-10=2",
        ),
        (
            "Name,Item Source,Qty\nK-10,Stock,2\nB-20,Stock,3",
            "B-20=3 K-10=2",
        ),
    ] {
        assert_eq!(totals(&table(text), &[]), expected, "{text}");
    }
}

#[test]
fn a_column_that_can_be_two_things_is_asked_about() {
    let types = "Pos,Part,Type\n10,A,Screw\n20,B,Nut";
    assert_refused(
        "t.csv",
        types,
        &["column C Type", "'Type=types'", "'Type=item-type'"],
    );
    let answered = with_flags(&[types], "--column=Type=item-type").project;
    assert_eq!(totals(&answered, &[]), "A=1 B=1");
    assert_refused(
        "t.csv",
        "Part,Qty left,Qty right\nA,1,2\nB,2,1",
        &["`Qty left`", "`Qty right`"],
    );
    assert_refused(
        "t.csv",
        "Part,Qty,Used on\nA,1,Basic\nB,1,Pro",
        &["'Used on=when'", "'Used on=types'"],
    );
}

#[test]
fn text_with_an_ampersand_is_no_constraint() {
    let project = table("Part,Qty,Shop\nA,1,Nuts & Bolts\nB,2,Smith & Sons Ltd");
    assert_eq!(totals(&project, &[]), "A=1 B=2");
}

#[test]
fn no_row_is_dropped_without_proof() {
    let same = with_flags(&["Pos,Part,Qty,Ref\n10,CAP,1,C1\n10,CAP,1,C2"], "");
    assert_eq!(totals(&same.project, &[]), "CAP=2");
    assert!(doubts(&same).contains("quantities were added"));

    let look_alikes = table("Teil,Menge\nGedruckte Schaltung,2\nTotal station,7");
    assert_eq!(
        totals(&look_alikes, &[]),
        "Gedruckte Schaltung=2 Total station=7"
    );
    let unnumbered = table("Part No,Name,Qty\nA-1,Frame,1\n,Zip tie,5");
    assert_eq!(totals(&unnumbered, &[]), "A-1=1 Zip tie=5");

    for (total, is_doubted) in [(3, false), (4, true)] {
        let imported = with_flags(&[&format!("Part,Qty\nA,1\nB,2\nTotal,{total}")], "");
        assert_eq!(totals(&imported.project, &[]), "A=1 B=2");
        assert_eq!(doubts(&imported).contains("not the sum"), is_doubted);
    }
}

#[test]
fn reading_no_part_and_no_rule_is_an_error() {
    for text in ["Code,Name\nA,Roof", "Pos,Part,Qty"] {
        assert_refused("t.csv", text, &["no part and no rule"]);
    }
    assert_refused("t.csv", ",Model:,V4\nLien,ID,Nom\nx,1,Vis", &["header"]);
}

#[test]
fn a_price_list_adds_no_parts() {
    let project = tables(&[
        "Level,Part,Qty\n1,A,2\n2,B,3",
        "Part,Description,Supplier\nA,Kit,X\nB,Bolt,Y",
    ]);
    assert_eq!(totals(&project, &[]), "A=2 B=6");
}

#[test]
fn withdrawn_rows_and_rows_without_alternatives_are_doubts() {
    let rules = with_flags(&["Rule,Formula,Status\nR1,!A,Withdrawn\nR2,B,Active"], "");
    assert!(doubts(&rules).contains("row 2 (`Withdrawn`)"));
    let rows: String = (1..=6).map(|n| format!("{n},P{n},C{n}\n")).collect();
    let counted = with_flags(&[&format!("Item,Part,Condition\n{rows}")], "");
    assert!(doubts(&counted).contains("no two parts share a position"));
}
