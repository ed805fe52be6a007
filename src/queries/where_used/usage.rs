//! The result of a where-used query for one material: which vehicles get it, through which
//! assemblies, and what it consists of. The module `tracer` fills it in.

use crate::formula::Formula;
use crate::model::{MaterialId, TypeSet};

/// Where one material is built in, and what it holds.
#[derive(Clone, Debug)]
pub struct Usage {
    pub material: MaterialId,
    /// These are the vehicles that get the material together with all the assemblies above it. It
    /// is `None` if there are none.
    pub built_in: Option<UsageCondition>,
    /// A path is a chain of assembly variants from the material up to the top, nearest first. Each
    /// that some vehicle has is listed, with those vehicles.
    pub paths: Vec<(Vec<MaterialId>, UsageCondition)>,
    /// This is true if there were too many paths to list them all.
    pub has_more_paths: bool,
    /// These are the variants below the material on all levels, in tree order.
    pub contents: Vec<Content>,
}

/// A variant that is part of the traced material in some vehicle.
#[derive(Clone, Debug)]
pub struct Content {
    pub material: MaterialId,
    /// This many assemblies stand between it and the traced material.
    pub depth: usize,
    /// The condition takes for granted that a vehicle selects the traced material.
    pub usage_condition: UsageCondition,
    /// This is true if its parts list is left out here, since an earlier use has shown that list.
    pub is_repeat: bool,
}

/// A set of vehicles, given by their types and a formula.
#[derive(Clone, Debug)]
pub struct UsageCondition {
    pub types: TypeSet,
    /// The formula is exact for the valid vehicles of those types. It is `None` if no short one was
    /// found.
    pub condition: Option<Formula>,
}
