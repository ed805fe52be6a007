//! The last check's findings as the views need them: for the chosen type, and by entry.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::outline::RowKey;
use crate::analysis::{Analysis, Fault, Finding, Listed, Standing};
use crate::model::{EntryId, Level, Project, TypeId, TypeSet};
use crate::report::{Para, Role};
use crate::text::thousands;

pub struct Results {
    pub analysis: Arc<Analysis>,
    pub standing: Standing,
    /// Indices into the listed findings, errors first.
    by_entry: FxHashMap<EntryId, Vec<usize>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub errors: usize,
    pub warnings: usize,
}

impl Results {
    pub fn new(analysis: Arc<Analysis>, product_type: Option<TypeId>) -> Self {
        let standing = Standing::of(&analysis, product_type.map(TypeSet::only).as_ref());
        let mut by_entry: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, listed) in standing.listed.iter().enumerate() {
            let fault = listed.finding.fault;
            let pair = if let Fault::Overlap(_, pair) = fault {
                pair.map(EntryId::from).to_vec()
            } else {
                Vec::new()
            };
            for id in std::iter::once(analysis.project.written_as(fault.subject())).chain(pair) {
                by_entry.entry(id).or_default().push(index);
            }
        }
        by_entry
            .values_mut()
            .for_each(|all| all.sort_by_key(|&index| standing.listed[index].level));
        Self { analysis, standing, by_entry }
    }

    /// The project that the findings are of. Their entries may be gone from the present one.
    pub fn project(&self) -> &Project {
        &self.analysis.project
    }

    /// The findings listed under the entry, and the overlaps that a material is part of.
    pub fn about(&self, id: EntryId) -> impl Iterator<Item = &Listed> {
        self.by_entry.get(&id).into_iter().flatten().map(|&index| &self.standing.listed[index])
    }

    /// The findings that a row stands for.
    pub fn of_row(&self, key: RowKey) -> Vec<&Finding> {
        match (key, key.entry()) {
            (RowKey::Finding(fault) | RowKey::Cause(fault), _) => {
                self.finding(fault).into_iter().collect()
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
        own.map(|listed| Tally::of(listed.level)).fold(Tally::default(), std::ops::Add::add)
    }

    pub fn finding(&self, fault: Fault) -> Option<&Finding> {
        // A listed one has just the types that are in focus.
        let place =
            self.standing.listed.binary_search_by_key(&fault, |listed| listed.finding.fault);
        let listed = place.ok().map(|place| &self.standing.listed[place].finding);
        listed.or(self.analysis.finding(fault))
    }
}

impl Tally {
    pub fn of(level: Level) -> Self {
        Self {
            errors: usize::from(level == Level::Error),
            warnings: usize::from(level == Level::Warning),
        }
    }

    /// "✖ 2 ▲ 1"
    pub fn badge(self) -> Para {
        let counts = [(Role::Error, '✖', self.errors), (Role::Warning, '▲', self.warnings)];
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
        Self { errors: self.errors + other.errors, warnings: self.warnings + other.warnings }
    }
}
