//! Tests of what the look of an xlsx file says: groups, indents, struck text, formats and formulas.

use rust_xlsxwriter::{Format, Formula};

use super::*;

const HEADER: [&str; 4] = ["Position", "Variant", "Condition", "Qty"];

#[test]
fn a_sheet_has_its_groups_indents_and_merged_cells() {
    let bytes = workbook(&["a", "b", "c"], |sheet| {
        sheet
            .write_with_format(1, 0, "in", &Format::new().set_indent(1))
            .unwrap();
        sheet.write(2, 0, "\u{a0} deep").unwrap();
        sheet
            .merge_range(3, 1, 3, 2, "wide", &Format::new())
            .unwrap();
        sheet.group_rows(1, 2).unwrap().group_rows(2, 2).unwrap();
        sheet.set_row_hidden(2).unwrap().group_symbols_above(true);
    });
    let mut sheet = sheets::read_workbook(&bytes).unwrap().remove(0);
    assert_eq!(
        outline(&sheet),
        ["1 a|b|c", "2> ...in", "3>> hidden ..deep", "4 wide"]
    );
    assert!(!sheet.has_group_heads_below);
    let lower = sheet.split_off(3);
    assert!(sheet.merged_across.is_empty());
    let merged = lower
        .merged_across
        .iter()
        .map(|merged| (merged.row, merged.columns.clone()));
    assert_eq!(merged.collect::<Vec<_>>(), [(4, 1..=2)]);
    assert!(sheets::read_workbook(&workbook(&["a"], |_| {})).unwrap()[0].has_group_heads_below);
}

#[test]
fn the_struck_part_of_a_text_is_left_out_with_a_doubt() {
    let (plain, struck) = (Format::new(), Format::new().set_font_strikethrough());
    let shared = workbook(&HEADER, |sheet| {
        sheet.write_column(1, 0, ["n", "o"]).unwrap();
        sheet.write_column(1, 1, ["a", "b"]).unwrap();
        let partly = [(&plain, "A"), (&struck, " & !B"), (&plain, " & C")];
        sheet.write_rich_string(1, 2, &partly).unwrap();
        sheet
            .write_rich_string(2, 2, &[(&struck, "D"), (&struck, " & E")])
            .unwrap();
    });
    let imported = import_file("t.xlsx", &shared).unwrap();
    assert_eq!(values(&imported.project, Key::When), "A & C|D & E");
    assert_noted(
        &imported,
        Topic::Doubt,
        "struck through was left out of cell C2 (`& !B`)",
    );
    assert_noted(&imported, Topic::Doubt, "row 3 is struck through");

    let number = workbook(&HEADER, |sheet| {
        sheet
            .write_row(1, 0, ["n", "a"])
            .unwrap()
            .write(1, 2, 7)
            .unwrap();
    });
    let runs = r#" t="inlineStr"><is><r><rPr><strike/></rPr><t>OLD</t></r><r><rPr><strike val="0"/></rPr><t>NEW</t></r></is>"#;
    let inline = import_file("t.xlsx", &patched(&number, "><v>7</v>", runs)).unwrap();
    assert_eq!(values(&inline.project, Key::When), "NEW");
}

