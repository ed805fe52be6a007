//! Tests of what only the copy of a workbook has: marks, formulas, merged cells and the extra sheet.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use calamine::{Reader, Xlsx};
use rust_xlsxwriter::{Format, Formula, Note, Workbook};

use super::*;
use crate::import::write_back::CHANGES_SHEET;
use Outcome::{NotWritten, Written};

fn members(bytes: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let names: Vec<String> = archive
        .file_names()
        .map(|name| name.unwrap().into())
        .collect();
    let member = |name: String| {
        let mut bytes = Vec::new();
        archive
            .by_name(&name)
            .unwrap()
            .read_to_end(&mut bytes)
            .unwrap();
        (name, bytes)
    };
    names.into_iter().map(member).collect()
}

fn archive(members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        writer
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Returns the rows of a sheet, each as its filled cells with commas between them.
fn rows(bytes: &[u8], name: &str) -> Vec<String> {
    let mut book = Xlsx::new(Cursor::new(bytes)).unwrap();
    let line = |row: &[calamine::Data]| {
        let texts = row
            .iter()
            .map(ToString::to_string)
            .filter(|text| !text.is_empty());
        texts.collect::<Vec<_>>().join(",")
    };
    book.worksheet_range(name)
        .unwrap()
        .rows()
        .map(line)
        .collect()
}

fn parts_workbook() -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("A & B").unwrap();
    sheet
        .write_row(
            0,
            0,
            ["node", "material", "name", "valid from", "when", "qty"],
        )
        .unwrap();
    for (row, id) in (1..).zip(["a", "b", "c", "d"]) {
        sheet.write_row(row, 0, ["n", id, "Same"]).unwrap();
    }
    let italic = Format::new().set_italic();
    sheet
        .write_with_format(1, 3, 46418, &Format::new().set_num_format("dd.mm.yyyy"))
        .unwrap();
    sheet.write_with_format(1, 4, "A", &italic).unwrap();
    sheet
        .write_formula(1, 5, Formula::new("=1+1").set_result("2"))
        .unwrap();
    sheet.merge_range(3, 4, 4, 4, "B", &italic).unwrap();
    sheet
        .insert_note(1, 4, &Note::new("Ask purchasing"))
        .unwrap();
    book.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_gets_marked_cells_and_a_list() {
    let source = parts_workbook();
    let copy = Editing::of("t.xlsx", source.clone(), Hints::default())
        .set("a", Key::When, "A & B")
        .set("a", Key::Quantity, "3")
        .set("b", Key::Name, "=1<2 _x0041_ \u{1b}!")
        .set("b", Key::Quantity, "2.5")
        .set("b", Key::ValidFrom, "2027-02-01")
        .set("c", Key::When, "A")
        .set("d", Key::Name, &"z".repeat(40_000))
        .copy();
    let [formula, merged, long] = [
        Obstacle::ExcelFormula,
        Obstacle::MergedCell,
        Obstacle::TooLong,
    ]
    .map(NotWritten);
    assert_eq!(
        copy.outcomes,
        [Written, formula, Written, Written, Written, merged, long]
    );
    assert_eq!(
        rows(&copy.bytes, "A & B")[1..],
        [
            "n,a,Same,46418,A & B,2",
            "n,b,=1<2 _x0041_ \u{1b}!,46419,2.5",
            "n,c,Same,B",
            "n,d,Same"
        ]
    );
    let list = rows(&copy.bytes, CHANGES_SHEET);
    assert_eq!(
        list[1],
        "to do by hand,t.xlsx, sheet A & B: F2,material a (Same),qty,2,3,the cell holds an Excel formula"
    );
    assert_eq!(list[3..6].concat().matches('z').count(), 40_000);

    let (before, after) = (members(&source), members(&copy.bytes));
    let changed: Vec<&str> = before
        .keys()
        .filter(|&name| before[name] != after[name])
        .map(String::as_str)
        .collect();
    let patched = [
        "[Content_Types].xml",
        "xl/_rels/workbook.xml.rels",
        "xl/styles.xml",
        "xl/workbook.xml",
        "xl/worksheets/sheet1.xml",
    ];
    assert_eq!(changed, patched);

    let text = |name: &str| String::from_utf8(after[name].clone()).unwrap();
    let (sheet, styles) = (text("xl/worksheets/sheet1.xml"), text("xl/styles.xml"));
    assert_eq!(sheet.matches("<f>").count(), 1);
    let format_of = |cell: &str| {
        let (_, rest) = sheet.split_once(&format!("<c r=\"{cell}\" s=\"")).unwrap();
        let index: usize = rest.split('"').next().unwrap().parse().unwrap();
        styles
            .split_once("<cellXfs")
            .unwrap()
            .1
            .split("<xf ")
            .nth(index + 1)
            .unwrap()
    };
    assert!(
        format_of("E2").starts_with("numFmtId=\"0\" fontId=\"1\" fillId=\"2\""),
        "{styles}"
    );
    assert!(format_of("E4").starts_with("numFmtId=\"0\" fontId=\"1\" fillId=\"0\""));
    assert!(format_of("D3").starts_with("numFmtId=\"164\" fontId=\"0\" fillId=\"2\""));
}

#[test]
fn a_copy_of_a_copy_keeps_the_earlier_list() {
    let editing = |source| Editing::of("t.xlsx", source, Hints::default());
    let first = editing(parts_workbook()).set("c", Key::When, "A").copy();
    let second = editing(first.bytes.clone()).set("b", Key::When, "B").copy();
    let list = rows(&second.bytes, CHANGES_SHEET);
    assert!(list[1].starts_with("changed,"), "{list:?}");
    assert_eq!(list[3..], rows(&first.bytes, CHANGES_SHEET));
    assert!(
        members(&first.bytes)
            .keys()
            .eq(members(&second.bytes).keys())
    );
}

#[test]
fn a_workbook_may_have_prefixes_and_lack_styles_and_references() {
    const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    const LINKS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id='rId2' Type='{LINKS}/{kind}' Target='{target}'/></Relationships>"
        )
    };
    let row = |texts: &[&str]| {
        let cell = |text| format!("<x:c t='inlineStr'><x:is><x:t>{text}</x:t></x:is></x:c>");
        format!(
            "<x:row>{}</x:row>",
            texts.iter().map(cell).collect::<String>()
        )
    };
    let data = row(&["node", "material", "when", "valid from"]) + &row(&["n", "a", "A"]);
    let book = format!(
        "<x:workbook xmlns:x='{MAIN}'><x:workbookPr date1904='1'/><x:sheets>\
         <x:sheet xmlns:r='{LINKS}' name='S' sheetId='1' r:id='rId2'/></x:sheets></x:workbook>"
    );
    let sheet = format!(
        "\u{feff}<x:worksheet xmlns:x='{MAIN}'><x:sheetData>{data}</x:sheetData></x:worksheet>"
    );
    let source = archive(&[
        ("[Content_Types].xml", "<Types/>"),
        ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
        (
            "xl/_rels/workbook.xml.rels",
            &link("worksheet", "/xl/worksheets/s.xml"),
        ),
        ("xl/workbook.xml", &book),
        ("xl/worksheets/s.xml", &sheet),
        ("xl/vbaProject.bin", "macros"),
    ]);
    let copy = Editing::of("t.xlsm", source, Hints::default())
        .set("a", Key::When, "!A")
        .set("a", Key::ValidFrom, "2027-01-31")
        .copy();
    assert_eq!(copy.outcomes, [Written, Written]);
    assert_eq!(rows(&copy.bytes, "S")[1], "n,a,!A,44956");
    assert_eq!(rows(&copy.bytes, CHANGES_SHEET).len(), 3);
    assert_eq!(members(&copy.bytes)["xl/vbaProject.bin"], b"macros");
}

#[test]
fn other_spreadsheets_are_refused() {
    let project = table("node,material\nn,a");
    let xls = vec![0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1];
    for bytes in [
        xls,
        archive(&[("xl/workbook.bin", "")]),
        archive(&[("content.xml", "")]),
    ] {
        let sources = [(Path::new("t"), bytes)];
        let refused = WriteBack::new(&sources, |_| true, &Hints::default(), &project, &project);
        assert!(
            refused
                .err()
                .unwrap()
                .to_string()
                .contains("save it as .xlsx")
        );
    }
}
