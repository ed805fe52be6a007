//! Makes new waivers. A waiver is an entry of the project that accepts one finding for a reason.

use jiff::civil::Date;

use super::filtered::FilteredFindings;
use super::finding::Finding;
use super::waiver_matching::in_finding_order;
use crate::check::run::analysis::Analysis;
use crate::model::{
    Edit, Entry, EntryKind, FindingKind, InsertAt, Key, Problem, Project, Waiver, edits,
};
use crate::util::text::listed;

/// Looks up the finding that a user names by kind and ids. It fails if there is none, or if it is
/// waived already.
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

/// Returns the edit that adds the waiver. It refuses one that has expired by `date`.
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

/// Drafts a waiver for just this finding in just its present types. The caller adds the reason.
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
