//! Reads how many options of a family a vehicle has, from words such as "Mandatory" or `0..2`.

use crate::import::layout::headers::HeaderWords;
use crate::import::sheets::{Cell, cells};

/// The least and the most options of a family that a vehicle has. `None` has not been said.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FamilyRule {
    pub least: Option<u32>,
    /// This is [`Self::ANY`] if there is no limit.
    pub most: Option<u32>,
}

const LEAST_WORDS: &str = "min minimum least mindestens";
const MOST_WORDS: &str = "max maximum maximal most up bis hoechstens";

impl FamilyRule {
    pub const ANY: u32 = u32::MAX;

    /// Reads a cell. Its header counts too, as in "Required: yes" or "Max: 2".
    pub fn of_cell(header: &str, text: &str) -> Option<Self> {
        let words = HeaderWords::of(header);
        if let Some(number) = count(text) {
            if words.has(LEAST_WORDS) && number != Self::ANY {
                return Some(Self::new(Some(number), None));
            } else if words.has(MOST_WORDS) {
                return Some(Self::new(None, Some(number)));
            }
        }
        // A header such as "1 door" is that of a model.
        let asked =
            Self::of_words(header).filter(|_| !header.contains(|c: char| c.is_ascii_digit()));
        match (cells::flag(&Cell::from(text)), asked) {
            (Ok(true), Some(asked)) => Some(asked),
            (Ok(false), Some(asked)) => Some(asked.negated()),
            _ if text == "0" => None,
            _ => Self::of_words(text),
        }
    }

    fn new(least: Option<u32>, most: Option<u32>) -> Self {
        Self { least, most }
    }

    fn negated(self) -> Self {
        let most = self.most.map(|most| if most > 1 { 1 } else { Self::ANY });
        Self::new(self.least.map(|least| u32::from(least == 0)), most)
    }

    fn of_words(text: &str) -> Option<Self> {
        let range = ["..", "-", " to ", " bis ", " or ", " oder "]
            .iter()
            .find_map(|sign| {
                let (least, most) = text.split_once(sign)?;
                Some(Self::new(
                    Some(count(least).filter(|&least| least != Self::ANY)?),
                    Some(count(most)?),
                ))
            });
        if range.is_some() {
            return range;
        }
        let words = HeaderWords::of(text);
        let number = text
            .split([' ', ',', '.', '(', ')'])
            .find_map(|word| count(word).filter(|&number| number != Self::ANY));
        let is_multiple = words.has("multi mehrfach mehrere several many any beliebig frei free checkbox kombinierbar combinable or");
        let is_single = words.has("single einfach einzel exclusive exklusiv alternativ radio xor");
        let is_optional = words.has("optional kann wahlweise freiwillig");
        let is_mandatory = words.has("mandatory required must pflicht muss obligat zwingend");

        let least = if is_optional {
            Some(0)
        } else {
            is_mandatory.then_some(1)
        };
        let most = if is_single {
            Some(1)
        } else {
            is_multiple.then_some(Self::ANY)
        };
        let mut rule = match number {
            Some(number) if words.has(MOST_WORDS) => Self::new(least.or(Some(0)), Some(number)),
            Some(number) if words.has(LEAST_WORDS) => Self::new(Some(number), Some(Self::ANY)),
            Some(number) => Self::new(Some(if is_optional { 0 } else { number }), Some(number)),
            None => Self::new(least, most),
        };
        if words.has("no not non kein keine nicht") {
            // With two statements, it is not clear which is denied.
            if number.is_some() || (least.is_some() && most.is_some()) {
                return None;
            }
            rule = rule.negated();
        }
        (rule != Self::default()).then_some(rule)
    }

    pub fn allows_several(self) -> bool {
        self.most.is_some_and(|most| most > 1) || self.least > Some(1)
    }

    /// Returns this rule, completed by the other.
    pub fn or(self, other: Self) -> Self {
        Self::new(self.least.or(other.least), self.most.or(other.most))
    }

    /// Tells whether the two say different things.
    pub fn contradicts(self, other: Self) -> bool {
        self.or(other) != other.or(self)
    }
}

/// Reads a small number in digits or words. "n" and "more" are [`FamilyRule::ANY`].
fn count(text: &str) -> Option<u32> {
    Some(match text.trim().to_lowercase().as_str() {
        "zero" | "none" => 0,
        "one" | "ein" | "eine" | "einer" | "eins" => 1,
        "two" | "zwei" => 2,
        "n" | "*" | "more" | "many" | "mehr" | "mehrere" => FamilyRule::ANY,
        digits => digits.parse().ok().filter(|&number| number < 100)?,
    })
}
