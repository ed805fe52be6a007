//! Ideas for gaps and overlaps.

use jiff::civil::Date;

use super::{Candidates, RepairKind};
use crate::check::Reasoner;
use crate::formula::Formula;
use crate::model::{
    Draft, EntryId, EntryKind, InsertAt, Key, MaterialId, PositionId, Problem, Value, edits,
    formula_or_true,
};
use crate::sat::{Gate, SolveResult};

/// How many materials are tried for widening, of those whose formulas are most like the region's.
const MOST_WIDENED: usize = 5;

impl Candidates<'_> {
    pub(super) fn separate(&mut self, [a, b]: [MaterialId; 2]) -> SolveResult<()> {
        let project = self.project;
        for (own, other) in [(a, b), (b, a)] {
            let (code, scope) = (project.code(own), &project[other].scope);
            if let Some(start) = scope
                .valid_from
                .filter(|&start| project[own].scope.valid_from < Some(start))
            {
                let title = format!("End {code} on {start}, when {} starts", project.code(other));
                self.set_key(
                    RepairKind::Redate,
                    title,
                    own.into(),
                    Key::ValidUntil,
                    Value::Date(start),
                );
            }
            let [selected, rival] = [own, other].map(|id| self.with_rules.encoder.selected(id));
            if !self.with_rules.possible(&[selected, !rival])? {
                self.remove(own.into());
            } else if let Some(narrower) = self.narrowed(own, selected, !rival)? {
                self.reword(RepairKind::Narrow, "Narrow", own.into(), &narrower);
            } else {
                let unscoped = Formula::all([self.formula(own), !self.formula(other)]);
                let narrower = self.exact.shorten(&unscoped)?;
                self.reword(RepairKind::Narrow, "Narrow", own.into(), &narrower);
            }
        }
        Ok(())
    }

    pub(super) fn fill(&mut self, position: PositionId) -> SolveResult<()> {
        let (project, date) = (self.project, self.with_rules.encoder.date);
        let materials = project.materials_of(position);
        let ended = materials
            .iter()
            .filter_map(|&id| project[id].scope.valid_until)
            .filter(|&end| end <= date)
            .max();
        for &id in materials
            .iter()
            .filter(|&&id| project[id].scope.valid_from > Some(date))
            .take(MOST_WIDENED)
        {
            let start = ended.unwrap_or(date);
            self.set_key(
                RepairKind::Redate,
                format!("Start {} on {start}", project.code(id)),
                id.into(),
                Key::ValidFrom,
                Value::Date(start),
            );
        }
        let gap = self.with_rules.encoder.gap(position);
        self.add_material(position, gap, false)?;
        self.add_material(position, gap, true)?;
        self.widen_a_variant(position, gap)?;
        let needed = self
            .with_rules
            .encoder
            .complete_when(position)
            .unwrap_or(Gate::TRUE);
        if let Some(narrower) = self.narrowed(position, needed, !gap)? {
            self.reword(
                RepairKind::NarrowNeed,
                "Narrow the completeness constraint of",
                position.into(),
                &narrower,
            );
        }
        Ok(())
    }

    pub(super) fn add_material(
        &mut self,
        position: PositionId,
        region: Gate,
        placeholder: bool,
    ) -> SolveResult<()> {
        let Some(when) = self.with_rules.describe(region)? else {
            return Ok(());
        };
        let (sort, what) = if placeholder {
            (RepairKind::AddPlaceholder, "a placeholder")
        } else {
            (RepairKind::AddMaterial, "a variant")
        };
        let end = successors_start(&mut self.with_rules, position, region)?;
        let until = end.map(|end| format!(", until {end}")).unwrap_or_default();
        let (code, text) = (self.project.code(position), self.project.print(&when));
        let title = format!("Add {what} to {code} for {}{until}", super::vehicles(&text));
        self.offer(sort, title, |draft| {
            let id = add_to(draft, position, &when, placeholder)?;
            draft
                .set(id, &[(Key::ValidUntil, end.map(Value::Date))])
                .map(|()| id)
        });
        Ok(())
    }

    /// Lets one variant take in just the vehicles of the region.
    pub(super) fn widen_a_variant(
        &mut self,
        position: PositionId,
        region: Gate,
    ) -> SolveResult<()> {
        let (project, date) = (self.project, self.with_rules.encoder.date);
        if !self.with_rules.possible(&[region])? {
            return Ok(());
        }
        // The likeliest is one that a vehicle of the region misses by the fewest conditions.
        let misses = |id: &MaterialId| {
            let formula = self.formula(*id);
            let conjuncts = crate::formula::Junction::And.split(&formula).iter();
            conjuncts
                .filter(|conjunct| !conjunct.holds(&|atom| self.with_rules.has(atom)))
                .count()
        };
        let mut variants: Vec<_> = project
            .variants_of(position)
            .filter(|&id| project[id].scope.is_current(date))
            .collect();
        variants.sort_by_cached_key(misses);
        let mut wider = Vec::new();
        for id in variants.into_iter().take(MOST_WIDENED) {
            wider.extend(self.widened(id, region)?.map(|formula| (id, formula)));
        }
        wider.sort_by_key(|(id, formula)| {
            formula.size() as isize - self.formula(*id).size() as isize
        });
        wider.iter().for_each(|(id, formula)| {
            self.reword(RepairKind::WidenOther, "Widen", (*id).into(), formula)
        });
        Ok(())
    }

    pub(super) fn set_key(
        &mut self,
        sort: RepairKind,
        title: String,
        id: EntryId,
        key: Key,
        value: Value,
    ) {
        self.offer(sort, title, |draft| {
            draft.set(id, &[(key, Some(value))]).map(|()| id)
        });
    }
}

