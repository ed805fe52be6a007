//! The import builder, which collects what an import has found so far: items with their locations,
//! notes for the user, and errors.
//!
//! Every step of an import writes to one [`ImportBuilder`], and [`ImportBuilder::finish`] makes the
//! project. The other files here hold the values that it collects and returns.

mod formula_errors;
mod imported;
mod location;
mod note;

pub use imported::{Imported, NumberedId, RULE_STEM};
pub use location::{KeyColumn, RepeatedRow, SourceInfo, SourceLocation};
pub use note::{Note, Topic};

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hints::{Hints, TreeReading};
use super::layout::{Answers, ignore_fallback_headers};
use crate::formula::Notation;
use crate::model::{EntryKind, Item, Key, Problem, Project, Shape, ValuePart, project_of_items};
use crate::project_file::{Diagnostic, LoadError, fingerprint};

/// The state of one import.
pub struct ImportBuilder<'a> {
    pub hints: &'a Hints,
    /// The user's answers, with those that the tree reading implies.
    pub answers: Answers,
    pub project_name: Option<String>,
    /// The notation of the formulas in the sources, which becomes that of the project.
    pub notation: Notation,
    /// Whether that notation was told from the formulas, and is not the usual one.
    pub is_notation_detected: bool,
    pub items: Vec<Item>,
    /// The location of each item, at the same index.
    pub locations: Vec<SourceLocation>,
    /// The ids that may depend on the order of rows.
    pub numbered: Vec<NumberedId>,
    pub repeats: Vec<RepeatedRow>,
    notes: Vec<Note>,
    noted: FxHashSet<Note>,
    errors: Vec<Diagnostic>,
    /// The ids of all rules and groups so far, which share one namespace.
    rule_ids: FxHashSet<String>,
    /// The last running number that was tried for a rule without a name.
    last_rule_number: usize,
}

impl<'a> ImportBuilder<'a> {
    pub fn new(hints: &'a Hints) -> Self {
        let mut answers = hints.answers.clone();
        answers.has_notation = hints.notation.is_some();
        answers.is_flat = hints.tree == TreeReading::Flat;
        if hints.tree == TreeReading::AsFirstImported {
            answers.goes_by_headers = true;
            answers.columns.extend(ignore_fallback_headers());
        }
        Self {
            hints,
            answers,
            project_name: None,
            notation: hints.notation.unwrap_or(hints.usual_notation),
            is_notation_detected: false,
            items: Vec::new(),
            locations: Vec::new(),
            numbered: Vec::new(),
            repeats: Vec::new(),
            notes: Vec::new(),
            noted: FxHashSet::default(),
            errors: Vec::new(),
            rule_ids: FxHashSet::default(),
            last_rule_number: 0,
        }
    }

    pub fn add(&mut self, item: Item, location: &SourceLocation) {
        if matches!(item.kind, EntryKind::Rule | EntryKind::Group) {
            self.rule_ids.insert(item.id().into());
        }
        self.items.push(item);
        self.locations.push(location.clone());
    }

