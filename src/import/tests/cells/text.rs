//! Tests of quotes and ditto marks in delimited text, and of files that only seem to be text.

use super::*;

fn rows_of(text: &str) -> Vec<String> {
    outline(&sheets::read_delimited(text, b';', usize::MAX))
}

#[test]
fn quoted_cells_are_read_as_usual() {
    let text =
        "a;b;c\r\n\r\n\"x;y\"; \"1/2\"\"\" ;\"A;\"\r\n  in;\"two\r\nlines\";\";\"\rk;l;\"\nA;\"\n";
    assert_eq!(
        rows_of(text),
        [
            "1 a|b|c",
            "3 x;y|1/2\"|A;",
            "4 ..in|two\nlines|;",
            "5 k|l|A;"
        ]
    );
}

#[test]
fn what_a_csv_library_writes_is_read_back() {
    for seed in seeds(500) {
        let mut rng = Rng::with_seed(seed);
        let mut cell = || -> String {
            (0..rng.usize(..5))
                .map(|_| ['a', ';', '"', '\n'][rng.usize(..4)])
                .collect()
        };
        let rows: Vec<[String; 3]> = (0..4).map(|_| [(); 3].map(|()| cell() + "z")).collect();
        let mut writer = csv::WriterBuilder::new()
            .delimiter(b';')
            .from_writer(Vec::new());
        for row in &rows {
            writer.write_record(row).unwrap();
        }
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let sheet = sheets::read_delimited(&text, b';', usize::MAX);
        let read: Vec<String> = sheet.rows.iter().flat_map(|row| row.texts()).collect();
        let written: Vec<&str> = rows.iter().flatten().map(|cell| cell.trim()).collect();
        assert_eq!(read, written, "{text}");
    }
}

#[test]
fn a_quote_that_is_text_stays_in_its_cell() {
    let text = "a;b;c\n1;Hose 1/2\";A\n2;\"Sport\" seat;\"A\" & \"B\"";
    assert_eq!(
        rows_of(text),
        [
            "1 a|b|c",
            "2 1|Hose 1/2\"|A",
            "3 2|\"Sport\" seat|\"A\" & \"B\""
        ]
    );
}

#[test]
fn a_stray_quote_never_swallows_rows_in_silence() {
    let header = "Pos;Part;Name;Condition\n";
    for rows in [
        "1;P;\"Heavy;A\n1;Q;Hose 1/2\";B",
        "1;P;\"Heavy;A\n1;Q;Plain;B\n1;R;\"Quoted\";C",
        "1;P;\";A\n1;Q;Hose 1/2\";B",
        "1;P;\"Hose 1/2\" long; red\";A",
    ] {
        assert_refused(
            "t.csv",
            &format!("{header}{rows}"),
            &["row 2, column C", "quote"],
        );
    }
    assert_refused("t.csv", "Rule;Formula\nR;\"\nS;\"", &["row 2", "quote"]);
    let ragged = format!("{header}1;P;\"Heavy\n1;Q;Hose 1/2\";B");
    assert_doubts(
        &[("t.csv", &ragged)],
        "row 2, column C: the lines up to the next quote",
    );
}

#[test]
fn a_ditto_mark_means_the_cell_above() {
    let header = "Pos;Part;Name;Condition\n1;P;Rim;A\n";
    for rows in [
        "1;Q;\";A\n1;R;\";A",
        "1;Q;Rim;\"\n1;R;Rim;\"\n",
        "\";Q;\";\"\r\n\";R;\";\"",
        "1;Q;\"\"\"\";-\"-\n1;R;dito;〃",
    ] {
        let imported = import_file("t.csv", format!("{header}{rows}").as_bytes()).unwrap();
        let read = [Key::Part, Key::Name, Key::When].map(|key| values(&imported.project, key));
        assert_eq!(read, ["P|Q|R", "Rim|Rim|Rim", "A|A|A"], "{rows}");
        assert_noted(&imported, Topic::Guessed, "ditto mark");
    }
    assert_refused(
        "t.csv",
        "Pos;Part;Condition\n1;P;\n1;Q;\"",
        &["row 3", "ditto"],
    );
    assert_refused("t.csv", "Pos;Part;Condition\n1;P;\"", &["row 2", "ditto"]);
}

#[test]
fn a_code_that_excel_has_saved_as_something_else_is_refused() {
    for code in [
        "8,00E+03", "8E+03", "1.00E-03", "2-Jan", "01. Feb", "Mrz 45",
    ] {
        assert_refused(
            "t.csv",
            &format!("Pos;Part\n1;{code}"),
            &["row 2", "damaged code"],
        );
    }
    assert_eq!(
        values(&table("Pos;Part\n1;DEC-10\n2;8E3\n3;1E-05"), Key::Part),
        "DEC-10|8E3|1E-05"
    );
}

#[test]
fn a_file_of_another_kind_gets_one_error() {
    let excel_2003 = "<?xml version=\"1.0\"?>\n<Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\">\n</Workbook>";
    let utf16: Vec<u8> = "\u{feff}<bom>\n<part/>\n</bom>"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (name, bytes, kind) in [
        (
            "t.xml",
            b"<bom>\n<part id=\"1\"/>\n<part id=\"2\"/>\n</bom>".as_slice(),
            "an XML file",
        ),
        ("t.txt", &utf16, "an XML file"),
        ("t.xls", excel_2003.as_bytes(), "save it as xlsx"),
        (
            "t.xls",
            b"\n<table>\n<tr><td>Part</td></tr>\n</table>",
            "HTML",
        ),
        ("t.txt", b"[\n {\"part\": 1},\n {\"part\": 2}\n]", "JSON"),
        ("t.csv", b"%PDF-1.7\n\xff\n", "PDF"),
        ("t.txt", b"ab\x01\x02\x03\n\x04\x05\x06\ncd", "binary"),
        ("t.xlsx", &zipped(&[("a.csv", b"Pos;Part")]), "zip archive"),
        ("t.xlsx", b"PK\x03\x04 and no more", "damaged"),
        ("t.xls", b"Foo;Bar\n1;2\n3;4", "header"),
    ] {
        assert_one_error(name, bytes, &[kind]);
    }
    let from_sap = import_file("t.xls", b"<Pos>\tPart\n10\t0055").unwrap();
    assert_eq!(values(&from_sap.project, Key::Part), "0055");
}

#[test]
fn every_separator_counts_towards_the_size_of_a_text() {
    for separator in ["|", ":"] {
        assert!(sheets::check_text_size(&separator.repeat(5_000_001)).is_err());
    }
}
