//! Reads rule sets: text files that hold options and rules, but no parts.
//!
//! Each format has a module with one function `read`, which adds items to the import builder and
//! stops at the first line that is wrong. [`RuleSetFormat`] lists the formats, and is the place to
//! start reading, or to add one. A new extension must also be added to `sources.rs`.

mod dimacs;
mod formula_lines;
mod line_error;
mod uvl;

use std::path::Path;

use super::builder::{ImportBuilder, SourceLocation, Topic};
use crate::model::EntryKind;
use crate::util::text::{counted, listed};

/// The formats of rule set that can be imported.
#[derive(Clone, Copy)]
pub enum RuleSetFormat {
    Uvl,
    Dimacs,
    /// One formula on each line. This is assumed of any text that is nothing else.
    FormulaLines,
}

impl RuleSetFormat {
    /// Tells the format from the file's extension, in lower case, or else from its opening lines.
    /// It never returns `FormulaLines`, which has no mark of its own.
    pub fn detect(extension: &str, text: &str) -> Option<Self> {
        match extension {
            "uvl" => Some(Self::Uvl),
            "dimacs" | "cnf" => Some(Self::Dimacs),
            _ => dimacs::has_header(text).then_some(Self::Dimacs),
        }
    }

    /// Returns what the import's summary calls the format.
    fn name(self) -> &'static str {
        match self {
            Self::Uvl => "UVL",
            Self::Dimacs => "DIMACS",
            Self::FormulaLines => "one formula a line",
        }
    }
}

/// A file that has been recognised as a rule set, and has not been read yet.
pub struct RuleSet {
    format: RuleSetFormat,
    /// The text, with `\n` at the end of each line.
    text: String,
    file: SourceLocation,
}

impl RuleSet {
    pub fn new(format: RuleSetFormat, path: &Path, text: &str) -> Self {
        Self {
            format,
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
            file: SourceLocation::in_file(path),
        }
    }

    /// Returns the formulas that are in the user's notation, each with its location. UVL and DIMACS
    /// have a syntax of their own, and so have none.
    pub fn formulas(&self) -> impl Iterator<Item = (SourceLocation, &str)> {
        let text = match self.format {
            RuleSetFormat::FormulaLines => self.text.as_str(),
            RuleSetFormat::Uvl | RuleSetFormat::Dimacs => "",
        };
        formula_lines::lines(text).map(|(number, line)| (self.file.at(number), line))
    }

    /// Adds the options and rules to the builder and notes how many there were, or adds an error.
    pub fn read(&self, builder: &mut ImportBuilder) {
        let first_item = builder.items.len();
        let read = match self.format {
            RuleSetFormat::Uvl => uvl::read,
            RuleSetFormat::Dimacs => dimacs::read,
            RuleSetFormat::FormulaLines => formula_lines::read,
        };
        if let Err(error) = read(&self.text, &self.file, builder) {
            builder.fail(&self.file.at(error.line), error.problem);
            return;
        }
        let mut counts = Vec::new();
        for kind in [EntryKind::Option, EntryKind::Rule] {
            let added = &builder.items[first_item..];
            let count = added.iter().filter(|item| item.kind == kind).count();
            if count > 0 {
                counts.push(counted(count, kind.noun()));
            }
        }
        let text = format!(
            "{} as {}: {}",
            self.file.describe(),
            self.format.name(),
            listed(counts, 2)
        );
        builder.note(Topic::Read, text);
    }
}
