//! Tests of xls and xlsb files. Both hold the same sheet: a header, and a hidden row in a group with
//! an indented code in the format `000` and a constraint that is partly struck through.

use super::*;

const STRINGS: [&str; 4] = ["Position", "Part", "Condition", "A & B"];

fn words(numbers: &[u16]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

fn utf16(text: &str) -> Vec<u8> {
    words(&text.encode_utf16().collect::<Vec<_>>())
}

#[track_caller]
fn assert_is_the_sheet(name: &str, bytes: &[u8]) {
    let sheet = sheets::read_workbook(bytes).unwrap().remove(0);
    assert_eq!(
        outline(&sheet),
        ["1 Position|Part|Condition", "2> hidden 10|...055|A"]
    );
    assert_eq!(sheet.merged_across[0].columns, 2..=3);
    assert!(!sheet.has_group_heads_below);
    assert_noted(
        &import_file(name, bytes).unwrap(),
        Topic::Doubt,
        "C2 (`& B`)",
    );
}

fn compound_file(stream: &str, content: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(stream)
        .unwrap()
        .write_all(content)
        .unwrap();
    file.into_inner().into_inner()
}

fn xls_record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [words(&[kind, data.len() as u16]), data].concat()
}

/// `extra` is a further record of the sheet.
fn xls(extra: &[u8]) -> Vec<u8> {
    let record = xls_record;
    let begin = |kind| record(0x0809, &[&words(&[0x0600, kind, 0, 0, 0, 0, 0, 0])]);
    let font = |flags| record(0x0031, &[&words(&[200, flags, 0, 400, 0, 0, 0, 0])]);
    let style =
        |format, indent| record(0x00e0, &[&words(&[0, format, 0, 1, indent, 0, 0, 0, 0, 0])]);
    let plain = |text: &&str| [&words(&[text.len() as u16])[..], &[0], text.as_bytes()].concat();
    let headers: Vec<u8> = STRINGS[..3].iter().flat_map(plain).collect();
    let globals = |sheet_start| {
        [
            begin(0x0005),
            font(0).repeat(4),
            font(0x08),
            record(0x041e, &[&words(&[164]), &plain(&"000")]),
            style(0, 0),
            style(164, 1),
            record(0x0085, &[&words(&[sheet_start, 0, 0, 1]), b"S"]),
            // The last string is cut in two, and goes on in wide characters. Its font is the fifth.
            record(
                0x00fc,
                &[&words(&[4, 0, 4, 0]), &headers, &[5, 0, 0x08, 1, 0], b"A "],
            ),
            record(0x003c, &[&[1], &utf16("& B"), &words(&[1, 5])]),
            record(0x000a, &[]),
        ]
        .concat()
    };
    let text = |row, column, index| record(0x00fd, &[&words(&[row, column, 0, index, 0])]);
    let number = |column, style, value: f64| {
        record(0x0203, &[&words(&[1, column, style]), &value.to_le_bytes()])
    };
    let stream = [
        globals(globals(0).len() as u16),
        begin(0x0010),
        record(0x0081, &[&words(&[0x0001])]),
        record(0x0208, &[&words(&[1, 0, 3, 255, 0, 0, 0x0121, 0])]),
        [text(0, 0, 0), text(0, 1, 1), text(0, 2, 2)].concat(),
        [number(0, 0, 10.0), number(1, 1, 55.0), text(1, 2, 3)].concat(),
        record(0x00e5, &[&words(&[1, 1, 1, 2, 3])]),
        extra.to_vec(),
        record(0x000a, &[]),
    ];
    compound_file("Workbook", &stream.concat())
}

#[test]
fn an_xls_file_is_read_with_its_looks() {
    assert_is_the_sheet("t.xls", &xls(&[]));
}

