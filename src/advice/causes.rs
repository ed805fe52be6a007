//! Groups findings by what causes them, so that one slip with 80 effects is seen as one.
//!
//! A cause is a set of rules or one entry. Each kind of finding gives a hint as to which, and the
//! rules behind a finding are those that its explanation would name.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::explain::{rules_behind_each, type_to_explain};
use crate::check::{Analysis, Blame, CauseHint, Control, Fault, Finding, Symptom, ValidityRule};
use crate::model::{EntryId, PositionId};
use crate::sat::SolveResult;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum CauseOrigin {
    /// These rules together rule something out.
    Rules(Vec<ValidityRule>),
    /// The slip is in the formulas at this entry. For a material's finding it is a node, never the
    /// material itself, so that neighbours share their cause.
    Entry(EntryId),
}

/// One slip, with the faults that it brings about.
#[derive(Clone, Debug)]
pub struct Cause {
    pub origin: CauseOrigin,
    /// The faults, with those first that lead to others. There is at least one.
    pub effects: Vec<Fault>,
    /// The symptom that says most about the slip, among those of its effects.
    pub symptom: Symptom,
}

/// A fault, with what is known of its cause.
struct Diagnosis {
    fault: Fault,
    hint: CauseHint,
    /// The rules that make its subject impossible. Other faults have none.
    rules: Vec<ValidityRule>,
}

/// Gives each finding exactly one cause. The cause with the most effects comes first.
pub fn group_by_cause(
    analysis: &Analysis,
    findings: &[Finding],
    control: &Control,
) -> SolveResult<Vec<Cause>> {
    let diagnoses = diagnose(analysis, findings, control)?;

    // The rules that kill an option are a root: they are also the cause of every fault that rests on
    // all of them and on more besides. Each root is filed under its first rule.
    let mut roots: FxHashMap<&ValidityRule, Vec<&[ValidityRule]>> = FxHashMap::default();
    for diagnosis in &diagnoses {
        if diagnosis.hint.blame == Blame::RulesAsRoot
            && let Some(first) = diagnosis.rules.first()
        {
            roots.entry(first).or_default().push(&diagnosis.rules);
        }
    }

    let mut groups: Vec<(CauseOrigin, Vec<&Diagnosis>)> = Vec::new();
    let mut index_of_origin = FxHashMap::default();
    for diagnosis in &diagnoses {
        let Diagnosis { hint, rules, .. } = diagnosis;
        let smallest_root = rules
            .iter()
            .filter_map(|rule| roots.get(rule))
            .flatten()
            .filter(|root| root.iter().all(|rule| rules.contains(rule)))
            .min_by_key(|root| root.len());
        let origin = if let Some(root) = smallest_root {
            CauseOrigin::Rules(root.to_vec())
        } else if hint.blame == Blame::Entry || rules.is_empty() {
            CauseOrigin::Entry(hint.entry)
        } else {
            CauseOrigin::Rules(rules.clone())
        };
        let index = *index_of_origin
            .entry(origin.clone())
            .or_insert(groups.len());
        match groups.get_mut(index) {
            Some((_, members)) => members.push(diagnosis),
            None => groups.push((origin, vec![diagnosis])),
        }
    }

    let mut causes = Vec::new();
    for (origin, mut members) in groups {
        members.sort_by_key(|member| !member.hint.leads_to_others);
        if let Some(symptom) = members.iter().map(|member| member.hint.symptom).min() {
            let effects = members.iter().map(|member| member.fault).collect();
            causes.push(Cause {
                origin,
                effects,
                symptom,
            });
        }
    }
    causes.sort_by_key(|cause| Reverse(cause.effects.len()));
    Ok(causes)
}

fn diagnose(
    analysis: &Analysis,
    findings: &[Finding],
    control: &Control,
) -> SolveResult<Vec<Diagnosis>> {
    let vehicles = &analysis.vehicles;
    let mut impossibilities = Vec::new();
    for finding in findings
        .iter()
        .filter(|finding| finding.fault.is_impossibility())
    {
        impossibilities.push((
            finding.fault,
            type_to_explain(vehicles, finding, &control.stop)?,
        ));
    }
    let rules = rules_behind_each(vehicles, &impossibilities, control)?;
    let faults = impossibilities.iter().map(|&(fault, _)| fault);
    let rules_of: FxHashMap<_, _> = faults.zip(rules).collect();

    let has_gap = |node| {
        analysis
            .finding(Fault::Gap(PositionId::Node(node)))
            .is_some()
    };
    let diagnosis = |&Finding { fault, .. }| Diagnosis {
        fault,
        hint: fault.definition().cause(analysis.project(), &has_gap),
        rules: rules_of.get(&fault).cloned().unwrap_or_default(),
    };
    Ok(findings.iter().map(diagnosis).collect())
}
