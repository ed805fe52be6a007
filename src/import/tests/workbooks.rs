//! Tests of what only xlsx files have: number formats, merged cells, formulas and styles.

use std::io::{Cursor, Write};

use super::*;

#[test]
fn a_workbook_keeps_its_dates_and_its_zeros() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let format = |code| rust_xlsxwriter::Format::new().set_num_format(code);
    book.add_worksheet().write(0, 0, "cover").unwrap();
    let sheet = book.add_worksheet();
    sheet
        .write_row(
            2,
            1,
            ["Position", "Variante", "Coderegel", "Gültig ab", "Menge"],
        )
        .unwrap()
        .write_row(3, 1, [10, 11])
        .unwrap();
    sheet
        .write_with_format(3, 3, 55, &format("000"))
        .unwrap()
        .write_with_format(3, 4, 46418, &format("dd.mm.yyyy"))
        .unwrap()
        .write(3, 5, 0.1 + 0.2)
        .unwrap();
    let Imported { project, notes, .. } = import_bytes(
        &[(Path::new("t.xlsx"), book.save_to_buffer().unwrap())],
        &Hints::default(),
    )
    .unwrap();
    assert_eq!(
        [Key::When, Key::ValidFrom, Key::Quantity].map(|key| column(
            &project,
            EntryKind::Material,
            key
        )),
        ["11=055", "11=2027-01-31", "11=0.3"]
    );
    assert!(
        notes
            .iter()
            .any(|note| note.text.contains("sheet Sheet1 was left out"))
    );
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["material", "when", "node"]).unwrap();
    sheet
        .write_column(1, 0, ["m", "o"])
        .unwrap()
        .write_column(1, 2, ["a", "b"])
        .unwrap();
    sheet
        .merge_range(1, 1, 2, 1, "X", &rust_xlsxwriter::Format::new())
        .unwrap();
    let files = [(Path::new("t.xlsx"), book.save_to_buffer().unwrap())];
    let project = import_bytes(&files, &Hints::default()).unwrap().project;
    assert_eq!(column(&project, EntryKind::Material, Key::When), "m=X o=X");
}

#[test]
fn a_workbook_does_not_hide_what_its_look_says() {
    let workbook = |fill: fn(&mut rust_xlsxwriter::Worksheet)| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["node", "material", "when"]).unwrap();
        fill(sheet.write_row(1, 0, ["n", "m"]).unwrap());
        book.save_to_buffer().unwrap()
    };
    let read = |bytes| import_bytes(&[(Path::new("t.xlsx"), bytes)], &Hints::default());
    let struck = read(workbook(|sheet| {
        let format = rust_xlsxwriter::Format::new().set_font_strikethrough();
        sheet.write_with_format(1, 2, "A", &format).unwrap();
    }));
    assert!(
        struck
            .unwrap()
            .notes
            .iter()
            .any(|note| note.text.contains("row 2 is struck through"))
    );
    let calculated = workbook(|sheet| {
        sheet.write_formula(1, 2, "=B2").unwrap();
    });
    let error = read(without_results(&calculated))
        .err()
        .expect("it was accepted")
        .to_string();
    assert!(
        error.contains("row 2, column C") && error.contains("without a result"),
        "{error}"
    );
}

/// Removes the results of all formulas, which programs other than Excel do not write.
fn without_results(workbook: &[u8]) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let part = old.by_index(index).unwrap();
        new.start_file(
            part.name().unwrap(),
            zip::write::SimpleFileOptions::default(),
        )
        .unwrap();
        let xml = std::io::read_to_string(part).unwrap();
        new.write_all(xml.replace("</f><v>0</v>", "</f>").as_bytes())
            .unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn a_code_is_read_as_its_format_shows_it() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let format = |code| rust_xlsxwriter::Format::new().set_num_format(code);
    let sheet = book
        .add_worksheet()
        .write_row(0, 0, ["Position", "Teil"])
        .unwrap();
    sheet.write_with_format(1, 0, 1.1, &format("0.00")).unwrap();
    sheet
        .write_with_format(1, 1, 1234, &format("000\\-00"))
        .unwrap();
    let files = [(Path::new("t.xlsx"), book.save_to_buffer().unwrap())];
    let project = import_bytes(&files, &Hints::default()).unwrap().project;
    assert_eq!(
        column(&project, EntryKind::Material, Key::Part),
        "1.10-012-34=012-34"
    );
}
