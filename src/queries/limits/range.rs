//! Finds the least and the greatest sum of a property in each type, such as the lightest and the
//! heaviest vehicle. The `range` command and its popup in the workbench call it.
//!
//! Each end of a range is one search by [`least_total`]; for the upper end, the sum is negated. A
//! search can take long, so it reports its bounds as it goes, and those are the result if the time
//! runs out.

use std::sync::{Mutex, PoisonError};

use num_traits::One;
use rustc_hash::FxHashSet;

use crate::check::{
    Control, CostBounds, Exact, Reasoner, ValidVehicles, Vehicle, addends, least_total,
};
use crate::model::{NodeId, TypeId};
use crate::sat::{SolveResult, Undecided};

/// Every search first gets this many steps, so that one hard type leaves no other without bounds.
const MAX_STEPS_IN_FIRST_PASS: usize = 20;

/// The range of a sum over the vehicles of one type.
#[derive(Clone, Debug)]
pub struct Range {
    pub product_type: TypeId,
    /// These are the lower and the upper end. Each is `None` until a first vehicle has been found.
    pub ends: [Option<End>; 2],
}

/// What is known of one end of a range. The true end lies between `reached` and `bound`.
#[derive(Clone, Debug)]
pub struct End {
    /// This is the sum for `vehicle`.
    pub reached: Exact,
    /// No vehicle lies beyond this.
    pub bound: Exact,
    /// This is the most extreme vehicle found so far.
    pub vehicle: Vehicle,
}

impl End {
    /// Returns whether the vehicle is known to be at the very end.
    pub fn is_proven(&self) -> bool {
        self.reached == self.bound
    }
}

impl Range {
    /// Returns whether both ends are known exactly.
    pub fn is_proven(&self) -> bool {
        self.ends
            .iter()
            .all(|end| end.as_ref().is_some_and(End::is_proven))
    }
}

/// One end of a range. Its number is its index in [`Range::ends`].
#[derive(Clone, Copy)]
enum Side {
    Lower = 0,
    Upper = 1,
}

impl Side {
    /// Returns the factor for the sum that makes this end a minimum.
    fn sign(self) -> Exact {
        match self {
            Self::Lower => Exact::one(),
            Self::Upper => -Exact::one(),
        }
    }
}

/// The search for one end of one range.
struct EndSearch {
    range_index: usize,
    product_type: TypeId,
    side: Side,
}

/// Finds the range of the property's sum in each of the types in which the narrowing leaves a
/// vehicle. With `below`, the sum covers only that node, the nodes below it, and their parts lists.
///
/// `watch` is called with all ranges after each step. Running out of time is no error: the ranges
/// are then returned as far as they are known.
pub fn find_ranges(
    vehicles: &ValidVehicles,
    property: &str,
    below: Option<NodeId>,
    types: &[TypeId],
    watch: &(dyn Fn(&[Range]) + Sync),
    control: &Control,
) -> SolveResult<Vec<Range>> {
    let mut ranges = Vec::new();
    let mut searches = Vec::new();
    for &product_type in types {
        if vehicles.narrowed_types().contains(product_type) {
            searches.extend([Side::Lower, Side::Upper].map(|side| EndSearch {
                range_index: ranges.len(),
                product_type,
                side,
            }));
            ranges.push(Range {
                product_type,
                ends: [None, None],
            });
        }
    }
    let structure = vehicles.project.structure();
    let within: Option<FxHashSet<_>> =
        below.map(|node| structure.subtrees(&[node]).into_iter().collect());

    let ranges = Mutex::new(ranges);
    let lock_ranges = || ranges.lock().unwrap_or_else(PoisonError::into_inner);
    let run = |search: &EndSearch, max_steps: usize| -> SolveResult<()> {
        let (index, side) = (search.range_index, search.side as usize);
        if matches!(&lock_ranges()[index].ends[side], Some(end) if end.is_proven()) {
            return Ok(());
        }
        let mut reasoner = Reasoner::for_type(vehicles, search.product_type, &control.stop);
        let sign = search.side.sign();
        let signed_addends = addends(&mut reasoner.encoder, property, within.as_ref())
            .into_iter()
            .map(|addend| addend.times(&sign))
            .collect();
        let mut steps = 0;
        least_total(&mut reasoner, signed_addends, &mut |bounds| {
            let mut ranges = lock_ranges();
            tighten(&mut ranges[index].ends[side], &bounds, &sign);
            watch(&ranges);
            steps += 1;
            steps < max_steps
        })?;
        Ok(())
    };
    for max_steps in [MAX_STEPS_IN_FIRST_PASS, usize::MAX] {
        match control.spread(&searches, || (), |(), search| run(search, max_steps)) {
            Ok(_) | Err(Undecided::TimedOut) => {}
            Err(why) => return Err(why),
        }
    }
    Ok(ranges.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// Takes over the bounds where they are better than what is known. They can be worse, since the
/// second pass starts its search afresh. The bounds are for the sum times `sign`.
fn tighten(end: &mut Option<End>, bounds: &CostBounds<Exact>, sign: &Exact) {
    let end = end.get_or_insert_with(|| End {
        reached: bounds.reached * sign,
        bound: bounds.proven * sign,
        vehicle: bounds.vehicle.clone(),
    });
    if *bounds.proven > &end.bound * sign {
        end.bound = bounds.proven * sign;
    }
    if *bounds.reached < &end.reached * sign {
        end.reached = bounds.reached * sign;
        end.vehicle = bounds.vehicle.clone();
    }
}
