//! What an import has gathered so far: items, where each is from, notes and errors.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::hierarchy::tree_reading::TreeReading;
use super::layout::headers::{Mapping, without_list_columns};
use super::sheets::column_letters;
use super::update::numbering::{Numbered, RULE_STEM};
use super::{Hints, Imported, Note, Topic};
use crate::formula::Notation;
use crate::model::{EntryKind, Item, Key, Problem, Project, Shape, ValuePart, project_of_items};
use crate::project_file::{Diagnostic, Excerpt, LoadError, fingerprint};
use crate::util::text::printable;

/// A file or a sheet, with the column that each key was read from.
#[derive(Debug, Default)]
pub struct Origin {
    pub label: String,
    pub columns: Vec<(Key, usize, String)>,
    pub is_table: bool,
}

/// A row of a table, or a line of a rule set.
#[derive(Clone, Debug)]
pub struct SourceLocation {
    pub origin: Arc<Origin>,
    pub row: usize,
}

impl SourceLocation {
    pub fn in_file(path: &Path) -> Self {
        Self {
            origin: Arc::new(Origin {
                label: path.display().to_string(),
                ..Origin::default()
            }),
            row: 0,
        }
    }

    pub fn at(&self, row: usize) -> Self {
        Self {
            row,
            ..self.clone()
        }
    }

    pub fn describe(&self, column: Option<(usize, &str)>) -> String {
        let row = (self.row > 0).then(|| {
            format!(
                "{} {}",
                if self.origin.is_table { "row" } else { "line" },
                self.row
            )
        });
        let column = column.map(|(index, title)| {
            format!("column {} {title}", column_letters(index))
                .trim_end()
                .to_owned()
        });
        [Some(self.origin.label.clone()), row, column]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ")
    }
}

pub struct ImportBuilder<'a> {
    pub hints: &'a Hints,
    /// What columns are taken for, whatever their headers say.
    pub columns: Vec<Mapping>,
    pub name: Option<String>,
    pub notation: Notation,
    pub items: Vec<Item>,
    pub places: Vec<SourceLocation>,
    pub numbered: Vec<Numbered>,
    notes: Vec<Note>,
    errors: Vec<Diagnostic>,
    rule_ids: FxHashSet<String>,
    rules_named: usize,
}

impl<'a> ImportBuilder<'a> {
    pub fn new(hints: &'a Hints) -> Self {
        let (items, places, notes, errors, rule_ids) = Default::default();
        let mut columns = hints.columns.clone();
        if hints.tree == TreeReading::AsFirstImported {
            columns.extend(without_list_columns());
        }
        Self {
            hints,
            columns,
            name: None,
            notation: hints.notation.unwrap_or(hints.usual_notation),
            items,
            places,
            notes,
            errors,
            rule_ids,
            rules_named: 0,
            numbered: Vec::new(),
        }
    }

    pub fn add(&mut self, item: Item, place: &SourceLocation) {
        if matches!(item.kind, EntryKind::Rule | EntryKind::Group) {
            self.rule_ids.insert(item.id().into());
        }
        self.items.push(item);
        self.places.push(place.clone());
    }

    /// For a rule or group that its source does not name: `stem`, or without one the next number.
    pub fn free_rule_id(&mut self, stem: Option<&str>) -> String {
        let candidate = |repeat: usize| match stem {
            Some(stem) if repeat == 1 => stem.into(),
            Some(stem) => format!("{stem}-{repeat}"),
            None => {
                self.rules_named += 1;
                format!("{RULE_STEM}{}", self.rules_named)
            }
        };
        let id: String = (1..)
            .map(candidate)
            .find(|id| !self.rule_ids.contains(id))
            .unwrap_or_default();
        self.numbered.extend(stem.is_none().then(|| Numbered {
            kind: EntryKind::Rule,
            id: id.clone(),
            stem: RULE_STEM.into(),
            part: None,
        }));
        id
    }

    /// A formula in the standard notation, as the project's file must have it.
    pub fn standard(&self, text: &str) -> String {
        if self.notation == Notation::Standard {
            text.into()
        } else {
            format!("{} {text}", Notation::MARKER)
        }
    }

