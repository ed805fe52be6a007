//! A check of a whole project.
//!
//! An [`Analysis`] never changes. The check of an edited project is made from an earlier one and
//! takes over all that the edit cannot have touched, so a preview, a repair's trial and the check
//! after a real edit are the same call.

use std::sync::Arc;

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::checks::{Examiner, Unit, rule_findings};
use super::meaning::Meaning;
use super::reach::{Side, reach};
use super::rule_base::RuleBase;
use super::{Control, Fault, Finding};
use crate::model::{EntryId, EntryKind, MaterialId, OptionId, PositionId, Project};
use crate::sat::{EngineKind, Verdict};

/// Neighbouring units share formulas, so they share a circuit; small batches keep it in the cache.
const MATERIALS_PER_BATCH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub date: Date,
    pub engine: EngineKind,
}

pub struct Analysis {
    pub project: Project,
    pub settings: Settings,
    /// Of every kind and level, waived or not, sorted by fault.
    pub findings: Vec<Finding>,
    pub(super) base: Arc<RuleBase>,
    /// Only the units that have findings.
    by_unit: FxHashMap<Unit, Arc<[Finding]>>,
}

impl Analysis {
    /// `earlier` must be of a project that differs from this one only by edits.
    pub fn run(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        control: &Control,
    ) -> Verdict<Self> {
        let (base, reached) = match earlier {
            Some(earlier) if earlier.has_rules_of(project, settings) => {
                (earlier.base.clone(), Some(FxHashSet::default()))
            }
            _ => {
                let base = Arc::new(RuleBase::new(
                    project,
                    settings,
                    earlier.map(|earlier| &*earlier.base),
                    control,
                )?);
                let old = earlier
                    .filter(|earlier| earlier.settings == settings)
                    .map(|earlier| Side { project: &earlier.project, base: &earlier.base });
                let reached = old
                    .map(|old| reach(old, Side { project, base: &base }, settings, control))
                    .transpose()?;
                (base, reached.flatten())
            }
        };
        let untouched = earlier
            .zip(reached)
            .map(|(earlier, reached)| untouched(&earlier.project, project, &reached))
            .unwrap_or_default();
        let kept = earlier.iter().flat_map(|earlier| &earlier.by_unit);
        let kept = kept.filter(|(unit, _)| untouched.contains(unit));
        let mut by_unit: FxHashMap<_, _> =
            kept.map(|(&unit, found)| (unit, found.clone())).collect();

        let touched: Vec<_> = units(project).filter(|unit| !untouched.contains(unit)).collect();
        let examined = control.spread(
            &batches(project, &touched),
            || base.prover(),
            |prover, batch| {
                let meaning = Meaning::new(project, settings.date, base.circuit());
                let mut examiner =
                    Examiner::new(meaning, prover.get().inquire(&control.stop), &base.live);
                batch
                    .iter()
                    .map(|&unit| Ok((unit, examiner.examine(unit)?)))
                    .collect::<Verdict<Vec<_>>>()
            },
        )?;
        let faulty = examined.into_iter().flatten().filter(|(_, found)| !found.is_empty());
        by_unit.extend(faulty.map(|(unit, found)| (unit, found.into())));

        let mut findings = rule_findings(project, &base);
        findings.extend(by_unit.values().flat_map(|found| found.iter().cloned()));
        findings.sort_unstable_by_key(|finding| finding.fault);
        Ok(Self { project: project.clone(), settings, findings, base, by_unit })
    }

    pub fn finding(&self, fault: Fault) -> Option<&Finding> {
        self.findings
            .binary_search_by_key(&fault, |finding| finding.fault)
            .ok()
            .map(|index| &self.findings[index])
    }

    /// Whether the project has the valid vehicles of this analysis, by sharing all that decides them.
    pub(super) fn has_rules_of(&self, project: &Project, settings: Settings) -> bool {
        let kinds = [EntryKind::Option, EntryKind::Group, EntryKind::Type, EntryKind::Rule];
        self.settings == settings
            && kinds.into_iter().all(|kind| self.project.shares_all(project, kind))
    }
}

fn units(project: &Project) -> impl Iterator<Item = Unit> {
    let with_steps = |position| {
        let steps = project.structure().steps(position).iter().map(|&id| Unit::Step(id));
        std::iter::once(Unit::Position(position)).chain(steps)
    };
    let loose = project.steps.iter().filter(|(_, step)| step.node.is_none());
    project.positions().flat_map(with_steps).chain(loose.map(|(id, _)| Unit::Step(id)))
}

fn materials(project: &Project, unit: Unit) -> &[MaterialId] {
    match unit {
        Unit::Position(id) => project.materials_of(id),
        Unit::Step(id) => &project[id].materials,
    }
}

fn batches<'a>(project: &Project, units: &'a [Unit]) -> Vec<&'a [Unit]> {
    let mut used = 0;
    let ends_batch = |&unit: &Unit| {
        used = if used >= MATERIALS_PER_BATCH { 0 } else { used }
            + materials(project, unit).len().max(1);
        used >= MATERIALS_PER_BATCH
    };
    units.split_inclusive(ends_batch).collect()
}

/// The units whose checks read only entries that both projects share, and that name no option
/// that a change of the rules has `reached`.
fn untouched(old: &Project, new: &Project, reached: &FxHashSet<OptionId>) -> FxHashSet<Unit> {
    let is_kept = |id: EntryId| {
        old.shares(new, id)
            && (reached.is_empty() || !new.depends_on(id, &|option| reached.contains(&option)))
    };
    let same_materials = |unit: Unit, id: EntryId| {
        is_kept(id)
            && materials(old, unit) == materials(new, unit)
            && materials(new, unit).iter().all(|&id| is_kept(id.into()))
    };
    // A node's check reads the materials of all assemblies above it.
    let mut same_chain = vec![false; new.nodes.slots()];
    for &id in new.structure().preorder() {
        same_chain[id.slot()] = new[id].parent.is_none_or(|parent| same_chain[parent.slot()])
            && same_materials(Unit::Position(PositionId::Node(id)), id.into());
    }
    let same_steps = |position| {
        let steps = new.structure().steps(position);
        steps == old.structure().steps(position) && steps.iter().all(|&id| is_kept(id.into()))
    };
    let is_same = |&unit: &Unit| match unit {
        Unit::Position(position @ PositionId::Node(id)) => {
            same_chain[id.slot()] && same_steps(position)
        }
        Unit::Position(position) => same_materials(unit, position.into()) && same_steps(position),
        Unit::Step(id) => same_materials(unit, id.into()),
    };
    units(new).filter(is_same).collect()
}
