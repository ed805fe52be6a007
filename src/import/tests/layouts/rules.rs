//! Tests of rules and families that are spread over several columns.

use super::*;

#[test]
fn requirements_are_read_in_all_their_layouts() {
    let options = "Code\nA\nB\nC";
    for rules in [
        "Option,Requires,Excludes\nA,B,C",
        "Nr;Code;Erfordert;Schließt aus\n1;A;B;-\n2;A;;C",
        "If,Then\nA,B and not C",
        "Option 1,Relation,Option 2\nA,requires,B\nA,cannot be combined with,C",
        "Wenn;Art;Dann\nA;nur mit;B\nA;nicht mit;C",
    ] {
        assert_eq!(
            vehicles(&tables(&[options, rules])),
            ["", "AB", "B", "BC", "C"],
            "{rules}"
        );
    }
    for in_one_table in [
        "Code,Family,Requires,Excludes\nA,,B,C\nB,,,\nC,,,",
        "Code,Restrictions\nA,Needs B. Not available with C.\nB,\nC,",
    ] {
        assert_eq!(
            vehicles(&table(in_one_table)),
            ["", "AB", "B", "BC", "C"],
            "{in_one_table}"
        );
    }
}

#[test]
fn a_list_that_can_mean_two_things_is_a_doubt() {
    let options = "Family,Code\nF,B\nF,C\nG,A";
    let one_family = with_flags(&[options, "Option,Requires\nA,\"B, C\""], "");
    assert_eq!(vehicles(&one_family.project), ["", "B", "BA", "C", "CA"]);
    assert!(doubts(&one_family).contains("read as B | C"));
    let prose = with_flags(
        &["Code,Restrictions\nA,Only with B on weekdays\nB,Needs A"],
        "",
    );
    assert!(doubts(&prose).contains("`Only with B on weekdays` was not read"));
}

#[test]
fn a_family_is_mandatory_optional_or_multiple() {
    for (header, word, expected) in [
        ("Selection", "Mandatory", "A B"),
        ("Auswahl", "genau 1", "A B"),
        ("Required", "yes", "A B"),
        ("Required", "no", " A B"),
        ("Art", "Kann", " A B"),
        ("Cardinality", "0..1", " A B"),
        ("Auswahl", "Mehrfachauswahl", " A AB B"),
        ("Selection", "at least one", "A AB B"),
    ] {
        let parts = "Part,Condition\nP,A";
        let inline = format!("Family,{header},Code\nF,{word},A\nF,,B");
        let apart = format!("Family,{header}\nF,{word}");
        for project in [
            tables(&[parts, &inline]),
            tables(&[parts, &apart, "Family,Code\nF,A\nF,B"]),
        ] {
            assert_eq!(vehicles(&project).join(" "), expected, "{header} {word}");
        }
    }
    assert_refused(
        "t.csv",
        "Family,Selection,Code\nF,Mandatory,A\nF,Optional,B",
        &["row 3", "says otherwise"],
    );
}

#[test]
fn a_family_that_formulas_compare_is_a_variable() {
    let imported = with_flags(
        &[
            "Merkmal;Wert\nFARBE;ROT\n;BLAU",
            "Teil;Bedingung\nP;FARBE = ROT\nQ;FARBE = BALU",
        ],
        "",
    );
    assert_eq!(
        column(&imported.project, EntryKind::Variable, Key::Values),
        "FARBE=ROT, BLAU, BALU"
    );
    assert!(doubts(&imported).contains("b.csv, row 3: `BALU` is not among the values of `FARBE`"));
    assert!(doubts(&imported).contains("did you mean `BLAU`?"));
}

#[test]
fn parts_may_list_their_options_by_name() {
    let options = "Option,Choice\nModel,Scout\nModel,Ranger\nModel,Summit\nGalley,Basic galley\nGalley,Full galley";
    let parts = "Part,Used on\nA,All\nB,\"Scout, Ranger\"\nC,All except Scout\nD,Ranger with Full galley\nE,Full galley";
    let project = tables(&[options, parts]);
    assert_eq!(totals(&project, &["Scout", "Full galley"]), "A=1 B=1 E=1");
    assert_eq!(
        totals(&project, &["Ranger", "Full galley"]),
        "A=1 B=1 C=1 D=1 E=1"
    );
    assert_eq!(totals(&project, &["Summit"]), "A=1 C=1");
}

#[test]
fn a_column_of_formulas_is_never_taken_for_lists() {
    let files = [
        ("o.csv", "Code\nA\nB\nC"),
        ("t.csv", "Teil,Coderegel\nP,A;\nQ,B;\nR,C;\nS,A+B/C;"),
    ];
    let error = read(&files, &Hints::default())
        .err()
        .expect("it was accepted");
    assert!(error.contains("--notation"), "{error}");
}