    pub fn note(&mut self, topic: Topic, text: String) {
        let note = Note { topic, text };
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Makes each doubt an entry of the project, where it stays until someone settles it. Its id comes from
    /// its text, so that an update does not bring a settled one back.
    pub fn keep_doubts<'p>(&mut self, sources: impl Iterator<Item = &'p Path> + Clone) {
        if self.hints.tree == TreeReading::AsFirstImported {
            return;
        }
        let doubts = self.notes.iter().filter(|note| note.topic == Topic::Doubt);
        // The folder that the sources were in means nothing to whoever opens the project.
        let without_folders = |note: &Note| {
            sources.clone().fold(note.text.clone(), |text, path| {
                text.replace(
                    &path.display().to_string(),
                    &path.file_name().unwrap_or_default().to_string_lossy(),
                )
            })
        };
        let texts: Vec<_> = doubts.map(without_folders).collect();
        let mut ids: FxHashSet<_> = self
            .items
            .iter()
            .filter(|item| item.kind == EntryKind::Doubt)
            .map(|item| item.id().to_owned())
            .collect();
        let place = SourceLocation::in_file(Path::new(""));
        for text in texts {
            let id = format!("D-{:.10}", fingerprint(text.as_bytes()));
            if ids.insert(id.clone()) {
                self.add(
                    Item::new(EntryKind::Doubt, &id).with(Key::Text, text.as_str()),
                    &place,
                );
            }
        }
    }

    /// The problem's key says which column.
    pub fn fail(&mut self, place: &SourceLocation, problem: Problem) {
        let column = place
            .origin
            .columns
            .iter()
            .find(|(key, ..)| Some(*key) == problem.key);
        self.fail_at(
            place,
            column.map(|(_, index, title)| (*index, title.as_str())),
            problem,
        );
    }

    pub fn fail_at(
        &mut self,
        place: &SourceLocation,
        column: Option<(usize, &str)>,
        problem: Problem,
    ) {
        self.errors.push(Diagnostic::in_file(
            Path::new(&place.describe(column)),
            problem,
        ));
    }

    pub fn refuse_if_wrong(&mut self) -> Result<(), LoadError> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(std::mem::take(&mut self.errors).into())
        }
    }

    pub fn finish(mut self) -> Result<Imported, LoadError> {
        self.refuse_if_wrong()?;
        let problems = match project_of_items(
            &Project::new(self.name.as_deref().map(Arc::from), [self.notation].into()),
            &self.items,
        ) {
            Ok(project) => return Ok(self.with_doubts(project)),
            Err(problems) => problems,
        };
        let mut has_advised = false;
        for (index, mut problem) in problems {
            let (item, place) = (&self.items[index], self.places[index].clone());
            let text = problem
                .key
                .filter(|&key| item.kind.shape(key) == Shape::Formula)
                .and_then(|key| item.text(key));
            let advice = text
                .filter(|_| self.hints.notation.is_none() && self.notation == Notation::Standard)
                .and_then(other_notation);
            // One wrong notation would otherwise be an error in every row.
            if advice.is_some() && std::mem::replace(&mut has_advised, true) {
                continue;
            }
            problem.help = advice.or(problem.help);
            let excerpt = match (text, &problem.part) {
                (Some(text), ValuePart::Bytes(marked)) => {
                    let [before, own, after] = [
                        &text[..marked.start],
                        &text[marked.clone()],
                        &text[marked.end..],
                    ]
                    .map(printable);
                    Some(Excerpt {
                        line: place.row,
                        marked: before.len()..before.len() + own.len(),
                        text: [before, own, after].concat(),
                    })
                }
                _ => None,
            };
            self.fail(&place, problem);
            if let Some(error) = self.errors.last_mut() {
                (error.excerpt, error.is_cell) = (excerpt, true);
            }
        }
        Err(self.errors.into())
    }

    fn with_doubts(mut self, project: Project) -> Imported {
        for (item, place) in self.items.iter().zip(&self.places) {
            let doubt = project
                .entry_named(item.kind, item.id())
                .and_then(|id| project.entry(id).doubt());
            self.notes.extend(doubt.map(|doubt| Note {
                topic: Topic::Doubt,
                text: format!("{}: {}", place.describe(None), doubt.message),
            }));
        }
        self.notes.sort_by_key(|note| note.topic);
        Imported {
            project,
            notes: self.notes,
            numbered: self.numbered,
        }
    }
}

/// What to tell someone who has named no notation, if the text is in another.
fn other_notation(text: &str) -> Option<String> {
    use crate::formula::{Atom, Grammar, SyntaxError, parse};
    let fits = |&notation: &Notation| {
        let errors = parse(
            text,
            Grammar {
                notation,
                has_arithmetic: false,
            },
            &|_: &str| None::<Atom>,
        )
        .err()
        .unwrap_or_default();
        !errors
            .iter()
            .any(|error| matches!(error, SyntaxError::Malformed { .. }))
    };
    Some(match Notation::ALL.into_iter().find(fits)? {
        Notation::Standard => return None,
        Notation::CodeRule | Notation::PrNumber => {
            "say what `A+B/C` means to you: `--notation code-rule` for (A+B)/C, or `--notation pr-number` for A+(B/C)".into()
        }
        other => format!("this looks like `--notation {}`", other.name()),
    })
}
