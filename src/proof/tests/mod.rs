//! Tests the findings that a proof works out, the checker by itself, and what becomes of a search
//! that lies.

mod checker;
mod findings;
mod lies;

use fastrand::Rng;

use super::as_proved;
use super::trusted::findings::Findings;
use crate::model::Project;
use crate::support::testing::{self, DATE, enumeration, numbers, random, tables};

/// Returns a small random project. By turns, it has limits, variant tables or neither.
fn random_project(seed: u64) -> Project {
    let rng = &mut Rng::with_seed(seed);
    testing::project(&match seed % 4 {
        0 => numbers::project_text(rng),
        1 => tables::project_texts(rng)[0].clone(),
        _ => random::project_text(rng),
    })
}

fn enumerated(project: &Project) -> Findings {
    as_proved(&enumeration::findings(project, DATE))
}
