//! Tells what kind of source each file is, and passes it to the reader for that kind.
//!
//! A workbook is known by its first bytes, and a rule set by its extension or its opening lines.
//! Any other text is a table if it has a known header, and otherwise has one formula on each line.
//! This is the first stage of an import. It makes no items yet.

use std::path::Path;

use super::builder::{ImportBuilder, SourceLocation, Topic};
use super::layout::{self, RecognisedTable, folded};
use super::rule_sets::{RuleSet, RuleSetFormat};
use super::sheets::{self, Sheet};
use crate::model::Problem;
use crate::project_file::TextEncoding;
use crate::util::text::counted;

/// A file with one of these extensions is imported, and any other is opened as a project. Those from
/// `xml` on cannot be imported either, but the import says best what to do about them.
const SOURCE_EXTENSIONS: [&str; 17] = [
    "csv", "tsv", "tab", "txt", "xlsx", "xlsm", "xlsb", "xls", "ods", "uvl", "dimacs", "cnf",
    "xml", "html", "htm", "json", "pdf",
];

/// A sheet with one of these names is no cover or legend. If it cannot be read, the import fails,
/// since a check without it would mean little.
const ESSENTIAL_SHEET_NAMES: &str =
    "rules regeln regelwerk constraints parts teile bom stueckliste types typen steps schritte";

/// All that the files of an import have turned out to hold, in the order of the files.
#[derive(Default)]
pub struct Sources {
    pub tables: Vec<RecognisedTable>,
    pub rule_sets: Vec<RuleSet>,
}

/// Tells by its name whether the file is a source for import, and not a project.
pub fn is_source(path: &Path) -> bool {
    SOURCE_EXTENSIONS.contains(&extension(path).as_str())
}

/// Finds the tables and rule sets in the files. Errors go to the builder.
pub fn recognise(files: &[(&Path, Vec<u8>)], builder: &mut ImportBuilder) -> Sources {
    let mut sources = Sources::default();
    for (path, bytes) in files {
        if let Err(problem) = sources.add_file(path, bytes, builder) {
            builder.fail(&SourceLocation::in_file(path), problem);
        }
    }
    if let Some((first_path, _)) = files.first() {
        sources.check_mappings_are_used(first_path, builder);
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
        if sheets::is_workbook(bytes) {
            self.add_workbook(path, sheets::read_workbook(bytes)?, builder)
        } else {
            sheets::check_signature(bytes)?;
            let text = decode(path, bytes, builder)?;
            sheets::check_is_plain_text(&text)?;
            self.add_text(path, &text, builder)
        }
    }

    /// Adds the tables of all sheets. A sheet without a known header is left out with a doubt, but
    /// a workbook without any table is an error.
    fn add_workbook(
        &mut self,
        path: &Path,
        sheets: Vec<Sheet>,
        builder: &mut ImportBuilder,
    ) -> Result<(), Problem> {
        let tables_before = self.tables.len();
        let mut first_problem = None;
        for sheet in sheets.into_iter().filter(|sheet| !sheet.rows.is_empty()) {
            let name = sheet.name.clone().unwrap_or_default();
            let label = format!("{}, sheet {name}", path.display());
            let row_count = sheet.rows.len();
            match layout::find_tables(&label, sheet, &builder.mappings) {
                Ok(tables) => self.tables.extend(tables),
                Err(problem) => {
                    if is_essential_sheet(&name) {
                        builder.fail(&SourceLocation::in_file(Path::new(&label)), problem.clone());
                    }
                    let rows = counted(row_count, "row");
                    let text = format!("{label} was left out with its {rows}: {}", problem.message);
                    builder.note(Topic::Doubt, text);
                    first_problem.get_or_insert(problem);
                }
            }
        }
        if self.tables.len() == tables_before {
            return Err(first_problem.unwrap_or(Problem::new("the workbook is empty")));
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
        if let Some(format) = RuleSetFormat::detect(&extension, text) {
            self.rule_sets.push(RuleSet::new(format, path, text));
        } else if let Some(separator) = layout::find_separator(text, &builder.mappings) {
            let sheet = sheets::read_delimited(text, separator, usize::MAX);
            let label = path.display().to_string();
            self.tables
                .extend(layout::find_tables(&label, sheet, &builder.mappings)?);
        } else if layout::looks_like_table(&extension, text) {
            return Err(layout::no_header_in_text(text));
        } else {
            self.rule_sets
                .push(RuleSet::new(RuleSetFormat::FormulaLines, path, text));
        }
        Ok(())
    }

    /// Reports each `--column` whose header no table has, as an error of the file at `path`.
    fn check_mappings_are_used(&self, path: &Path, builder: &mut ImportBuilder) {
        for mapping in &builder.hints.columns {
            if !self.tables.iter().any(|table| table.layout.uses(mapping)) {
                let message = format!("--column: no table has the header `{}`", mapping.header);
                builder.fail(&SourceLocation::in_file(path), Problem::new(message));
            }
        }
    }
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

fn is_essential_sheet(name: &str) -> bool {
    let name = folded(name);
    ESSENTIAL_SHEET_NAMES.split(' ').any(|word| word == name)
}

/// Returns the extension in lower case, or an empty text if there is none.
fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
