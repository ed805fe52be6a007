//! Whole numbers of any size as gates.

use num_bigint::BigInt;
use num_traits::Signed;

use super::gates::{Circuit, Gate};

/// In two's complement, lowest digit first. The last digit is the sign, and repeats for ever.
#[derive(Clone, Debug)]
pub struct Number(Vec<Gate>);

impl Number {
    fn digit(&self, place: usize) -> Gate {
        self.0
            .get(place)
            .or(self.0.last())
            .copied()
            .unwrap_or(Gate::FALSE)
    }

    fn trimmed(mut self) -> Self {
        while let [.., before, last] = self.0[..]
            && before == last
        {
            self.0.pop();
        }
        self
    }

    /// The value where the gate holds, and otherwise 0.
    pub fn gated(value: &BigInt, gate: Gate) -> Self {
        let digits = (0..value.bits())
            .map(|place| value.bit(place))
            .chain([value.is_negative()]);
        Self(
            digits
                .map(|is_set| if is_set { gate } else { Gate::FALSE })
                .collect(),
        )
    }

    /// The digits below the sign, lowest first.
    pub fn digits(&self) -> &[Gate] {
        self.0.split_last().map_or(&[], |(_, digits)| digits)
    }

    pub fn is_negative(&self) -> Gate {
        self.digit(usize::MAX)
    }
}

impl Circuit {
    pub fn is_zero(&mut self, number: &Number) -> Gate {
        !self.any(number.0.iter().copied())
    }

    /// Halving keeps the circuit shallow.
    pub fn total(&mut self, numbers: &[Number]) -> Number {
        match numbers {
            [] => Number(vec![Gate::FALSE]),
            [only] => only.clone(),
            _ => {
                let (left, right) = numbers.split_at(numbers.len() / 2);
                let (left, right) = (self.total(left), self.total(right));
                self.add(&left, &right, Gate::FALSE)
            }
        }
    }

    pub fn product(&mut self, a: &Number, b: &Number) -> Number {
        let mut row = |place: usize| {
            let digits = a.0.iter().map(|&digit| self.all([digit, b.0[place]]));
            Number(
                std::iter::repeat_n(Gate::FALSE, place)
                    .chain(digits)
                    .collect(),
            )
        };
        let mut rows: Vec<_> = (0..b.0.len()).map(&mut row).collect();
        // The sign's digit counts negatively.
        let inverted = Number(rows.pop().map_or(vec![Gate::TRUE], |last| {
            last.0.into_iter().map(|digit| !digit).collect()
        }));
        let rest = self.total(&rows);
        self.add(&rest, &inverted, Gate::TRUE)
    }

    fn add(&mut self, a: &Number, b: &Number, mut carry: Gate) -> Number {
        let digit = |place| {
            let (sum, next) = self.add_digits([a.digit(place), b.digit(place), carry]);
            carry = next;
            sum
        };
        Number((0..=a.0.len().max(b.0.len())).map(digit).collect()).trimmed()
    }

    /// The digit of their sum, and the carry.
    pub fn add_digits(&mut self, [a, b, carry]: [Gate; 3]) -> (Gate, Gate) {
        let half = self.differ(a, b);
        let carries = [self.all([a, b]), self.all([half, carry])];
        (self.differ(half, carry), self.any(carries))
    }
}