#[test]
fn what_is_hidden_is_read_with_a_doubt() {
    let bytes = workbook(&HEADER, |sheet| {
        sheet.write_row(1, 0, ["n", "a", "A"]).unwrap();
        sheet
            .set_row_hidden(1)
            .unwrap()
            .set_column_hidden(2)
            .unwrap();
        let struck = Format::new().set_font_strikethrough();
        let rule = rust_xlsxwriter::ConditionalFormatFormula::new()
            .set_rule("=$D2=0")
            .set_format(struck);
        sheet.add_conditional_format(1, 0, 1, 2, &rule).unwrap();
    });
    let bytes = patched(&bytes, "sheetId=", r#"state="hidden" sheetId="#);
    let imported = import_file("t.xlsm", &bytes).unwrap();
    assert_eq!(values(&imported.project, Key::When), "A");
    for words in [
        "row 2 is hidden",
        "the sheet is hidden",
        "a conditional format",
    ] {
        assert_noted(&imported, Topic::Doubt, words);
    }
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_where_it_is_read() {
    let with_formulas = |formulas: &[(u16, &str)]| {
        workbook(&HEADER, |sheet| {
            sheet.write_row(1, 0, ["n", "a"]).unwrap();
            for &(column, result) in formulas {
                sheet
                    .write_formula(1, column, Formula::new("=Z9").set_result(result))
                    .unwrap();
            }
        })
    };
    let zero = with_formulas(&[(3, "0")]);
    assert_one_error("t.xlsx", &zero, &["calculated", "row 2, column D"]);
    let saved_by_excel = patched(&zero, r#" fullCalcOnLoad="1""#, "");
    assert_eq!(
        values(
            &import_file("t.xlsx", &saved_by_excel).unwrap().project,
            Key::Quantity
        ),
        "0"
    );
    let text_without_value = patched(
        &saved_by_excel,
        "><f>Z9</f><v>0</v>",
        r#" t="str"><f>Z9</f>"#,
    );
    assert_one_error("t.xlsx", &text_without_value, &["calculated"]);
    assert!(
        import_file(
            "t.xlsx",
            &patched(&text_without_value, "</f>", "</f><v></v>")
        )
        .is_ok()
    );

    assert!(import_file("t.xlsx", &with_formulas(&[(7, "0")])).is_ok());
    let supplied = import_file("t.xlsx", &with_formulas(&[(2, "A"), (3, "0")])).unwrap();
    assert_noted(&supplied, Topic::Doubt, "cell D2 gives 0");
    assert_one_error(
        "t.xlsx",
        &with_formulas(&[(2, "0"), (3, "4")]),
        &["calculated", "column C"],
    );
}

#[test]
fn a_total_need_not_have_been_calculated() {
    let bytes = workbook(&HEADER, |sheet| {
        sheet.write_row(1, 0, ["n", "a", "A", "2"]).unwrap();
        sheet
            .write(2, 0, "Total")
            .unwrap()
            .write_formula(2, 3, "=SUM(D2:D2)")
            .unwrap();
    });
    assert_eq!(
        values(
            &import_file("t.xlsx", &bytes).unwrap().project,
            Key::Quantity
        ),
        "2"
    );
}

#[test]
fn every_format_that_shows_zeros_gives_them_to_the_code() {
    for (number, code, shown) in [
        (55.0, "000;@", "055"),
        (55.0, "000;-000;000;@", "055"),
        (55.0, "[$-407]000", "055"),
        (55.0, "[Blue]_(* 000_)", "055"),
        (55.0, "#000", "055"),
        (55.0, "\"0\"General", "055"),
        (55.0, "[>99]00000;000", "055"),
        (155.0, "[>99]00000;000", "00155"),
        (0.0, "000;-000;00", "00"),
        (55.0, "\"A-\"0000", "A-0055"),
        (1234567.0, "000\\.000\\.000", "001.234.567"),
        (1234567.0, "000-00", "12345-67"),
        (5.1, "00.00", "05.10"),
        (1234.0, "#,##0", "1234"),
        (1234.0, "#\\ ##0", "1234"),
        (10.0, "0\".\"", "10"),
        (123456789012.0, "0.00E+00", "123456789012"),
    ] {
        let bytes = formatted_numbers("Part", &[(number, code)]);
        assert_eq!(
            values(&import_file("t.xlsx", &bytes).unwrap().project, Key::Part),
            shown,
            "{code}"
        );
    }
}

#[test]
fn a_code_that_became_a_number_or_date_is_refused() {
    for number in [
        (8000.0, "0.00E+00"),
        (1.234567890123456e17, "0"),
        (0.043, "h:mm"),
        (46024.0, "d-mmm"),
    ] {
        assert_one_error(
            "t.xlsx",
            &formatted_numbers("Part", &[number]),
            &["row 2, column C", "code"],
        );
    }
    let quantity = formatted_numbers("Qty", &[(8000.0, "0.00E+00")]);
    assert_eq!(
        values(
            &import_file("t.xlsx", &quantity).unwrap().project,
            Key::Quantity
        ),
        "8000"
    );
}

#[test]
fn days_count_from_1904_where_the_workbook_says_so() {
    let days = formatted_numbers(
        "Valid from",
        &[(44956.0, "yyyy-mm-dd"), (44956.0, "0"), (44956.5, "0.0")],
    );
    let bytes = patched(&days, "<workbookPr ", r#"<workbookPr date1904="1" "#);
    let project = import_file("t.xlsx", &bytes).unwrap().project;
    assert_eq!(
        values(&project, Key::ValidFrom),
        "2027-01-31|2027-01-31|2027-01-31"
    );
}
