//! Ideas for steps that do not match their materials or their node.

use super::{Ideas, Sort};
use crate::model::{EntryKind, Key, Place, PositionId, StepId};
use crate::sat::Verdict;

const MOST_STEPS: usize = 3;

impl Ideas<'_> {
    pub(super) fn match_step(&mut self, id: StepId) -> Verdict<()> {
        let [needed, _] = self.lawful.meaning.step_parts(id);
        let in_force = crate::analysis::laws::in_force(
            &self.project[id].scope,
            self.lawful.meaning.date,
            self.lawful.circuit(),
        );
        if let Some(when) = self
            .lawful
            .given(in_force, |lawful| lawful.describe(needed))?
        {
            self.reword(Sort::ChangeStep, "Change", id.into(), &when);
        }
        Ok(())
    }

    pub(super) fn cover_with_steps(&mut self, position: PositionId) -> Verdict<()> {
        let project = self.project;
        let [needed, performed] = self.lawful.meaning.step_coverage(position);
        let missing = self.lawful.circuit().all([needed, !performed]);
        let is_missing = self.lawful.possible(&[missing])?;
        let steps = project.structure().steps(position);
        for &id in steps.iter().take(MOST_STEPS) {
            let own = self.lawful.meaning.performed(id);
            if self.lawful.possible(&[own, !needed])? {
                let right = self.lawful.circuit().any([own, missing]);
                let right = self.lawful.circuit().all([right, needed]);
                if let Some(when) = &self.lawful.describe(right)? {
                    self.reword(Sort::ChangeStep, "Change", id.into(), when);
                }
            } else if is_missing && let Some(when) = &self.widened(id, missing)? {
                self.reword(Sort::WidenOther, "Widen", id.into(), when);
            }
        }
        if let (true, Some(&last), Some(when)) =
            (is_missing, steps.last(), self.lawful.describe(missing)?)
        {
            let id = project.free_id(EntryKind::Step, project.code(last));
            let keys = [(Key::Id, id.as_str()), (Key::Node, project.code(position))]
                .map(|(key, text)| (key, Some(text.into())));
            self.offer(
                Sort::AddMaterial,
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
                        Place::After(last.into()),
                    )
                },
            );
        }
        Ok(())
    }
}
