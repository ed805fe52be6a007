//! Exact arithmetic for limits, in which the sums over a vehicle's materials stay unknown.
//!
//! A term such as `2 * sum(weight) / sum(power)` is a [`Fraction`] of two [`Polynomial`]s. Each
//! unknown stands for the sum of one property, and is named by that property. Nothing is rounded,
//! so a vehicle that is exactly at a limit is judged rightly.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rust_decimal::Decimal;

use crate::formula::Operator;

/// A rational number of any size.
pub type Exact = BigRational;

/// Converts a number from the project file without loss.
pub fn exact(number: Decimal) -> Exact {
    Exact::new(
        number.mantissa().into(),
        BigInt::from(10).pow(number.scale()),
    )
}

/// Returns the least positive whole number that makes all the numbers whole when they are
/// multiplied by it.
pub fn common_denominator<'a>(numbers: impl Iterator<Item = &'a Exact>) -> BigInt {
    numbers.fold(BigInt::one(), |scale, number| {
        (number * &scale).denom() * scale
    })
}

/// A product of sums, given by their properties in sorted order. The empty product is 1.
type Monomial = Vec<String>;

/// A polynomial whose unknowns are the sums of properties.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial {
    /// No coefficient is 0, so equal polynomials compare as equal.
    pub coefficients: BTreeMap<Monomial, Exact>,
}

impl Polynomial {
    /// Adds up the terms, among which a monomial may appear several times.
    fn from_terms(terms: impl IntoIterator<Item = (Monomial, Exact)>) -> Self {
        let mut coefficients = BTreeMap::<Monomial, Exact>::new();
        for (monomial, coefficient) in terms {
            *coefficients.entry(monomial).or_default() += coefficient;
        }
        coefficients.retain(|_, coefficient| !coefficient.is_zero());
        Self { coefficients }
    }

    fn constant(value: Exact) -> Self {
        Self::from_terms([(Monomial::new(), value)])
    }

    /// Returns the largest number of sums that are multiplied with each other.
    pub fn degree(&self) -> usize {
        self.coefficients.keys().map(Vec::len).max().unwrap_or(0)
    }

    /// Returns the part that is multiplied by no sum.
    pub fn constant_term(&self) -> Exact {
        let constant = self.coefficients.get(&Monomial::new());
        constant.cloned().unwrap_or_default()
    }

    /// Returns the polynomial's value if it depends on no sum.
    pub fn as_constant(&self) -> Option<Exact> {
        (self.degree() == 0).then(|| self.constant_term())
    }

    fn plus(self, other: Self) -> Self {
        Self::from_terms(self.coefficients.into_iter().chain(other.coefficients))
    }

    fn minus(self, other: Self) -> Self {
        let negated = other
            .coefficients
            .into_iter()
            .map(|(monomial, coefficient)| (monomial, -coefficient));
        Self::from_terms(self.coefficients.into_iter().chain(negated))
    }

    fn times(&self, other: &Self) -> Self {
        Self::from_terms(self.coefficients.iter().flat_map(|(left, a)| {
            other.coefficients.iter().map(move |(right, b)| {
                let mut monomial = [left.as_slice(), right].concat();
                monomial.sort();
                (monomial, a * b)
            })
        }))
    }
}

/// A quotient of two polynomials. If the denominator is a constant, it is 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction {
    pub numerator: Polynomial,
    pub denominator: Polynomial,
}

impl Fraction {
    fn whole(numerator: Polynomial) -> Self {
        Self {
            numerator,
            denominator: Polynomial::constant(Exact::one()),
        }
    }

    pub fn constant(value: Exact) -> Self {
        Self::whole(Polynomial::constant(value))
    }

    /// Returns the unknown that stands for the sum of the property.
    pub fn sum(property: &str) -> Self {
        let monomial = vec![property.into()];
        Self::whole(Polynomial::from_terms([(monomial, Exact::one())]))
    }

    /// Returns `self operator other`, or `None` for a division by the constant 0.
    pub fn apply(&self, operator: Operator, other: &Self) -> Option<Self> {
        // The operands are a/b and c/d.
        let (a, b) = (&self.numerator, &self.denominator);
        let (c, d) = (&other.numerator, &other.denominator);
        let (numerator, denominator) = match operator {
            Operator::Plus => (a.times(d).plus(c.times(b)), b.times(d)),
            Operator::Minus => (a.times(d).minus(c.times(b)), b.times(d)),
            Operator::Times => (a.times(c), b.times(d)),
            Operator::Divide => (a.times(d), b.times(c)),
        };
        let Some(divisor) = denominator.as_constant() else {
            return Some(Self {
                numerator,
                denominator,
            });
        };
        if divisor.is_zero() {
            return None;
        }
        let reciprocal = Polynomial::constant(divisor.recip());
        Some(Self::whole(numerator.times(&reciprocal)))
    }
}
