//! The date and the engine with which a project is checked.

use jiff::civil::Date;

use crate::sat::EngineKind;

/// What a check depends on besides the project.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The day for which entries count as in force or not.
    pub date: Date,
    /// The SAT solver that answers the questions.
    pub engine: EngineKind,
}
