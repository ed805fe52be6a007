//! [`CheckResults`]: the findings of the last finished check as the views need them, filtered for
//! the chosen type and indexed by entry. They are made anew after each check.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Analysis, Fault, FilteredFindings, Finding, ListedFinding, SuspectedGap};
use crate::model::{EntryId, ListId, Project, TypeId, TypeSet};
use crate::tui::widgets::row::RowKey;
use crate::tui::widgets::tally::Tally;

pub struct CheckResults {
    pub analysis: Arc<Analysis>,
    /// The findings after levels, waivers, the narrowing and the choice of a type.
    pub filtered: FilteredFindings,
    /// Maps an entry to the indices of its findings in `filtered.listed`, errors first.
    by_entry: FxHashMap<EntryId, Vec<usize>>,
    /// Maps a parts list to the tally of its entries, without those of its sublists.
    by_list: FxHashMap<ListId, Tally>,
}

impl CheckResults {
    /// Takes the findings that hold in this type, or with `None` those of all types.
    pub fn new(analysis: Arc<Analysis>, product_type: Option<TypeId>) -> Self {
        let filtered = FilteredFindings::of(&analysis, product_type.map(TypeSet::only).as_ref());
        let mut results = Self {
            by_entry: index_by_entry(analysis.project(), &filtered.listed),
            by_list: FxHashMap::default(),
            analysis,
            filtered,
        };
        results.by_list = results.tally_each_list();
        results
    }

    fn tally_each_list(&self) -> FxHashMap<ListId, Tally> {
        let mut entries: FxHashSet<EntryId> = self.by_entry.keys().copied().collect();
        for gap in &self.filtered.suspected_gaps {
            entries.insert(gap.position.into());
        }
        let mut by_list: FxHashMap<ListId, Tally> = FxHashMap::default();
        for id in entries {
            if let Some(list) = self.project().list_of(id) {
                let tally = by_list.entry(list).or_default();
                *tally = *tally + self.tally(id);
            }
        }
        by_list
    }

    /// Returns the project that was checked. Its entries may be gone from the present project.
    pub fn project(&self) -> &Project {
        self.analysis.project()
    }

    /// Returns the findings about the entry, errors first. For a material, they include the
    /// overlaps that it is part of.
    pub fn findings_about(&self, id: EntryId) -> impl Iterator<Item = &ListedFinding> {
        let indices = self.by_entry.get(&id).into_iter().flatten();
        indices.map(|&index| &self.filtered.listed[index])
    }

    /// Returns the findings that a row stands for.
    pub fn findings_of_row(&self, key: RowKey) -> Vec<&Finding> {
        match key {
            RowKey::Finding(fault) | RowKey::Cause(fault) => Vec::from_iter(self.finding(fault)),
            RowKey::UnusedList(node) => Vec::from_iter(self.finding(Fault::UnusedList(node))),
            RowKey::SuspectedGap(_) => Vec::new(),
            _ => match key.entry() {
                Some(id) => self
                    .findings_about(id)
                    .map(|listed| &listed.finding)
                    .collect(),
                None => Vec::new(),
            },
        }
    }

    /// Returns the finding with this fault. A listed one has only the types that are looked at, and
    /// any other is returned as the analysis has it.
    pub fn finding(&self, fault: Fault) -> Option<&Finding> {
        let listed = &self.filtered.listed;
        match listed.binary_search_by_key(&fault, |listed| listed.finding.fault) {
            Ok(index) => Some(&listed[index].finding),
            Err(_) => self.analysis.finding(fault),
        }
    }

    pub fn suspected_gap(&self, id: EntryId) -> Option<&SuspectedGap> {
        self.filtered.suspected_gap(id.try_into().ok()?)
    }

    /// Counts the findings whose subject is this entry, and its suspected gap. Each finding has one
    /// subject, so the tallies of different entries can be added up.
    pub fn tally(&self, id: EntryId) -> Tally {
        let mut tally = Tally::of_suspected_gaps(self.suspected_gap(id).is_some().into());
        for listed in self.findings_about(id) {
            if self.project().written_as(listed.finding.fault.subject()) == id {
                tally = tally + Tally::of_finding(listed.level);
            }
        }
        tally
    }

    /// Returns the tally of a node or material together with all that is below it. A parts list
    /// counts once, however often it is used there.
    pub fn subtree_tally(&self, id: EntryId) -> Tally {
        let project = self.project();
        if !project.contains(id) {
            return Tally::default();
        }
        let entries = project.with_contents(id);
        let carried = entries
            .iter()
            .filter_map(|&id| project.lists().carried_by(id.try_into().ok()?));
        let lists = project.lists().with_sublists(carried);
        let of_entries = entries.iter().map(|&id| self.tally(id));
        let of_lists = lists.iter().filter_map(|list| self.by_list.get(list));
        of_entries.chain(of_lists.copied()).sum()
    }
}

fn index_by_entry(project: &Project, listed: &[ListedFinding]) -> FxHashMap<EntryId, Vec<usize>> {
    let mut by_entry: FxHashMap<EntryId, Vec<usize>> = FxHashMap::default();
    for (index, listed) in listed.iter().enumerate() {
        let fault = listed.finding.fault;
        let subject = project.written_as(fault.subject());
        by_entry.entry(subject).or_default().push(index);
        if let Fault::Overlap(_, materials) = fault {
            for material in materials {
                by_entry.entry(material.into()).or_default().push(index);
            }
        }
    }
    for indices in by_entry.values_mut() {
        indices.sort_by_key(|&index| listed[index].level);
    }
    by_entry
}
