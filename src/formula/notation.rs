//! Lists the notations in which companies write formulas, with the signs that are printed for each.
//! The signs and keywords that are accepted when reading are in `token`.

/// A way of writing formulas. The examples all say "a, and b or not c".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// This is bomproof's own notation, `a & (b | !c)`. Only it can express every formula.
    #[default]
    Standard,
    /// This writes `a+(b/-c)`. The `-` binds most tightly, then `+`, then `/`.
    CodeRule,
    /// This writes `a+b/-c`. It has the signs of `CodeRule`, but `/` binds more tightly than `+`.
    PrNumber,
    /// This writes `a AND (b OR NOT c)`.
    Keyword,
    /// This writes `a & (b | ~c)`, as the LogicNG library does.
    LogicNg,
    /// This writes `A AND (B OR NOT C)`, as the conditions of SAP's variant configuration do.
    Sap,
    /// This writes `a && (b || !c)`, or a basic expression such as `Color=red,blue; Size=S`.
    Windchill,
    /// This writes `a AND (b OR NOT c)` or `a & (b | !c)`, and names may have a `[namespace]`.
    Teamcenter,
    /// This only lists values, as in `Color: red,Color: blue,Size: S`.
    Odoo,
}

/// The signs that all notations have, with the spaces that are printed around them.
#[derive(Clone, Copy)]
pub(super) struct ConnectiveSigns {
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
}

impl ConnectiveSigns {
    /// Returns the signs without their spaces.
    pub fn trimmed(self) -> Self {
        Self {
            not: self.not.trim(),
            and: self.and.trim(),
            or: self.or.trim(),
        }
    }
}

/// The signs for implication and equivalence, with the spaces that are printed around them.
pub(super) struct ArrowSigns {
    pub implies: &'static str,
    pub iff: &'static str,
}

impl Notation {
    pub const ALL: [Self; 9] = [
        Self::Standard,
        Self::CodeRule,
        Self::PrNumber,
        Self::Keyword,
        Self::LogicNg,
        Self::Sap,
        Self::Windchill,
        Self::Teamcenter,
        Self::Odoo,
    ];

    /// A formula that begins with this is in the standard notation, whatever that of its file is.
    pub const MARKER: &str = "std:";

    /// Returns the name by which project files and the command line choose the notation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::CodeRule => "code-rule",
            Self::PrNumber => "pr-number",
            Self::Keyword => "keyword",
            Self::LogicNg => "logicng",
            Self::Sap => "sap",
            Self::Windchill => "windchill",
            Self::Teamcenter => "teamcenter",
            Self::Odoo => "odoo",
        }
    }

    /// Returns a formula by which the user can recognise the notation.
    pub fn example(self) -> &'static str {
        match self {
            Self::Standard => "A & (B | !C)",
            Self::CodeRule => "A+B/C is (A and B) or C",
            Self::PrNumber => "A+B/C is A and (B or C)",
            Self::Keyword => "A AND (B OR NOT C)",
            Self::LogicNg => "A & (B | ~C)",
            Self::Sap => "$ROOT.COLOR = 'RED' AND LEN IN (50 - 100)",
            Self::Windchill => "COLOR=Red,Blue; SIZE=Small",
            Self::Teamcenter => "[Teamcenter]TANK = S & 'AXLE TYPE' != Twin",
            Self::Odoo => "Wood: Oak,Wood: Pine,Height: Tall",
        }
    }

    /// Returns the notation that has this [`Self::name`].
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|notation| notation.name() == name)
    }

    /// Returns the notation of a text that stands in a file of this notation.
    pub fn of_text(self, text: &str) -> Self {
        if text.trim_start().starts_with(Self::MARKER) {
            Self::Standard
        } else {
            self
        }
    }

    pub(super) fn signs(self) -> ConnectiveSigns {
        let (not, and, or) = match self {
            // Odoo has no connectives, so what needs them is written in the standard notation.
            Self::Standard | Self::Odoo => ("!", " & ", " | "),
            Self::CodeRule | Self::PrNumber => ("-", "+", "/"),
            Self::Keyword | Self::Sap | Self::Teamcenter => ("NOT ", " AND ", " OR "),
            Self::Windchill => ("!", " && ", " || "),
            Self::LogicNg => ("~", " & ", " | "),
        };
        ConnectiveSigns { not, and, or }
    }

    /// Returns `None` if the notation has no implication and no equivalence.
    pub(super) fn arrows(self) -> Option<ArrowSigns> {
        let (implies, iff) = match self {
            Self::Standard => (" -> ", " <-> "),
            Self::LogicNg => (" => ", " <=> "),
            _ => return None,
        };
        Some(ArrowSigns { implies, iff })
    }

    /// Returns whether `color` and `COLOR` are the same name or value.
    pub fn ignores_case(self) -> bool {
        self == Self::Sap
    }

    /// Returns whether `COLOR = ROOF` can compare two variables outside a limit.
    pub fn compares_variables(self) -> bool {
        matches!(self, Self::Keyword | Self::Sap)
    }

    /// Returns whether `Red` alone can stand for `COLOR = Red`.
    pub fn has_bare_values(self) -> bool {
        self == Self::Windchill
    }

    /// Returns whether the right side of a comparison is a value even if a variable has its name.
    pub(super) fn has_only_values_on_the_right(self) -> bool {
        matches!(self, Self::Windchill | Self::Teamcenter | Self::Odoo)
    }

    pub fn has_plus_for_and(self) -> bool {
        matches!(self, Self::CodeRule | Self::PrNumber)
    }
}
