//! The last check's findings as the views need them: for the chosen type, and by entry.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Analysis, Fault, FilteredFindings, Finding, ListedFinding, SuspectedGap};
use crate::model::{EntryId, Level, ListId, Project, TypeId, TypeSet};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::unproved;
use crate::tui::widgets::outline::RowKey;
use crate::util::text::thousands;

pub struct Results {
    pub analysis: Arc<Analysis>,
    pub filtered: FilteredFindings,
    /// Indices into the listed findings, errors first.
    by_entry: FxHashMap<EntryId, Vec<usize>>,
    /// For each parts list, the tally of its own entries.
    by_list: FxHashMap<ListId, Tally>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub errors: usize,
    pub warnings: usize,
    pub suspected_gaps: usize,
}

impl Results {
    pub fn new(analysis: Arc<Analysis>, product_type: Option<TypeId>) -> Self {
        let filtered = FilteredFindings::of(&analysis, product_type.map(TypeSet::only).as_ref());
        let mut by_entry: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, listed) in filtered.listed.iter().enumerate() {
            let fault = listed.finding.fault;
            let pair = if let Fault::Overlap(_, pair) = fault {
                pair.map(EntryId::from).to_vec()
            } else {
                Vec::new()
            };
            for id in std::iter::once(analysis.project().written_as(fault.subject())).chain(pair) {
                by_entry.entry(id).or_default().push(index);
            }
        }
        by_entry
            .values_mut()
            .for_each(|all| all.sort_by_key(|&index| filtered.listed[index].level));
        let mut results = Self {
            analysis,
            filtered,
            by_entry,
            by_list: FxHashMap::default(),
        };
        let suspected = results
            .filtered
            .suspected_gaps
            .iter()
            .map(|gap| EntryId::from(gap.position));
        let entries: FxHashSet<_> = results.by_entry.keys().copied().chain(suspected).collect();
        for id in entries {
            if let Some(list) = results.project().list_of(id) {
                let tally =
                    results.tally(id) + results.by_list.get(&list).copied().unwrap_or_default();
                results.by_list.insert(list, tally);
            }
        }
        results
    }

    /// The project that the findings are of. Their entries may be gone from the present one.
    pub fn project(&self) -> &Project {
        self.analysis.project()
    }

    /// The findings listed under the entry, and the overlaps that a material is part of.
    pub fn about(&self, id: EntryId) -> impl Iterator<Item = &ListedFinding> {
        self.by_entry
            .get(&id)
            .into_iter()
            .flatten()
            .map(|&index| &self.filtered.listed[index])
    }

    /// The findings that a row stands for.
    pub fn of_row(&self, key: RowKey) -> Vec<&Finding> {
        match (key, key.entry()) {
            (RowKey::Finding(fault) | RowKey::Cause(fault), _) => {
                self.finding(fault).into_iter().collect()
            }
            (RowKey::SuspectedGap(_), _) => Vec::new(),
            (RowKey::UnusedList(node), _) => {
                self.finding(Fault::UnusedList(node)).into_iter().collect()
            }
            (_, Some(id)) => self.about(id).map(|listed| &listed.finding).collect(),
            _ => Vec::new(),
        }
    }

    /// Counts each finding at just one entry, so that tallies add up.
    pub fn tally(&self, id: EntryId) -> Tally {
        let own = self
            .about(id)
            .filter(|listed| self.project().written_as(listed.finding.fault.subject()) == id);
        let suspected_gaps = usize::from(self.suspected_gap(id).is_some());
        own.map(|listed| Tally::of(listed.level)).fold(
            Tally {
                suspected_gaps,
                ..Tally::default()
            },
            std::ops::Add::add,
        )
    }

    /// The tally of a node or material with all that is below it. A parts list counts once, however often
    /// it is used there.
    pub fn tally_with_lists(&self, id: EntryId) -> Tally {
        let project = self.project();
        let entries = if project.contains(id) {
            project.with_contents(id)
        } else {
            Vec::new()
        };
        let carried = entries
            .iter()
            .filter_map(|&id| project.lists().carried_by(id.try_into().ok()?));
        let lists = project.lists().with_sublists(carried);
        let below = lists
            .iter()
            .filter_map(|list| self.by_list.get(list).copied());
        entries
            .iter()
            .map(|&id| self.tally(id))
            .chain(below)
            .fold(Tally::default(), std::ops::Add::add)
    }

    pub fn suspected_gap(&self, id: EntryId) -> Option<&SuspectedGap> {
        self.filtered.suspected_gap(id.try_into().ok()?)
    }

    pub fn finding(&self, fault: Fault) -> Option<&Finding> {
        // A listed one has just the types that are in focus.
        let place = self
            .filtered
            .listed
            .binary_search_by_key(&fault, |listed| listed.finding.fault);
        let listed = place.ok().map(|place| &self.filtered.listed[place].finding);
        listed.or(self.analysis.finding(fault))
    }
}

impl Tally {
    pub fn of(level: Level) -> Self {
        Self {
            errors: usize::from(level == Level::Error),
            warnings: usize::from(level == Level::Warning),
            suspected_gaps: 0,
        }
    }

    pub fn has_findings(self) -> bool {
        self.errors + self.warnings > 0
    }

    /// "✖ 2 ▲ 1"
    pub fn badge(self) -> Para {
        let counts = [
            (Role::Error, "✖", self.errors),
            (Role::Warning, "▲", self.warnings),
            (Role::Key, unproved::SIGN, self.suspected_gaps),
        ];
        counts.into_iter().filter(|&(_, _, count)| count > 0).fold(
            Para::new(),
            |para, (role, sign, count)| {
                let gap = if para.width() > 0 { " " } else { "" };
                para.push(role, format!("{gap}{sign} {}", thousands(count)))
            },
        )
    }
}

impl std::ops::Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            errors: self.errors + other.errors,
            warnings: self.warnings + other.warnings,
            suspected_gaps: self.suspected_gaps + other.suspected_gaps,
        }
    }
}
