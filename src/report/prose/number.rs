//! Exact numbers, large counts and shares, for people to read.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::check::Exact;
use crate::queries::vehicles::Share;

const MOST_IN_FULL: u64 = 999_999_999_999;

/// In full. One that never ends, such as a third, is cut after six places and marked.
pub fn decimal(number: &Exact) -> String {
    if number.is_integer() {
        return number.numer().to_string();
    }
    let scaled = |places: usize| number.abs() * BigInt::from(10).pow(places as u32);
    // A denominator of twos and fives divides a power of ten that is no longer than itself in bits.
    let most_places = number.denom().bits() as usize;
    let places = scaled(most_places).is_integer().then(|| {
        (0..most_places)
            .find(|&places| scaled(places).is_integer())
            .unwrap_or(most_places)
    });
    let shown = places.unwrap_or(6);
    let digits = format!("{:0>1$}", scaled(shown).to_integer(), shown + 1);
    let (whole, fraction) = digits.split_at(digits.len() - shown);
    format!(
        "{}{whole}{}{fraction}{}",
        if number.is_negative() { "-" } else { "" },
        if shown > 0 { "." } else { "" },
        if places.is_none() { "…" } else { "" }
    )
}

/// "1,204", or "about 5.9 × 10^208" where the digits would say nothing.
pub fn count(count: &BigUint) -> String {
    if let Some(small) = usize::try_from(count)
        .ok()
        .filter(|_| is_told_in_full(count))
    {
        return crate::util::text::thousands(small);
    }
    let half = BigUint::from(10u8).pow(count.to_string().len() as u32 - 3) * 5u8;
    let digits = (count + half).to_string();
    format!(
        "about {}.{} × 10^{}",
        &digits[..1],
        &digits[1..2],
        digits.len() - 1
    )
}

/// Whether [`count`] gives every digit.
pub fn is_told_in_full(count: &BigUint) -> bool {
    *count <= BigUint::from(MOST_IN_FULL)
}

/// Only none is "0%", and only all is "100%".
pub fn percent(share: &Share) -> String {
    match 100.0 * share.fraction() {
        _ if share.some == BigUint::ZERO => "0%".into(),
        _ if share.some == share.all => "100%".into(),
        ..0.001 => "<0.001%".into(),
        small @ ..1.0 => format!("{small:.3}%"),
        99.9.. => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
}

/// "12.5% of the buildable vehicles (9 of 72), not of sales"
pub fn share(share: &Share) -> String {
    format!(
        "{} of the buildable vehicles ({} of {}), not of sales",
        percent(share),
        count(&share.some),
        count(&share.all)
    )
}

#[test]
fn numbers_are_exact_or_say_that_they_are_not() {
    let numbers = [(696, 10), (-1, 8), (1, 3), (12, 1)]
        .map(|(above, below)| decimal(&Exact::new(above.into(), below.into())));
    assert_eq!(numbers, ["69.6", "-0.125", "0.333333…", "12"]);
    assert_eq!(count(&BigUint::from(59u8).pow(20)), "about 2.6 × 10^35");
    assert_eq!(
        count(&BigUint::from(9_960_000_000_000u64)),
        "about 1.0 × 10^13"
    );
    assert_eq!(
        [1u32, 999_999].map(|some| percent(&Share {
            some: some.into(),
            all: 1_000_000u32.into()
        })),
        ["<0.001%", ">99.9%"]
    );
}
