//! Refuses the files that are neither a workbook nor plain text, with one error that says what the
//! file is. Read as text, each of their lines would be an error of its own.
//!
//! Only the content counts, since systems export XML and HTML under names such as `.xls`.

use serde::de::IgnoredAny;

use crate::model::Problem;

/// What to do about a file from another system.
pub(super) const EXPORT_A_TABLE: &str =
    "export the table as xlsx or CSV from the program that the file comes from";

const SAVE_AS_XLSX: &str = "open it in Excel or LibreOffice, and save it as xlsx";

/// The first bytes of other kinds of file.
const SIGNATURES: [(&[u8], &str); 9] = [
    (b"%PDF-", "a PDF file"),
    (b"{\\rtf", "an RTF document"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"7z\xbc\xaf", "a 7z archive"),
    (b"Rar!\x1a", "a RAR archive"),
    (b"SQLite format 3", "an SQLite database"),
    (b"ISO-10303-21;", "a STEP file"),
];

/// A text is judged by this many bytes from its start.
const SAMPLE_BYTES: usize = 4096;

/// Refuses a file whose first bytes show that it is no text.
pub fn check_signature(bytes: &[u8]) -> Result<(), Problem> {
    match SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start))
    {
        Some((_, kind)) => Err(foreign_file(kind, EXPORT_A_TABLE)),
        None => Ok(()),
    }
}

/// Refuses markup, JSON, and binary data that happened to be decodable.
pub fn check_is_plain_text(text: &str) -> Result<(), Problem> {
    let text = text.trim_start_matches('\u{feff}').trim();
    let start = text[..text.floor_char_boundary(SAMPLE_BYTES)].to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| start.contains(word));
    let (kind, help) = if is_binary(&start) {
        ("a binary file", EXPORT_A_TABLE)
    } else if start.starts_with("mime-version:") {
        ("a web page (MHTML)", SAVE_AS_XLSX)
    } else if is_json(text, &start) {
        ("a JSON file", EXPORT_A_TABLE)
    } else if !is_markup(text, &start) {
        return Ok(());
    } else if has(&["<html", "<!doctype html"]) || start.starts_with("<table") {
        ("a web page (HTML)", SAVE_AS_XLSX)
    } else if has(&["office:spreadsheet", "opendocument"]) {
        ("a spreadsheet in XML", SAVE_AS_XLSX)
    } else {
        ("an XML file", EXPORT_A_TABLE)
    };
    Err(foreign_file(kind, help))
}

pub(super) fn foreign_file(kind: &str, help: &str) -> Problem {
    Problem::new(format!("this is {kind}, which cannot be imported")).help(help.to_owned())
}

/// A few control characters prove nothing, since old systems leave some in their texts.
fn is_binary(start: &str) -> bool {
    let is_odd = |c: &char| c.is_ascii_control() && !c.is_whitespace();
    start.chars().filter(is_odd).count() > 2 + start.len() / 50
}

/// A formula may begin with a bracket too, so that alone is not enough.
fn is_json(text: &str, start: &str) -> bool {
    let signs: String = start
        .split_whitespace()
        .flat_map(str::chars)
        .take(3)
        .collect();
    signs.starts_with("{\"")
        || signs == "[{\""
        || (text.starts_with(['{', '[']) && serde_json::from_str::<IgnoredAny>(text).is_ok())
}

/// A header may begin with `<` too, so there must be a declaration or the end of an element.
fn is_markup(text: &str, start: &str) -> bool {
    ["<?xml", "<!doctype", "<!--", "<html"]
        .iter()
        .any(|opening| start.starts_with(opening))
        || (text.starts_with('<') && (text.contains("</") || text.contains("/>")))
}
