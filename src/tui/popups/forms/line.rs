//! [`FormLine`]: one labelled field of a form, with the ways to read what was typed into it.

use jiff::civil::Date;

use crate::formula::{Formula, Notation};
use crate::model::{Key, Problem, Project, Record, Reference, Shape, Value, parse_date};
use crate::tui::widgets::field::FieldEditor;

pub struct FormLine {
    pub label: &'static str,
    /// The form shows this below its lines while the cursor is in this one.
    pub help: &'static str,
    pub field: FieldEditor,
}

impl FormLine {
    /// Returns a line whose field starts with `text`.
    pub fn new(label: &'static str, help: &'static str, shape: Shape, text: String) -> Self {
        Self {
            label,
            help,
            field: FieldEditor::new(shape, text),
        }
    }

    /// Reads a formula in the field in this notation.
    pub fn in_notation(mut self, notation: Notation) -> Self {
        self.field = self.field.in_notation(notation);
        self
    }

    // Each of these reads the field. An empty field gives `None` or an empty list.

    /// Returns the text without the blanks around it.
    pub fn filled(&self) -> Option<&str> {
        let text = self.field.text().trim();
        if text.is_empty() { None } else { Some(text) }
    }

    pub fn date(&self) -> Result<Option<Date>, Problem> {
        let Some(text) = self.filled() else {
            return Ok(None);
        };
        let date = parse_date(text).map_err(|problem| self.with_label(problem))?;
        Ok(Some(date))
    }

    pub fn formula(&self, project: &Project) -> Result<Option<Formula>, Problem> {
        let Some(text) = self.filled() else {
            return Ok(None);
        };
        let formula = project
            .parse(text)
            .map_err(|problem| self.with_label(problem))?;
        Ok(Some(formula))
    }

    /// Returns the entry that the field names.
    pub fn reference<R: Reference>(&self, project: &Project) -> Result<Option<R>, Problem> {
        let Some(code) = self.filled() else {
            return Ok(None);
        };
        Ok(Some(project.names().resolve(code)?))
    }

    /// Returns the entries that the field lists.
    pub fn references<R: Reference>(&self, project: &Project) -> Result<Vec<R>, Problem> {
        let Some(Value::List(codes)) = self.field.value()? else {
            return Ok(Vec::new());
        };
        let resolved: Result<_, _> = codes
            .iter()
            .map(|code| project.names().resolve(code))
            .collect();
        resolved.map_err(|problem| self.with_label(problem))
    }

    /// Puts the line's label before the problem's message.
    fn with_label(&self, problem: Problem) -> Problem {
        Problem {
            message: format!("{}: {}", self.label, problem.message),
            ..problem
        }
    }
}

/// Returns a line for each of these keys of the entry, filled with its present value.
pub fn lines_for_keys(project: &Project, entry: &dyn Record, keys: &[Key]) -> Vec<FormLine> {
    let line = |&key: &Key| {
        let text = entry.get(key, project).map(|value| value.to_string());
        let field = FieldEditor::new(entry.kind().shape(key), text.unwrap_or_default());
        FormLine {
            label: key.name(),
            help: key.help(),
            field: field.for_entry(project, entry),
        }
    };
    keys.iter().map(line).collect()
}

/// Reads back the lines that [`lines_for_keys`] has made for these keys. It returns only those that
/// were changed, so that the others keep their spelling in the file. `None` removes a key.
pub fn changed_keys<'a>(
    keys: &[Key],
    lines: &'a [FormLine],
) -> Result<Vec<(Key, Option<Value<'a>>)>, Problem> {
    let mut changed = Vec::new();
    for (&key, line) in keys.iter().zip(lines) {
        if line.field.is_changed() {
            let value = line.field.value().map_err(|problem| problem.at(key))?;
            changed.push((key, value));
        }
    }
    Ok(changed)
}
