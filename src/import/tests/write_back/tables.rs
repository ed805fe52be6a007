//! Tests with text files, whose copies can be compared byte for byte.

use super::*;
use Outcome::{Clash, NotWritten, NothingToDo, Written};

#[test]
fn only_the_edited_fields_change() {
    let source = "\u{feff}Parts of a door\r\n\r\nnode;material;name;when;qty;note\r\nn;a; \"x\r\ny\";A ;1\r\n\r\nn;b;=\"007\";\"B\"\nn;c;5\" pipe;C;2;old\r\n\u{1a}";
    let copy = Editing::csv(source)
        .set("a", Key::When, "!B")
        .set("b", Key::Name, "008")
        .set("b", Key::When, "B & C")
        .set("b", Key::Quantity, "2.5")
        .set("b", Key::Note, "say \"a;b\"")
        .set("c", Key::Name, "=1+1")
        .set("c", Key::Quantity, "")
        .set("c", Key::Note, "")
        .copy();
    assert_eq!(
        copy.text(),
        "\u{feff}Parts of a door\r\n\r\nnode;material;name;when;qty;note\r\nn;a; \"x\r\ny\";!B;1\r\n\r\nn;b;=\"008\";\"B & C\";2,5;\"say \"\"a;b\"\"\"\nn;c;'=1+1;C;1;\r\n\u{1a}"
    );
    assert_eq!(
        copy.list[0],
        "changed | t.csv: D4 | material a (x\ny) | when | A | !B | "
    );
    assert_eq!(Editing::csv(source).copy().text(), source);
}

#[test]
fn the_encoding_stays() {
    let text = "Pos;Variante;Benennung\n10;a;Tür für Rückwand\n10;b;Größe\n";
    let latin = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let copy = Editing::of("t.csv", latin(text), Hints::default())
        .set("a", Key::Name, "Tür für Rückwände")
        .set("b", Key::Name, "Ω")
        .copy();
    assert_eq!(copy.bytes, latin(&text.replace("wand", "wände")));
    assert_eq!(
        copy.outcomes,
        [Written, NotWritten(Obstacle::Encoding('Ω'))]
    );

    let wide = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let copy = Editing::of("t.txt", wide(text), Hints::default())
        .set("b", Key::Name, "Ω")
        .copy();
    assert_eq!(copy.bytes, wide(&text.replace("Größe", "Ω")));
}

#[test]
fn values_are_spelt_as_the_table_spells_them() {
    let hints = Hints {
        notation: Some(Notation::CodeRule),
        valid_to: ValidTo::LastDayIn,
        ..Hints::default()
    };
    let header = "Pos|Variante|Coderegel|Gültig ab|Gültig bis|Preis|Phantom\n";
    let source = format!(
        "{header}10|a|A+B;|1.2.26|31.12.2027|1,50 €|ja\n10|b|-A||31.12.9999||\n10|c|immer||||\n"
    );
    let copy = Editing::of("t.csv", source.into(), hints)
        .set("a", Key::When, "std: !A | B")
        .set("a", Key::ValidFrom, "2026-03-04")
        .set("a", Key::ValidUntil, "")
        .set("a", Key::Properties, "preis = 2.25")
        .set("b", Key::When, "std: A <-> B")
        .set("b", Key::ValidUntil, "2029-01-01")
        .set("b", Key::Phantom, "yes")
        .set("c", Key::When, "B")
        .copy();
    assert_eq!(
        copy.text(),
        format!(
            "{header}10|a|-A/B;|4.3.26|31.12.9999|2,25 €|ja\n10|b|-A||31.12.2028||ja\n10|c|B||||\n"
        )
    );
    assert_eq!(
        copy.list[0],
        "to do by hand | t.csv: C3 | material b | Coderegel | -A | std: A <-> B | the notation of the source cannot say this formula"
    );
}

#[test]
fn an_ambiguous_value_is_written_so_that_it_reads_back() {
    let copy = Editing::csv("node;material;qty;valid from\nn;a;1;05/05/2027\nn;b;1;\n")
        .set("a", Key::Quantity, "1.125")
        .set("b", Key::ValidFrom, "2027-03-04")
        .copy();
    assert_eq!(
        copy.text(),
        "node;material;qty;valid from\nn;a;1,1250;05/05/2027\nn;b;1;2027-03-04\n"
    );
}

