//! Gates that count other gates.

use super::gates::{Circuit, Gate};
use crate::formula::Bound;

/// Up to this many, naming each pair is the smallest way to say "two of them".
pub const FEW: usize = 5;
/// Past this limit, counting in unary takes too many gates.
const UNARY_LIMIT: usize = 16;

impl Circuit {
    /// Takes more clauses for an option family, and no helpers, which other tools and counting prefer.
    pub fn with_pairs(mut self) -> Self {
        self.most_paired = 200;
        self
    }

    pub fn count(&mut self, bound: Bound, limit: usize, gates: &[Gate]) -> Gate {
        match bound {
            Bound::AtLeast => self.at_least(limit, gates),
            Bound::AtMost => !self.at_least(limit + 1, gates),
            Bound::Exactly => {
                let both = [
                    self.at_least(limit, gates),
                    !self.at_least(limit + 1, gates),
                ];
                self.all(both)
            }
        }
    }

    pub fn at_least(&mut self, least: usize, gates: &[Gate]) -> Gate {
        let given = gates.iter().filter(|&&gate| gate == Gate::TRUE).count();
        let open: Vec<_> = gates
            .iter()
            .copied()
            .filter(|gate| gate.node() != 0)
            .collect();
        match least.saturating_sub(given) {
            0 => Gate::TRUE,
            least if least > open.len() => Gate::FALSE,
            1 => self.any(open),
            2 if open.len() <= self.most_paired => {
                let pairs = (0..open.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
                let pairs: Vec<_> = pairs.map(|(a, b)| self.all([open[a], open[b]])).collect();
                self.any(pairs)
            }
            least if least <= UNARY_LIMIT => self.unary(&open, least)[least],
            least => {
                let digits = self.binary(&open);
                // From the lowest digit up: are the digits so far at least the limit's?
                digits
                    .into_iter()
                    .enumerate()
                    .fold(Gate::TRUE, |enough, (place, digit)| {
                        if least >> place & 1 == 1 {
                            self.all([digit, enough])
                        } else {
                            self.any([digit, enough])
                        }
                    })
            }
        }
    }

    /// Item n is "at least n of the gates", up to `most`. Halving keeps the circuit shallow.
    fn unary(&mut self, gates: &[Gate], most: usize) -> Vec<Gate> {
        if let [gate] = gates {
            return vec![Gate::TRUE, *gate];
        }
        let (left, right) = gates.split_at(gates.len() / 2);
        let (left, right) = (self.unary(left, most), self.unary(right, most));
        let at_least = |total: usize| {
            let splits = left
                .iter()
                .enumerate()
                .filter_map(|(n, &a)| Some([a, *right.get(total.checked_sub(n)?)?]));
            let ways: Vec<_> = splits.map(|both| self.all(both)).collect();
            self.any(ways)
        };
        (0..=most.min(gates.len())).map(at_least).collect()
    }

    /// How many of the gates hold, lowest binary digit first.
    fn binary(&mut self, gates: &[Gate]) -> Vec<Gate> {
        if gates.len() < 2 {
            return gates.to_vec();
        }
        let (left, right) = gates.split_at(gates.len() / 2);
        let (left, right) = (self.binary(left), self.binary(right));
        let mut carry = Gate::FALSE;
        let mut digits = Vec::new();
        for (place, &b) in right.iter().enumerate() {
            let a = left.get(place).copied().unwrap_or(Gate::FALSE);
            let (digit, next) = self.add_digits([a, b, carry]);
            digits.push(digit);
            carry = next;
        }
        digits.push(carry);
        digits
    }
}
