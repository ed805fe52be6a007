//! Tells what kind of source each file is, and passes it to the reader for that kind.
//!
//! A workbook is known by its first bytes, and a rule set by its extension or its opening lines.
//! Any other text is a table if it has a known header, and otherwise has one formula on each line.
//! This is the first stage of an import. It makes no items yet.

use std::path::Path;

use super::builder::{ImportBuilder, SourceLocation, Topic};
use super::layout::{self, Declared, RecognisedTable};
use super::rule_sets::{RuleSet, RuleSetFormat};
use super::sheets::{self, Sheet};
use crate::model::Problem;
use crate::project_file::TextEncoding;

/// A file with one of these extensions is imported, and any other is opened as a project. Those from
/// `xml` on cannot be imported either, but the import says best what to do about them.
const SOURCE_EXTENSIONS: [&str; 17] = [
    "csv", "tsv", "tab", "txt", "xlsx", "xlsm", "xlsb", "xls", "ods", "uvl", "dimacs", "cnf",
    "xml", "html", "htm", "json", "pdf",
];

/// The extra sheet in a copy of a source, which lists the edits. It is no table to import.
pub const CHANGES_SHEET: &str = "bomproof changes";

/// All that the files of an import have turned out to hold, in the order of the files.
#[derive(Default)]
pub struct Sources {
    /// All tables, also those that are not to be read.
    pub tables: Vec<RecognisedTable>,
    pub declared: Declared,
    pub rule_sets: Vec<RuleSet>,
}

/// Tells by its name whether the file is a source for import, and not a project.
pub fn is_source(path: &Path) -> bool {
    SOURCE_EXTENSIONS.contains(&extension(path).as_str())
}

/// Finds the tables and rule sets in the files. Errors go to the builder.
pub fn recognise(files: &[(&Path, Vec<u8>)], builder: &mut ImportBuilder) -> Sources {
    let mut sources = Sources::default();
    let mut are_all_read = true;
    for (path, bytes) in files {
        if let Err(problem) = sources.add_file(path, bytes, builder) {
            builder.fail(&SourceLocation::in_file(path), problem);
            are_all_read = false;
        }
    }
    sources.declared = layout::examine_tables(&mut sources.tables, &builder.answers);
    layout::review(&mut sources.tables, &sources.declared, builder);
    // The header may well be in a file that could not be read.
    if let Some((first_path, _)) = files.first().filter(|_| are_all_read) {
        layout::check_answers_are_used(
            &sources.tables,
            &SourceLocation::in_file(first_path),
            builder,
        );
    }
    sources
}

impl Sources {
    fn add_file(
        &mut self,
        path: &Path,
        bytes: &[u8],
        builder: &mut ImportBuilder,
    ) -> Result<(), Problem> {
        if is_list_of_changes(path, bytes) {
            builder.note(
                Topic::Ignored,
                format!("{} is a list of changes", path.display()),
            );
            Ok(())
        } else if sheets::is_workbook(bytes) {
            self.add_workbook(path, sheets::read_workbook(bytes)?, builder)
        } else {
            sheets::check_signature(bytes)?;
            let text = decode(path, bytes, builder)?;
            sheets::check_is_plain_text(&text)?;
            self.add_text(path, &text, builder)
        }
    }

    fn add_workbook(
        &mut self,
        path: &Path,
        sheets: Vec<Sheet>,
        builder: &ImportBuilder,
    ) -> Result<(), Problem> {
        let tables_before = self.tables.len();
        for sheet in sheets {
            let name = sheet.name.clone().unwrap_or_default();
            if !sheet.rows.is_empty() && !name.starts_with(CHANGES_SHEET) {
                let answers = builder.answers.for_sheet(&name);
                self.tables
                    .extend(layout::find_tables(path, sheet, answers));
            }
        }
        if self.tables.len() == tables_before {
            return Err(Problem::new("the workbook is empty"));
        }
        Ok(())
    }

    fn add_text(
        &mut self,
        path: &Path,
        text: &str,
        builder: &ImportBuilder,
    ) -> Result<(), Problem> {
        // Old programs end a file with Ctrl+Z.
        let text = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}');
        if text.trim().is_empty() {
            return Err(Problem::new("the file is empty"));
        }
        sheets::check_text_size(text)?;
        let extension = extension(path);
        if extension == "toml" {
            return Err(Problem::new(
                "this is a project already, and no source for import",
            ));
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let answers = builder.answers.for_sheet(&name);
        if let Some(format) = RuleSetFormat::detect(&extension, text) {
            self.rule_sets.push(RuleSet::new(format, path, text));
        } else if let Some(separator) = layout::find_separator(text, &extension, answers) {
            let sheet = sheets::read_delimited(text, separator, usize::MAX);
            self.tables
                .extend(layout::find_tables(path, sheet, answers));
        } else {
            self.rule_sets
                .push(RuleSet::new(RuleSetFormat::FormulaLines, path, text));
        }
        Ok(())
    }
}

/// Tells whether this is the list of edits that is written beside the copy of a text file.
fn is_list_of_changes(path: &Path, bytes: &[u8]) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(20)]);
    (stem == CHANGES_SHEET || stem.ends_with(".changes")) && start.contains("Result")
}

/// Returns the text of a file, and notes the code page if one had to be guessed.
fn decode(path: &Path, bytes: &[u8], builder: &mut ImportBuilder) -> Result<String, Problem> {
    let (text, encoding) = TextEncoding::decode(bytes).map_err(|error| {
        Problem::new(error.to_string()).help("save the file as UTF-8".to_owned())
    })?;
    if let Some(code_page) = encoding.code_page() {
        let note = format!(
            "{} is not UTF-8, and was read as {code_page}",
            path.display()
        );
        builder.note(Topic::Guessed, note);
    }
    Ok(text)
}

/// Returns the extension in lower case, or an empty text if there is none.
fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
