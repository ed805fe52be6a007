//! A problem with its place in a file, and how it is shown.
//!
//! Loading and import both report this way. A diagnostic is rendered as a compiler's would be, with
//! the line at fault. Control characters are replaced, so that no file can send escape sequences to
//! the terminal that way.

use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::model::Problem;
use crate::util::text::{counted, printable};

/// The most diagnostics that are shown. More help nobody, since the first ones are usually the
/// cause of the rest.
pub const MAX_SHOWN: usize = 25;

/// An error or a warning about a file.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub message: String,
    pub help: Option<String>,
    pub path: PathBuf,
    pub excerpt: Option<Excerpt>,
    /// Whether it is about a cell of a table. `path` then names the cell too, and the excerpt's
    /// line number is not added to it.
    pub is_cell: bool,
}

/// The line that a diagnostic is about.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// The line's number, counted from 1.
    pub line: usize,
    pub text: String,
    /// The bytes of `text` that are at fault.
    pub marked: Range<usize>,
}

impl Diagnostic {
    /// Returns a diagnostic about a file as a whole.
    pub fn in_file(path: &Path, problem: Problem) -> Self {
        Self {
            message: problem.message,
            help: problem.help,
            path: path.into(),
            excerpt: None,
            is_cell: false,
        }
    }

    /// Returns a diagnostic about these bytes of a file's text. Only their first line is shown.
    pub fn at(path: &Path, text: &str, span: Range<usize>, problem: Problem) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[start..]
            .find(['\r', '\n'])
            .map_or(text.len(), |length| start + length);
        let end = text.ceil_char_boundary(span.end.clamp(start, line_end));
        let [before, marked, after] =
            [line_start..start, start..end, end..line_end].map(|part| printable(&text[part]));
        let excerpt = Excerpt {
            line: text[..start].matches('\n').count() + 1,
            marked: before.len()..before.len() + marked.len(),
            text: [before, marked, after].concat(),
        };
        Self {
            excerpt: Some(excerpt),
            ..Self::in_file(path, problem)
        }
    }

    pub fn render_warning(&self, colour: bool) -> String {
        self.render(Level::WARNING, colour)
    }

    fn render(&self, level: Level, colour: bool) -> String {
        let path = printable(&self.path.to_string_lossy()).into_owned();
        let message = printable(&self.message);
        let mut group = match &self.excerpt {
            Some(Excerpt { line, text, marked }) => {
                let marked = AnnotationKind::Primary.span(marked.clone());
                let snippet = Snippet::source(text).line_start(*line).annotation(marked);
                if self.is_cell {
                    Group::with_title(level.primary_title(format!("{path}: {message}")))
                        .element(snippet)
                } else {
                    Group::with_title(level.primary_title(message)).element(snippet.path(path))
                }
            }
            None => Group::with_title(level.primary_title(message)).element(Origin::path(path)),
        };
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(printable(help)));
        }
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&[group])
    }
}

/// Shows the place and the message on one line, for a status bar.
impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.path.display())?;
        if !self.is_cell
            && let Some(excerpt) = &self.excerpt
        {
            write!(f, ":{}", excerpt.line)?;
        }
        write!(f, ": {}", self.message)
    }
}

/// Everything that keeps a project from opening.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.render(false))]
pub struct LoadError {
    /// The first errors, at most [`MAX_SHOWN`].
    pub shown: Vec<Diagnostic>,
    /// The number of errors, including those that are not shown.
    pub total: usize,
}

impl LoadError {
    /// Returns the first error, on one line.
    pub fn first(&self) -> String {
        self.shown
            .first()
            .map(Diagnostic::to_string)
            .unwrap_or_default()
    }

    /// Renders the errors for a terminal, and their number if there are several.
    pub fn render(&self, colour: bool) -> String {
        let mut parts: Vec<_> = self
            .shown
            .iter()
            .map(|d| d.render(Level::ERROR, colour))
            .collect();
        let errors = counted(self.total, "error");
        match self.total - self.shown.len() {
            0 if self.total == 1 => {}
            0 => parts.push(format!("{errors} in all.")),
            _ => parts.push(format!(
                "{errors} in all; these are the first {}.",
                self.shown.len()
            )),
        }
        parts.join("\n\n")
    }
}

impl From<Diagnostic> for LoadError {
    fn from(diagnostic: Diagnostic) -> Self {
        vec![diagnostic].into()
    }
}

impl From<Vec<Diagnostic>> for LoadError {
    fn from(mut shown: Vec<Diagnostic>) -> Self {
        let total = shown.len();
        shown.truncate(MAX_SHOWN);
        Self { shown, total }
    }
}
