//! Tests of the way from bytes to cells, and of how single cells are read. All files are built in
//! code, and this one has the helpers for that.

mod amounts;
mod binary_formats;
mod looks;
mod ods;
mod text;

use std::io::{Cursor, Write};

use super::sheets::Sheet;
use super::*;

/// Imports one file. An error is returned as its message.
fn import_file(name: &str, bytes: &[u8]) -> Result<Imported, String> {
    import_bytes(&[(Path::new(name), bytes.to_vec())], &Hints::default())
        .map_err(|error| error.to_string())
}

/// Returns what the materials have under this key, with `|` between them.
fn values(project: &Project, key: Key) -> String {
    let value = |id| {
        project
            .value(id, key)
            .map(|value| value.to_string())
            .unwrap_or_default()
    };
    let values: Vec<_> = project
        .ids(EntryKind::Material)
        .into_iter()
        .map(value)
        .collect();
    values.join("|")
}

#[track_caller]
fn assert_noted(imported: &Imported, topic: Topic, words: &str) {
    let is_it = |note: &Note| note.topic == topic && note.text.contains(words);
    assert!(
        imported.notes.iter().any(is_it),
        "{words}: {:#?}",
        imported.notes
    );
}

/// Asserts that the file gets exactly one error, which has all these words.
#[track_caller]
fn assert_one_error(name: &str, bytes: &[u8], words: &[&str]) {
    let error = import_file(name, bytes).err().expect("it was accepted");
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
    assert_eq!(error.matches("error:").count(), 1, "{error}");
}

/// Describes each row as its number, a `>` for each group, and its cells with a dot for each indent.
fn outline(sheet: &Sheet) -> Vec<String> {
    let describe = |row: &sheets::SheetRow| {
        let cells = row.cells.iter().map(|(column, cell)| {
            let indent = row.indents.iter().find(|(index, _)| index == column);
            format!(
                "{}{cell}",
                ".".repeat(indent.map_or(0, |&(_, blanks)| blanks))
            )
        });
        let hidden = if row.is_hidden { " hidden" } else { "" };
        let cells = cells.collect::<Vec<_>>().join("|");
        format!(
            "{}{}{hidden} {cells}",
            row.number,
            ">".repeat(row.group_depth)
        )
    };
    sheet.rows.iter().map(describe).collect()
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Returns an xlsx file with this header in its first row, and whatever `fill` adds.
fn workbook(header: &[&str], fill: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    fill(
        book.add_worksheet()
            .write_row(0, 0, header.to_vec())
            .unwrap(),
    );
    book.save_to_buffer().unwrap()
}

/// Returns an xlsx file with one part for each number, which stands under this header.
fn formatted_numbers(header: &str, numbers: &[(f64, &str)]) -> Vec<u8> {
    workbook(&["Position", "Variant", header], |sheet| {
        for (row, (number, code)) in (1..).zip(numbers) {
            let format = rust_xlsxwriter::Format::new().set_num_format(*code);
            sheet
                .write_row(row, 0, [format!("n{row}"), format!("m{row}")])
                .unwrap();
            sheet.write_with_format(row, 2, *number, &format).unwrap();
        }
    })
}

/// Replaces a text in all parts of an xlsx file.
fn patched(workbook: &[u8], old: &str, new: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut parts = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index(index).unwrap();
        let name = part.name().unwrap().to_string();
        parts.push((name, std::io::read_to_string(part).unwrap()));
    }
    assert!(parts.iter().any(|(_, xml)| xml.contains(old)), "{old}");
    for (_, xml) in &mut parts {
        *xml = xml.replace(old, new);
    }
    let parts: Vec<_> = parts
        .iter()
        .map(|(name, xml)| (name.as_str(), xml.as_bytes()))
        .collect();
    zipped(&parts)
}
