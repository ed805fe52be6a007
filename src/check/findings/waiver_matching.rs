//! Matches a project's waivers to the findings of a check, and tells which waivers are unused.
//!
//! A waiver accepts one finding for a reason. It names the finding in text, by kind and ids.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::finding::Finding;
use crate::model::{FindingIds, FindingKind, Project, WaiverId};

/// Why a waiver waives nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyUnused {
    NoSuchFinding,
    Expired,
    /// The finding holds in types that the waiver does not name.
    Outgrown,
}

pub struct WaiverMatcher<'a> {
    project: &'a Project,
    date: Date,
    by_finding: FxHashMap<(Option<FindingKind>, Vec<&'a str>), Vec<WaiverId>>,
    /// The waivers that have not waived any finding so far.
    unused: FxHashMap<WaiverId, WhyUnused>,
}

impl<'a> WaiverMatcher<'a> {
    pub fn new(project: &'a Project, date: Date) -> Self {
        let mut by_finding: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut unused = FxHashMap::default();
        for (id, waiver) in project.waivers.iter() {
            let ids = in_finding_order(waiver.kind, &waiver.ids);
            by_finding.entry((waiver.kind, ids)).or_default().push(id);
            unused.insert(id, WhyUnused::NoSuchFinding);
        }
        Self {
            project,
            date,
            by_finding,
            unused,
        }
    }

    /// Returns the last waiver that names the finding, has not expired, and covers all its types.
    pub fn waiver_of(&mut self, finding: &Finding) -> Option<WaiverId> {
        if self.by_finding.is_empty() {
            return None;
        }
        let name = (
            Some(finding.fault.kind()),
            finding.fault.codes(self.project),
        );
        let mut applies = None;
        for &id in self.by_finding.get(&name)? {
            let waiver = &self.project[id];
            let covers = |id| {
                waiver
                    .types
                    .as_ref()
                    .is_none_or(|types| types.contains(&id))
            };
            if waiver.valid_until.is_some_and(|until| self.date >= until) {
                self.unused.insert(id, WhyUnused::Expired);
            } else if !finding.types.iter().all(covers) {
                self.unused.insert(id, WhyUnused::Outgrown);
            } else {
                self.unused.remove(&id);
                applies = Some(id);
            }
        }
        applies
    }

    /// Lists the waivers that applied to none of the findings that were matched, in file order.
    pub fn unused(&self) -> Vec<(WaiverId, WhyUnused)> {
        let ids = self.project.waivers.ids().iter();
        ids.filter_map(|&id| Some((id, *self.unused.get(&id)?)))
            .collect()
    }
}

/// Puts the ids that a user gave into the order in which the finding has them. The two materials of
/// an overlap may be given either way round.
pub fn in_finding_order(kind: Option<FindingKind>, ids: &[String]) -> Vec<&str> {
    let mut codes: Vec<_> = ids.iter().map(String::as_str).collect();
    if kind.map(FindingKind::ids) == Some(FindingIds::PositionAndPair)
        && let [_, pair @ ..] = codes.as_mut_slice()
    {
        pair.sort_unstable();
    }
    codes
}
