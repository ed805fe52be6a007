//! Ideas for a material that its assemblies never take, and for an ambiguous variant.

use super::{Candidates, RepairKind};
use crate::check::Fault;
use crate::formula::{Formula, Junction};
use crate::model::{Key, MaterialId, NodeId, PositionId, edits};
use crate::sat::{Gate, SolveResult};

const MOST_ASSEMBLIES: usize = 4;
const MOST_CONJUNCTS: usize = 6;
/// A variant that would fall into more pieces than this has another problem.
const MOST_PIECES: usize = 8;

impl Candidates<'_> {
    /// An orphan has one of three causes: a variant is missing, a constraint is too strict, or
    /// the material should not be there.
    pub(super) fn bring_in(&mut self, id: MaterialId, levels: usize) -> SolveResult<()> {
        let project = self.project;
        self.with_rules.enter(project.list_of(id));
        let selected = self.with_rules.encoder.selected(id);
        for assembly in project
            .structure()
            .assemblies(project[id].node)
            .take(levels.min(MOST_ASSEMBLIES))
        {
            let position = PositionId::Node(assembly);
            let there = self.with_rules.encoder.any_variant(position);
            let left_out = self.with_rules.circuit().all([selected, !there]);
            if !self.with_rules.possible(&[left_out])? {
                continue;
            }
            self.add_material(position, left_out, false)?;
            // The missing variant may be meant for more vehicles than this one material's.
            let needed = self
                .with_rules
                .encoder
                .complete_when(position)
                .unwrap_or(Gate::TRUE);
            let all_left_out = self.with_rules.circuit().all([needed, !there]);
            self.add_material(position, all_left_out, false)?;
            self.widen_a_variant(position, left_out)?;
        }
        self.widen_material(id, levels)?;
        self.remove(id.into());
        Ok(())
    }

    /// Drops as few of the material's own conditions as it takes to meet an assembly.
    fn widen_material(&mut self, id: MaterialId, levels: usize) -> SolveResult<()> {
        let (own, scope) = (self.formula(id), &self.project[id].scope);
        let in_force = crate::check::in_force(
            scope,
            self.with_rules.encoder.date,
            self.with_rules.circuit(),
        );
        let assembled = self
            .with_rules
            .encoder
            .assembled(self.project[id].node, levels);
        let conjuncts = Junction::And.split(&own);
        for dropped in (0..conjuncts.len()).take(MOST_CONJUNCTS) {
            let mut gates = vec![in_force, assembled];
            let mut kept = Vec::new();
            for (_, conjunct) in conjuncts
                .iter()
                .enumerate()
                .filter(|&(index, _)| index != dropped)
            {
                gates.push(self.with_rules.circuit().formula(conjunct));
                if self.with_rules.possible(&gates)? {
                    kept.push(conjunct.clone());
                } else {
                    gates.pop();
                }
            }
            if !kept.is_empty() {
                self.reword(
                    RepairKind::WidenOwn,
                    "Widen",
                    id.into(),
                    &Formula::all(kept),
                );
            }
        }
        // With one condition there is nothing to drop but all; it can still take in one variant's vehicles.
        let assembly = self
            .project
            .structure()
            .assembly(self.project[id].node)
            .filter(|_| conjuncts.len() == 1);
        let variants: Vec<_> = assembly
            .into_iter()
            .flat_map(|node| self.project.variants_of(PositionId::Node(node)))
            .collect();
        for variant in variants.into_iter().take(MOST_CONJUNCTS) {
            let with_variant = self.with_rules.encoder.selected(variant);
            let region = self.with_rules.circuit().all([with_variant, assembled]);
            if let Some(wider) = self.widened(id, region)? {
                self.reword(RepairKind::WidenOwn, "Widen", id.into(), &wider);
            }
        }
        Ok(())
    }

    /// Makes one variant for each part that the child has in it.
    pub(super) fn split(&mut self, variant: MaterialId, child: NodeId) -> SolveResult<()> {
        let (project, position) = (self.project, PositionId::Node(child));
        // A variant is also ambiguous where the child itself has a fault.
        for finding in self
            .analysis
            .findings
            .iter()
            .filter(|finding| finding.fault.subject() == child.into())
            .take(3)
        {
            if matches!(finding.fault, Fault::Gap(_) | Fault::Overlap(..)) {
                self.think(finding)?;
            }
        }
        let selected = self.with_rules.encoder.selected(variant);
        let mut outcomes = self.with_rules.encoder.outcomes(position);
        // Without a completeness constraint, only a placeholder can say that empty is right.
        let empty = !self.with_rules.circuit().any(outcomes.iter().copied());
        let lacks_placeholder = project.complete_when(position).is_none()
            && self.with_rules.possible(&[selected, empty])?;
        let placeholder = if lacks_placeholder {
            self.with_rules.describe(empty)?
        } else {
            None
        };
        outcomes.extend(placeholder.is_some().then_some(empty));

        let mut pieces = Vec::new();
        for outcome in outcomes {
            if pieces.len() <= MOST_PIECES && self.with_rules.possible(&[selected, outcome])? {
                let Some(piece) = self.narrowed(variant, selected, outcome)? else {
                    return Ok(());
                };
                pieces.push(piece);
            }
        }
        let (code, place) = (project.code(variant), project.code(child));
        let title = match (pieces.len(), &placeholder) {
            (2..=MOST_PIECES, None) => {
                format!(
                    "Split {code} in {}, one for each part at {place}",
                    pieces.len()
                )
            }
            (2..=MOST_PIECES, Some(_)) => {
                format!(
                    "Split {code} in {}, and add a placeholder to {place}",
                    pieces.len()
                )
            }
            (1, Some(_)) => format!("Add a placeholder to {place}"),
            _ => return Ok(()),
        };
        self.offer(RepairKind::Split, title, |draft| {
            if let Some(when) = &placeholder {
                super::position::add_to(draft, position, when, true)?;
            }
            // Each copy goes right after the original, so the last is added first.
            for piece in pieces[1..].iter().rev() {
                // Other contents make another part, which has no number yet.
                let copy = edits::copy_of(draft.project(), variant.into())
                    .with(&[(Key::Part, None)], project)?;
                let part = copy.label().id.clone();
                draft.add_beside(variant, copy.with_formula(piece.clone(), project))?;
                draft.inherit_list(variant, &part)?;
            }
            draft
                .set_formula(variant.into(), &pieces[0])
                .map(|()| variant.into())
        });
        Ok(())
    }
}
