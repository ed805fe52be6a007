//! Tests of how tables are recognised and read, as ERP systems and people lay them out.

use super::*;
use crate::import::sheets;

#[test]
fn a_german_export_is_read_as_its_author_meant_it() {
    let text = "Liste;;\r\n\r\nGÜLTIG BIS;Stufe;Position;Coderegel;Menge;Farbe\r\n31.12.9999;.1;010;\"055-55;\";1.000,5;rot\r\n;;;;\r\n1.2.27;..2;020;;1.000;\r\n46418;..2;;55;2;\r\n";
    let hints = Hints {
        notation: Some(Notation::CodeRule),
        valid_to: ValidTo::LastDayIn,
        ..Hints::default()
    };
    let Imported { project, notes, .. } = read(&[("t.csv", text)], &hints).unwrap();
    assert_eq!(
        column(&project, EntryKind::Material, Key::ValidUntil),
        "010-1= 020-1=2027-02-02 020-1-2=2027-02-01"
    );
    assert_eq!(
        column(&project, EntryKind::Material, Key::Quantity),
        "010-1=1000.5 020-1=1000 020-1-2=2"
    );
    assert_eq!(
        column(&project, EntryKind::Node, Key::Parent),
        "010= 020=010"
    );
    for words in [
        "column `Farbe`",
        "`055` may be a slip for `55`",
        "last day in",
        "in row 1",
        "`1.2.27`",
    ] {
        assert!(
            notes.iter().any(|note| note.text.contains(words)),
            "{words}: {notes:#?}"
        );
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_place() {
    let header = "node,material,when,valid from,qty\n";
    assert_refused(
        "t.csv",
        &format!("{header}\nn,m,a,03/04/2027,1"),
        &[
            "t.csv, row 3, column D valid from",
            "2027-04-03 or 2027-03-04",
            "--dates",
        ],
    );
    assert_refused(
        "t.csv",
        &format!("{header}n,m,a+b/c,,1"),
        &["row 2, column C when", "code-rule", "pr-number"],
    );
    assert_refused(
        "t.csv",
        &format!("{header}n,m,a,,1,5"),
        &["row 2, column F", "under no header"],
    );
    assert_refused(
        "t.csv",
        &format!("{header}n,1.2E+11,a,,1"),
        &["column B", "damaged"],
    );
    assert_refused(
        "t.csv",
        "node;material;qty\nn;m;1,250",
        &["1250 or 1.250", "--decimal"],
    );
    assert_refused(
        "t.csv",
        "level,node,material\n1,a,m\n3,b,n",
        &["row 3, column A", "no level 2"],
    );
    assert_refused(
        "t.csv",
        "node,parent,material\na,b,m\nb,a,n",
        &["a cycle of parents"],
    );
    assert_refused(
        "t.csv",
        "node,material,when,constraint\na,m,b,c",
        &["`when` and `constraint` mean the same"],
    );
    assert_refused("t.csv", "Foo,Bar\n1,2", &["`Foo`, `Bar`", "--column"]);
    assert_refused(
        "t.csv",
        "node,material,name\nn,m,\"open\nn,m2,b\nn,m3,c\n",
        &["row 2", "quote"],
    );
    let settled = table(&format!("{header}n,m,a,03/04/2027,1\nn,o,a,12/31/2027,1"));
    assert_eq!(
        column(&settled, EntryKind::Material, Key::ValidFrom),
        "m=2027-03-04 o=2027-12-31"
    );
}

#[test]
fn reused_numbers_and_sub_assemblies_get_ids_from_their_place() {
    let project = table("node,parent,material\nL,,01\nR,,01\nS,L,s\nS,R,s\nT,S,t1\nU,L,u");
    assert_eq!(
        column(&project, EntryKind::Node, Key::Parent),
        "L= R= L/S=L R/S=R L/S/T=L/S R/S/T=R/S U=L"
    );
    assert_eq!(
        column(&project, EntryKind::Material, Key::Node),
        "L-01=L R-01=R L/S-s=L/S R/S-s=R/S L/S/T-t1=L/S/T R/S/T-t1=R/S/T u=U"
    );
    let by_levels = as_positions("level,position,part\n1,L,p\n2,10,q\n1,R,p\n2,10,q").project;
    assert_eq!(
        column(&by_levels, EntryKind::Material, Key::Part),
        "L-p=p L/10-q=q R-p=p R/10-q=q"
    );
    let by_part = as_positions("position,assembly,part\n1,,P\n2,P,Q").project;
    assert_eq!(column(&by_part, EntryKind::Node, Key::Parent), "1= 2=1");
    assert_eq!(
        column(
            &table("POS;PV ID;DESCRIPTION;CONSTRAINT\n1;2;x;a"),
            EntryKind::Material,
            Key::When
        ),
        "2=a"
    );
}

#[test]
fn lists_are_read_as_erp_systems_and_people_lay_them_out() {
    let anew =
        as_positions("Parent,Position,Part number\n,10,DOOR\nDOOR,10,LOCK\nLOCK,10,KEY").project;
    assert_eq!(
        column(&anew, EntryKind::Node, Key::Parent),
        "10= DOOR/10=10 LOCK/10=DOOR/10"
    );
    let totals = table("Pos;Teil;Benennung;Menge\n10;P;;1\nPage 1 of 2;;;\n;;Summe;7\nTotal;;;7");
    assert_eq!(column(&totals, EntryKind::Material, Key::Node), "10-P=10");
    assert_eq!(totals.nodes.len(), 1);
    assert_eq!(vehicles(&table("Familie,PR-Nr\nLEN,a\n,b")), ["", "a", "b"]);
    assert_eq!(
        column(&table("Nr,Regel\n1,!A"), EntryKind::Rule, Key::Formula),
        "1=!A"
    );
    for text in [
        "Parent,Position,Part\n,10,D1\n,10,D2\nD2,12,L",
        "Level,Position,Part\n1,10,D1\n2,11,H1\n1,10,D2\n2,11,H2",
    ] {
        let notes = as_positions(text).notes;
        assert!(
            notes
                .iter()
                .any(|note| note.text.contains("single variants of position 10"))
        );
    }
}

#[test]
fn tables_below_one_another_are_told_apart() {
    let parts = "Position;Variante;Coderegel;Menge\n10;a;A;1\n10;b;B;1\n";
    let rules = "Regel;Formel\nR1;A -> !B\n";
    for text in [
        format!("{parts}\n{rules}"),
        format!("{parts};;;\nRegeln\n{rules}"),
        format!("{rules}\nTeile\n{parts}"),
        format!("Typ;Benennung\n213;Limousine\n\n{parts}\n{parts}\n{rules}"),
    ] {
        let project = table(&text);
        assert_eq!(
            column(&project, EntryKind::Material, Key::When),
            "a=A b=B",
            "{text}"
        );
        assert_eq!(
            column(&project, EntryKind::Rule, Key::Formula),
            "R1=A -> !B",
            "{text}"
        );
        assert_eq!(vehicles(&project), ["", "A", "B"], "{text}");
    }
}

#[test]
fn plain_words_are_read_as_they_are_meant() {
    let project =
        table("node,material,when,types,valid from\nn,a,TRUE,all,1.1.99\nn,b,FALSCH,,1.1.27");
    assert_eq!(
        [Key::When, Key::Types, Key::ValidFrom].map(|key| column(
            &project,
            EntryKind::Material,
            key
        )),
        ["a=true b=false", "a= b=", "a=1999-01-01 b=2027-01-01"]
    );
    let declared = [
        ("o.csv", "option\nTRUE"),
        ("t.csv", "node,material,when\nn,a,TRUE"),
    ];
    let project = read(&declared, &Hints::default()).unwrap().project;
    assert_eq!(column(&project, EntryKind::Material, Key::When), "a=TRUE");
}

#[test]
fn what_could_hide_a_finding_is_a_doubt() {
    for (rows, words) in [
        (
            "n,a,A,EU,,\nn,b,A,eu,,",
            "the type `eu` may be a slip for `EU`",
        ),
        (
            "010,a,A,,,\n10,b,A,,,",
            "the position `10` may be a slip for `010`",
        ),
        ("n,a,A,,,\n,,B,,,", "row 3: it has only a constraint"),
        (
            "n,a,A,,,2027-06-30\nn,b,A,,2027-07-01,",
            "--valid-to last-day-in",
        ),
        (
            "n,a,LEATHER,,,",
            "row 2: `LEATHER` is not among the listed options",
        ),
    ] {
        let parts = format!("node,material,when,type,valid from,valid to\n{rows}");
        assert_doubts(
            &[("o.csv", "option\nA\nB\nLEATH"), ("t.csv", &parts)],
            words,
        );
    }
}

#[test]
fn constraints_and_rules_under_unknown_headers_are_not_passed_over() {
    let parts = "node,material,Logic\nn,a,\nn,b,A & B";
    assert_refused(
        "t.csv",
        parts,
        &["row 3, column C Logic", "--column 'Logic=when'"],
    );
    let hints = answered("--column=Logic=ignore");
    assert!(read(&[("t.csv", parts)], &hints).is_ok());

    let (mut parts, mut rules) = (
        sheets::OutputTable::new("a", ["node", "material"]),
        sheets::OutputTable::new("Rules", ["Logic"]),
    );
    parts.push_texts(["n", "m"]);
    rules.push_texts(["A -> B"]);
    let files = [(Path::new("t.xlsx"), sheets::xlsx(&[parts, rules]).unwrap())];
    let error = import_bytes(&files, &Hints::default())
        .err()
        .expect("it was accepted")
        .to_string();
    assert!(
        error.contains("sheet Rules") && error.contains("`Logic`"),
        "{error}"
    );
}

#[test]
fn a_separator_that_is_no_ascii_sign_drops_no_row() {
    let project = table("sep=§\nnode;material\nn;§1\nn;§2");
    assert_eq!(
        column(&project, EntryKind::Material, Key::Node),
        "§1=n §2=n"
    );
}

#[test]
fn one_part_in_several_places_stays_one_part() {
    let parts = |text| column(&table(text), EntryKind::Material, Key::Part);
    assert_eq!(
        parts("Pos;Material\n10;A1\n20;A1\n30;01\n40;01"),
        "10-A1=A1 20-A1=A1 30-01= 40-01="
    );
    assert_eq!(
        parts("node,parent,variant\nS,L,01\nS,R,01"),
        "L/S-01=S-01 R/S-01=S-01"
    );
}

#[test]
fn the_trimmings_of_a_printed_list_are_no_entries() {
    let list = "|Pos|Sachnummer|Coderegel|Preis|\n|---|---|---|---|\n|Baugruppe: Tür|\n|10|P|A|12,50 €|\n\
        |Summe|3|\n|Erstellt von:|Meier|\n|*** Ende der Liste ***|\n|Regel|Formel|\n|R1|A|\n|Erstellt von|Meier|";
    let project = table(list);
    assert_eq!(
        column(&project, EntryKind::Material, Key::Properties),
        "10-P=preis = 12.50"
    );
    assert_eq!(
        (
            project.nodes.len(),
            column(&project, EntryKind::Rule, Key::Formula)
        ),
        (1, "R1=A".into())
    );
    let outline = as_positions("Level;Pos;Part\n1;a;P\n1.1;b;Q\n1.1.1;c;R\n2;d;S").project;
    assert_eq!(
        column(&outline, EntryKind::Node, Key::Parent),
        "a= b=a c=b d="
    );
    let headed = as_positions("Baugruppe;Pos;Teil\nTUER;10;A1\n;10;A2\n;20;A3\nSITZ;30;B1").project;
    assert_eq!(
        column(&headed, EntryKind::Node, Key::Parent),
        "10=TUER 20=TUER 30=SITZ TUER= SITZ="
    );
    let types = table("Type;Name;Codes\nEU;Europe;M1, L");
    assert_eq!(column(&types, EntryKind::Type, Key::Options), "EU=M1, L");
    let kinds = table("Regel;Art;Code;Formel\nR1;Zusteuerung;A;B");
    assert_eq!(
        column(&kinds, EntryKind::Rule, Key::Kind),
        "R1=supplementing"
    );
}

#[test]
fn tables_that_run_into_each_other_are_a_doubt() {
    for (files, words) in [
        (
            [
                "Pos;Teil;Coderegel\n10;P;A\n\nRegel;Logik\nR1;B",
                "option\nA",
            ],
            "row 4: it looks like the header",
        ),
        (
            ["Pos;Teil\n10;P\n\nHistorie\nDatum;Grund", "option\nA"],
            "row 5: it looks like the header",
        ),
        (
            ["a;b\n1;2\n3;4\n5;6\n7;8\nPos;Teil\n10;P", "option\nA"],
            "in row 1, 2, 3, 4, 5",
        ),
        (
            ["Pos;Teil\n10;P", "Pos;Teil\n10;Q"],
            "position 10 has rows in several tables",
        ),
        (
            [
                "Pos;Teil;Gewicht (netto)\n1;P;5",
                "Pos;Teil;Gewicht (brutto)\n2;Q;2",
            ],
            "were not converted",
        ),
    ] {
        assert_doubts(&files.map(|text| ("t.csv", text)), words);
    }
}
