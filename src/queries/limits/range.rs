//! The lightest and the heaviest vehicle.

use std::collections::BTreeMap;

use num_traits::Zero;

use crate::check::{Addend, Control, Exact, Reasoner, ValidVehicles, Vehicle, common_denominator};
use crate::model::{NodeId, TypeId};
use crate::sat::{Gate, SolveResult, Undecided};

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

impl ValidVehicles {
    /// Of the sum of a property, overall or at and below one node with the parts lists there, for each type with vehicles in
    /// focus. `watch` hears of each step. When the time runs out, it gives what it has.
    pub fn ranges(
        &self,
        property: &str,
        below: Option<NodeId>,
        types: &[TypeId],
        watch: &(dyn Fn(&[Range]) + Sync),
        control: &Control,
    ) -> SolveResult<Vec<Range>> {
        let project = &self.project;
        let types = types
            .iter()
            .filter(|&&id| self.narrowed_types().contains(id));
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
                        self.reasoner_for(product_type, &control.stop),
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
                    reasoner
                        .least_total(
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
}

impl Reasoner<'_> {
    /// [`Self::cheapest`] for what the materials add when they are built in.
    pub fn least_total(
        &mut self,
        addends: Vec<Addend>,
        goes_on: &mut dyn FnMut(&Exact, &Exact, &Vehicle) -> bool,
    ) -> SolveResult<Option<(Exact, Vehicle)>> {
        let mut by_node = BTreeMap::<_, BTreeMap<_, (Exact, Gate)>>::new();
        for Addend {
            material,
            gate,
            value,
            key,
        } in addends
        {
            by_node
                .entry(key)
                .or_default()
                .entry(material)
                .or_insert((Exact::zero(), gate))
                .0 += value;
        }
        let mut costs = Vec::new();
        for own in by_node.into_values() {
            let mut own: Vec<_> = own.into_values().collect();
            let gates: Vec<_> = own.iter().map(|&(_, gate)| gate).collect();
            let two = self.circuit().at_least(2, &gates);
            if self.possible(&[two])? {
                costs.extend(own);
                continue;
            }
            // Alternatives become steps, "at least this much", which spares finding out that they are alternatives.
            own.push((Exact::zero(), !self.circuit().any(gates)));
            own.sort();
            let mut below = Exact::zero();
            for (step, (addend, _)) in own.iter().enumerate() {
                let at_least = !self
                    .circuit()
                    .any(own[..step].iter().map(|&(_, gate)| gate));
                costs.push((
                    addend - std::mem::replace(&mut below, addend.clone()),
                    at_least,
                ));
            }
        }
        self.forget_questions();
        let scale = common_denominator(costs.iter().map(|(cost, _)| cost));
        let whole = costs
            .iter()
            .filter(|(cost, _)| !cost.is_zero())
            .map(|(cost, gate)| (*gate, (cost * &scale).to_integer()));
        let unscaled = |whole: &num_bigint::BigInt| Exact::new(whole.clone(), scale.clone());
        let best = self.cheapest(whole.collect(), &mut |bounds| {
            goes_on(
                &unscaled(bounds.proven),
                &unscaled(bounds.reached),
                bounds.vehicle,
            )
        })?;
        Ok(best.map(|(total, vehicle)| (unscaled(&total), vehicle)))
    }
}
