//! Finds a vehicle that breaks a limit, or proves that there is none.
//!
//! An engine is slow to prove a bound on circuits that add. So a plain bound on a sum is settled by
//! looking for the vehicle that comes closest to breaking it.

use std::cmp::Ordering;

use num_traits::{Signed, Zero};

use super::algebra::{Exact, Polynomial};
use super::gates::{Cases, Truth};
use super::least_total::least_total;
use crate::check::reasoner::{Reasoner, Vehicle};
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::formula::{Compare, Equation, Formula, Junction, Term};
use crate::model::{LimitId, TypeId, TypeSet};
use crate::sat::{Gate, SolveResult, Stop};

/// Those of the types in which a vehicle in focus breaks it.
pub fn breaking_types(
    vehicles: &ValidVehicles,
    id: LimitId,
    among: &TypeSet,
    stop: &Stop,
) -> SolveResult<TypeSet> {
    let breaks = |product_type| {
        breaking_vehicle(vehicles, id, product_type, stop)
            .map(|found| found.map(|_| product_type))
            .transpose()
    };
    among.iter().filter_map(breaks).collect()
}

pub fn breaking_vehicle(
    vehicles: &ValidVehicles,
    id: LimitId,
    product_type: TypeId,
    stop: &Stop,
) -> SolveResult<Option<Vehicle>> {
    let (limit, mut reasoner) = (
        &vehicles.project[id],
        Reasoner::for_type(vehicles, product_type, stop),
    );
    let care = [reasoner.care, reasoner.encoder.judged(id)];
    reasoner.care = reasoner.circuit().all(care);
    let truths = limit
        .equations()
        .iter()
        .map(|equation| reasoner.encoder.equation(equation))
        .collect::<SolveResult<Vec<_>>>()?;
    for demand in Junction::And.split(limit.formula()) {
        if let Some(vehicle) = failing(&mut reasoner, demand, limit.equations(), &truths)? {
            return Ok(Some(vehicle));
        }
    }
    Ok(None)
}

fn failing(
    reasoner: &mut Reasoner,
    demand: &Formula,
    equations: &[Equation],
    truths: &[Truth],
) -> SolveResult<Option<Vehicle>> {
    let Some((index, cases)) = only_linear_bound(reasoner, demand, equations)? else {
        let fails = reasoner.encoder.truth(demand, truths).fails;
        return any_vehicle(reasoner, fails);
    };
    let mut fails_if = |holds: Gate, fails: Gate| {
        let mut truths = truths.to_vec();
        truths[index] = Truth { holds, fails };
        reasoner.encoder.truth(demand, &truths).fails
    };
    let (regardless, sides) = (
        fails_if(Gate::FALSE, Gate::FALSE),
        [
            (true, fails_if(Gate::TRUE, Gate::FALSE)),
            (false, fails_if(Gate::FALSE, Gate::TRUE)),
        ],
    );
    let mut found = any_vehicle(reasoner, regardless)?;
    for ((difference, case), (outcome, fails)) in
        cases.iter().flat_map(|case| sides.map(|side| (case, side)))
    {
        let care = reasoner.circuit().all([*case, fails]);
        if found.is_none() && care != Gate::FALSE {
            found = reasoner.given(care, |reasoner| {
                with_order(reasoner, &difference.above, |order| {
                    equations[index].compare.admits(order) == outcome
                })
            })?;
        }
    }
    Ok(found)
}

/// If just one of the demand's equations has a sum, and is a linear bound: its index, and the
/// difference of its sides in each case.
fn only_linear_bound(
    reasoner: &mut Reasoner,
    demand: &Formula,
    equations: &[Equation],
) -> SolveResult<Option<(usize, Cases)>> {
    let has_sum = |&index: &usize| {
        let mut terms = equations[index].sides.iter().flat_map(Term::leaves);
        terms.any(|term| matches!(term, Term::Sum(_)))
    };
    let with_sums: Vec<_> = demand
        .atoms()
        .into_iter()
        .filter_map(|atom| atom.equation())
        .filter(has_sum)
        .collect();
    let [index] = with_sums[..] else {
        return Ok(None);
    };
    if matches!(equations[index].compare, Compare::Equal | Compare::Unequal) {
        return Ok(None);
    }
    let cases = reasoner.encoder.difference(&equations[index])?;
    let is_linear = cases
        .iter()
        .all(|(own, _)| own.above.degree() <= 1 && own.below.degree() == 0);
    Ok(is_linear.then_some((index, cases)))
}

fn any_vehicle(reasoner: &mut Reasoner, gate: Gate) -> SolveResult<Option<Vehicle>> {
    Ok((gate != Gate::FALSE && reasoner.possible(&[gate])?).then(|| reasoner.vehicle()))
}

/// A vehicle for which the linear polynomial is on the wanted side of zero.
fn with_order(
    reasoner: &mut Reasoner,
    polynomial: &Polynomial,
    is_wanted: impl Fn(Ordering) -> bool,
) -> SolveResult<Option<Vehicle>> {
    let sign = Exact::from_integer(if is_wanted(Ordering::Less) { 1 } else { -1 }.into());
    let constant = polynomial.0.get(&Vec::new()).cloned().unwrap_or_default() * &sign;
    let mut addends = Vec::new();
    for (property, factor) in polynomial
        .0
        .iter()
        .filter_map(|(sums, factor)| Some((sums.first()?, factor)))
    {
        addends.extend(
            reasoner
                .encoder
                .addends(property, None)
                .into_iter()
                .map(|addend| addend.times(&(factor * &sign))),
        );
    }
    let is_enough = |total: &Exact| {
        let all = total + &constant;
        all.is_negative() || all.is_zero() && is_wanted(Ordering::Equal)
    };
    let best = least_total(reasoner, addends, &mut |proven, reached, _| {
        is_enough(proven) && !is_enough(reached)
    })?;
    Ok(best
        .filter(|(total, _)| is_enough(total))
        .map(|(_, vehicle)| vehicle))
}
