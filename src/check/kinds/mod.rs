//! The kinds of finding, one file each.
//!
//! A file implements [`Definition`]: what the kind reads, how it is found, what it claims, and how
//! it is explained and repaired. `gap.rs` is the shortest to start with. This file lists the kinds:
//! [`Fault`] has a variant for each, and hands every question on to that kind's file.

mod ambiguous;
mod dead_node;
mod dead_option;
mod dead_step;
mod gap;
mod limit;
mod limit_undefined;
mod orphan;
mod overlap;
mod step_coverage;
mod step_parts;
mod unconstructible;
mod unreachable;
mod unused_list;
mod void_type;

pub use unconstructible::unselected_in_list;

use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::definition::{Definition, ExplainBy, Search};
use crate::model::{
    EntryId, FindingIds, FindingKind, LimitId, MaterialId, NodeId, OptionId, PositionId, Project,
    StepId, TypeId,
};

/// What is wrong, and with which entries. Reports list faults in the order of these variants.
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
    /// The material is the first variant that lacks a property, if that is why.
    LimitUndefined(LimitId, Option<MaterialId>),
    /// The node is the first of the list.
    UnusedList(NodeId),
}

/// Returns what the kind reads, and the function that finds its faults.
pub fn search_for(kind: FindingKind) -> Search {
    match kind {
        FindingKind::VoidType => void_type::VoidType::search(),
        FindingKind::Unconstructible => unconstructible::Unconstructible::search(),
        FindingKind::Orphan => orphan::Orphan::search(),
        FindingKind::Unreachable => unreachable::Unreachable::search(),
        FindingKind::Overlap => overlap::Overlap::search(),
        FindingKind::Gap => gap::Gap::search(),
        FindingKind::Ambiguous => ambiguous::Ambiguous::search(),
        FindingKind::DeadOption => dead_option::DeadOption::search(),
        FindingKind::DeadNode => dead_node::DeadNode::search(),
        FindingKind::DeadStep => dead_step::DeadStep::search(),
        FindingKind::StepCoverage => step_coverage::StepCoverage::search(),
        FindingKind::StepParts => step_parts::StepParts::search(),
        FindingKind::Limit => limit::Limit::search(),
        FindingKind::LimitUndefined => limit_undefined::LimitUndefined::search(),
        FindingKind::UnusedList => unused_list::UnusedList::search(),
    }
}

impl Fault {
    pub fn kind(self) -> FindingKind {
        match self {
            Self::VoidType(..) => FindingKind::VoidType,
            Self::Unconstructible(..) => FindingKind::Unconstructible,
            Self::Orphan(..) => FindingKind::Orphan,
            Self::Unreachable(..) => FindingKind::Unreachable,
            Self::Overlap(..) => FindingKind::Overlap,
            Self::Gap(..) => FindingKind::Gap,
            Self::Ambiguous { .. } => FindingKind::Ambiguous,
            Self::DeadOption(..) => FindingKind::DeadOption,
            Self::DeadNode(..) => FindingKind::DeadNode,
            Self::DeadStep(..) => FindingKind::DeadStep,
            Self::StepCoverage(..) => FindingKind::StepCoverage,
            Self::StepParts(..) => FindingKind::StepParts,
            Self::Limit(..) => FindingKind::Limit,
            Self::LimitUndefined(..) => FindingKind::LimitUndefined,
            Self::UnusedList(..) => FindingKind::UnusedList,
        }
    }

    /// Returns the fault as a value of its kind's own type.
    pub fn definition(self) -> Box<dyn Definition> {
        match self {
            Self::VoidType(id) => Box::new(void_type::VoidType(id)),
            Self::Unconstructible(id) => Box::new(unconstructible::Unconstructible(id)),
            Self::Orphan(id) => Box::new(orphan::Orphan(id)),
            Self::Unreachable(id) => Box::new(unreachable::Unreachable(id)),
            Self::Overlap(position, pair) => Box::new(overlap::Overlap { position, pair }),
            Self::Gap(id) => Box::new(gap::Gap(id)),
            Self::Ambiguous { variant, child } => Box::new(ambiguous::Ambiguous { variant, child }),
            Self::DeadOption(id) => Box::new(dead_option::DeadOption(id)),
            Self::DeadNode(id) => Box::new(dead_node::DeadNode(id)),
            Self::DeadStep(id) => Box::new(dead_step::DeadStep(id)),
            Self::StepCoverage(id) => Box::new(step_coverage::StepCoverage(id)),
            Self::StepParts(id) => Box::new(step_parts::StepParts(id)),
            Self::Limit(id) => Box::new(limit::Limit(id)),
            Self::LimitUndefined(id, _) => Box::new(limit_undefined::LimitUndefined(id)),
            Self::UnusedList(id) => Box::new(unused_list::UnusedList(id)),
        }
    }

    /// Returns the entry that the fault is listed under.
    pub fn subject(self) -> EntryId {
        self.definition().subject()
    }

    /// Returns the subject, and then the other entries that the fault names.
    pub fn entries(self, project: &Project) -> Vec<EntryId> {
        let mut entries = vec![self.subject()];
        entries.extend(self.definition().other_entries(project));
        entries
    }

    /// Returns the ids by which reports and waivers name the fault.
    pub fn codes(self, project: &Project) -> Vec<&str> {
        if self.kind().ids() == FindingIds::PartNumber
            && let EntryId::Node(node) = self.subject()
        {
            return Vec::from_iter(project[node].part_of.as_deref());
        }
        self.entries(project)
            .into_iter()
            .map(|id| project.code(id))
            .collect()
    }

    /// Returns whether the fault says that no vehicle meets something, rather than that some does.
    pub fn is_impossibility(self) -> bool {
        matches!(self.explain_by(), ExplainBy::Rules(_))
    }

    pub fn explain_by(self) -> ExplainBy {
        self.definition().explain_by()
    }

    /// States the fault as gates of the encoder's circuit.
    pub fn claim(self, encoder: &mut BomEncoder) -> Claim {
        let claim = self.definition().claim(encoder);
        debug_assert_eq!(
            matches!(claim, Claim::Impossible { .. }),
            self.is_impossibility(),
            "{self:?} must be explained by rules exactly if it claims an impossibility"
        );
        claim
    }
}
