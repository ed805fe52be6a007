//! Groups findings by what causes them, so that one slip with 80 effects is seen as one.

use rustc_hash::FxHashMap;

use super::laws::Law;
use super::{Analysis, Control, Fault, Finding};
use crate::model::{EntryId, MaterialId, PositionId};
use crate::sat::Verdict;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// These laws together rule something out.
    Laws(Vec<Law>),
    /// The formulas at this node or step do not fit together. It is never a finding's own material.
    Entry(EntryId),
}

#[derive(Clone, Debug)]
pub struct Cause {
    pub origin: Origin,
    /// Dead options first, as they lead to the rest; never none.
    pub effects: Vec<Fault>,
}

impl Analysis {
    /// Each finding is the effect of just one cause. The cause with the most effects comes first.
    pub fn causes(&self, findings: &[Finding], control: &Control) -> Verdict<Vec<Cause>> {
        let mut blamed = Vec::new();
        for finding in findings {
            control.stop.check()?;
            let blame = || {
                self.blame(
                    finding.fault,
                    self.telling_type(finding, &control.stop)?,
                    &control.stop,
                )
            };
            let laws = finding.fault.is_impossibility().then(blame);
            blamed.push((finding.fault, laws.transpose()?.unwrap_or_default()));
        }
        // Laws that kill an option are the cause of all that rests on them and on more besides.
        let mut killers: FxHashMap<&Law, Vec<&[Law]>> = FxHashMap::default();
        for (_, laws) in blamed
            .iter()
            .filter(|(fault, _)| matches!(fault, Fault::DeadOption(_)))
        {
            if let Some(first) = laws.first() {
                killers.entry(first).or_default().push(laws);
            }
        }
        let mut causes: Vec<Cause> = Vec::new();
        let mut places = FxHashMap::default();
        for (fault, laws) in &blamed {
            let within = laws.iter().filter_map(|law| killers.get(law)).flatten();
            let killer = within
                .filter(|killer| killer.iter().all(|law| laws.contains(law)))
                .min_by_key(|killer| killer.len());
            let origin = match (killer, fault) {
                (Some(killer), _) => Origin::Laws(killer.to_vec()),
                (None, Fault::Orphan(_) | Fault::Unreachable(_)) => {
                    Origin::Entry(self.seat(*fault))
                }
                _ if laws.is_empty() => Origin::Entry(self.seat(*fault)),
                _ => Origin::Laws(laws.clone()),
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
    fn seat(&self, fault: Fault) -> EntryId {
        let project = &self.project;
        let node = |id: MaterialId| project[id].node;
        let has_gap = |id| self.finding(Fault::Gap(PositionId::Node(id))).is_some();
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
}
