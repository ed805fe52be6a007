//! The date and the engine with which a project is checked.

use jiff::civil::Date;

use crate::sat::EngineKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub date: Date,
    pub engine: EngineKind,
}
