//! What happens on each date on which something starts or ends.

use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::parts::{NeededParts, PartsDelta};
use crate::check::{Analysis, Control, FilteredFindings, Finding, ListedFinding, Settings};
use crate::model::{EntryId, Level, Project};
use crate::sat::SolveResult;

#[derive(Clone, Debug)]
pub struct Milestone {
    pub date: Date,
    pub starting: Vec<EntryId>,
    pub ending: Vec<EntryId>,
    pub parts: Arc<PartsDelta>,
    pub findings: FindingsDelta,
}

/// The listed findings that come and go, each with just the types in which it does.
#[derive(Clone, Debug, Default)]
pub struct FindingsDelta {
    pub new: Vec<ListedFinding>,
    pub gone: Vec<ListedFinding>,
}

impl FindingsDelta {
    /// A warning that has become an error is new, since it now fails a check.
    pub fn between(before: &FilteredFindings, after: &FilteredFindings) -> Self {
        let beyond = |own: &FilteredFindings, other: &FilteredFindings| {
            let known: FxHashMap<_, _> = other
                .listed
                .iter()
                .map(|listed| ((listed.finding.fault, listed.level), &listed.finding.types))
                .collect();
            let rest = own.listed.iter().filter_map(
                |&ListedFinding {
                     finding: Finding { fault, ref types },
                     level,
                 }| {
                    let types = known
                        .get(&(fault, level))
                        .map_or(types.clone(), |&same| types - same);
                    (!types.is_empty()).then_some(ListedFinding {
                        finding: Finding { fault, types },
                        level,
                    })
                },
            );
            let mut rest: Vec<_> = rest.collect();
            rest.sort_by_key(|listed| listed.level);
            rest
        };
        Self {
            new: beyond(after, before),
            gone: beyond(before, after),
        }
    }

    pub fn new_errors(&self) -> usize {
        self.new
            .iter()
            .filter(|listed| listed.level == Level::Error)
            .count()
    }
}

/// All that is known of one date.
struct Day {
    analysis: Analysis,
    filtered: FilteredFindings,
    needs: NeededParts,
}

/// Each date starts from the check of the date before. The first starts from `known`.
pub fn check_each_date(
    project: &Project,
    settings: Settings,
    within: RangeInclusive<Date>,
    known: Option<&Analysis>,
    control: &Control,
) -> SolveResult<Vec<Milestone>> {
    let mut dates = project.dates_of_change();
    dates.retain(|date, _| within.contains(date));
    let Some(first) = dates.keys().next() else {
        return Ok(Vec::new());
    };
    let on = |date, earlier: Option<&Analysis>, needs: Option<&NeededParts>| -> SolveResult<Day> {
        let analysis = Analysis::run(project, Settings { date, ..settings }, earlier, control)?;
        let needs = NeededParts::of(analysis.vehicles.clone(), needs, control)?;
        Ok(Day {
            filtered: FilteredFindings::of(&analysis, None),
            analysis,
            needs,
        })
    };
    let mut last = on(first.yesterday().unwrap_or(*first), known, None)?;
    let mut milestones = Vec::new();
    for (date, [starting, ending]) in dates {
        let next = on(date, Some(&last.analysis), Some(&last.needs))?;
        // Nothing has happened since the last date, and the eve is the one to speak of.
        last.needs.vehicles.settings.date = date.yesterday().unwrap_or(date);
        let parts = last.needs.shift_to(&next.needs, control)?;
        let findings = FindingsDelta::between(&last.filtered, &next.filtered);
        milestones.push(Milestone {
            date,
            starting,
            ending,
            parts,
            findings,
        });
        last = next;
    }
    Ok(milestones)
}
