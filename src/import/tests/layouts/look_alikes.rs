//! Tests of tables that resemble a tree, a matrix or rules, and are something else.

use super::*;

#[test]
fn numbers_and_signs_that_resemble_a_tree_leave_the_list_flat() {
    for text in [
        "Part,Qty,Safety level\nA,2,1\nB,3,2\nC,5,2\nD,7,1",
        "Part,Qty,Priority\nA,2,1\nB,3,2\nC,5,2\nD,7,1",
        "Part,Qty,Thickness\nA,2,1\nB,3,1.1\nC,5,1.2\nD,7,2",
        "Pos,Part,Qty\n10,A,2\n20,B,3\n20.5,C,5\n30,D,7",
        "Part,Name,Qty\nA,Shim,2\nB,.5 mm shim,3\nC,-40C grease,5\nD,Pin,7",
    ] {
        assert_eq!(totals(&table(text), &[]), "A=2 B=3 C=5 D=7", "{text}");
    }
}

#[test]
fn a_tree_on_weak_evidence_is_a_doubt() {
    let spares = "Part,Qty,Ref\nA,1,\nB,1,A\nC,1,A\nD,1,B";
    assert_doubts(&[("t.csv", spares)], "Ref=ignore");
    let alternatives = "Pos,Part,Qty\n10,A,1\n10.1,B,1\n20,C,1\n20.1,D,1";
    assert_doubts(&[("t.csv", alternatives)], "--tree flat");
}

#[test]
fn chapter_numbers_may_have_other_signs() {
    for [top, child, next] in [["1", "1-1", "2"], ["1", "1/1", "2"], ["A", "A.1", "B"]] {
        let text = format!("Item,Part,Qty\n{top},WHEEL,2\n{child},SPOKE,3\n{next},BELL,1");
        assert_eq!(
            totals(&table(&text), &[]),
            "BELL=1 SPOKE=6 WHEEL=2",
            "{text}"
        );
    }
}

#[test]
fn crosses_that_divide_the_parts_are_no_models() {
    let text = "Part,Condition,Plant A,Plant B\nP,X,x,\nQ,!X,,x\nR,,x,";
    let imported = with_flags(&[text], "");
    assert_eq!(totals(&imported.project, &[]), "Q=1 R=1");
    assert!(doubts(&imported).contains("if they are models, say --crosses types"));
}

#[test]
fn a_column_of_totals_is_no_model() {
    let project = with_flags(
        &["Part,Small,Large,Total\nA,1,2,3\nB,,1,1\nC,2,2,4"],
        "--crosses=types",
    )
    .project;
    let types = project.ids(EntryKind::Type);
    let types: Vec<&str> = types.into_iter().map(|id| project.code(id)).collect();
    assert_eq!(types, ["Small", "Large"]);
}

#[test]
fn a_word_in_a_matrix_is_refused_until_it_is_explained() {
    let text = "Part,Small,Large\nA,x,x\nB,x,tbd\nC,,x";
    assert_refused("t.csv", text, &["row 3", "--word 'tbd=x'"]);
    let project = with_flags(&[text], "--word=tbd=-").project;
    assert_eq!(
        column(&project, EntryKind::Material, Key::Types),
        "at-A-A= at-B-B=Small at-C-C=Large"
    );
}

#[test]
fn a_square_matrix_of_options_needs_an_answer() {
    let text = "Code,A,B,C\nA,,x,\nB,,,\nC,,,";
    assert_refused("t.csv", text, &["--crosses allowed", "--crosses excluded"]);
    let excluded = with_flags(&[text], "--crosses=excluded").project;
    assert_eq!(vehicles(&excluded), ["", "A", "AC", "B", "BC", "C"]);
    let allowed = with_flags(&[text], "--crosses=allowed").project;
    assert_eq!(vehicles(&allowed), ["", "A", "AB", "B", "C"]);
}

#[test]
fn standard_equipment_is_in_every_vehicle_of_its_model() {
    let project = table(
        "Family,Code,Rule type,CITY,SPORT\nModel,CITY,Mandatory,,\nModel,SPORT,Mandatory,,\nExtra,W,Multiple,O,S",
    );
    assert_eq!(vehicles(&project), ["CITY", "CITYW", "SPORTW"]);
}

#[test]
fn one_more_word_in_a_header_turns_a_rule_round() {
    for (rules, expected) in [
        ("If,Then not\nA,B", " A AC B BC C"),
        ("Option,Required by\nA,B", " A AB ABC AC C"),
        ("Option,Requires one of\nA,\"B, C\"", " AB ABC AC B BC C"),
        ("If,And,Then\nA,B,C", " A ABC AC B BC C"),
        ("If,Unless,Then\nA,B,C", " AB ABC AC B BC C"),
    ] {
        let project = tables(&["Code\nA\nB\nC", rules]);
        assert_eq!(vehicles(&project).join(" "), expected, "{rules}");
    }
}

#[test]
fn a_rule_that_is_not_understood_is_refused() {
    for rules in [
        "Option,Requires,Or\nA,B,C",
        "Option,Usually requires\nA,B",
        "Option 1,Relation,Option 2\nA,requires,B\nB,requires,C\nA,does not require,C",
    ] {
        let files = [("o.csv", "Code\nA\nB\nC"), ("r.csv", rules)];
        let error = read(&files, &Hints::default()).err();
        assert!(error.is_some_and(|error| error.contains("--")), "{rules}");
    }
}

#[test]
fn a_required_quantity_or_approval_is_no_rule() {
    let parts = table("Part,Qty required,Condition\nP,2,A");
    assert_eq!(totals(&parts, &["A"]), "P=2");
    let options = "Code,Requires approval\nA,yes\nB,no";
    let project = tables(&[options, "Part,Condition\nP,A & B"]);
    assert_eq!(vehicles(&project), ["", "A", "AB", "B"]);
}

#[test]
fn a_family_may_state_the_least_and_the_most() {
    for (options, expected) in [
        (
            "Family,Code,Min,Max\nF,A,1,2\nF,B,,\nF,C,,",
            "A AB AC B BC C",
        ),
        (
            "Family,Code,Selection\nF,A,0..2\nF,B,\nF,C,",
            " A AB AC B BC C",
        ),
        (
            "Family,Code,Selection\nF,A,not mandatory\nF,B,\nF,C,",
            " A B C",
        ),
    ] {
        let project = tables(&[options, "Part,Condition\nP,A"]);
        assert_eq!(vehicles(&project).join(" "), expected, "{options}");
    }
}

#[test]
fn a_row_is_a_total_only_if_it_adds_up() {
    let imported = with_flags(
        &["Pos,Part,Qty,Condition\n1,A,2,!X\n2,B,3,\n,Grand total,5,\nPage 1 of 2"],
        "",
    );
    assert_eq!(totals(&imported.project, &[]), "A=2 B=3");
    assert_eq!(doubts(&imported), "");
    let heading = "Part,Qty\nA,2\nFasteners\nB,3";
    assert_doubts(&[("t.csv", heading)], "row 3 has only a text");
}

#[test]
fn the_fence_around_a_pasted_table_is_no_part() {
    let project = table("```\nPart,Qty\nA,2\n```");
    assert_eq!(totals(&project, &[]), "A=2");
}

#[test]
fn a_dummy_plug_is_a_part() {
    let project = table("Part,Category,Qty\nA,Dummy plugs,2\nB,Screws,1");
    assert_eq!(totals(&project, &[]), "A=2 B=1");
}
