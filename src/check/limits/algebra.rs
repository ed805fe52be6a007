//! Exact arithmetic in which the sums over a vehicle's materials stay unknown.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rust_decimal::Decimal;

use crate::formula::Operator;

pub type Exact = BigRational;

pub fn exact(number: Decimal) -> Exact {
    Exact::new(
        number.mantissa().into(),
        BigInt::from(10).pow(number.scale()),
    )
}

/// The least whole number that makes all of them whole when they are multiplied by it.
pub fn common_denominator<'a>(numbers: impl Iterator<Item = &'a Exact>) -> BigInt {
    numbers.fold(BigInt::one(), |scale, number| {
        (number * &scale).denom() * scale
    })
}

/// For each product of sums, given by their sorted properties, its factor; none of those is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(pub BTreeMap<Vec<String>, Exact>);

impl Polynomial {
    fn of(terms: impl IntoIterator<Item = (Vec<String>, Exact)>) -> Self {
        let mut all = BTreeMap::<_, Exact>::new();
        terms
            .into_iter()
            .for_each(|(sums, factor)| *all.entry(sums).or_default() += factor);
        all.retain(|_, factor| !factor.is_zero());
        Self(all)
    }

    fn constant(value: Exact) -> Self {
        Self::of([(Vec::new(), value)])
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    pub fn as_constant(&self) -> Option<Exact> {
        (self.degree() == 0).then(|| self.0.values().sum())
    }

    fn plus(self, other: Self, sign: i8) -> Self {
        Self::of(
            self.0.into_iter().chain(
                other
                    .0
                    .into_iter()
                    .map(|(sums, factor)| (sums, factor * BigInt::from(sign))),
            ),
        )
    }

    fn times(&self, other: &Self) -> Self {
        Self::of(self.0.iter().flat_map(|(own, a)| {
            other.0.iter().map(move |(theirs, b)| {
                let mut sums = [own.as_slice(), theirs].concat();
                sums.sort();
                (sums, a * b)
            })
        }))
    }
}

/// Where what is below is a constant, it is 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction {
    pub above: Polynomial,
    pub below: Polynomial,
}

impl Fraction {
    pub fn constant(value: Exact) -> Self {
        Self {
            above: Polynomial::constant(value),
            below: Polynomial::constant(Exact::one()),
        }
    }

    pub fn sum(property: &str) -> Self {
        Self {
            above: Polynomial::of([(vec![property.into()], Exact::one())]),
            ..Self::constant(Exact::one())
        }
    }

    /// `None` for a division by the constant 0.
    pub fn apply(&self, operator: Operator, other: &Self) -> Option<Self> {
        let (above, below) = match operator {
            Operator::Plus | Operator::Minus => {
                let sign = if operator == Operator::Plus { 1 } else { -1 };
                (
                    self.above
                        .times(&other.below)
                        .plus(other.above.times(&self.below), sign),
                    self.below.times(&other.below),
                )
            }
            Operator::Times => (
                self.above.times(&other.above),
                self.below.times(&other.below),
            ),
            Operator::Over => (
                self.above.times(&other.below),
                self.below.times(&other.above),
            ),
        };
        match below.as_constant() {
            Some(zero) if zero.is_zero() => None,
            Some(divisor) => Some(Self {
                above: above.times(&Polynomial::constant(divisor.recip())),
                ..Self::constant(Exact::one())
            }),
            None => Some(Self { above, below }),
        }
    }
}
