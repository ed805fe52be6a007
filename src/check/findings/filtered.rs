//! Which findings a project wants listed: its levels and its waivers, applied to an analysis.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::{Fault, Finding};
use super::waivers::in_finding_order;
use crate::check::run::analysis::Analysis;
use crate::check::run::suspected_gap::SuspectedGap;
use crate::model::{FindingKind, Level, PositionId, TypeSet, WaiverId};
use crate::queries::vehicles::Share;

#[derive(Clone, Debug, Default)]
pub struct FilteredFindings {
    pub listed: Vec<ListedFinding>,
    pub waived: Vec<(Finding, WaiverId)>,
    pub unused_waivers: Vec<(WaiverId, WhyUnused)>,
    /// Findings of kinds that the project has turned off.
    pub turned_off: usize,
    /// Findings that concern none of the vehicles in focus.
    pub narrowed_away: usize,
    /// Positions that cannot be checked for gaps.
    pub unchecked: usize,
    /// Those of them that look as if a material were missing, sorted by position.
    pub suspected_gaps: Vec<SuspectedGap>,
    /// Set if only the findings of these types were asked for.
    pub types: Option<TypeSet>,
    /// Without any in those types and in focus, no finding is no "all clear".
    pub has_vehicles: bool,
}

#[derive(Clone, Debug)]
pub struct ListedFinding {
    pub finding: Finding,
    pub level: Level,
}

/// Why a waiver waives nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyUnused {
    NoSuchFinding,
    Expired,
    /// The finding holds in types that the waiver does not name.
    Outgrown,
}

impl FilteredFindings {
    /// With `types`, only the findings that hold in one of them.
    pub fn of(analysis: &Analysis, types: Option<&TypeSet>) -> Self {
        Self::within(analysis, types, analysis.types_after_narrowing.as_ref())
    }

    pub fn unnarrowed(analysis: &Analysis) -> Self {
        Self::within(analysis, None, None)
    }

    fn within(
        analysis: &Analysis,
        types: Option<&TypeSet>,
        types_after_narrowing: Option<&FxHashMap<Fault, TypeSet>>,
    ) -> Self {
        let project = analysis.project();
        let mut waivers: FxHashMap<_, Vec<WaiverId>> = FxHashMap::default();
        for (id, waiver) in project.waivers.iter() {
            waivers
                .entry((waiver.kind, in_finding_order(waiver.kind, &waiver.ids)))
                .or_default()
                .push(id);
        }
        let mut idle: FxHashMap<_, _> = project
            .waivers
            .ids()
            .iter()
            .map(|&id| (id, WhyUnused::NoSuchFinding))
            .collect();
        let mut filtered = Self {
            types: types.cloned(),
            has_vehicles: analysis
                .vehicles
                .narrowed_types()
                .iter()
                .any(|id| types.is_none_or(|types| types.contains(id))),
            unchecked: project.unchecked_positions().count(),
            suspected_gaps: suspected_gaps(analysis, types),
            ..Self::default()
        };
        for finding in &analysis.findings {
            let kind = finding.fault.kind();
            let matching = (!waivers.is_empty())
                .then(|| waivers.get(&(Some(kind), finding.fault.codes(project))))
                .flatten();
            let mut waived_by = None;
            for &id in matching.into_iter().flatten() {
                let waiver = &project[id];
                let names = |id| {
                    waiver
                        .types
                        .as_ref()
                        .is_none_or(|types| types.contains(&id))
                };
                if waiver
                    .valid_until
                    .is_some_and(|until| analysis.settings().date >= until)
                {
                    idle.insert(id, WhyUnused::Expired);
                } else if !finding.types.iter().all(names) {
                    idle.insert(id, WhyUnused::Outgrown);
                } else {
                    idle.remove(&id);
                    waived_by = Some(id);
                }
            }
            let types_after_narrowing =
                types_after_narrowing.and_then(|all| all.get(&finding.fault));
            let finding = &Finding {
                fault: finding.fault,
                types: types_after_narrowing.unwrap_or(&finding.types).clone(),
            };
            match (project.level(kind), waived_by) {
                _ if finding.types.is_empty() => filtered.narrowed_away += 1,
                _ if types.is_some_and(|types| (types & &finding.types).is_empty()) => {}
                (Level::Off, _) => filtered.turned_off += 1,
                (_, Some(id)) => filtered.waived.push((finding.clone(), id)),
                (level, None) => filtered.listed.push(ListedFinding {
                    finding: finding.clone(),
                    level,
                }),
            }
        }
        let in_order = project
            .waivers
            .ids()
            .iter()
            .filter_map(|&id| Some((id, *idle.get(&id)?)));
        Self {
            unused_waivers: in_order.collect(),
            ..filtered
        }
    }

    pub fn findings(&self) -> Vec<Finding> {
        self.listed
            .iter()
            .map(|listed| listed.finding.clone())
            .collect()
    }

    /// Those that hit the most vehicles first, after any that could not be counted.
    pub fn by_vehicles_hit(&self, vehicles_hit: &FxHashMap<Fault, Share>) -> Vec<&ListedFinding> {
        let mut all: Vec<_> = self.listed.iter().collect();
        all.sort_by_key(|listed| {
            (
                vehicles_hit
                    .get(&listed.finding.fault)
                    .map(|share| std::cmp::Reverse(&share.some)),
                listed.level,
            )
        });
        all
    }

    pub fn suspected_gap(&self, position: PositionId) -> Option<&SuspectedGap> {
        let index = self
            .suspected_gaps
            .binary_search_by_key(&position, |gap| gap.position)
            .ok()?;
        Some(&self.suspected_gaps[index])
    }

    pub fn count(&self, level: Level) -> usize {
        self.listed
            .iter()
            .filter(|listed| listed.level == level)
            .count()
    }
}

/// A node is left out if a virtual node checks all its variants for gaps: the parts that it seems to
/// lack may stand elsewhere.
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
