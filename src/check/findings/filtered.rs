//! Decides which findings of a check are listed.
//!
//! A check finds every fault. This file then applies the project's levels and waivers, the types
//! that were asked for, and the narrowing, and counts what each of them hides. Every report starts
//! from its result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use super::waiver_matching::{WaiverMatcher, WhyUnused};
use crate::check::kinds::Fault;
use crate::check::run::analysis::Analysis;
use crate::check::run::suspected_gap::SuspectedGap;
use crate::model::{FindingKind, Level, PositionId, TypeSet, WaiverId};

/// The findings of a check as the user is shown them, with counts of what is not shown.
#[derive(Clone, Debug, Default)]
pub struct FilteredFindings {
    /// The errors and warnings, sorted by fault. Under a narrowing, each has only the types in
    /// which it concerns the vehicles that are left.
    pub listed: Vec<ListedFinding>,
    pub waived: Vec<(Finding, WaiverId)>,
    pub unused_waivers: Vec<(WaiverId, WhyUnused)>,
    /// How many findings are of kinds that the project has turned off.
    pub turned_off: usize,
    /// How many findings concern none of the vehicles that the narrowing leaves.
    pub narrowed_away: usize,
    /// How many positions have no completeness constraint, and so cannot be checked for gaps.
    pub unchecked: usize,
    /// Those of the unchecked positions that look as if a material were missing, sorted by
    /// position.
    pub suspected_gaps: Vec<SuspectedGap>,
    /// The types that were asked for, or `None` for all.
    pub types: Option<TypeSet>,
    /// False when the chosen types and the narrowing leave no vehicle. An empty list of findings
    /// then proves nothing, and must not be shown as "all clear".
    pub has_vehicles: bool,
}

#[derive(Clone, Debug)]
pub struct ListedFinding {
    pub finding: Finding,
    pub level: Level,
}

impl FilteredFindings {
    /// Filters the findings. With `types`, it keeps only those that hold in one of them.
    pub fn of(analysis: &Analysis, types: Option<&TypeSet>) -> Self {
        Self::within(analysis, types, analysis.types_after_narrowing.as_ref())
    }

    /// Filters the findings of all types, as if there were no narrowing.
    pub fn unnarrowed(analysis: &Analysis) -> Self {
        Self::within(analysis, None, None)
    }

    fn within(
        analysis: &Analysis,
        types: Option<&TypeSet>,
        types_after_narrowing: Option<&FxHashMap<Fault, TypeSet>>,
    ) -> Self {
        let project = analysis.project();
        let is_asked_for = |some: &TypeSet| match types {
            Some(types) => !(types & some).is_empty(),
            None => !some.is_empty(),
        };
        let mut waivers = WaiverMatcher::new(project, analysis.settings().date);
        let mut filtered = Self {
            types: types.cloned(),
            has_vehicles: is_asked_for(analysis.vehicles.narrowed_types()),
            unchecked: project.unchecked_positions().count(),
            suspected_gaps: suspected_gaps(analysis, types),
            ..Self::default()
        };
        for whole in &analysis.findings {
            // Waivers see every finding in all its types, so that no filter makes one look unused.
            let waiver = waivers.waiver_of(whole);
            let narrowed = types_after_narrowing.and_then(|all| all.get(&whole.fault));
            let finding = Finding {
                fault: whole.fault,
                types: narrowed.unwrap_or(&whole.types).clone(),
            };
            if finding.types.is_empty() {
                filtered.narrowed_away += 1;
            } else if is_asked_for(&finding.types) {
                match (project.level(finding.fault.kind()), waiver) {
                    (Level::Off, _) => filtered.turned_off += 1,
                    (_, Some(id)) => filtered.waived.push((finding, id)),
                    (level, None) => filtered.listed.push(ListedFinding { finding, level }),
                }
            }
        }
        filtered.unused_waivers = waivers.unused();
        filtered
    }

    /// Returns the listed findings without their levels.
    pub fn findings(&self) -> Vec<Finding> {
        self.listed
            .iter()
            .map(|listed| listed.finding.clone())
            .collect()
    }

    pub fn suspected_gap(&self, position: PositionId) -> Option<&SuspectedGap> {
        let index = self
            .suspected_gaps
            .binary_search_by_key(&position, |gap| gap.position)
            .ok()?;
        Some(&self.suspected_gaps[index])
    }

    /// Counts the listed findings of this level.
    pub fn count(&self, level: Level) -> usize {
        self.listed
            .iter()
            .filter(|listed| listed.level == level)
            .count()
    }
}

/// Returns the suspected gaps to list. A node is left out if a virtual node checks all its variants
/// for gaps, since the parts that it seems to lack may stand elsewhere.
fn suspected_gaps(analysis: &Analysis, types: Option<&TypeSet>) -> Vec<SuspectedGap> {
    let project = analysis.project();
    if project.level(FindingKind::Gap) == Level::Off {
        return Vec::new();
    }
    let checked = project
        .virtual_nodes
        .iter()
        .filter(|(_, node)| node.complete_when.is_some());
    let checked: FxHashSet<_> = checked.flat_map(|(_, node)| &node.materials).collect();
    let asked = types.map_or(analysis.vehicles.narrowed_types().clone(), |types| {
        types & analysis.vehicles.narrowed_types()
    });
    let is_listed = |gap: &&SuspectedGap| {
        !(&gap.types & &asked).is_empty()
            && !project
                .variants_of(gap.position)
                .all(|id| checked.contains(&id))
    };
    analysis
        .suspected_gaps
        .iter()
        .filter(is_listed)
        .cloned()
        .collect()
}
