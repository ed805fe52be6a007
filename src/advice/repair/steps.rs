//! Ideas for steps that do not match their materials or their node.

use super::{Candidates, RepairKind};
use crate::model::{EntryKind, InsertAt, Key, PositionId, StepId};
use crate::sat::SolveResult;

const MOST_STEPS: usize = 3;

impl Candidates<'_> {
    pub(super) fn match_step(&mut self, id: StepId) -> SolveResult<()> {
        let [needed, _] = self.with_rules.encoder.step_parts(id);
        let in_force = crate::check::in_force(
            &self.project[id].scope,
            self.with_rules.encoder.date,
            self.with_rules.circuit(),
        );
        if let Some(when) = self
            .with_rules
            .given(in_force, |with_rules| with_rules.describe(needed))?
        {
            self.reword(RepairKind::ChangeStep, "Change", id.into(), &when);
        }
        Ok(())
    }

    pub(super) fn cover_with_steps(&mut self, position: PositionId) -> SolveResult<()> {
        let project = self.project;
        let [needed, performed] = self.with_rules.encoder.step_coverage(position);
        let missing = self.with_rules.circuit().all([needed, !performed]);
        let is_missing = self.with_rules.possible(&[missing])?;
        let steps = project.structure().steps(position);
        for &id in steps.iter().take(MOST_STEPS) {
            let own = self.with_rules.encoder.performed(id);
            if self.with_rules.possible(&[own, !needed])? {
                let right = self.with_rules.circuit().any([own, missing]);
                let right = self.with_rules.circuit().all([right, needed]);
                if let Some(when) = &self.with_rules.describe(right)? {
                    self.reword(RepairKind::ChangeStep, "Change", id.into(), when);
                }
            } else if is_missing && let Some(when) = &self.widened(id, missing)? {
                self.reword(RepairKind::WidenOther, "Widen", id.into(), when);
            }
        }
        if let (true, Some(&last), Some(when)) =
            (is_missing, steps.last(), self.with_rules.describe(missing)?)
        {
            let id = project.free_id(EntryKind::Step, project.code(last));
            let keys = [(Key::Id, id.as_str()), (Key::Node, project.code(position))]
                .map(|(key, text)| (key, Some(text.into())));
            self.offer(
                RepairKind::AddMaterial,
                format!(
                    "Add a step to {} for {}",
                    project.code(position),
                    super::vehicles(&project.print(&when))
                ),
                |draft| {
                    draft.add(
                        EntryKind::Step
                            .blank()
                            .with(&keys, project)?
                            .with_formula(when, project),
                        InsertAt::After(last.into()),
                    )
                },
            );
        }
        Ok(())
    }
}
