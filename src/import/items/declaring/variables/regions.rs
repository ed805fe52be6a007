//! Chooses the values of numbers that formulas compare with each other, where no table lists them.
//! Ranges will not do for those, since two numbers of one range can stand in any order.
//!
//! The numbers that the formulas name cut the number line into regions. No formula can tell two
//! values of one region apart, so one value stands for them all, and the check misses nothing.

use std::collections::BTreeSet;

use rust_decimal::Decimal;

/// Returns the named numbers in ascending order, with `per_region` values below, between and above
/// them. Variables that are compared with each other need one each, so that they can stand in any
/// order. It returns `None` if the numbers are too large or too close together for that.
pub fn representatives(named: &BTreeSet<Decimal>, per_region: usize) -> Option<Vec<Decimal>> {
    let Some(&least) = named.first() else {
        return Some((1..=per_region).map(Decimal::from).collect());
    };
    let steps = || (1..=per_region).map(Decimal::from);
    // Most quantities cannot be negative, so the values stay positive where the numbers are.
    let step = step_within(
        Some(least).filter(|least| *least > Decimal::ZERO),
        per_region,
    )?;
    let mut values = Vec::new();
    for count in steps().rev() {
        values.push(least.checked_sub(count * step)?);
    }
    let mut numbers = named.iter().peekable();
    while let Some(&number) = numbers.next() {
        let width = numbers.peek().and_then(|next| next.checked_sub(number));
        let step = step_within(width, per_region)?;
        values.push(number);
        for count in steps() {
            values.push(number.checked_add(count * step)?);
        }
    }
    // A sum with too many digits is rounded, and may then have left its region.
    let is_ascending = values.is_sorted_by(|a, b| a < b);
    is_ascending.then(|| values.iter().map(Decimal::normalize).collect())
}

/// Returns the largest of 1, 0.1, 0.01 and so on of which `count` steps stay within the width.
fn step_within(width: Option<Decimal>, count: usize) -> Option<Decimal> {
    (0..=Decimal::MAX_SCALE)
        .map(|scale| Decimal::new(1, scale))
        .find(|step| width.is_none_or(|width| step * Decimal::from(count) < width))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_region_has_its_values() {
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let named: BTreeSet<_> = (0..rng.usize(1..6))
                .map(|_| Decimal::new(rng.i64(-30..30), rng.u32(0..3)))
                .collect();
            let per_region = rng.usize(1..13);
            let values = representatives(&named, per_region).unwrap();
            let regions: Vec<_> = values
                .split(|value| named.contains(value))
                .map(<[_]>::len)
                .collect();
            assert_eq!(regions, vec![per_region; named.len() + 1], "seed {seed}");
        }
        assert_eq!(representatives(&[Decimal::MAX].into(), 1), None);
    }
}
