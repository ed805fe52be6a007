//! What each kind of finding must say about itself.
//!
//! Every file in `check/kinds` implements [`Definition`]. The trait has no default methods and its
//! structs have no default values, so a kind that leaves something out does not compile. A kind
//! searches and states its claim itself. For explanations, causes and repairs it picks among the
//! strategies below, which `advice` carries out.

use super::claim::Claim;
use super::finding::Finding;
use crate::check::encoder::BomEncoder;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::run::unit_checker::UnitChecker;
use crate::formula::Formula;
use crate::model::{EntryId, LimitId, MaterialId, NodeId, PositionId, Project, StepId};
use crate::sat::SolveResult;

/// One kind of finding. A value of the implementing type is one fault of that kind.
pub trait Definition {
    /// Says what the kind reads, and how its faults are found.
    fn search() -> Search
    where
        Self: Sized;

    /// Returns the entry that the fault is listed under.
    fn subject(&self) -> EntryId;

    /// Returns the other entries that tell this fault from others with the same subject.
    fn other_entries(&self, project: &Project) -> Vec<EntryId>;

    /// States the fault as gates, straight from its definition and without the search's shortcuts.
    /// The second solver confirms this claim, and explanations start from it.
    fn claim(&self, encoder: &mut BomEncoder) -> Claim;

    /// Says whether the fault is still listed when only some vehicles are looked at.
    fn under_narrowing(&self) -> UnderNarrowing;

    /// Says how the fault is explained. It must be by rules exactly if the claim is an impossibility.
    fn explain_by(&self) -> ExplainBy;

    /// Says where to look for the slip. `has_gap` tells whether the check found a gap at a node.
    fn cause(&self, project: &Project, has_gap: &dyn Fn(NodeId) -> bool) -> CauseHint;

    /// Lists the ways in which repairs are looked for. It may be empty.
    fn repairs(&self, project: &Project) -> Vec<RepairStrategy>;
}

/// What a kind reads, with the function that finds its faults there.
///
/// After an edit, a search runs again only for the units in which something that it may read has
/// changed (see `run/invalidation`). A search that read more than its variant allows would leave
/// stale findings.
pub enum Search {
    /// It may read anything, and runs in every check, so it must be cheap.
    WholeProject(fn(&ValidVehicles) -> Vec<Finding>),
    /// It may read the position, its materials and its steps, and all that stands above it: the
    /// assemblies, and the uses of its parts list.
    EachPosition(fn(&mut UnitChecker, PositionId) -> SolveResult<()>),
    /// It may read the step and its materials.
    EachStep(fn(&mut UnitChecker, StepId) -> SolveResult<()>),
    /// It may read the limit, and the nodes whose properties the limit uses.
    EachLimit(fn(&mut UnitChecker, LimitId) -> SolveResult<()>),
    /// The search of another kind reports these faults too, since the same questions decide both.
    WithAnotherKind,
}

/// When a fault concerns the vehicles that a narrowing leaves.
pub enum UnderNarrowing {
    /// It does in any case.
    Always,
    /// Its claim decides. One of those vehicles must be affected. If the fault affects no vehicle
    /// because it says that something is never built, the narrowing must not rule that out by itself.
    ByClaim,
    /// One of those vehicles must break this limit. The claim says the same, but is slow to refute.
    ByLimit(LimitId),
}

/// The evidence that an explanation gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExplainBy {
    /// The rules that make the demand impossible, and the chain of reasons that leads there.
    Rules(Demand),
    /// A vehicle that shows the fault, and which of the entries at issue it gets.
    Example(AtIssue),
    /// A vehicle, with its numbers in this limit.
    Figures(LimitId),
}

/// What no vehicle meets, in the pieces that an explanation names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// Being a vehicle of the type at all.
    AnyVehicle,
    /// The option, completeness constraint or step that is the fault's subject.
    Subject,
    /// Selecting the material.
    Material(MaterialId),
    /// Selecting the material, and a variant of the assembly that it stands in.
    InOwnAssembly(MaterialId),
    /// Selecting the material, and a variant of every assembly above it.
    InAllAssemblies(MaterialId),
    /// Having the assembly in whose parts list the subject stands.
    ListInUse,
}

