//! The ways in which companies write formulas.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Standard,
    /// `-` not, then `+` and, then `/` or.
    CodeRule,
    /// The same signs, but `/` binds tighter than `+`.
    PrNumber,
    /// NOT, AND, OR.
    Keyword,
    LogicNg,
}

impl Notation {
    pub const ALL: [Self; 5] = [
        Self::Standard,
        Self::CodeRule,
        Self::PrNumber,
        Self::Keyword,
        Self::LogicNg,
    ];

    /// Behind it, a formula is in the standard notation, whatever its file's is.
    pub const MARKER: &str = "std:";

    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::CodeRule => "code-rule",
            Self::PrNumber => "pr-number",
            Self::Keyword => "keyword",
            Self::LogicNg => "logicng",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|notation| notation.name() == name)
    }

    /// Not, and, or, as they are printed.
    pub fn signs(self) -> [&'static str; 3] {
        match self {
            Self::Standard => ["!", " & ", " | "],
            Self::CodeRule | Self::PrNumber => ["-", "+", "/"],
            Self::Keyword => ["NOT ", " AND ", " OR "],
            Self::LogicNg => ["~", " & ", " | "],
        }
    }

    pub(super) fn has_plus_for_and(self) -> bool {
        matches!(self, Self::CodeRule | Self::PrNumber)
    }
}
