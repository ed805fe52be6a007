//! Builds arithmetic on whole numbers of any size out of gates, which is known as bit-blasting.
//! Limits use it for their sums and products. A result gets as many digits as it needs, so nothing
//! ever overflows.

use std::iter;

use num_bigint::BigInt;
use num_traits::Signed;

use super::gate::Gate;
use super::graph::Circuit;

/// A number that depends on the vehicle, with one gate for each binary digit. It is in two's
/// complement, lowest digit first. The last digit is the sign, and stands for all higher ones too.
#[derive(Clone, Debug)]
pub struct Number(Vec<Gate>);

impl Number {
    /// Returns the number that is `value` where the gate holds, and 0 elsewhere.
    pub fn gated(value: &BigInt, gate: Gate) -> Self {
        let bits = (0..value.bits())
            .map(|position| value.bit(position))
            .chain([value.is_negative()]);
        let digits = bits.map(|is_set| if is_set { gate } else { Gate::FALSE });
        Self(digits.collect())
    }

    /// Returns the digits below the sign, lowest first.
    pub fn digits(&self) -> &[Gate] {
        self.0.split_last().map_or(&[], |(_, digits)| digits)
    }

    /// Returns the sign digit.
    pub fn is_negative(&self) -> Gate {
        self.0.last().copied().unwrap_or(Gate::FALSE)
    }

    /// Returns the digit at a position. Beyond the stored digits, that is the sign.
    fn digit(&self, position: usize) -> Gate {
        self.0.get(position).copied().unwrap_or(self.is_negative())
    }

    /// Drops the highest digits as long as they only repeat the sign.
    fn trimmed(mut self) -> Self {
        while let [.., before, last] = self.0[..]
            && before == last
        {
            self.0.pop();
        }
        self
    }
}

impl Circuit {
    pub fn is_zero(&mut self, number: &Number) -> Gate {
        !self.any(number.0.iter().copied())
    }

    /// Returns the sum of the numbers. They are added as a balanced tree, which keeps the circuit
    /// shallow.
    pub fn total(&mut self, numbers: &[Number]) -> Number {
        match numbers {
            [] => Number(vec![Gate::FALSE]),
            [only] => only.clone(),
            _ => {
                let (left, right) = numbers.split_at(numbers.len() / 2);
                let left = self.total(left);
                let right = self.total(right);
                self.add(&left, &right, Gate::FALSE)
            }
        }
    }

    /// Returns the product of two numbers, by shifting and adding.
    pub fn product(&mut self, a: &Number, b: &Number) -> Number {
        // Each digit of `b` gives a partial product: `a` shifted to that digit, or else 0.
        let mut partial_products = Vec::with_capacity(b.0.len());
        for (position, &b_digit) in b.0.iter().enumerate() {
            let shift = iter::repeat_n(Gate::FALSE, position);
            let digits = a.0.iter().map(|&a_digit| self.all([a_digit, b_digit]));
            partial_products.push(Number(shift.chain(digits).collect()));
        }
        // The sign digit of `b` counts negatively, so its partial product is subtracted. That is
        // done by inverting it and adding one, as the first carry.
        let inverted = match partial_products.pop() {
            Some(last) => Number(last.0.into_iter().map(|digit| !digit).collect()),
            None => Number(vec![Gate::TRUE]),
        };
        let rest = self.total(&partial_products);
        self.add(&rest, &inverted, Gate::TRUE)
    }

    /// Returns `a + b + carry`, by a ripple-carry adder.
    fn add(&mut self, a: &Number, b: &Number, mut carry: Gate) -> Number {
        // One more digit than the longer operand has is always enough.
        let length = a.0.len().max(b.0.len()) + 1;
        let mut digits = Vec::with_capacity(length);
        for position in 0..length {
            let (digit, next_carry) = self.full_adder(a.digit(position), b.digit(position), carry);
            digits.push(digit);
            carry = next_carry;
        }
        Number(digits).trimmed()
    }

    /// Adds three binary digits. Returns the low digit of their sum, and the carry.
    pub(super) fn full_adder(&mut self, a: Gate, b: Gate, carry: Gate) -> (Gate, Gate) {
        let exactly_one = self.differ(a, b);
        let carries = [self.all([a, b]), self.all([exactly_one, carry])];
        (self.differ(exactly_one, carry), self.any(carries))
    }
}
