//! Ideas for a material that its parts list never takes, and for a list that nothing uses.

use super::{Candidates, RepairKind};
use crate::check::Finding;
use crate::formula::Formula;
use crate::model::{EntryId, Key, ListId, MaterialId, NodeId, PositionId};
use crate::sat::SolveResult;

const MOST_USES: usize = 4;
/// A part number this many edits away from a list's may be a slip for it.
const MOST_EDITS: usize = 2;

impl Candidates<'_> {
    /// The material may belong to another variant of the assembly, or it or the assembly may be meant for
    /// more vehicles. Dropping some of its own conditions is left to [`Self::bring_in`].
    pub(super) fn bring_into_list(&mut self, id: MaterialId, finding: &Finding) -> SolveResult<()> {
        let project = self.project;
        let Some(list) = project.list_of(id) else {
            return Ok(());
        };
        let both = [
            self.with_rules.encoder.alone(id),
            self.with_rules.circuit().of_types(&finding.types),
        ];
        let wanted = self.with_rules.circuit().all(both);
        let has_assembly = self.with_rules.encoder.has_assembly(list);
        if self.with_rules.possible(&[wanted, has_assembly])? {
            return Ok(());
        }
        for &variant in project.lists()[list].uses.iter().take(MOST_USES) {
            let alternatives = project.variants_of(PositionId::Node(project[variant].node));
            for other in alternatives.filter_map(|other| project.lists().carried_by(other)) {
                let has_other = self.with_rules.encoder.has_assembly(other);
                if other != list && self.with_rules.possible(&[wanted, has_other])? {
                    self.move_to_list(id, other);
                }
            }
            let alone = self.with_rules.encoder.alone(id);
            if let Some(wider) = self.widened(variant, alone)? {
                self.reword(RepairKind::WidenOther, "Widen", variant.into(), &wider);
            }
        }
        let code = project.code(id);
        if project[id].scope.types.is_some() {
            self.offer(
                RepairKind::WidenOwn,
                format!("Let {code} apply to all types"),
                |draft| {
                    draft
                        .set(id.into(), &[(Key::Types, None)])
                        .map(|()| id.into())
                },
            );
        }
        if self.formula(id) != Formula::TRUE {
            let title = format!("Put {code} into every {}", project.lists()[list].part);
            self.offer(RepairKind::DropOwn, title, |draft| {
                draft
                    .set(id.into(), &[(Key::When, None)])
                    .map(|()| id.into())
            });
        }
        Ok(())
    }

    fn move_to_list(&mut self, id: MaterialId, list: ListId) {
        let part = &self.project.lists()[list].part;
        let title = format!("Move {} to the list of {part}", self.project.code(id));
        self.offer(RepairKind::Move, title, |draft| {
            draft.move_to_list(id.into(), part).map(|()| id.into())
        });
    }

    pub(super) fn use_or_remove_list(&mut self, node: NodeId) {
        let project = self.project;
        let Some(list) = project.list_of(node) else {
            return;
        };
        let list = &project.lists()[list];
        let without_list = project
            .materials
            .iter()
            .filter(|&(id, _)| project.lists().carried_by(id).is_none());
        let mut alike: Vec<_> = without_list
            .filter_map(|(_, material)| material.part_number())
            .map(|part| {
                (
                    strsim::osa_distance(&part.to_lowercase(), &list.part.to_lowercase()),
                    part,
                )
            })
            .filter(|&(edits, _)| edits <= MOST_EDITS && 2 * edits < list.part.len())
            .collect();
        alike.sort_unstable();
        alike.dedup();
        for (_, part) in alike.into_iter().take(RepairKind::Move.most()) {
            self.offer(
                RepairKind::Move,
                format!("Make it the list of {part}"),
                |draft| {
                    for &top in &list.tops {
                        draft.set(top.into(), &[(Key::PartOf, Some(part.into()))])?;
                    }
                    Ok(node.into())
                },
            );
        }
        self.offer(
            RepairKind::Remove,
            format!("Remove the list of {}", list.part),
            |draft| {
                list.tops
                    .iter()
                    .try_for_each(|&top| draft.remove(top.into()))?;
                Ok(EntryId::from(node))
            },
        );
    }
}
