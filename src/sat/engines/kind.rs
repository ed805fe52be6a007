//! Lists the engines that a user can choose from, and starts them.

use super::batsat::Batsat;
use super::engine::{Engine, PhasePolicy};
use super::splr::Splr;

/// Names a third-party SAT solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    #[default]
    Batsat,
    Splr,
}

impl EngineKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Batsat => "batsat",
            Self::Splr => "splr",
        }
    }

    /// Returns the engine that can give a second opinion on this one's answers.
    pub fn other(self) -> Self {
        match self {
            Self::Batsat => Self::Splr,
            Self::Splr => Self::Batsat,
        }
    }

    /// Starts an engine without any variables or clauses.
    pub fn start(self, phase_policy: PhasePolicy) -> Box<dyn Engine> {
        match self {
            Self::Batsat => Box::new(Batsat::new(phase_policy)),
            Self::Splr => Box::new(Splr::default()),
        }
    }
}
