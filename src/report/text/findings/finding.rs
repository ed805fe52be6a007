//! Puts one finding into words: its sign, its headline, what it is about, and a sentence on what is
//! wrong.
//!
//! The commands, the file reports and the workbench all use these. A new kind of finding needs its
//! sentence in [`statement`].

use crate::advice::effect::Effect;
use crate::check::{AtIssue, Demand, ExplainBy, Fault, Finding};
use crate::model::{
    EntryId, FindingIds, FindingKind, Level, MaterialId, PositionId, Project, WaiverId,
    why_undefined,
};
use crate::report::prose::{Para, Role};
use crate::report::text::entry;
use crate::util::text::{listed, thousands};

/// The most formulas that are listed below a finding.
const MAX_FORMULAS: usize = 12;

/// What is said in place of an empty list of repairs.
pub const NO_REPAIR: &str =
    "None of the repairs that were tried mends this; it needs an edit by hand.";

/// Returns the sign that stands before a finding, so that colour is never the only signal.
pub fn sign(kind: FindingKind, level: Level) -> &'static str {
    match (kind, level) {
        (FindingKind::Unconstructible, Level::Error) => "⊘",
        (_, Level::Error) => "✖",
        _ => "▲",
    }
}

/// Returns the sign, the kind and the types, as in "✖ Orphan in EU-LH, US-LH".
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

/// Says that the finding is waived, by which waiver and why.
pub fn waived(project: &Project, finding: &Finding, waiver: WaiverId) -> Para {
    let reason = project[waiver].reason.as_deref().unwrap_or_default();
    let text = format!(
        "{} is waived by {}: {reason}",
        brief(project, finding.fault),
        project.code(waiver)
    );
    Para::of(Role::Dim, text).linked(waiver)
}

/// Returns the kind and the ids, as in "orphan 503". Users name a finding that way too.
pub fn brief(project: &Project, fault: Fault) -> String {
    format!("{} {}", fault.kind().name(), fault.codes(project).join(" "))
}

/// Names the entries that the fault is about, as in "440 Panel carrier: 443 Black and 444 Beige".
pub fn about(project: &Project, fault: Fault) -> Para {
    let subject = Para::new().entry(project, fault.subject());
    match (fault.kind().ids(), fault.entries(project).as_slice()) {
        (FindingIds::PositionAndPair, &[_, first, second]) => subject
            .dim(": ")
            .entry(project, first)
            .dim(" and ")
            .entry(project, second),
        (FindingIds::MaterialAndNode, &[_, node]) => subject.dim(" at ").entry(project, node),
        (FindingIds::PartNumber, _) if let Some(list) = project.list_of(fault.subject()) => {
            Para::new().assembly(project, list)
        }
        (
            FindingIds::Entry(_)
            | FindingIds::PositionAndPair
            | FindingIds::MaterialAndNode
            | FindingIds::PartNumber,
            _,
        ) => subject,
    }
}

/// Says in one sentence what is wrong.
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

/// Names the nearest `most` assemblies above the material, with commas between them.
fn assemblies(project: &Project, id: MaterialId, most: usize) -> Para {
    let mut para = Para::new();
    let above = project.structure().assemblies(project[id].node);
    for (index, assembly) in above.take(most).enumerate() {
        let separator = if index == 0 { "" } else { ", " };
        para = para.plain(separator).mention(project, assembly);
    }
    para
}

/// Lists the other entries whose formulas a reader needs to understand the fault, one to a line.
pub fn formulas(project: &Project, fault: Fault) -> Vec<Para> {
    let ids = match fault.explain_by() {
        ExplainBy::Rules(Demand::InOwnAssembly(id)) => entry_ids(&variants_above(project, id)),
        ExplainBy::Example(AtIssue::Pair(pair)) => entry_ids(&pair),
        ExplainBy::Example(AtIssue::MaterialsAndStepsAt(position)) => {
            entry_ids(project.structure().steps(position))
        }
        ExplainBy::Example(AtIssue::StepAndItsMaterials(id)) => entry_ids(&project[id].materials),
        ExplainBy::Rules(
            Demand::AnyVehicle
            | Demand::Subject
            | Demand::Material(_)
            | Demand::InAllAssemblies(_)
            | Demand::ListInUse,
        )
        | ExplainBy::Example(AtIssue::Nothing | AtIssue::MaterialsAt(_))
        | ExplainBy::Figures(_) => Vec::new(),
    };
    entry::with_formulas(project, &ids, MAX_FORMULAS)
}

fn entry_ids(ids: &[impl Copy + Into<EntryId>]) -> Vec<EntryId> {
    ids.iter().map(|&id| id.into()).collect()
}

/// Returns the variants of the material's assembly, or else those that use its parts list.
fn variants_above(project: &Project, id: MaterialId) -> Vec<MaterialId> {
    if let Some(assembly) = project.structure().assembly(project[id].node) {
        project.variants_of(PositionId::Node(assembly)).collect()
    } else if let Some(list) = project.list_of(id) {
        project.lists()[list].uses.clone()
    } else {
        Vec::new()
    }
}

/// Sums up what an edit does to the findings, as in "causes 1 (gap 40), mends 2 (orphan 503, orphan
/// 602)". The array gives the two verbs, and `named` how many findings are named after each. It
/// needs both projects, since an edit can add and remove entries.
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
