//! Which findings a project wants listed: its levels and its waivers, applied to an analysis.

use rustc_hash::FxHashMap;

use super::{Analysis, Finding};
use crate::model::{Kind, Level, Project, TypeSet, Waiver, WaiverId};

#[derive(Clone, Debug, Default)]
pub struct Standing {
    pub listed: Vec<Listed>,
    pub waived: Vec<(Finding, WaiverId)>,
    pub idle_waivers: Vec<(WaiverId, Idle)>,
    /// Findings of kinds that the project has turned off.
    pub turned_off: usize,
    /// Positions that cannot be checked for gaps.
    pub unchecked: usize,
    /// Set if only the findings of these types were asked for.
    pub types: Option<TypeSet>,
}

#[derive(Clone, Debug)]
pub struct Listed {
    pub finding: Finding,
    pub level: Level,
}

/// Why a waiver waives nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idle {
    NoSuchFinding,
    Expired,
    /// The finding holds in types that the waiver does not name.
    Outgrown,
}

impl Standing {
    /// With `types`, only the findings that hold in one of them.
    pub fn of(analysis: &Analysis, types: Option<&TypeSet>) -> Self {
        let project = &analysis.project;
        let mut waivers: FxHashMap<_, Vec<WaiverId>> = FxHashMap::default();
        for (id, waiver) in project.waivers.iter() {
            waivers.entry((waiver.kind, waived_codes(waiver))).or_default().push(id);
        }
        let mut idle: FxHashMap<_, _> =
            project.waivers.ids().iter().map(|&id| (id, Idle::NoSuchFinding)).collect();
        let mut standing = Self {
            types: types.cloned(),
            unchecked: project.unchecked_positions().count(),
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
                let names = |id| waiver.types.as_ref().is_none_or(|types| types.contains(&id));
                if waiver.valid_until.is_some_and(|until| analysis.settings.date >= until) {
                    idle.insert(id, Idle::Expired);
                } else if !finding.types.iter().all(names) {
                    idle.insert(id, Idle::Outgrown);
                } else {
                    idle.remove(&id);
                    waived_by = Some(id);
                }
            }
            match (project.level(kind), waived_by) {
                _ if types.is_some_and(|types| (types & &finding.types).is_empty()) => {}
                (Level::Off, _) => standing.turned_off += 1,
                (_, Some(id)) => standing.waived.push((finding.clone(), id)),
                (level, None) => standing.listed.push(Listed { finding: finding.clone(), level }),
            }
        }
        let in_order = project.waivers.ids().iter().filter_map(|&id| Some((id, *idle.get(&id)?)));
        Self { idle_waivers: in_order.collect(), ..standing }
    }

    pub fn findings(&self) -> Vec<Finding> {
        self.listed.iter().map(|listed| listed.finding.clone()).collect()
    }

    pub fn count(&self, level: Level) -> usize {
        self.listed.iter().filter(|listed| listed.level == level).count()
    }
}

/// An overlap's two materials may stand in either order.
fn waived_codes(waiver: &Waiver) -> Vec<&str> {
    let mut codes: Vec<_> = waiver.ids.iter().map(String::as_str).collect();
    if let (Some(Kind::Overlap), [_, pair @ ..]) = (waiver.kind, codes.as_mut_slice()) {
        pair.sort_unstable();
    }
    codes
}

impl Finding {
    /// A waiver for just this finding in just its present types, still without a reason.
    pub fn waiver(&self, project: &Project) -> Waiver {
        let everywhere = self.types.len() == project.product_types().len();
        let mut waiver = Waiver {
            kind: Some(self.fault.kind()),
            ids: self.fault.codes(project).into_iter().map(String::from).collect(),
            types: (!everywhere).then(|| project.types_in_order(&self.types).collect()),
            ..Waiver::default()
        };
        waiver.label.id = project.free_id(crate::model::EntryKind::Waiver, "W1").into();
        waiver
    }
}
