//! Formats exact numbers, large counts and shares of vehicles for people to read. A number that is
//! not shown exactly always says so, except for the rounding of a percentage.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use crate::check::Exact;
use crate::queries::vehicles::Share;
use crate::util::text::thousands;

/// The largest count that is shown with all its digits.
const MAX_COUNT_IN_FULL: u64 = 999_999_999_999;
/// A decimal that never ends is cut after this many places.
const PLACES_IF_ENDLESS: usize = 6;

/// Formats the number with all its decimal places. One that never ends, such as a third, is cut and
/// marked: "0.333333…".
pub fn decimal(number: &Exact) -> String {
    if number.is_integer() {
        return number.numer().to_string();
    }
    let (places, mark) = match decimal_places(number) {
        Some(places) => (places, ""),
        None => (PLACES_IF_ENDLESS, "…"),
    };
    let digits = shifted_left(number, places).to_integer();
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{fraction}{mark}")
}

/// Returns how many decimal places the number has, or `None` if they never end.
fn decimal_places(number: &Exact) -> Option<usize> {
    let ends_after = |places: usize| shifted_left(number, places).is_integer();
    // A decimal ends only if its denominator is made of twos and fives, and then it has no more
    // places than the denominator has bits.
    let max_places = number.denom().bits() as usize;
    if !ends_after(max_places) {
        return None;
    }
    (0..=max_places).find(|&places| ends_after(places))
}

/// Returns the number without its sign, times ten to the power of `places`.
fn shifted_left(number: &Exact, places: usize) -> Exact {
    number.abs() * BigInt::from(10).pow(places as u32)
}

/// Formats a count as "1,204", or as "about 5.9 × 10^208" where the digits would say nothing.
pub fn count(count: &BigUint) -> String {
    if is_shown_in_full(count)
        && let Ok(small) = usize::try_from(count)
    {
        return thousands(small);
    }
    // Adding 5 at the third digit rounds to two digits.
    let half = BigUint::from(10u8).pow(count.to_string().len() as u32 - 3) * 5u8;
    let digits = (count + half).to_string();
    let exponent = digits.len() - 1;
    format!("about {}.{} × 10^{exponent}", &digits[..1], &digits[1..2])
}

/// Returns whether [`count`] gives every digit.
pub fn is_shown_in_full(count: &BigUint) -> bool {
    *count <= BigUint::from(MAX_COUNT_IN_FULL)
}

/// Formats a share as a percentage. It is "0%" only for no vehicle, and "100%" only for all.
pub fn percent(share: &Share) -> String {
    if share.some == BigUint::ZERO {
        return "0%".into();
    }
    if share.some == share.all {
        return "100%".into();
    }
    match 100.0 * share.fraction() {
        ..0.001 => "<0.001%".into(),
        small @ ..1.0 => format!("{small:.3}%"),
        99.9.. => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
}

/// Formats a share in full: "12.5% of the buildable vehicles (9 of 72), not of sales".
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
        .map(|(numerator, denominator)| decimal(&Exact::new(numerator.into(), denominator.into())));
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