    /// Returns the items of one kind that have been added so far.
    pub fn items_of(&self, kind: EntryKind) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(move |item| item.kind == kind)
    }

    /// Returns the next free one of `R1`, `R2` and so on, for a rule that its source does not name.
    pub fn next_rule_id(&mut self) -> String {
        let id = loop {
            self.last_rule_number += 1;
            let id = format!("{RULE_STEM}{}", self.last_rule_number);
            if !self.rule_ids.contains(&id) {
                break id;
            }
        };
        self.numbered.push(NumberedId {
            kind: EntryKind::Rule,
            id: id.clone(),
            stem: RULE_STEM.into(),
            part: None,
        });
        id
    }

    /// Returns an id made from `stem` that no rule or group has so far.
    pub fn free_rule_id(&self, stem: &str) -> String {
        free_id(stem, |id| !self.rule_ids.contains(id))
    }

    /// Takes a formula in the standard notation, and returns it as the project must have it: with a
    /// marker in front if the project has another notation.
    pub fn standard_formula(&self, formula: &str) -> String {
        if self.notation == Notation::Standard {
            formula.into()
        } else {
            format!("{} {formula}", Notation::MARKER)
        }
    }

    /// Adds a line to the summary, unless the same line is there already.
    pub fn note(&mut self, topic: Topic, text: String) {
        let note = Note { topic, text };
        if self.noted.insert(note.clone()) {
            self.notes.push(note);
        }
    }

    /// Makes each doubt among the notes an entry of the project, where it stays until someone
    /// settles it. `sources` are the paths of the imported files.
    pub fn add_doubts_as_entries(&mut self, sources: &[&Path]) {
        if self.hints.tree == TreeReading::AsFirstImported {
            return;
        }
        let doubts: Vec<Item> = self
            .notes
            .iter()
            .filter(|note| note.topic == Topic::Doubt)
            .map(|note| doubt_item(&without_directories(&note.text, sources)))
            .collect();
        let mut ids: FxHashSet<String> = self
            .items_of(EntryKind::Doubt)
            .map(|item| item.id().to_owned())
            .collect();
        let nowhere = SourceLocation::in_file(Path::new(""));
        for doubt in doubts {
            if ids.insert(doubt.id().to_owned()) {
                self.add(doubt, &nowhere);
            }
        }
    }

    /// Adds an error, and lets the import go on to find more. If the problem names a key, the
    /// message names the column of that key.
    pub fn fail(&mut self, location: &SourceLocation, problem: Problem) {
        self.errors.push(diagnostic(location, problem));
    }

    /// Adds an error that one flag settles for all rows, unless an earlier one has the same help.
    pub fn ask_once(&mut self, location: &SourceLocation, problem: Problem) {
        if self.errors.iter().all(|error| error.help != problem.help) {
            self.fail(location, problem);
        }
    }

    /// Adds an error in the column with this index and header.
    pub fn fail_in_cell(
        &mut self,
        location: &SourceLocation,
        column: usize,
        header: &str,
        problem: Problem,
    ) {
        let cell = location.describe_cell(column, header);
        self.errors
            .push(Diagnostic::in_file(Path::new(&cell), problem));
    }

    /// Fails with the errors so far, if there are any.
    pub fn stop_on_errors(&mut self) -> Result<(), LoadError> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(std::mem::take(&mut self.errors).into())
        }
    }

    /// Validates the items as those of a project file are, and makes the project of them.
    pub fn finish(mut self) -> Result<Imported, LoadError> {
        self.stop_on_errors()?;
        let name = self.project_name.as_deref().map(Arc::from);
        let empty = Project::new(name, [self.notation].into());
        match project_of_items(&empty, &self.items) {
            Ok(project) => Ok(self.into_imported(project)),
            Err(problems) => Err(self.diagnostics(problems).into()),
        }
    }

    /// Turns problems, each with the index of its item, into errors that point into the sources.
    fn diagnostics(&self, problems: Vec<(usize, Problem)>) -> Vec<Diagnostic> {
        let is_notation_assumed =
            self.hints.notation.is_none() && self.notation == Notation::Standard;
        let mut has_advised = false;
        let mut errors = Vec::new();
        for (index, mut problem) in problems {
            let item = &self.items[index];
            let location = &self.locations[index];
            let formula = problem
                .key
                .filter(|&key| item.kind.shape(key) == Shape::Formula)
                .and_then(|key| item.text(key));
            if is_notation_assumed
                && let Some(advice) = formula.and_then(formula_errors::notation_advice)
            {
                // One wrong notation would otherwise be an error in every row.
                if has_advised {
                    continue;
                }
                has_advised = true;
                problem.help = Some(advice);
            }
            if self.is_notation_detected && formula.is_some() {
                problem.help = Some(formula_errors::with_detected_notation(
                    problem.help.take(),
                    self.notation,
                ));
            }
            let excerpt = match (formula, &problem.part) {
                (Some(formula), ValuePart::Bytes(marked)) => {
                    Some(formula_errors::excerpt(formula, marked, location.row))
                }
                _ => None,
            };
            let mut error = diagnostic(location, problem);
            error.excerpt = excerpt;
            error.is_cell = true;
            errors.push(error);
        }
        errors
    }

    /// Completes the summary with the doubts that the finished entries raise about themselves.
    fn into_imported(mut self, project: Project) -> Imported {
        for (item, location) in self.items.iter().zip(&self.locations) {
            if let Some(id) = project.entry_named(item.kind, item.id())
                && let Some(doubt) = project.entry(id).scope_warning()
            {
                self.notes.push(Note {
                    topic: Topic::Doubt,
                    text: format!("{}: {}", location.describe(), doubt.message),
                });
            }
        }
        self.notes.sort_by_key(|note| note.topic);
        Imported {
            project,
            notes: self.notes,
            numbered: self.numbered,
            origins: self.items.into_iter().zip(self.locations).collect(),
            repeats: self.repeats,
        }
    }
}

/// Returns the first of `stem`, `stem-2`, `stem-3` and so on that is free.
pub fn free_id(stem: &str, is_free: impl Fn(&str) -> bool) -> String {
    IdCounter::default().next(stem, is_free)
}

/// Gives out ids as [`free_id`] does, but goes on from the last number of each stem, so that thousands
/// of rows with one stem do not each start at 2.
#[derive(Default)]
pub struct IdCounter(FxHashMap<String, usize>);

impl IdCounter {
    pub fn next(&mut self, stem: &str, is_free: impl Fn(&str) -> bool) -> String {
        if is_free(stem) {
            return stem.into();
        }
        let number = self.0.entry(stem.into()).or_insert(1);
        loop {
            *number += 1;
            let id = format!("{stem}-{number}");
            if is_free(&id) {
                return id;
            }
        }
    }
}

/// Returns the entry for a doubt. Its id comes from its text, so that an update does not bring back
/// a doubt that has been settled.
pub fn doubt_item(text: &str) -> Item {
    let id = format!("D-{:.10}", fingerprint(text.as_bytes()));
    Item::new(EntryKind::Doubt, &id).with(Key::Text, text)
}

fn diagnostic(location: &SourceLocation, problem: Problem) -> Diagnostic {
    Diagnostic::in_file(Path::new(&location.describe_key(problem.key)), problem)
}

/// Shortens each of these paths in the text to its file name. The directory that the sources were
/// in means nothing to whoever opens the project.
fn without_directories(text: &str, paths: &[&Path]) -> String {
    let mut text = text.to_owned();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        text = text.replace(&path.display().to_string(), &name);
    }
    text
}