#[test]
fn a_bad_xls_file_gets_one_error() {
    let too_few_merges = xls_record(0x00e5, &[&words(&[9, 1, 1])]);
    let reversed_columns = xls_record(0x00bd, &[&words(&[1, 5, 0, 0, 0, 2])]);
    let empty_formula = xls_record(0x0006, &[&words(&[1, 1, 0, 3, 0, 0, 0xffff, 0, 0, 0, 0])]);
    for (bytes, word) in [
        (xls(&too_few_merges), "damaged"),
        (xls(&reversed_columns), "damaged"),
        (xls(&[])[..600].to_vec(), "damaged"),
        (xls(&empty_formula), "calculated"),
        (xls(&xls_record(0x002f, &[&[0, 0]])), "password"),
        (compound_file("EncryptedPackage", b"secret"), "password"),
        (compound_file("WordDocument", b"text"), "another program"),
    ] {
        assert_one_error("t.xls", &bytes, &[word]);
    }
}

#[test]
fn an_xlsb_file_is_read_with_its_looks() {
    let record = |kind: u16, parts: &[&[u8]]| {
        let data = parts.concat();
        let kind = match kind {
            ..128 => vec![kind as u8],
            _ => vec![kind as u8 | 0x80, (kind >> 7) as u8],
        };
        [kind, vec![data.len() as u8], data].concat()
    };
    let string = |text: &str| [words(&[text.len() as u16, 0]), utf16(text)].concat();
    let book = [
        record(156, &[&words(&[0, 0, 1, 0]), &string("r1"), &string("S")]),
        record(144, &[]),
        record(132, &[]),
    ];
    let styles = [
        record(615, &[&words(&[1, 0])]),
        record(44, &[&words(&[164]), &string("000")]),
        record(43, &[&words(&[200, 0])]),
        record(43, &[&words(&[200, 0x08])]),
        record(617, &[&words(&[2, 0])]),
        record(47, &[&words(&[0; 8])]),
        record(47, &[&words(&[0, 164, 0, 0, 0, 0x0100, 1, 0])]),
    ];
    let strings = [
        record(159, &[&words(&[4, 0, 4, 0])]),
        STRINGS[..3]
            .iter()
            .flat_map(|text| record(19, &[&[0], &string(text)]))
            .collect(),
        record(19, &[&[1], &string(STRINGS[3]), &words(&[1, 0, 1, 1])]),
    ];
    let row = |index, flags| record(0, &[&words(&[index, 0, 0, 0, 300, flags]), &[0; 5]]);
    let text = |column, index| record(7, &[&words(&[column, 0, 0, 0, index, 0])]);
    let number = |column, style, value: f64| {
        record(5, &[&words(&[column, 0, style, 0]), &value.to_le_bytes()])
    };
    let sheet = [
        record(147, &[&[0x01, 0, 0]]),
        record(148, &[&[0; 16]]),
        record(145, &[]),
        [row(0, 0), text(0, 0), text(1, 1)].concat(),
        record(62, &[&words(&[2, 0, 0, 0]), &[0], &string(STRINGS[2])]),
        [
            row(1, 0x1100),
            number(0, 0, 10.0),
            number(1, 1, 55.0),
            text(2, 3),
        ]
        .concat(),
        record(146, &[]),
        record(176, &[&words(&[1, 0, 1, 0, 2, 0, 3, 0])]),
    ];
    let bytes = zipped(&[
        (
            "_rels/.rels",
            br#"<Relationship Id="r1" Type="x/officeDocument" Target="xl/workbook.bin"/>"#,
        ),
        (
            "xl/_rels/workbook.bin.rels",
            br#"<Relationship Id="r1" Target="worksheets/sheet1.bin"/>"#,
        ),
        ("xl/workbook.bin", &book.concat()),
        ("xl/styles.bin", &styles.concat()),
        ("xl/sharedStrings.bin", &strings.concat()),
        ("xl/worksheets/sheet1.bin", &sheet.concat()),
    ]);
    assert_is_the_sheet("t.xlsb", &bytes);
}