#[test]
fn what_the_source_has_changed_since_stays() {
    let mut editing = Editing::csv("node,material,when,qty\nn,a,A,1\nn,b,B,1\nn,c,C,1\nn,d,D,1\n")
        .set("a", Key::When, "!A")
        .set("b", Key::When, "!B")
        .set("c", Key::When, "!C")
        .set("d", Key::When, "!D");
    editing.source = "qty,node,material,when\n1,n,new,A\n7,n,a,A\n1,n,b,A & B\n1,n,c,!C\n".into();
    let copy = editing.copy();
    assert_eq!(
        copy.text(),
        "qty,node,material,when\n1,n,new,A\n7,n,a,!A\n1,n,b,A & B\n1,n,c,!C\n"
    );
    let gone = NotWritten(Obstacle::EntryMissing);
    assert_eq!(
        copy.outcomes,
        [Written, Clash(Some("A & B".into())), NothingToDo, gone]
    );
    assert_eq!(
        copy.list[0],
        "clash | t.csv: D4 | material b | when | A & B | !B | the source has changed it too, from `B` to `A & B`"
    );
}

#[test]
fn a_numbered_rule_is_found_after_rows_have_shifted() {
    let mut editing = Editing::csv("Formula\nA -> B\nB -> C\n").set("R2", Key::Formula, "B -> !C");
    editing.source = "Formula\nX\nB -> C\nA -> B\n".into();
    assert_eq!(editing.copy().text(), "Formula\nX\nB -> !C\nA -> B\n");
}

#[test]
fn a_list_changes_wherever_it_is_spelt_out() {
    let source = "Level,Pos,Part,Qty\n0,,CAR,1\n1,10,LEFT,1\n2,10,HUB,1\n3,10,BOLT,4\n3,20,NUT,4\n\
        1,20,RIGHT,1\n2,10,HUB,1\n3,20,NUT,4\n3,10,BOLT,4\n1,30,BOLT,4\n";
    let copy = Editing::csv(source)
        .set("HUB/10-BOLT", Key::Quantity, "5")
        .set("HUB/20-NUT", Key::Part, "NUT2")
        .copy();
    assert_eq!(
        copy.text(),
        source
            .replace("3,10,BOLT,4", "3,10,BOLT,5")
            .replace("NUT", "NUT2")
    );
    assert!(
        copy.list[0].starts_with("changed | t.csv: D5, D10 |"),
        "{:?}",
        copy.list
    );

    // The rows below an assembly would go along to its new number, which they do not in a project.
    let copy = Editing::csv(source)
        .set("CAR/10-LEFT", Key::Part, "L2")
        .set("CAR/30-BOLT", Key::Quantity, "6")
        .set("HUB/10", Key::Id, "HUB/15")
        .copy();
    assert_eq!(copy.text(), source.replace("30,BOLT,4", "30,BOLT,6"));
    let side_effect = NotWritten(Obstacle::SideEffect(Some("LEFT/10".into())));
    assert_eq!(
        copy.outcomes,
        [NotWritten(Obstacle::NodeId), side_effect, Written]
    );
}

#[test]
fn a_row_that_stands_for_two_entries_changes_only_if_both_did() {
    let source = "node,parent,material,qty\nL,,l,1\nR,,r,1\nS,L,bolt,1\nS,R,bolt,1\n";
    let editing = Editing::csv(source).set("L/S-bolt", Key::Quantity, "2");
    assert_eq!(
        editing.copy().text(),
        source.replace("L,bolt,1", "L,bolt,2")
    );

    let source = "node,parent,material,qty\nL,,l,1\nR,,r,1\nS,L,,\nS,R,,\nT,S,bolt,1\n";
    let editing = Editing::csv(source).set("L/S/T-bolt", Key::Quantity, "2");
    let copy = editing.copy();
    assert_eq!(copy.text(), source);
    assert_eq!(
        copy.outcomes,
        [NotWritten(Obstacle::SideEffect(Some("R/S/T-bolt".into())))]
    );
    let editing = editing.set("R/S/T-bolt", Key::Quantity, "3");
    assert_eq!(editing.copy().text(), source);
    let copy = editing.set("R/S/T-bolt", Key::Quantity, "2").copy();
    assert_eq!(copy.text(), source.replace("bolt,1", "bolt,2"));
}