/// The first later day by which materials have started that serve all vehicles of the region.
pub fn successors_start(
    reasoner: &mut Reasoner,
    position: PositionId,
    region: Gate,
) -> SolveResult<Option<Date>> {
    let (project, date) = (reasoner.encoder.project, reasoner.encoder.date);
    let start = |&id: &MaterialId| {
        Some((
            project[id].scope.valid_from.filter(|&start| start > date)?,
            id,
        ))
    };
    let mut coming: Vec<_> = project
        .materials_of(position)
        .iter()
        .filter_map(start)
        .collect();
    coming.sort_unstable();
    let mut unserved = vec![region];
    for (start, id) in coming {
        let (scope, when) = (
            &project[id].scope,
            formula_or_true(&project[id].when).clone(),
        );
        let covered = project
            .product_types()
            .iter()
            .copied()
            .filter(|&id| scope.covers(id));
        let circuit = reasoner.circuit();
        let serves = [
            circuit.of_types(&covered.collect()),
            circuit.formula(&Formula::all([when, scope.in_force(start)])),
        ];
        unserved.push(!circuit.all(serves));
        if !reasoner.possible(&unserved)? {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

/// Adds a material after the position's last.
pub fn add_to(
    draft: &mut Draft,
    position: PositionId,
    when: &Formula,
    placeholder: bool,
) -> Result<EntryId, Problem> {
    let project = draft.project().clone();
    let last = project.materials_of(position).last().copied();
    let node = match (position, last) {
        (PositionId::Node(node), _) => node,
        (_, Some(last)) => project[last].node,
        _ => return Err(Problem::new("an empty virtual node has no node to add to")),
    };
    // Counting on from an id that ends in a part number would seem to name another part.
    let ends_in_part = |id: MaterialId| {
        project[id]
            .part_number()
            .is_some_and(|part| project.code(id).ends_with(part))
    };
    let model = match last {
        Some(last) if !project.lists().is_empty() && ends_in_part(last) => {
            format!(
                "{}-{}",
                project.code(node),
                if placeholder { "nothing" } else { "new" }
            )
        }
        Some(last) => project.code(last).to_owned(),
        None => project.code(node).to_owned(),
    };
    let id = project.free_id(EntryKind::Material, &model);
    let keys = [
        (Key::Id, Some(id.as_str().into())),
        (Key::Placeholder, Some(Value::Flag(placeholder))),
    ];
    let material = edits::template(&project, EntryKind::Material, Some(node), None)
        .with(&keys, &project)?
        .with_formula(when.clone(), &project);
    match (position, last) {
        // A step mounts no placeholder, but a virtual node must list its own.
        (PositionId::Node(_), _) if placeholder => draft.add(material, InsertAt::Last),
        (_, Some(last)) => draft.add_beside(last, material),
        _ => draft.add(material, InsertAt::Last),
    }
}
