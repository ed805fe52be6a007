//! The catalogue of findings: the one place for their names, default levels and descriptions.

use super::names::Namespace;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FindingKind {
    VoidType,
    Unconstructible,
    Orphan,
    Unreachable,
    Overlap,
    Gap,
    Ambiguous,
    DeadOption,
    DeadNode,
    DeadStep,
    StepCoverage,
    StepParts,
    Limit,
    LimitUndefined,
    UnusedList,
}

impl FindingKind {
    pub const ALL: [Self; 15] = [
        Self::VoidType,
        Self::Unconstructible,
        Self::Orphan,
        Self::Unreachable,
        Self::Overlap,
        Self::Gap,
        Self::Ambiguous,
        Self::DeadOption,
        Self::DeadNode,
        Self::DeadStep,
        Self::StepCoverage,
        Self::StepParts,
        Self::Limit,
        Self::LimitUndefined,
        Self::UnusedList,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.row().0
    }

    pub fn title(self) -> &'static str {
        self.row().1
    }

    pub fn description(self) -> &'static str {
        self.row().2
    }

    pub fn default_level(self) -> Level {
        match self {
            Self::Ambiguous | Self::DeadOption | Self::DeadNode | Self::UnusedList => {
                Level::Warning
            }
            _ => Level::Error,
        }
    }

    /// Where the ids of such a finding are looked up; `None` if they are part numbers.
    pub fn namespace(self) -> Option<Namespace> {
        match self {
            Self::VoidType => Some(Namespace::Types),
            Self::DeadOption => Some(Namespace::Options),
            Self::Limit | Self::LimitUndefined => Some(Namespace::Limits),
            Self::UnusedList => None,
            _ => Some(Namespace::Structure),
        }
    }

    pub fn id_count(self) -> usize {
        match self {
            Self::Overlap => 3,
            Self::Ambiguous => 2,
            _ => 1,
        }
    }

    fn row(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::VoidType => (
                "void-type",
                "Void type",
                "The rules leave no vehicle of this type, so nothing else can be checked in it.",
            ),
            Self::Unconstructible => (
                "unconstructible",
                "Unconstructible",
                "No vehicle that the rules allow selects this material.",
            ),
            Self::Orphan => (
                "orphan",
                "Orphan",
                "Vehicles meet this material's constraint, but none of them gets its assembly.",
            ),
            Self::Unreachable => (
                "unreachable",
                "Unreachable",
                "The material fits its own assembly, but no vehicle gets it together with all \
                 the assemblies above it.",
            ),
            Self::Overlap => (
                "overlap",
                "Overlap",
                "A vehicle gets two different parts where only one can go.",
            ),
            Self::Gap => (
                "gap",
                "Gap",
                "A vehicle meets the node's completeness constraint and gets none of its materials.",
            ),
            Self::Ambiguous => (
                "ambiguous",
                "Ambiguous",
                "One assembly variant does not always hold the same single part at a position \
                 below it.",
            ),
            Self::DeadOption => (
                "dead-option",
                "Dead option",
                "No vehicle of any type can have this option.",
            ),
            Self::DeadNode => (
                "dead-node",
                "Dead node",
                "No vehicle of any type meets the node's completeness constraint.",
            ),
            Self::DeadStep => (
                "dead-step",
                "Dead step",
                "No vehicle goes through this manufacturing step.",
            ),
            Self::StepCoverage => (
                "step-coverage",
                "Step coverage",
                "A vehicle needs the node and gets none of its steps, or gets a step without \
                 needing the node.",
            ),
            Self::Limit => (
                "limit",
                "Limit broken",
                "The numbers of some vehicle do not meet the limit.",
            ),
            Self::LimitUndefined => (
                "limit-undefined",
                "Limit undefined",
                "For some vehicle, a missing property or a division by zero leaves the limit open.",
            ),
            Self::UnusedList => (
                "unused-list",
                "Unused list",
                "No variant has the part number of this parts list, so no vehicle gets anything from it.",
            ),
            Self::StepParts => (
                "step-parts",
                "Step parts",
                "A vehicle gets the step without any of its materials, or one of them without \
                 the step.",
            ),
        }
    }
}
