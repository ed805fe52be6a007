//! Candidate repairs for manufacturing steps that do not match their materials or their position.

use super::candidates::{Candidates, RepairKind};
use crate::check::in_force;
use crate::formula::Formula;
use crate::model::{EditAction, EntryKind, InsertAt, Key, PositionId, Rewording, StepId};
use crate::sat::SolveResult;

/// The most steps of a position that are changed on trial.
const MAX_STEPS_TRIED: usize = 3;

/// Gives the step a constraint that holds just where one of its materials is selected.
pub(super) fn match_step(candidates: &mut Candidates, id: StepId) -> SolveResult<()> {
    let reasoner = &mut candidates.with_rules;
    let needed = reasoner.encoder.step_parts(id).needed;
    let in_force = in_force(
        &candidates.project[id].scope,
        reasoner.encoder.date,
        reasoner.circuit(),
    );
    if let Some(when) = reasoner.given(in_force, |reasoner| reasoner.describe(needed))? {
        candidates.offer_formula(RepairKind::ChangeStep, Rewording::Change, id.into(), &when);
    }
    Ok(())
}

/// Changes one of the position's steps, or adds one, so that just the vehicles that need the position
/// go through a step.
pub(super) fn cover_with_steps(
    candidates: &mut Candidates,
    position: PositionId,
) -> SolveResult<()> {
    let reasoner = &mut candidates.with_rules;
    let coverage = reasoner.encoder.step_coverage(position);
    let needed = coverage.needed;
    let missing = reasoner.circuit().all([needed, !coverage.performed]);
    let is_any_missing = reasoner.possible(&[missing])?;

    let steps = candidates.project.structure().steps(position);
    for &id in steps.iter().take(MAX_STEPS_TRIED) {
        let reasoner = &mut candidates.with_rules;
        let performed = reasoner.encoder.performed(id);
        if reasoner.possible(&[performed, !needed])? {
            // The step is for too many vehicles. It gives those up, and takes the missing ones in.
            let wider = reasoner.circuit().any([performed, missing]);
            let right = reasoner.circuit().all([wider, needed]);
            if let Some(when) = reasoner.describe(right)? {
                candidates.offer_formula(
                    RepairKind::ChangeStep,
                    Rewording::Change,
                    id.into(),
                    &when,
                );
            }
        } else if is_any_missing && let Some(when) = candidates.widened(id, missing)? {
            candidates.offer_formula(RepairKind::WidenOther, Rewording::Widen, id.into(), &when);
        }
    }

    if is_any_missing
        && let Some(&last) = steps.last()
        && let Some(when) = candidates.with_rules.describe(missing)?
    {
        offer_new_step(candidates, position, last, when);
    }
    Ok(())
}

fn offer_new_step(candidates: &mut Candidates, position: PositionId, after: StepId, when: Formula) {
    let project = candidates.project;
    let id = project.free_id(EntryKind::Step, project.code(after));
    let keys = [
        (Key::Id, Some(id.as_str().into())),
        (Key::Node, Some(project.code(position).into())),
    ];
    let action = EditAction::AddStep {
        position: candidates.code(position),
        formula: project.print(&when),
    };
    candidates.offer(RepairKind::AddMaterial, action, |draft| {
        let step = EntryKind::Step.blank().with(&keys, project)?;
        draft.add(
            step.with_formula(when, project),
            InsertAt::After(after.into()),
        )
    });
}
