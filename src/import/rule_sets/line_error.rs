//! The error with which the reader of a rule set stops.

use crate::model::Problem;

/// A problem in one line of a rule set.
pub struct LineError {
    /// The number of the line, from 1. Zero stands for the file as a whole.
    pub line: usize,
    pub problem: Problem,
}

impl LineError {
    pub fn new(line: usize, message: impl Into<String>) -> Self {
        Self {
            line,
            problem: Problem::new(message),
        }
    }

    /// Adds advice on what to do about it.
    pub fn help(self, help: &str) -> Self {
        Self {
            line: self.line,
            problem: self.problem.help(help.to_owned()),
        }
    }
}
