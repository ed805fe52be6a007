//! Finds test vehicles: few valid vehicles that between them have every part.
//!
//! `targets.rs` says what is to be covered. `fleet.rs` packs a first set of vehicles greedily, and
//! `shrinking.rs` makes it smaller by local search. Meanwhile `bound.rs` looks for targets of which
//! no vehicle has two, since there can be no fewer vehicles than those.

mod bound;
mod fleet;
mod packer;
mod shrinking;
mod targets;

use std::time::Duration;

pub use targets::{CoverSubject, Covered};

use self::fleet::Fleet;
use self::packer::Packer;
use self::targets::Targets;
use crate::check::{Control, ValidVehicles, Vehicle};
use crate::model::TypeSet;
use crate::sat::SolveResult;
use crate::util::threads;

/// The search for fewer vehicles and a higher bound ends this long after the start, unless the caller
/// has set a time limit.
const DEFAULT_SEARCH_TIME: Duration = Duration::from_secs(45);

pub struct CoverRequest {
    pub subject: CoverSubject,
    /// The types that the vehicles may have. The narrowing holds too.
    pub types: TypeSet,
    pub max_vehicles: Option<usize>,
}

/// Test vehicles, with what they have and what they do not.
#[derive(Debug)]
pub struct Cover {
    /// Those that add the most come first.
    pub vehicles: Vec<TestVehicle>,
    /// No vehicle has two of these.
    pub never_together: Vec<Covered>,
    /// What none of the vehicles has, for lack of vehicles or of time.
    pub left: Vec<Covered>,
    /// What no valid vehicle has.
    pub impossible: Vec<Covered>,
    /// Whether the work was stopped before everything was covered or found to be impossible.
    pub is_unfinished: bool,
}

#[derive(Debug)]
pub struct TestVehicle {
    pub vehicle: Vehicle,
    /// What it has and no vehicle before it does.
    pub adds: Vec<Covered>,
}

impl Cover {
    /// Returns how many parts or options the vehicles have between them.
    pub fn covered(&self) -> usize {
        self.vehicles.iter().map(|vehicle| vehicle.adds.len()).sum()
    }
}

/// Finds few vehicles that meet all targets. If it is stopped while it builds vehicles or reduces
/// their number, it returns those that it has.
pub fn find_cover(
    vehicles: &ValidVehicles,
    request: &CoverRequest,
    control: &Control,
) -> SolveResult<Cover> {
    let search_control = control.with_default_time_limit(DEFAULT_SEARCH_TIME);
    let targets = Targets::of(vehicles, request, control)?;
    let mut fleet = Fleet::new(&targets);
    let Some(mut packer) = Packer::new(vehicles, &targets) else {
        fleet.mark_all_impossible();
        return Ok(fleet.into_cover(&[], false));
    };
    let rarest_first = packer.rarest_first(&control.stop)?;
    if !fleet.fill(&mut packer, &rarest_first, control)? {
        return Ok(fleet.into_cover(&[], true));
    }

    let candidates = fleet.rarest_covered(&rarest_first);
    let known = fleet.targets_met();
    let stop = &search_control.stop;
    let find_bound = || {
        let packer = Packer::new(vehicles, &targets);
        packer.map_or_else(Vec::new, |packer| {
            bound::never_together(packer, &candidates, &known, stop)
        })
    };
    let shrink = || {
        shrinking::shrink(
            &mut fleet,
            &mut packer,
            request.max_vehicles,
            &search_control,
        )
    };
    let apart = threads::beside(control.jobs > 1, find_bound, shrink);
    Ok(fleet.into_cover(&apart, false))
}