#[test]
fn a_key_goes_into_the_column_of_its_own_entry() {
    let header = "node,node name,material,name,when,complete_when\n";
    let copy = Editing::csv(&format!(
        "{header}n,Seat,a,,A,\nn,Seat,b,Seat,B,\nm,,c,,,\nm,,d,,,A\n"
    ))
    .set("A", Key::Name, "Air")
    .set("n", Key::Name, "Chair")
    .set("n", Key::CompleteWhen, "A | B")
    .set("m", Key::CompleteWhen, "B")
    .copy();
    assert_eq!(
        copy.text(),
        format!("{header}n,Chair,a,,A,A | B\nn,Chair,b,Seat,B,\nm,,c,,,\nm,,d,,,B\n")
    );
    assert_eq!(copy.outcomes[0], NotWritten(Obstacle::NoColumn));
}

#[test]
fn a_renamed_option_changes_its_row_and_its_formulas() {
    let source = "option,name,family\nA,Air,F\nB,Bar,F\n\nnode,material,when\nn,a,A & !B\n";
    let copy = Editing::csv(source).set("A", Key::Id, "AC").copy();
    assert_eq!(
        copy.text(),
        source.replace("A,", "AC,").replace("A &", "AC &")
    );
    assert_eq!(copy.outcomes, [Written, NothingToDo, Written]);
}

#[test]
fn edits_of_rows_are_listed() {
    let source = "node,material,when\nn,a,A\nn,b,B\nn,c,A & B\nm,d,!A\nm,e,!B\n";
    let block =
        |id: &str, when: &str| format!("[[node.material]]\nid = \"{id}\"\nwhen = \"{when}\"\n");
    let copy = Editing::csv(source)
        .rewrite(|text| {
            let text = text
                .replace(&block("a", "A"), "")
                .replace(&block("c", "A & B"), "");
            text.replace(&block("d", "!A"), "")
                + &block("d", "!A")
                + &block("c", "A & B")
                + &block("f", "A | B")
        })
        .copy();
    assert_eq!(copy.text(), source);
    let expected = [
        "row 2 | material a | removed | node: n\nid: a\nwhen: A | ",
        "row 4 | material c | node | n | m",
        "beside row 6 | material f | added |  | node: m\nid: f\nwhen: A | B",
        "row 5 | material d | order | d, e | e, d",
    ];
    let why = "rows are never added, removed or moved";
    assert_eq!(
        copy.list,
        expected.map(|row| format!("to do by hand | t.csv: {row} | {why}"))
    );
}

#[test]
fn a_rule_set_stays_as_it_is() {
    let source = "features\n  R\n    optional\n      A\n      B\nconstraints\n  A => B\n";
    let editing = Editing::of("t.uvl", source.into(), Hints::default());
    let rule = *editing.baseline.ids(EntryKind::Rule).last().unwrap();
    let id = editing.baseline.code(rule).to_owned();
    let copy = editing.set(&id, Key::Formula, "B -> A").copy();
    assert_eq!(copy.text(), source);
    assert_eq!(copy.outcomes, [NotWritten(Obstacle::NoTable)]);
    assert!(
        copy.list[0].contains("t.uvl: line 7") && copy.list[0].contains("B -> A"),
        "{:?}",
        copy.list
    );
}

#[test]
fn a_cell_that_would_not_import_does_not_hold_up_the_others() {
    let rows: String = (0..40)
        .map(|number| format!("n,m{number},p{number},1\n"))
        .collect();
    let source = format!("node,material,part,qty\n{rows}");
    let mut editing = Editing::csv(&source).set("m7", Key::Part, "1.2E+11");
    for number in 0..40 {
        editing = editing.set(&format!("m{number}"), Key::Quantity, "2");
    }
    let copy = editing.copy();
    assert_eq!(copy.text(), source.replace(",1\n", ",2\n"));
    assert!(copy.list[0].contains("damaged code"), "{:?}", copy.list);
}
