//! What a check lists beside its findings without having proved it: suspected gaps, and the doubts of an
//! import.

use crate::advice::suspected_gaps::UnservedVehicles;
use crate::check::{FilteredFindings, SuspectedGap};
use crate::formula::Formula;
use crate::model::Project;
use crate::report::prose::{Para, Role};
use crate::util::text::counted;

/// It stands where a finding has its sign.
pub const SIGN: &str = "?";

/// Working out which vehicles get nothing takes a solver, so a long list has it only for so many.
pub const MAX_DESCRIBED: usize = 20;

pub const NO_VEHICLES: &str = "There are no such vehicles, so no material was checked.";

pub const ABOUT_SUSPECTED_GAPS: &str = "These nodes have no completeness constraint, and look as if a \
     material were missing. That is a guess from the pattern of their constraints, and no finding.";

/// "? Suspected gap in EU-LH"
pub fn headline(project: &Project, gap: &SuspectedGap) -> Para {
    Para::of(Role::Key, format!("{SIGN} Suspected gap")).in_types(project, &gap.types)
}

/// "Vehicles with WAVE & L get nothing at 10 (Frame)." Without `holes`, it does not say which vehicles.
pub fn statements(
    project: &Project,
    gap: &SuspectedGap,
    holes: Option<&[UnservedVehicles]>,
) -> Vec<Para> {
    let nothing = |vehicles: Para| {
        let place = Para::new()
            .mention(project, gap.position)
            .in_list(project, gap.position);
        vehicles.plain(" get nothing at ").then(place).plain(".")
    };
    let statement = |hole: &UnservedVehicles| {
        let vehicles = match &hole.vehicles {
            Formula::Const(_) => Para::of(Role::Plain, "Vehicles"),
            formula => Para::of(Role::Plain, "Vehicles with ").formula(project, formula),
        };
        let is_for_some_types = hole.types.len() < project.product_types().len();
        nothing(if is_for_some_types {
            vehicles.in_types(project, &hole.types)
        } else {
            vehicles
        })
    };
    match holes {
        Some(holes) => holes.iter().map(statement).collect(),
        None => vec![nothing(Para::of(Role::Plain, "Some vehicles"))],
    }
}

/// The lines of `check`. `holes` are those of the first suspected gaps.
pub fn list(
    project: &Project,
    filtered: &FilteredFindings,
    holes: &[Vec<UnservedVehicles>],
) -> Vec<Para> {
    let mut paras = Vec::new();
    for (index, gap) in filtered.suspected_gaps.iter().enumerate() {
        let start =
            Para::of(Role::Key, "suspected: ").plain(format!("gap {}", project.code(gap.position)));
        paras.push(Para {
            hang: 4,
            ..start.in_types(project, &gap.types)
        });
        let own = statements(project, gap, holes.get(index).map(Vec::as_slice));
        paras.extend(own.into_iter().map(|para| para.indented(2)));
    }
    paras.extend(doubts(project).map(|text| Para {
        hang: 4,
        ..Para::of(Role::Warning, "doubt: ").plain(text)
    }));
    paras
}

pub fn doubts(project: &Project) -> impl Iterator<Item = &str> {
    project
        .doubts
        .iter()
        .filter_map(|(_, doubt)| doubt.text.as_deref())
}

/// "2 suspected gaps and 1 doubt"; `None` if there is neither.
pub fn counts(project: &Project, filtered: &FilteredFindings) -> Option<String> {
    let counts = [
        (filtered.suspected_gaps.len(), "suspected gap"),
        (project.doubts.len(), "doubt"),
    ];
    let words: Vec<_> = counts
        .into_iter()
        .filter(|&(count, _)| count > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    (!words.is_empty()).then(|| words.join(" and "))
}

/// The line of every summary.
pub fn summary(project: &Project, filtered: &FilteredFindings) -> Option<Para> {
    let caveat = if project.doubts.is_empty() {
        ""
    } else {
        " The result holds only if the sources were read rightly."
    };
    Some(
        Para::of(
            Role::Warning,
            format!("Not proved: {}.", counts(project, filtered)?),
        )
        .plain(caveat),
    )
}
