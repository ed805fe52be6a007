//! Reads sets of numbers that are stored as bits. The number n is bit `n % 64` of word `n / 64`.

use std::iter;

/// Returns the numbers in the set, in ascending order.
pub fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut remaining = word;
        iter::from_fn(move || {
            if remaining == 0 {
                return None;
            }
            let bit = remaining.trailing_zeros() as usize;
            // This clears the lowest bit that is set.
            remaining &= remaining - 1;
            Some(index * 64 + bit)
        })
    })
}