/// The materials and steps of which an example says whether the vehicle gets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtIssue {
    /// None, since the fault is that the vehicle gets no material.
    Nothing,
    /// These two, and the vehicle gets both.
    Pair([MaterialId; 2]),
    MaterialsAt(PositionId),
    MaterialsAndStepsAt(PositionId),
    StepAndItsMaterials(StepId),
}

impl ExplainBy {
    /// Returns whether every affected vehicle has the assembly of the subject's parts list, if it
    /// stands in one. Formulas that describe those vehicles then need not say so.
    pub fn takes_list_for_granted(self) -> bool {
        match self {
            // An orphan's vehicles may lack the assembly, and a step stands in no list.
            Self::Rules(Demand::InOwnAssembly(_))
            | Self::Example(AtIssue::MaterialsAndStepsAt(_)) => false,
            Self::Rules(
                Demand::AnyVehicle
                | Demand::Subject
                | Demand::Material(_)
                | Demand::InAllAssemblies(_)
                | Demand::ListInUse,
            )
            | Self::Example(
                AtIssue::Nothing
                | AtIssue::Pair(_)
                | AtIssue::MaterialsAt(_)
                | AtIssue::StepAndItsMaterials(_),
            )
            | Self::Figures(_) => true,
        }
    }
}

/// What is needed to group a fault with the others that have the same cause.
pub struct CauseHint {
    pub blame: Blame,
    /// The entry at which the slip most likely is, if no rules are blamed.
    pub entry: EntryId,
    pub symptom: Symptom,
    /// Whether the fault tends to bring others about, and so is listed first under its cause.
    pub leads_to_others: bool,
}

/// Whether rules or an entry are taken as the cause of a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    /// The rules behind it. They are also the cause of every fault that rests on all of them.
    RulesAsRoot,
    /// The rules behind it, or the entry if it takes no rule.
    Rules,
    /// The entry, even if rules take part, unless those are the root of another fault.
    Entry,
}

/// What goes wrong at an entry. The heading of a cause names the first of its effects' symptoms,
/// in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    VehiclesLeftOut,
    TwoParts,
    VaryingPart,
    StepsDoNotMatch,
    NeverMet,
    ListNotUsed,
    LimitNotMet,
}

/// A way to look for repairs. Each yields some candidate edits, which are then tried.
pub enum RepairStrategy {
    Remove(EntryId),
    /// Relax or end the rules behind the fault, so that vehicles which meet the formula get past them.
    /// Without a formula, the whole type is exempted.
    RelaxRules(Option<Formula>),
    /// Move the material to another parts list, or widen it or the uses of its list.
    BringIntoList(MaterialId),
    /// Add or widen a variant in the nearest `levels` assemblies, or widen the material itself.
    BringIntoAssemblies {
        material: MaterialId,
        levels: usize,
    },
    /// Narrow, end or remove one of two materials.
    Separate([MaterialId; 2]),
    /// Add or widen a material, or narrow the completeness constraint.
    FillGap(PositionId),
    /// Make one variant for each part that the child holds in it.
    SplitVariant {
        variant: MaterialId,
        child: NodeId,
    },
    /// Change the position's steps, or add one.
    CoverWithSteps(PositionId),
    /// Give the step the constraint that its materials have together.
    MatchStep(StepId),
    /// Add a rule against the vehicles that break the limit.
    ForbidBreaking(LimitId),
    /// Give the list of this node a similar part number that is in use, or remove the list.
    UseOrRemoveList(NodeId),
}

impl RepairStrategy {
    /// Returns the two ways out for an entry whose formula no vehicle meets.
    pub fn remove_or_allow(id: EntryId, project: &Project) -> Vec<Self> {
        let formula = project.formula_of(id).cloned().unwrap_or(Formula::TRUE);
        vec![Self::Remove(id), Self::RelaxRules(Some(formula))]
    }
}
