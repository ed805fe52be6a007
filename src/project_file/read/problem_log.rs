//! Collects the errors and warnings of one load, so that the user sees them all at once.

use std::ops::Range;

use super::source::SourceFile;
use crate::model::{FileId, Problem};
use crate::project_file::diagnostic::{Diagnostic, LoadError, MAX_SHOWN};

/// A problem with the bytes of the file that it is about.
pub struct PlacedProblem {
    pub file: FileId,
    pub span: Range<usize>,
    pub problem: Problem,
}

/// Problems may be logged in any order. They are shown in the order of their places.
#[derive(Default)]
pub struct ProblemLog {
    pub errors: Vec<PlacedProblem>,
    pub warnings: Vec<PlacedProblem>,
}

impl ProblemLog {
    pub fn error(&mut self, file: FileId, span: Range<usize>, problem: Problem) {
        self.errors.push(PlacedProblem {
            file,
            span,
            problem,
        });
    }

    /// Adds what another thread has logged.
    pub fn append(&mut self, other: Self) {
        self.errors.extend(other.errors);
        self.warnings.extend(other.warnings);
    }

    /// Fails with the errors so far, if there are any.
    pub fn fail_on_errors(&mut self, sources: &[SourceFile]) -> Result<(), LoadError> {
        if self.errors.is_empty() {
            return Ok(());
        }
        let total = self.errors.len();
        let shown = first_diagnostics(std::mem::take(&mut self.errors), sources);
        Err(LoadError { shown, total })
    }

    /// Returns as many of the warnings as are worth showing.
    pub fn into_warnings(self, sources: &[SourceFile]) -> Vec<Diagnostic> {
        first_diagnostics(self.warnings, sources)
    }
}

fn first_diagnostics(mut problems: Vec<PlacedProblem>, sources: &[SourceFile]) -> Vec<Diagnostic> {
    problems.sort_by_key(|placed| (placed.file, placed.span.start));
    problems
        .into_iter()
        .take(MAX_SHOWN)
        .map(|placed| sources[placed.file.0].diagnostic(placed.span, placed.problem))
        .collect()
}
