//! Has the other engine confirm findings. It works with vehicles of its own, and takes nothing
//! from the first engine that it has not checked.

use std::sync::Arc;

use super::checks::unselected_in_list;
use super::claim::Claim;
use super::laws::has;
use super::meaning::Meaning;
use super::rule_base::space;
use super::{Analysis, Control, Fault, Finding, Settings};
use crate::model::{ListId, TypeSet};
use crate::sat::{Gate, Inputs, Inquiry, Prover, Space, Stop, Taste, Verdict};

impl Analysis {
    /// Those of the findings that the other engine denies, with the types in which it does.
    pub fn disputed(&self, findings: &[Finding], control: &Control) -> Verdict<Vec<Finding>> {
        let space = self.second_opinion(&control.stop)?;
        let denied = control.spread(
            findings,
            || Prover::new(space.clone(), 0),
            |prover, finding| {
                let mut meaning = Meaning::new(&self.project, self.settings.date, space.circuit());
                let mut inquiry = prover.inquire(&control.stop);
                let types = denied_types(
                    &mut meaning,
                    &mut inquiry,
                    finding.fault,
                    &finding.types,
                    Gate::TRUE,
                )?;
                Ok(Finding {
                    fault: finding.fault,
                    types,
                })
            },
        )?;
        Ok(denied
            .into_iter()
            .filter(|finding| !finding.types.is_empty())
            .collect())
    }

    /// The valid vehicles for the other engine. It reads as constants the options that the first
    /// engine found to be so, but only if it can prove that itself.
    fn second_opinion(&self, stop: &Stop) -> Verdict<Arc<Space>> {
        if let Some(space) = self.base.second_opinion.get() {
            return Ok(space.clone());
        }
        let project = &self.project;
        let settings = Settings {
            engine: self.settings.engine.other(),
            ..self.settings
        };
        let types = project.product_types().iter().copied().collect();
        let plain = space(project, settings, Inputs::of(project), &types);

        let (mut circuit, mut inputs) = (plain.circuit(), Inputs::of(project));
        let mut exceptions = Vec::new();
        for &id in project.options.ids() {
            if let Some(value) = self.base.inputs.fixed_option(id.atom()) {
                let literal = has(id, &circuit).with_value(value);
                inputs.fix(literal);
                exceptions.push(!literal);
            }
        }
        let exception = circuit.any(exceptions);
        let doubted = plain
            .solver(Taste::Plain)
            .possible(&circuit, &[exception], stop)?;
        let space = if doubted {
            plain
        } else {
            space(project, settings, inputs, &types)
        };
        Ok(self
            .base
            .second_opinion
            .get_or_init(|| Arc::new(space))
            .clone())
    }
}

/// A fault that vehicles show must be shown by those that meet `among`.
pub(super) fn denied_types(
    meaning: &mut Meaning,
    inquiry: &mut Inquiry,
    fault: Fault,
    types: &TypeSet,
    among: Gate,
) -> Verdict<TypeSet> {
    let claim = meaning.claim(fault);
    if let (Claim::Impossible { never, although }, Some(list)) =
        (&claim, meaning.project.list_of(fault.subject()))
    {
        let possible = inquiry.types_with(&mut meaning.circuit, *never, types)?;
        let counted = types_that_count(meaning, inquiry, fault, list, *although)?;
        return Ok(&possible | &(types - &counted));
    }
    let circuit = &mut meaning.circuit;
    Ok(match claim {
        Claim::Impossible { never, although } => {
            let possible = inquiry.types_with(circuit, never, types)?;
            let premise = although
                .map(|gate| inquiry.types_with(circuit, gate, types))
                .transpose()?;
            &possible | &(types - premise.as_ref().unwrap_or(types))
        }
        Claim::Shown(gate) => {
            let gate = circuit.all([gate, among]);
            types - &inquiry.types_with(circuit, gate, types)?
        }
        Claim::Varies {
            selected,
            single,
            outcomes,
        } => {
            let (selected, mut denied) = (circuit.all([selected, among]), TypeSet::default());
            for id in types.iter() {
                let only = TypeSet::only(id);
                let usual = inquiry.find(circuit, selected, &only)?.and_then(|vehicle| {
                    outcomes
                        .iter()
                        .copied()
                        .find(|&part| inquiry.holds(circuit, part, vehicle))
                });
                let as_usual = circuit.all([single, usual.unwrap_or(Gate::FALSE)]);
                let unusual = circuit.all([selected, !as_usual]);
                if inquiry.find(circuit, unusual, &only)?.is_none() {
                    denied.insert(id);
                }
            }
            denied
        }
    })
}

/// The types in which it is this very fault if something in a parts list is impossible.
fn types_that_count(
    meaning: &mut Meaning,
    inquiry: &mut Inquiry,
    fault: Fault,
    list: ListId,
    although: Option<Gate>,
) -> Verdict<TypeSet> {
    let project = meaning.project;
    let all = project.product_types().iter().copied().collect();
    let live = inquiry.types_with(&mut meaning.circuit, Gate::TRUE, &all)?;
    let mut types = match (fault, although) {
        (Fault::UnusedList(_), _) => return Ok(live),
        (Fault::DeadNode(_), _) => {
            let has_assembly = meaning.has_assembly(list);
            return inquiry.types_with(&mut meaning.circuit, has_assembly, &live);
        }
        (_, Some(premise)) => inquiry.types_with(&mut meaning.circuit, premise, &live)?,
        (_, None) => TypeSet::default(),
    };
    if let Fault::Unconstructible(id) | Fault::Orphan(id) = fault
        && project[id].scope.is_current(meaning.date)
    {
        let covered = live
            .iter()
            .filter(|&own| project[id].scope.covers(own))
            .collect();
        let selected = meaning.selected(id);
        let unselected =
            &covered - &inquiry.types_with(&mut meaning.circuit, selected, &covered)?;
        let found = unselected_in_list(meaning, inquiry, (id, list), &unselected, &live)?;
        if let Some(found) = found.filter(|found| found.fault == fault) {
            types = &types | &found.types;
        }
    }
    Ok(types)
}
