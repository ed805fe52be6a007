//! Groups findings by what causes them, so that one slip with 80 effects is seen as one.

use rustc_hash::FxHashMap;

use super::explain::{rules_behind, type_to_explain};
use crate::check::{Analysis, Control, Fault, Finding, ValidityRule};
use crate::model::{EntryId, MaterialId, PositionId};
use crate::sat::SolveResult;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum CauseOrigin {
    /// These laws together rule something out.
    Rules(Vec<ValidityRule>),
    /// The formulas at this node or step do not fit together. It is never a finding's own material.
    Entry(EntryId),
}

#[derive(Clone, Debug)]
pub struct Cause {
    pub origin: CauseOrigin,
    /// Dead options first, as they lead to the rest; never none.
    pub effects: Vec<Fault>,
}

/// Each finding is the effect of just one cause. The cause with the most effects comes first.
pub fn group_by_cause(
    analysis: &Analysis,
    findings: &[Finding],
    control: &Control,
) -> SolveResult<Vec<Cause>> {
    let mut blamed = Vec::new();
    for finding in findings {
        control.stop.check()?;
        let blame = || {
            rules_behind(
                &analysis.vehicles,
                finding.fault,
                type_to_explain(&analysis.vehicles, finding, &control.stop)?,
                &control.stop,
            )
        };
        let validity_rules = finding.fault.is_impossibility().then(blame);
        blamed.push((
            finding.fault,
            validity_rules.transpose()?.unwrap_or_default(),
        ));
    }
    // Laws that kill an option are the cause of all that rests on them and on more besides.
    let mut killers: FxHashMap<&ValidityRule, Vec<&[ValidityRule]>> = FxHashMap::default();
    for (_, validity_rules) in blamed
        .iter()
        .filter(|(fault, _)| matches!(fault, Fault::DeadOption(_)))
    {
        if let Some(first) = validity_rules.first() {
            killers.entry(first).or_default().push(validity_rules);
        }
    }
    let mut causes: Vec<Cause> = Vec::new();
    let mut places = FxHashMap::default();
    for (fault, validity_rules) in &blamed {
        let within = validity_rules
            .iter()
            .filter_map(|validity_rule| killers.get(validity_rule))
            .flatten();
        let killer = within
            .filter(|killer| {
                killer
                    .iter()
                    .all(|validity_rule| validity_rules.contains(validity_rule))
            })
            .min_by_key(|killer| killer.len());
        let origin = match (killer, fault) {
            (Some(killer), _) => CauseOrigin::Rules(killer.to_vec()),
            (None, Fault::Orphan(_) | Fault::Unreachable(_)) => {
                CauseOrigin::Entry(seat(analysis, *fault))
            }
            _ if validity_rules.is_empty() => CauseOrigin::Entry(seat(analysis, *fault)),
            _ => CauseOrigin::Rules(validity_rules.clone()),
        };
        let place = *places.entry(origin.clone()).or_insert(causes.len());
        match causes.get_mut(place) {
            Some(cause) => cause.effects.push(*fault),
            None => causes.push(Cause {
                origin,
                effects: vec![*fault],
            }),
        }
    }
    for cause in &mut causes {
        cause.effects.sort_by_key(|fault| {
            !matches!(
                fault,
                Fault::DeadOption(_) | Fault::Gap(_) | Fault::Overlap(..)
            )
        });
    }
    causes.sort_by_key(|cause| std::cmp::Reverse(cause.effects.len()));
    Ok(causes)
}

/// Where to look for the slip, if no rule is behind the fault.
fn seat(analysis: &Analysis, fault: Fault) -> EntryId {
    let project = analysis.project();
    let node = |id: MaterialId| project[id].node;
    let has_gap = |id| analysis.finding(Fault::Gap(PositionId::Node(id))).is_some();
    match fault {
        Fault::Unconstructible(id) => node(id).into(),
        Fault::Orphan(id) => {
            let only_use = || match project.lists()[project.list_of(id)?].uses[..] {
                [only] => Some(node(only)),
                _ => None,
            };
            project
                .structure()
                .assembly(node(id))
                .or_else(only_use)
                .unwrap_or(node(id))
                .into()
        }
        Fault::Unreachable(id) => {
            let higher = || project.structure().assemblies(node(id)).skip(1);
            higher()
                .find(|&id| has_gap(id))
                .or(higher().next())
                .unwrap_or(node(id))
                .into()
        }
        Fault::Overlap(_, [a, b]) if node(a) == node(b) => node(a).into(),
        Fault::Ambiguous { child, .. } => child.into(),
        Fault::StepParts(id) | Fault::DeadStep(id) => {
            project[id].node.map_or(id.into(), EntryId::from)
        }
        _ => fault.subject(),
    }
}
