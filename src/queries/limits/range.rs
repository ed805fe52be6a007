//! The lightest and the heaviest vehicle.

use crate::check::{Control, Exact, Reasoner, ValidVehicles, Vehicle, least_total};
use crate::model::{NodeId, TypeId};
use crate::sat::{SolveResult, Undecided};

#[derive(Clone, Debug)]
pub struct Range {
    pub product_type: TypeId,
    /// The least and the most; `None` until a first vehicle has been found.
    pub ends: [Option<End>; 2],
}

/// The true end lies between the two numbers.
#[derive(Clone, Debug)]
pub struct End {
    /// That of the vehicle.
    pub reached: Exact,
    /// No vehicle lies beyond it.
    pub bound: Exact,
    pub vehicle: Vehicle,
}

impl End {
    pub fn is_proven(&self) -> bool {
        self.reached == self.bound
    }
}

impl Range {
    pub fn is_proven(&self) -> bool {
        self.ends
            .iter()
            .all(|end| end.as_ref().is_some_and(End::is_proven))
    }
}

/// Of the sum of a property, overall or at and below one node with the parts lists there, for each type with vehicles in
/// focus. `watch` hears of each step. When the time runs out, it gives what it has.
pub fn find_ranges(
    vehicles: &ValidVehicles,
    property: &str,
    below: Option<NodeId>,
    types: &[TypeId],
    watch: &(dyn Fn(&[Range]) + Sync),
    control: &Control,
) -> SolveResult<Vec<Range>> {
    let project = &vehicles.project;
    let types = types
        .iter()
        .filter(|&&id| vehicles.narrowed_types().contains(id));
    let ranges: Vec<_> = types
        .map(|&product_type| Range {
            product_type,
            ends: [None, None],
        })
        .collect();
    let searches: Vec<_> = ranges
        .iter()
        .enumerate()
        .flat_map(|(index, range)| [0, 1].map(|end| (index, end, range.product_type)))
        .collect();
    let within = below.map(|node| {
        project
            .structure()
            .subtrees(&[node])
            .into_iter()
            .collect::<rustc_hash::FxHashSet<_>>()
    });
    let ranges = std::sync::Mutex::new(ranges);
    let locked = || {
        ranges
            .lock()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
    };
    // First a few steps of each search, so that one hard type leaves none without bounds.
    for most_steps in [20, usize::MAX] {
        let searched = control.spread(
            &searches,
            || (),
            |(), &(index, end, product_type)| {
                if locked()[index].ends[end]
                    .as_ref()
                    .is_some_and(End::is_proven)
                {
                    return Ok(());
                }
                let (mut reasoner, sign, mut steps) = (
                    Reasoner::for_type(vehicles, product_type, &control.stop),
                    Exact::from_integer([1, -1][end].into()),
                    0,
                );
                let addends = reasoner.encoder.addends(property, within.as_ref());
                let mut note = |proven: &Exact, reached: &Exact, vehicle: &Vehicle| {
                    let mut ranges = locked();
                    let own = ranges[index].ends[end].get_or_insert_with(|| End {
                        reached: reached * &sign,
                        bound: proven * &sign,
                        vehicle: vehicle.clone(),
                    });
                    own.bound = (&own.bound * &sign).max(proven.clone()) * &sign;
                    if *reached < &own.reached * &sign {
                        (own.reached, own.vehicle) = (reached * &sign, vehicle.clone());
                    }
                    watch(&ranges);
                    steps += 1;
                    steps < most_steps
                };
                least_total(
                    &mut reasoner,
                    addends
                        .into_iter()
                        .map(|addend| addend.times(&sign))
                        .collect(),
                    &mut note,
                )
                .map(drop)
            },
        );
        searched.map(drop).or_else(|why| {
            if why == Undecided::TimedOut {
                Ok(())
            } else {
                Err(why)
            }
        })?;
    }
    Ok(std::mem::take(&mut *locked()))
}
