//! Reads numbers that come with a unit, such as `50 g`, and the quantities of parts, which may also
//! be fractions or words.

use rust_decimal::Decimal;

use super::numbers::{DecimalSign, number, split_unit};
use super::units::{Dimension, Unit};
use crate::import::sheets::sheet::Cell;
use crate::model::Problem;

/// The words for a part that is used in no fixed amount or only shown for reference, in lower case
/// and with nothing but their letters.
const NO_FIXED_AMOUNT: &str = "ar asreq asreqd asrequired asneeded asnecessary ref reference refonly \
    forreference bulk nb nbed nbedarf nachbed nachbedarf beibedarf jenachbedarf bedarf referenz schüttgut";

/// What parts are counted in, besides pieces and measures.
const PACKS: &str = "set sets pair pairs pr kit kits roll rolls pack packs box boxes tube tubes sheet sheets \
    satz sätze paar rolle rollen packung pck tuben dose dosen bogen";

const FRACTION_SIGNS: [(char, &str); 5] = [
    ('½', " 1/2"),
    ('¼', " 1/4"),
    ('¾', " 3/4"),
    ('⅓', " 1/3"),
    ('⅛', " 1/8"),
];

/// A fraction such as 1/3 keeps this many decimal places.
const FRACTION_PLACES: u32 = 9;

#[derive(Clone, Debug, PartialEq)]
pub struct Amount {
    pub number: Decimal,
    pub unit: Option<Unit>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Quantity {
    Fixed(Amount),
    /// The cell has a word such as "AR", "n. B." or "REF".
    AsRequired,
}

/// Reads a number that may have a unit. `sign` is as for [`number`].
pub fn amount(cell: &Cell, sign: Option<DecimalSign>) -> Result<Amount, Problem> {
    if let Cell::Text(text) = cell
        && let (digits, Some(unit)) = split_unit(text)
    {
        return Ok(Amount {
            number: number(&digits.into(), sign)?,
            unit: Some(unit),
        });
    }
    Ok(Amount {
        number: number(cell, sign)?,
        unit: None,
    })
}

/// Reads how much of a part is used: `2`, `2 pcs`, `2x`, `1,5 m`, `1/2` or `as required`.
pub fn quantity(cell: &Cell, sign: Option<DecimalSign>) -> Result<Quantity, Problem> {
    let Cell::Text(text) = cell else {
        return amount(cell, sign).map(Quantity::Fixed);
    };
    let letters = text
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "");
    if NO_FIXED_AMOUNT.split(' ').any(|word| word == letters) {
        return Ok(Quantity::AsRequired);
    }
    let spelt_out = FRACTION_SIGNS
        .iter()
        .fold(text.clone(), |text, (sign, fraction)| {
            text.replace(*sign, fraction)
        });
    let (digits, unit) = split_unit(&spelt_out);
    // Any other word may change the number, as in "2k" or "4 max".
    if unit.as_ref().is_some_and(|unit| !counts_parts(unit)) {
        let help = "write it like 2, 2 pcs, 1.5 m or AR, for \"as required\"";
        return Err(
            Problem::new(format!("`{text}` is not a number with a known unit"))
                .help(help.to_owned()),
        );
    }
    let number = match fraction(digits) {
        Some(number) => number,
        None => number(&digits.into(), sign)?,
    };
    Ok(Quantity::Fixed(Amount { number, unit }))
}

/// Tells whether the quantity of a part can be in this unit.
pub fn counts_parts(unit: &Unit) -> bool {
    match unit.dimension() {
        Some(dimension) => dimension != Dimension::Money,
        None => PACKS.split(' ').any(|pack| Unit::named(pack) == *unit),
    }
}

/// Reads `1/2` and `1 1/2`. Only usual fractions count, since `4/6` more likely means "4 or 6".
fn fraction(text: &str) -> Option<Decimal> {
    let (front, denominator) = text.trim().split_once('/')?;
    let (whole, numerator) = front.trim().rsplit_once(' ').unwrap_or(("0", front));
    let [whole, numerator, denominator] =
        [whole, numerator, denominator].map(|part| part.trim().parse::<u16>().ok());
    let (whole, numerator, denominator) = (whole?, numerator?, denominator?);
    let is_reduced =
        || (2..=numerator).all(|factor| numerator % factor != 0 || denominator % factor != 0);
    ((1..denominator).contains(&numerator) && is_reduced()).then(|| {
        let part = Decimal::from(numerator) / Decimal::from(denominator);
        (Decimal::from(whole) + part.round_dp(FRACTION_PLACES)).normalize()
    })
}
