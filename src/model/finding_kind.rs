//! The catalogue of the kinds of finding: their names, default levels and descriptions.
//!
//! It is part of the model because project files name kinds, in waivers and in check levels. How
//! each kind is found, explained and repaired stands in its own file in `check/kinds`.

use super::names::Namespace;

/// How much the findings of a kind count. An error makes `check` fail, and a warning does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    Error,
    Warning,
    Off,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Error, Self::Warning, Self::Off];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|level| level.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Off => "off",
        }
    }
}

/// The ids by which reports and waivers name one finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FindingIds {
    /// The id of one entry in this namespace.
    Entry(Namespace),
    /// The ids of a material and of a node below it.
    MaterialAndNode,
    /// The id of a position, and then those of two of its materials in either order.
    PositionAndPair,
    /// The part number of a parts list. A list is no entry, so it has no id.
    PartNumber,
}

/// What the catalogue says about one kind.
struct CatalogueRow {
    name: &'static str,
    title: &'static str,
    level: Level,
    ids: FindingIds,
    description: &'static str,
}

/// Declares the enum, the list of all kinds and their rows at once. The check goes through that
/// list, so a kind that was missing from it would never be looked for.
macro_rules! catalogue {
    ($($kind:ident { $($field:ident: $value:expr,)* })*) => {
        /// A kind of finding, such as an orphan or a gap.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum FindingKind {
            $($kind,)*
        }

        impl FindingKind {
            /// Every kind, in the order in which reports list them.
            pub const ALL: [Self; [$(stringify!($kind)),*].len()] = [$(Self::$kind),*];

            fn row(self) -> CatalogueRow {
                match self {
                    $(Self::$kind => CatalogueRow { $($field: $value),* },)*
                }
            }
        }
    };
}

catalogue! {
    VoidType {
        name: "void-type",
        title: "Void type",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Types),
        description: "The rules leave no vehicle of this type, so nothing else can be checked in \
            it.",
    }
    Unconstructible {
        name: "unconstructible",
        title: "Unconstructible",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "No vehicle that the rules allow selects this material.",
    }
    Orphan {
        name: "orphan",
        title: "Orphan",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "Vehicles meet this material's constraint, but none of them gets its \
            assembly.",
    }
    Unreachable {
        name: "unreachable",
        title: "Unreachable",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "The material fits its own assembly, but no vehicle gets it together with all \
            the assemblies above it.",
    }
    Overlap {
        name: "overlap",
        title: "Overlap",
        level: Level::Error,
        ids: FindingIds::PositionAndPair,
        description: "A vehicle gets two different parts where only one can go.",
    }
    Gap {
        name: "gap",
        title: "Gap",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "A vehicle meets the node's completeness constraint and gets none of its \
            materials.",
    }
    Ambiguous {
        name: "ambiguous",
        title: "Ambiguous",
        level: Level::Warning,
        ids: FindingIds::MaterialAndNode,
        description: "One assembly variant does not always hold the same single part at a position \
            below it.",
    }
    DeadOption {
        name: "dead-option",
        title: "Dead option",
        level: Level::Warning,
        ids: FindingIds::Entry(Namespace::Options),
        description: "No vehicle of any type can have this option.",
    }
    DeadNode {
        name: "dead-node",
        title: "Dead node",
        level: Level::Warning,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "No vehicle of any type meets the node's completeness constraint.",
    }
    DeadStep {
        name: "dead-step",
        title: "Dead step",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "No vehicle goes through this manufacturing step.",
    }
    StepCoverage {
        name: "step-coverage",
        title: "Step coverage",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "A vehicle needs the node and gets none of its steps, or gets a step without \
            needing the node.",
    }
    StepParts {
        name: "step-parts",
        title: "Step parts",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Structure),
        description: "A vehicle gets the step without any of its materials, or one of them without \
            the step.",
    }
    Limit {
        name: "limit",
        title: "Limit broken",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Limits),
        description: "The numbers of some vehicle do not meet the limit.",
    }
    LimitUndefined {
        name: "limit-undefined",
        title: "Limit undefined",
        level: Level::Error,
        ids: FindingIds::Entry(Namespace::Limits),
        description: "For some vehicle, a missing property or a division by zero leaves the limit \
            open.",
    }
    UnusedList {
        name: "unused-list",
        title: "Unused list",
        level: Level::Warning,
        ids: FindingIds::PartNumber,
        description: "No variant has the part number of this parts list, so no vehicle gets \
            anything from it.",
    }
}

impl FindingKind {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// Returns the name in project files, flags and JSON, such as `dead-option`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// Returns the name for headlines, such as "Dead option".
    pub fn title(self) -> &'static str {
        self.row().title
    }

    pub fn description(self) -> &'static str {
        self.row().description
    }

    /// Returns the level that holds unless the project sets another.
    pub fn default_level(self) -> Level {
        self.row().level
    }

    pub fn ids(self) -> FindingIds {
        self.row().ids
    }

    /// Returns where the ids of such a finding are looked up, or `None` if they are part numbers.
    pub fn namespace(self) -> Option<Namespace> {
        match self.ids() {
            FindingIds::Entry(namespace) => Some(namespace),
            FindingIds::MaterialAndNode | FindingIds::PositionAndPair => Some(Namespace::Structure),
            FindingIds::PartNumber => None,
        }
    }

    /// Returns how many ids a waiver must give to name such a finding.
    pub fn id_count(self) -> usize {
        match self.ids() {
            FindingIds::Entry(_) | FindingIds::PartNumber => 1,
            FindingIds::MaterialAndNode => 2,
            FindingIds::PositionAndPair => 3,
        }
    }
}
