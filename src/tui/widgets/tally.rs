//! [`Tally`]: how many errors, warnings and suspected gaps a row of a view has. A branch shows the
//! sum of the tallies below it.

use std::iter::Sum;
use std::ops::Add;

use crate::model::Level;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::unproved;
use crate::util::text::thousands;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    errors: usize,
    warnings: usize,
    suspected_gaps: usize,
}

impl Tally {
    /// Returns the tally of one finding of this level.
    pub fn of_finding(level: Level) -> Self {
        Self {
            errors: usize::from(level == Level::Error),
            warnings: usize::from(level == Level::Warning),
            suspected_gaps: 0,
        }
    }

    pub fn of_suspected_gaps(suspected_gaps: usize) -> Self {
        Self {
            suspected_gaps,
            ..Self::default()
        }
    }

    pub fn has_findings(self) -> bool {
        self.errors + self.warnings > 0
    }

    pub fn has_suspected_gaps(self) -> bool {
        self.suspected_gaps > 0
    }

    /// Returns the counts that are not zero, each after its sign, as in "✖ 2 ▲ 1".
    pub fn badge(self) -> Para {
        let mut badge = Para::new();
        for (role, sign, count) in [
            (Role::Error, "✖", self.errors),
            (Role::Warning, "▲", self.warnings),
            (Role::Key, unproved::SIGN, self.suspected_gaps),
        ] {
            if count > 0 {
                let blank = if badge.width() > 0 { " " } else { "" };
                badge = badge.push(role, format!("{blank}{sign} {}", thousands(count)));
            }
        }
        badge
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            errors: self.errors + other.errors,
            warnings: self.warnings + other.warnings,
            suspected_gaps: self.suspected_gaps + other.suspected_gaps,
        }
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), Self::add)
    }
}
