//! Builds cardinality constraints, which are gates such as "at most one of these gates holds".
//!
//! All of them are reduced to "at least n". The encoding of that depends on n:
//!
//! - For 1 it is an "or".
//! - For 2 among a few gates it is an "or" of all pairs (the pairwise encoding).
//! - For a small n the gates are counted in unary (the totalizer encoding).
//! - For a large n they are counted in binary by a tree of adders, and the sum is compared with n.

use super::gate::Gate;
use super::graph::Circuit;
use crate::formula::Bound;

/// The largest n for which "at least n" counts in unary. Beyond it, that takes too many gates.
const MAX_UNARY_COUNT: usize = 16;
/// The most gates for which [`Circuit::with_pairs`] names each pair.
const MAX_PAIRWISE_ON_REQUEST: usize = 200;

impl Circuit {
    /// Makes the circuit use the pairwise encoding for large option families too. That takes more
    /// clauses but no helper variables, which suits counting and other tools better.
    pub fn with_pairs(mut self) -> Self {
        self.max_pairwise = MAX_PAIRWISE_ON_REQUEST;
        self
    }

    /// Returns the gate for "at most, at least or exactly `limit` of the gates hold".
    pub fn count(&mut self, bound: Bound, limit: usize, gates: &[Gate]) -> Gate {
        match bound {
            Bound::AtLeast => self.at_least(limit, gates),
            Bound::AtMost => !self.at_least(limit + 1, gates),
            Bound::Exactly => {
                let enough = self.at_least(limit, gates);
                let too_many = self.at_least(limit + 1, gates);
                self.all([enough, !too_many])
            }
        }
    }

    /// Returns the gate for "at least `minimum` of the gates hold".
    pub fn at_least(&mut self, minimum: usize, gates: &[Gate]) -> Gate {
        // Constants need no counting. Those that are true lower the number still needed.
        let always_true = gates.iter().filter(|&&gate| gate == Gate::TRUE).count();
        let needed = minimum.saturating_sub(always_true);
        let open: Vec<_> = gates
            .iter()
            .copied()
            .filter(|gate| !gate.is_constant())
            .collect();
        if needed == 0 {
            Gate::TRUE
        } else if needed > open.len() {
            Gate::FALSE
        } else if needed == 1 {
            self.any(open)
        } else if needed == 2 && open.len() <= self.max_pairwise {
            self.any_pair(&open)
        } else if needed <= MAX_UNARY_COUNT {
            self.unary_count(&open, needed)[needed]
        } else {
            let digits = self.binary_count(&open);
            self.binary_at_least(&digits, needed)
        }
    }

    /// Returns the gate for "some two of the gates both hold".
    fn any_pair(&mut self, gates: &[Gate]) -> Gate {
        let mut pairs = Vec::new();
        for (index, &later) in gates.iter().enumerate() {
            for &earlier in &gates[..index] {
                pairs.push(self.all([later, earlier]));
            }
        }
        self.any(pairs)
    }

    /// Returns a list whose element n is "at least n of the gates hold", for n up to `max_count`
    /// or the number of gates. Splitting the gates in halves keeps the circuit shallow.
    fn unary_count(&mut self, gates: &[Gate], max_count: usize) -> Vec<Gate> {
        debug_assert!(!gates.is_empty());
        if let [gate] = gates {
            return vec![Gate::TRUE, *gate];
        }
        let (left, right) = gates.split_at(gates.len() / 2);
        let left = self.unary_count(left, max_count);
        let right = self.unary_count(right, max_count);

        // At least `total` hold if the left half has some of them and the right half the rest.
        let highest = max_count.min(gates.len());
        let mut counts = Vec::with_capacity(highest + 1);
        for total in 0..=highest {
            let mut splits = Vec::new();
            for (in_left, &left_has) in left.iter().enumerate().take(total + 1) {
                if let Some(&right_has) = right.get(total - in_left) {
                    splits.push(self.all([left_has, right_has]));
                }
            }
            counts.push(self.any(splits));
        }
        counts
    }

    /// Returns the binary digits of the number of gates that hold, lowest first.
    fn binary_count(&mut self, gates: &[Gate]) -> Vec<Gate> {
        if gates.len() < 2 {
            return gates.to_vec();
        }
        let (left, right) = gates.split_at(gates.len() / 2);
        let left = self.binary_count(left);
        let right = self.binary_count(right);
        debug_assert!(left.len() <= right.len());

        let mut carry = Gate::FALSE;
        let mut digits = Vec::new();
        for (position, &right_digit) in right.iter().enumerate() {
            let left_digit = left.get(position).copied().unwrap_or(Gate::FALSE);
            let (digit, next_carry) = self.full_adder(left_digit, right_digit, carry);
            digits.push(digit);
            carry = next_carry;
        }
        digits.push(carry);
        digits
    }

    /// Returns the gate for "the number with these digits, lowest first, is at least `minimum`".
    fn binary_at_least(&mut self, digits: &[Gate], minimum: usize) -> Gate {
        debug_assert_eq!(minimum >> digits.len(), 0);
        // `enough` says that the digits so far are at least the same digits of `minimum`.
        let mut enough = Gate::TRUE;
        for (position, &digit) in digits.iter().enumerate() {
            enough = if (minimum >> position) & 1 == 1 {
                self.all([digit, enough])
            } else {
                self.any([digit, enough])
            };
        }
        enough
    }
}
