//! Finds what could be said more briefly. None of it is a fault, and `check` knows nothing of it.
//!
//! `shorten.rs` offers a shorter formula for one entry. [`Tidying`] lists the rules that follow from
//! others (`rules.rs`), and the options that say nothing of their own (`options.rs`).

mod options;
mod rules;
mod shorten;

pub use rules::RedundantRule;
pub use shorten::{shortenings, vehicles_without_rule};

use crate::check::{Control, ValidVehicles};
use crate::model::OptionId;
use crate::sat::SolveResult;

pub struct Tidying {
    /// All of them can be removed at once, and the valid vehicles stay the same on every date.
    pub redundant_rules: Vec<RedundantRule>,
    /// The options that every valid vehicle has on the date.
    pub universal_options: Vec<OptionId>,
    /// Sets of options of which each valid vehicle has all or none, on the date.
    pub inseparable_options: Vec<Vec<OptionId>>,
}

impl Tidying {
    /// Returns `None` if there is no valid vehicle, since then everything follows from the rules.
    pub fn of(vehicles: &ValidVehicles, control: &Control) -> SolveResult<Option<Self>> {
        if vehicles.live_types().is_empty() {
            return Ok(None);
        }
        Ok(Some(Self {
            universal_options: options::universal(vehicles),
            inseparable_options: options::inseparable(vehicles, control)?,
            redundant_rules: rules::redundant(vehicles, control)?,
        }))
    }
}
