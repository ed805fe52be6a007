//! What happens on each date on which something starts or ends.

use std::sync::Arc;

use std::ops::RangeInclusive;

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::parts::{Needs, Shift};
use crate::analysis::{Analysis, Control, Finding, Listed, Settings, Standing};
use crate::model::{EntryId, Level, Project};
use crate::sat::Verdict;

#[derive(Clone, Debug)]
pub struct Milestone {
    pub date: Date,
    pub starting: Vec<EntryId>,
    pub ending: Vec<EntryId>,
    pub parts: Arc<Shift>,
    pub findings: Turnover,
}

/// The listed findings that come and go, each with just the types in which it does.
#[derive(Clone, Debug, Default)]
pub struct Turnover {
    pub new: Vec<Listed>,
    pub gone: Vec<Listed>,
}

impl Turnover {
    /// A warning that has become an error is new, since it now fails a check.
    pub fn between(before: &Standing, after: &Standing) -> Self {
        let beyond = |own: &Standing, other: &Standing| {
            let known: FxHashMap<_, _> = other
                .listed
                .iter()
                .map(|listed| ((listed.finding.fault, listed.level), &listed.finding.types))
                .collect();
            let rest = own.listed.iter().filter_map(
                |&Listed {
                     finding: Finding { fault, ref types },
                     level,
                 }| {
                    let types = known
                        .get(&(fault, level))
                        .map_or(types.clone(), |&same| types - same);
                    (!types.is_empty()).then_some(Listed {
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
    standing: Standing,
    needs: Needs,
}

impl Analysis {
    /// Each date starts from the check of the date before. The first starts from `known`.
    pub fn timeline(
        project: &Project,
        settings: Settings,
        within: RangeInclusive<Date>,
        known: Option<&Self>,
        control: &Control,
    ) -> Verdict<Vec<Milestone>> {
        let mut dates = project.dates_of_change();
        dates.retain(|date, _| within.contains(date));
        let Some(first) = dates.keys().next() else {
            return Ok(Vec::new());
        };
        let on = |date, earlier: Option<&Self>, needs: Option<&Needs>| -> Verdict<Day> {
            let analysis = Self::run(project, Settings { date, ..settings }, earlier, control)?;
            let needs = Needs::of(analysis.fleet.clone(), needs, control)?;
            Ok(Day {
                standing: Standing::of(&analysis, None),
                analysis,
                needs,
            })
        };
        let mut last = on(first.yesterday().unwrap_or(*first), known, None)?;
        let mut milestones = Vec::new();
        for (date, [starting, ending]) in dates {
            let next = on(date, Some(&last.analysis), Some(&last.needs))?;
            // Nothing has happened since the last date, and the eve is the one to speak of.
            last.needs.fleet.settings.date = date.yesterday().unwrap_or(date);
            let parts = last.needs.shift_to(&next.needs, control)?;
            let findings = Turnover::between(&last.standing, &next.standing);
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
}
