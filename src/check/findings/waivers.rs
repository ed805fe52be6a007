//! Matches waivers to findings, and makes new ones.

use jiff::civil::Date;

use super::filtered::FilteredFindings;
use super::finding::Finding;
use crate::check::run::analysis::Analysis;
use crate::model::{
    Edit, Entry, EntryKind, FindingKind, InsertAt, Key, Problem, Project, Waiver, edits,
};
use crate::util::text::listed;

/// The ids as the finding has them. An overlap's two materials may be given in either order.
pub fn in_finding_order(kind: Option<FindingKind>, ids: &[String]) -> Vec<&str> {
    let mut codes: Vec<_> = ids.iter().map(String::as_str).collect();
    if let (Some(FindingKind::Overlap), [_, pair @ ..]) = (kind, codes.as_mut_slice()) {
        pair.sort_unstable();
    }
    codes
}

/// It must be there, and not be waived yet.
pub fn finding_to_waive<'a>(
    analysis: &'a Analysis,
    kind: FindingKind,
    ids: &[String],
) -> Result<&'a Finding, Problem> {
    let (project, wanted) = (analysis.project(), in_finding_order(Some(kind), ids));
    let brief = |codes: &[&str]| format!("{} {}", kind.name(), codes.join(" "));
    let of_kind = analysis
        .findings
        .iter()
        .filter(|found| found.fault.kind() == kind);
    let alike: Vec<_> = of_kind
        .map(|found| (found, found.fault.codes(project)))
        .filter(|(_, codes)| codes.first() == wanted.first())
        .collect();
    let Some(&(found, _)) = alike.iter().find(|(_, codes)| *codes == wanted) else {
        let others = listed(alike.iter().map(|(_, codes)| brief(codes)), 5);
        let message = format!(
            "there is no finding `{}` on {}",
            brief(&wanted),
            analysis.settings().date
        );
        return Err(
            Problem::new(message).help((!others.is_empty()).then(|| format!("there is {others}")))
        );
    };
    match FilteredFindings::unnarrowed(analysis)
        .waived
        .iter()
        .find(|(waived, _)| waived == found)
    {
        Some(&(_, id)) => Err(Problem::new(format!(
            "{} is waived already, by {}",
            brief(&wanted),
            project.code(id)
        ))),
        None => Ok(found),
    }
}

/// Adds a waiver, unless it has expired by that day.
pub fn add_waiver(project: &Project, waiver: Entry, date: Date) -> Result<Edit, Problem> {
    match &waiver {
        Entry::Waiver(own) if own.valid_until.is_some_and(|until| until <= date) => {
            Err(Problem::new(format!(
                "it must end after {date}, or it has expired already"
            ))
            .at(Key::ValidUntil))
        }
        _ => edits::add(project, waiver, InsertAt::Last),
    }
}

/// A waiver for just this finding in just its present types, still without a reason.
pub fn waiver_for(finding: &Finding, project: &Project) -> Waiver {
    let everywhere = finding.types.len() == project.product_types().len();
    let mut waiver = Waiver {
        kind: Some(finding.fault.kind()),
        ids: finding
            .fault
            .codes(project)
            .into_iter()
            .map(String::from)
            .collect(),
        types: (!everywhere).then(|| project.types_in_order(&finding.types).collect()),
        ..Waiver::default()
    };
    waiver.label.id = project.free_id(EntryKind::Waiver, "W1").into();
    waiver
}
