//! What a check reports.

use crate::model::{
    EntryId, FindingKind, LimitId, MaterialId, NodeId, OptionId, PositionId, Project, StepId,
    TypeId, TypeSet,
};

/// The order of the variants is that of [`FindingKind`], and the order of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    VoidType(TypeId),
    Unconstructible(MaterialId),
    Orphan(MaterialId),
    Unreachable(MaterialId),
    /// The materials are in the order of their typed ids, so that each pair has one form.
    Overlap(PositionId, [MaterialId; 2]),
    Gap(PositionId),
    Ambiguous {
        variant: MaterialId,
        child: NodeId,
    },
    DeadOption(OptionId),
    DeadNode(PositionId),
    DeadStep(StepId),
    StepCoverage(PositionId),
    StepParts(StepId),
    Limit(LimitId),
    /// With the first variant that lacks a property, if that is why.
    LimitUndefined(LimitId, Option<MaterialId>),
    /// A parts list is no entry, so its first node stands for it.
    UnusedList(NodeId),
}

impl Fault {
    pub fn kind(self) -> FindingKind {
        match self {
            Self::VoidType(_) => FindingKind::VoidType,
            Self::Unconstructible(_) => FindingKind::Unconstructible,
            Self::Orphan(_) => FindingKind::Orphan,
            Self::Unreachable(_) => FindingKind::Unreachable,
            Self::Overlap(..) => FindingKind::Overlap,
            Self::Gap(_) => FindingKind::Gap,
            Self::Ambiguous { .. } => FindingKind::Ambiguous,
            Self::DeadOption(_) => FindingKind::DeadOption,
            Self::DeadNode(_) => FindingKind::DeadNode,
            Self::DeadStep(_) => FindingKind::DeadStep,
            Self::StepCoverage(_) => FindingKind::StepCoverage,
            Self::StepParts(_) => FindingKind::StepParts,
            Self::Limit(_) => FindingKind::Limit,
            Self::LimitUndefined(..) => FindingKind::LimitUndefined,
            Self::UnusedList(_) => FindingKind::UnusedList,
        }
    }

    /// Whether it says that no vehicle meets something, rather than that some vehicle does.
    pub fn is_impossibility(self) -> bool {
        !matches!(
            self,
            Self::Overlap(..)
                | Self::Gap(_)
                | Self::Ambiguous { .. }
                | Self::StepCoverage(_)
                | Self::StepParts(_)
                | Self::Limit(_)
                | Self::LimitUndefined(..)
        )
    }

    /// The entry that the fault is listed under.
    pub fn subject(self) -> EntryId {
        match self {
            Self::VoidType(id) => id.into(),
            Self::Unconstructible(id) | Self::Orphan(id) | Self::Unreachable(id) => id.into(),
            Self::Ambiguous { variant, .. } => variant.into(),
            Self::Overlap(id, _) | Self::Gap(id) | Self::DeadNode(id) | Self::StepCoverage(id) => {
                id.into()
            }
            Self::DeadOption(id) => id.into(),
            Self::UnusedList(id) => id.into(),
            Self::Limit(id) | Self::LimitUndefined(id, _) => id.into(),
            Self::DeadStep(id) | Self::StepParts(id) => id.into(),
        }
    }

    /// The subject, then the other entries that it names.
    pub fn entries(self, project: &Project) -> Vec<EntryId> {
        match self {
            Self::Overlap(position, mut pair) => {
                pair.sort_by_key(|&id| project.code(id));
                vec![position.into(), pair[0].into(), pair[1].into()]
            }
            Self::Ambiguous { variant, child } => vec![variant.into(), child.into()],
            _ => vec![self.subject()],
        }
    }

    pub fn codes(self, project: &Project) -> Vec<&str> {
        match self {
            Self::UnusedList(node) => Vec::from_iter(project[node].part_of.as_deref()),
            _ => self
                .entries(project)
                .into_iter()
                .map(|id| project.code(id))
                .collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub fault: Fault,
    /// Every type in which it holds; never none.
    pub types: TypeSet,
}
