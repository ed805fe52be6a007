//! A finding in plain words.

use crate::advice::effect::Effect;
use crate::check::{Fault, Finding};
use crate::model::{EntryId, FindingKind, Level, MaterialId, Project, WaiverId, why_undefined};
use crate::report::prose::{Para, Role};
use crate::util::text::{listed, thousands};

pub const NO_REPAIR: &str =
    "None of the repairs that were tried mends this; it needs an edit by hand.";

/// Colour is never the only signal.
pub fn sign(kind: FindingKind, level: Level) -> &'static str {
    match (kind, level) {
        (FindingKind::Unconstructible, Level::Error) => "⊘",
        (_, Level::Error) => "✖",
        _ => "▲",
    }
}

/// "✖ Orphan in EU-LH, US-LH"
pub fn headline(project: &Project, finding: &Finding) -> Para {
    let kind = finding.fault.kind();
    let level = project.level(kind);
    let title = Para::of(level.into(), format!("{} ", sign(kind, level))).hanging();
    let title = title.push(level.into(), kind.title());
    if kind == FindingKind::VoidType {
        title
    } else {
        title.in_types(project, &finding.types)
    }
}

pub fn waived(project: &Project, finding: &Finding, waiver: WaiverId) -> Para {
    let reason = project[waiver].reason.as_deref().unwrap_or_default();
    let text = format!(
        "{} is waived by {}: {reason}",
        brief(project, finding.fault),
        project.code(waiver)
    );
    Para::of(Role::Dim, text).linked(waiver)
}

/// "orphan 503"
pub fn brief(project: &Project, fault: Fault) -> String {
    format!("{} {}", fault.kind().name(), fault.codes(project).join(" "))
}

/// The entries that the finding names, with their names.
pub fn about(project: &Project, fault: Fault) -> Para {
    if let (Fault::UnusedList(_), Some(list)) = (fault, project.list_of(fault.subject())) {
        return Para::new().assembly(project, list);
    }
    let para = Para::new().entry(project, fault.subject());
    match (fault, fault.entries(project).as_slice()) {
        (Fault::Overlap(..), &[_, a, b]) => para
            .dim(": ")
            .entry(project, a)
            .dim(" and ")
            .entry(project, b),
        (Fault::Ambiguous { child, .. }, _) => para.dim(" at ").entry(project, child),
        _ => para,
    }
}

/// One sentence on what is wrong.
pub fn statement(project: &Project, fault: Fault) -> Para {
    let say = |text: &str| Para::of(Role::Plain, text);
    let subject = |para: Para| {
        para.mention(project, fault.subject())
            .in_list(project, fault.subject())
    };
    match fault {
        Fault::VoidType(_) => subject(say("The rules leave no vehicle of type "))
            .plain(", so nothing else was checked in it."),
        Fault::Unconstructible(_) => {
            subject(say("No vehicle that the rules allow selects ")).plain(".")
        }
        Fault::Orphan(id) if let Some(list) = project.list_of(id) => {
            let start = say("Vehicles meet the constraint of ")
                .mention(project, id)
                .plain(", but none of them has ")
                .assembly(project, list);
            match project.structure().assembly(project[id].node) {
                Some(assembly) => start
                    .plain(" with a variant of ")
                    .mention(project, assembly)
                    .plain("."),
                None => start.plain(", in whose list it stands."),
            }
        }
        Fault::UnusedList(_) => say("No variant has the part number ")
            .then(about(project, fault))
            .plain(", so no vehicle gets anything from its list."),
        Fault::Orphan(id) => subject(say("Vehicles select "))
            .plain(", but none of them gets a variant of ")
            .then(assemblies(project, id, 1))
            .plain("."),
        Fault::Unreachable(id) => subject(say("No vehicle that selects "))
            .plain(" gets all the assemblies above it at once: ")
            .then(assemblies(project, id, 8))
            .plain("."),
        Fault::Overlap(_, [a, b]) => {
            let both = say("Some vehicles get both ")
                .mention(project, a)
                .plain(" and ")
                .mention(project, b);
            subject(both.plain(" at ")).plain(".")
        }
        Fault::Gap(_) => {
            subject(say("Some vehicles need ")).plain(" and get none of its materials.")
        }
        Fault::Ambiguous { child, .. } => subject(say("Vehicles with "))
            .plain(" get no part, or not all the same single one, at ")
            .mention(project, child)
            .plain("."),
        Fault::DeadOption(_) => subject(say("No vehicle can have ")).plain("."),
        Fault::DeadNode(_) => {
            subject(say("No vehicle meets the completeness constraint of ")).plain(".")
        }
        Fault::Limit(_) => subject(say("The numbers of some vehicles do not meet ")).plain("."),
        Fault::LimitUndefined(id, lacking) => say(&format!(
            "It cannot be judged: {}.",
            why_undefined(project, id, lacking)
        )),
        Fault::DeadStep(_) => subject(say("No vehicle goes through ")).plain("."),
        Fault::StepCoverage(_) => subject(say("The vehicles that need "))
            .plain(" are not the ones that get one of its steps."),
        Fault::StepParts(_) => subject(say("The vehicles that go through "))
            .plain(" are not the ones that get one of its materials."),
    }
}

