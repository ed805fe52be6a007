//! Writes the text for what a check lists beside its findings without having proved it.
//!
//! A suspected gap is a node without a completeness constraint that looks as if a material were
//! missing. A doubt is something that an import was unsure of, and it can hide a finding.

use crate::advice::suspected_gaps::UnservedVehicles;
use crate::check::{FilteredFindings, SuspectedGap};
use crate::formula::Formula;
use crate::model::Project;
use crate::report::prose::{Para, Role};
use crate::util::text::counted;

/// Marks a suspected gap in the place where a finding has its sign.
pub const SIGN: &str = "?";

pub const NO_VEHICLES: &str = "There are no such vehicles, so no material was checked.";

pub const ABOUT_SUSPECTED_GAPS: &str = "These nodes have no completeness constraint, and look as if a \
     material were missing. That is a guess from the pattern of their constraints, and no finding.";

/// Returns a heading such as "? Suspected gap in EU-LH".
pub fn headline(project: &Project, gap: &SuspectedGap) -> Para {
    Para::of(Role::Key, format!("{SIGN} Suspected gap")).in_types(project, &gap.types)
}

/// Returns sentences such as "Vehicles with WAVE & L get nothing at 10 (Frame)." If the vehicles
/// have not been worked out, `unserved` is `None`, and one sentence speaks of "some vehicles".
pub fn statements(
    project: &Project,
    gap: &SuspectedGap,
    unserved: Option<&[UnservedVehicles]>,
) -> Vec<Para> {
    let sentence = |vehicles: Para| {
        let place = Para::new()
            .mention(project, gap.position)
            .in_list(project, gap.position);
        vehicles.plain(" get nothing at ").then(place).plain(".")
    };
    match unserved {
        Some(groups) => groups
            .iter()
            .map(|group| sentence(vehicles(project, group)))
            .collect(),
        None => vec![sentence(Para::of(Role::Plain, "Some vehicles"))],
    }
}

/// Names the vehicles as the subject of a sentence, with their types unless these are all types.
fn vehicles(project: &Project, unserved: &UnservedVehicles) -> Para {
    let vehicles = match &unserved.vehicles {
        Formula::Const(_) => Para::of(Role::Plain, "Vehicles"),
        formula => Para::of(Role::Plain, "Vehicles with ").formula(project, formula),
    };
    if unserved.types.len() < project.product_types().len() {
        vehicles.in_types(project, &unserved.types)
    } else {
        vehicles
    }
}

/// Lists the suspected gaps and the doubts for `bomproof check`. `unserved` has the vehicles that
/// get nothing, for each of the first suspected gaps.
pub fn list(
    project: &Project,
    filtered: &FilteredFindings,
    unserved: &[Vec<UnservedVehicles>],
) -> Vec<Para> {
    let mut paras = Vec::new();
    for (index, gap) in filtered.suspected_gaps.iter().enumerate() {
        let heading = Para::of(Role::Key, "suspected: ")
            .plain(format!("gap {}", project.code(gap.position)))
            .in_types(project, &gap.types);
        paras.push(Para { hang: 4, ..heading });
        let sentences = statements(project, gap, unserved.get(index).map(Vec::as_slice));
        paras.extend(sentences.into_iter().map(|para| para.indented(2)));
    }
    for text in doubts(project) {
        let line = Para::of(Role::Warning, "doubt: ").plain(text);
        paras.push(Para { hang: 4, ..line });
    }
    paras
}

/// Returns the text of each doubt that nobody has settled yet.
pub fn doubts(project: &Project) -> impl Iterator<Item = &str> {
    project
        .doubts
        .iter()
        .filter_map(|(_, doubt)| doubt.text.as_deref())
}

/// Returns words such as "2 suspected gaps and 1 doubt", or `None` if there is neither.
pub fn counts(project: &Project, filtered: &FilteredFindings) -> Option<String> {
    let mut counts = Vec::new();
    if !filtered.suspected_gaps.is_empty() {
        counts.push(counted(filtered.suspected_gaps.len(), "suspected gap"));
    }
    if !project.doubts.is_empty() {
        counts.push(counted(project.doubts.len(), "doubt"));
    }
    (!counts.is_empty()).then(|| counts.join(" and "))
}

/// Returns the line of a check's summary that counts what is not proved, if there is any.
pub fn summary(project: &Project, filtered: &FilteredFindings) -> Option<Para> {
    let counts = counts(project, filtered)?;
    let caveat = if project.doubts.is_empty() {
        ""
    } else {
        " The result holds only if the sources were read rightly."
    };
    Some(Para::of(Role::Warning, format!("Not proved: {counts}.")).plain(caveat))
}
