//! Checks a project on each date on which something starts or ends, and says which parts and
//! findings come and go on that day. The `timeline` command and the workbench's Changes view call
//! it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::Date;

use super::findings_delta::FindingsDelta;
use super::needed_parts::NeededParts;
use super::parts_delta::PartsDelta;
use crate::check::{Analysis, Control, FilteredFindings, Settings};
use crate::model::{EntryId, Project};
use crate::sat::SolveResult;

/// A date on which entries start or end, with what that changes against the day before.
#[derive(Clone, Debug)]
pub struct Milestone {
    pub date: Date,
    pub starting: Vec<EntryId>,
    pub ending: Vec<EntryId>,
    pub parts: Arc<PartsDelta>,
    pub findings: FindingsDelta,
}

/// The findings and the needed parts of a project on one date.
struct CheckedDate {
    analysis: Analysis,
    findings: FilteredFindings,
    parts: NeededParts,
}

/// Returns a milestone for each date in `within` on which something starts or ends, in order.
///
/// The date in `settings` is not used. Each check takes over what it can from that of the date
/// before, and the first does so from `known`.
pub fn check_each_date(
    project: &Project,
    settings: Settings,
    within: RangeInclusive<Date>,
    known: Option<&Analysis>,
    control: &Control,
) -> SolveResult<Vec<Milestone>> {
    let mut dates = project.dates_of_change();
    dates.retain(|date, _| within.contains(date));
    let Some(&first_date) = dates.keys().next() else {
        return Ok(Vec::new());
    };
    let check = |date, earlier: Option<&Analysis>, earlier_parts: Option<&NeededParts>| {
        let analysis = Analysis::run(project, Settings { date, ..settings }, earlier, control)?;
        SolveResult::Ok(CheckedDate {
            parts: NeededParts::of(analysis.vehicles.clone(), earlier_parts, control)?,
            findings: FilteredFindings::of(&analysis, None),
            analysis,
        })
    };
    let mut previous = check(day_before(first_date), known, None)?;
    let mut milestones = Vec::new();
    for (date, [starting, ending]) in dates {
        let current = check(date, Some(&previous.analysis), Some(&previous.parts))?;
        // Nothing has happened since the previous date, so its result also holds for the day
        // before this one, which is the day that the report should name.
        previous.parts.vehicles.settings.date = day_before(date);
        milestones.push(Milestone {
            date,
            starting,
            ending,
            parts: previous.parts.delta_to(&current.parts, control)?,
            findings: FindingsDelta::between(&previous.findings, &current.findings),
        });
        previous = current;
    }
    Ok(milestones)
}

fn day_before(date: Date) -> Date {
    date.yesterday().unwrap_or(date)
}