fn assemblies(project: &Project, id: MaterialId, most: usize) -> Para {
    let above = project
        .structure()
        .assemblies(project[id].node)
        .take(most)
        .enumerate();
    above.fold(Para::new(), |para, (index, id)| {
        para.plain(if index == 0 { "" } else { ", " })
            .mention(project, id)
    })
}

/// The entries whose formulas the finding is about, one to a line.
pub fn formulas(project: &Project, fault: Fault) -> Vec<Para> {
    let structure = project.structure();
    let ids: Vec<EntryId> = match fault {
        Fault::Orphan(id) => {
            let assembly = structure
                .assembly(project[id].node)
                .map(crate::model::PositionId::Node);
            match (assembly, project.list_of(id)) {
                (Some(assembly), _) => project.variants_of(assembly).map(EntryId::from).collect(),
                (None, Some(list)) => project.lists()[list]
                    .uses
                    .iter()
                    .map(|&id| id.into())
                    .collect(),
                (None, None) => Vec::new(),
            }
        }
        Fault::Overlap(_, pair) => pair.map(EntryId::from).to_vec(),
        Fault::StepCoverage(position) => structure
            .steps(position)
            .iter()
            .map(|&id| id.into())
            .collect(),
        Fault::StepParts(id) => project[id].materials.iter().map(|&id| id.into()).collect(),
        _ => Vec::new(),
    };
    crate::report::text::entry::with_formulas(project, &ids, 12)
}

/// "mends 2 (orphan 503, orphan 602), causes 1 (gap 40)". Ids come from both projects, since an
/// edit can add and remove entries.
pub fn effect(
    before: &Project,
    after: &Project,
    effect: &Effect,
    [mend, cause]: [&str; 2],
    named: usize,
) -> Para {
    let part = |project: &Project, verb: &str, role, findings: &[Finding]| {
        let names = findings.iter().map(|finding| brief(project, finding.fault));
        let names = if named == 0 {
            String::new()
        } else {
            format!(" ({})", listed(names, named))
        };
        Para::of(role, format!("{verb} {}", thousands(findings.len()))).dim(names)
    };
    let mended = part(before, mend, Role::Good, &effect.mended);
    let caused = part(after, cause, Role::Error, &effect.caused);
    match (effect.mended.is_empty(), effect.caused.is_empty()) {
        (true, true) => Para::of(Role::Dim, "no change in the findings"),
        (false, true) => mended,
        (true, false) => caused,
        // What it breaks comes first, so that a narrow screen cannot cut it off.
        (false, false) => caused.plain(", ").then(mended),
    }
}
