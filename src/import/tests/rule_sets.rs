//! Tests of UVL, DIMACS, files of formulas, and selection conditions in tables of rules.

use super::*;

#[test]
fn a_feature_model_has_just_its_products() {
    let model = "// a\r\nfeatures\r\n\tR {abstract, note 'a } b', constraint !\"x y\" | c}\r\n\t\r\n\t\talternative /* b\r\n */\r\n\t\t\ta\r\n\t\t\tBoolean b\r\n\t\t\t\t[2..*]\r\n\t\t\t\t\tc\r\n\t\t\t\t\td\r\n\t\t\t\t\t\"x y\"\r\nconstraints\r\n\ta => a => (c\r\n | a)";
    let project = read(&[("m.uvl", model)], &Hints::default())
        .unwrap()
        .project;
    assert_eq!(vehicles(&project), ["Ra", "Rbcd", "Rbcdx y", "Rbcx y"]);
    assert!(column(&project, EntryKind::Rule, Key::Formula).ends_with("(a -> a) -> (c | a)"));
    assert_refused(
        "m.uvl",
        "features\n  Integer n",
        &["line 2", "not supported"],
    );
    assert_refused(
        "m.uvl",
        "features\n  a\nconstraints\n  a.cost > 3",
        &["line 4", "equations are not supported"],
    );
    assert_refused(
        "m.uvl",
        "features\n  a\nconstraints\n  b",
        &["unknown feature `b`"],
    );
}

#[test]
fn a_constant_beside_a_feature_is_no_name() {
    for constraint in ["a true", "true a"] {
        let model = format!("features\n  a\nconstraints\n  {constraint}");
        assert_refused("m.uvl", &model, &["line 4", "expected"]);
    }
}

#[test]
fn a_remark_names_no_variable() {
    for (text, names) in [
        ("c 1 A\nc 2 B\np cnf 2 1\nc 1 needs 2\n-1 2 0", "A= B="),
        (
            "c 2 variables here\nc 1 sun roof\nc 2 B\np cnf 2 1\nc 2 ok\n-1 2 0",
            "sun roof= B=",
        ),
        (
            "p cnf 2 2\nc 1 sun roof\n1 0\nc 2 needs 1\n-2 1 0",
            "sun roof= 2=",
        ),
    ] {
        let project = read(&[("r.cnf", text)], &Hints::default()).unwrap().project;
        assert_eq!(column(&project, EntryKind::Option, Key::Name), names);
    }
}

#[test]
fn clauses_and_lines_become_rules() {
    let project = read(
        &[("r.cnf", "c 1 a\nc made by hand\np cnf 3 2\n1 -2\n0 2 0\n")],
        &Hints::default(),
    )
    .unwrap()
    .project;
    assert_eq!(vehicles(&project), ["a2", "a23"]);
    assert_refused("r.cnf", "p cnf 2 3\n1 0\n", &["announces 3 clauses"]);
    assert_refused("r.txt", "a + b <=\n", &["line 1"]);
    let hints = Hints {
        notation: Some(Notation::LogicNg),
        ..Hints::default()
    };
    assert_eq!(
        vehicles(
            &read(&[("r.txt", "a + b <= 1\n\n~a => b")], &hints)
                .unwrap()
                .project
        ),
        ["a", "b"]
    );
}

#[test]
fn selection_conditions_are_read_in_all_their_spellings() {
    let hints = Hints {
        notation: Some(Notation::Keyword),
        ..Hints::default()
    };
    let rules = |formula: &str| format!("Regel;Formel\nR;{formula}");
    for (formula, valid) in [
        ("$ROOT.D ne 2 AND D GE 2", vec!["D=3"]),
        ("D not  in (1, 3)", vec!["D=2"]),
        ("D LT 2 OR D GT 2 AND NOT D EQ 3", vec!["D=1"]),
        ("(D LE 2).", vec!["D=1", "D=2"]),
    ] {
        let files = [
            ("v.csv", "variable;values\nD;1, 2, 3"),
            ("r.csv", &rules(formula)),
        ];
        assert_eq!(
            vehicles(&read(&files, &hints).unwrap().project),
            valid,
            "{formula}"
        );
    }
    let undeclared = read(&[("r.csv", &rules("D = 1 OR 2 < D"))], &hints).unwrap();
    assert_eq!(vehicles(&undeclared.project), ["D=1", "D=above 2"]);
    let slips = rules("COLOR = 'RED' OR COLOR = 'red' OR color = 'RED'");
    let notes = read(&[("r.csv", &slips)], &hints).unwrap().notes;
    for words in [
        "`color` may be a slip for `COLOR`",
        "the value `red` may be a slip for `RED`",
    ] {
        assert!(
            notes.iter().any(|note| note.text.contains(words)),
            "{words}: {notes:#?}"
        );
    }
}
