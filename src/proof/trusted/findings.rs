//! Works out the findings from questions to a verifier, by the table in docs/findings.md.

use std::collections::BTreeMap;

use super::statement::{Condition, Statement, formulas};
use super::vehicle::Evaluation;
use super::verifier::{Search, Verifier};
use crate::check::Fault;
use crate::formula::Formula;
use crate::model::{
    EntryId, LimitId, ListId, MaterialId, NodeId, PositionId, Project, Scope, StepId, TypeSet,
};
use crate::sat::SolveResult;

/// The types in which each fault holds.
pub type Findings = BTreeMap<Fault, TypeSet>;

/// Returns the entries for each of which [`Examination::examine`] must be called, once
/// [`Examination::of_rules`] has been.
pub fn entries_to_examine(project: &Project) -> Vec<EntryId> {
    let positions = project.positions().map(EntryId::from);
    let steps = project.steps.ids().iter().map(|&id| id.into());
    let limits = project.limits.ids().iter().map(|&id| id.into());
    positions.chain(steps).chain(limits).collect()
}

pub struct Examination<'a, S> {
    pub verifier: Verifier<'a, S>,
    statement: &'a Statement<'a>,
    /// The types that have valid vehicles.
    pub live: TypeSet,
    pub findings: Findings,
}

impl<'a, S: Search> Examination<'a, S> {
    pub fn new(verifier: Verifier<'a, S>, live: TypeSet) -> Self {
        Self {
            statement: verifier.statement,
            verifier,
            live,
            findings: Findings::new(),
        }
    }

    /// Finds the live types, and the faults that do not depend on what vehicles select.
    pub fn of_rules(mut verifier: Verifier<'a, S>) -> SolveResult<Self> {
        let (statement, project) = (verifier.statement, verifier.statement.project);
        let all: TypeSet = project.product_types().iter().copied().collect();
        let live = verifier.types_with(&Formula::TRUE, &all)?;
        let mut this = Self::new(verifier, live.clone());
        for void in (&all - &live).iter() {
            this.report(Fault::VoidType(void), &TypeSet::only(void));
        }
        for &id in project.options.ids() {
            if !this.exists(&[statement.has(id)], &live)? {
                this.report(Fault::DeadOption(id), &live);
            }
        }
        for list in project.lists().top_down().iter() {
            let list = &project.lists()[*list];
            if list.uses.is_empty() {
                this.report(Fault::UnusedList(list.tops[0]), &live);
            }
        }
        Ok(this)
    }

    pub fn examine(&mut self, id: EntryId) -> SolveResult<()> {
        match id {
            EntryId::Step(id) => self.step(id),
            EntryId::Limit(id) => self.limit(id),
            _ => id.try_into().map_or(Ok(()), |id| self.position(id)),
        }
    }

    fn report(&mut self, fault: Fault, types: &TypeSet) {
        for id in types.iter() {
            self.findings.entry(fault).or_default().insert(id);
        }
    }

    fn types_with(&mut self, all: &[Condition], among: &TypeSet) -> SolveResult<TypeSet> {
        self.verifier
            .types_with(&Formula::And(formulas(all)), among)
    }

    pub fn exists(&mut self, all: &[Condition], among: &TypeSet) -> SolveResult<bool> {
        let question = Formula::And(formulas(all));
        Ok(self.verifier.find(&question, among)?.is_some())
    }

    /// Reports the fault in those types of `among` in which some vehicle meets the question.
    fn report_if(&mut self, fault: Fault, question: Formula, among: &TypeSet) -> SolveResult<()> {
        let types = self.verifier.types_with(&question, among)?;
        self.report(fault, &types);
        Ok(())
    }

    fn covered(&self, scope: &Scope) -> TypeSet {
        let covers = |id: &_| scope.types.as_ref().is_none_or(|types| types.contains(id));
        self.live.iter().filter(covers).collect()
    }

    /// Returns the types that count for what stands in this parts list, or in none.
    fn types_having(&mut self, list: Option<ListId>) -> SolveResult<TypeSet> {
        let live = self.live.clone();
        match list {
            Some(list) => self.types_with(&[self.statement.lists[&list]], &live),
            None => Ok(live),
        }
    }

    fn position(&mut self, id: PositionId) -> SolveResult<()> {
        let (statement, project) = (self.statement, self.statement.project);
        let position = &statement.positions[&id];
        let live = self.live.clone();
        let having = self.types_having(project.list_of(id))?;
        if let Some(needed) = position.needed {
            let gap = Formula::And(formulas(&[needed, !position.any_material]));
            self.report_if(Fault::Gap(id), gap, &live)?;
            if !self.exists(&[needed], &having)? {
                self.report(Fault::DeadNode(id), &having);
            }
        }
        let steps = project.structure().steps(id).iter();
        let steps: Vec<_> = steps.map(|step| statement.steps[step]).collect();
        if !steps.is_empty() {
            let needed = position.needed.unwrap_or(position.any_variant);
            self.report_if(Fault::StepCoverage(id), differs(needed, &steps), &live)?;
        }
        if project.is_exclusive(id) {
            self.overlaps(id)?;
        }
        if let PositionId::Node(node) = id {
            for &material in project.materials_of(id) {
                self.material(material, &having)?;
            }
            let is_child = project[node].exclusive && !project.materials_of(id).is_empty();
            if let (true, Some(assembly)) = (is_child, project.structure().assembly(node)) {
                for variant in project.variants_of(PositionId::Node(assembly)) {
                    self.ambiguity(variant, node)?;
                }
            }
        }
        Ok(())
    }

    fn overlaps(&mut self, id: PositionId) -> SolveResult<()> {
        let (statement, project) = (self.statement, self.statement.project);
        let several = statement.positions[&id].several_parts;
        let types = self.types_with(&[several], &self.live.clone())?;
        // Only the materials that some vehicle gets together with another part need pairing.
        let mut involved: Vec<MaterialId> = Vec::new();
        for &a in project.materials_of(id) {
            if !self.exists(&[statement.materials[&a].selected, several], &types)? {
                continue;
            }
            for &b in &involved {
                if project[a].part_number() != project[b].part_number() {
                    let both = [a, b].map(|id| statement.materials[&id].selected);
                    let fault = Fault::Overlap(id, [a.min(b), a.max(b)]);
                    self.report_if(fault, Formula::And(formulas(&both)), &types)?;
                }
            }
            involved.push(a);
        }
        Ok(())
    }

    /// `having` are the types in which some vehicle has the material's parts list.
    fn material(&mut self, id: MaterialId, having: &TypeSet) -> SolveResult<()> {
        let (statement, project) = (self.statement, self.statement.project);
        let (material, conditions) = (&project[id], &statement.materials[&id]);
        let (selected, covered) = (conditions.selected, self.covered(&material.scope));
        let assemblies = statement.node(material.node).assemblies;
        let not_built_in = &covered - &self.types_with(&[selected, assemblies], &covered)?;
        let stranded = self.types_with(&[selected], &not_built_in)?;
        let assembly = project.structure().assembly(material.node);
        if let (false, Some(assembly)) = (material.placeholder, assembly) {
            let with_assembly = [selected, statement.node(assembly).any_variant];
            let unreachable = self.types_with(&with_assembly, &stranded)?;
            self.report(Fault::Orphan(id), &(&stranded - &unreachable));
            self.report(Fault::Unreachable(id), &unreachable);
        }

        let unselected = &not_built_in - &stranded;
        let in_types_having = &unselected & having;
        let types = match material.scope.types {
            _ if having.is_empty() || !statement.is_current(&material.scope) => return Ok(()),
            None if in_types_having != *having => return Ok(()),
            Some(_) if (&covered & having).is_empty() => unselected,
            _ => in_types_having,
        };
        if self.exists(&[conditions.but_for_list], &types)? {
            self.report(Fault::Orphan(id), &types);
        } else {
            self.report(Fault::Unconstructible(id), &types);
        }
        Ok(())
    }

    fn ambiguity(&mut self, variant: MaterialId, child: NodeId) -> SolveResult<()> {
        let statement = self.statement;
        let (selected, node) = (
            statement.materials[&variant].selected,
            statement.node(child),
        );
        let fault = Fault::Ambiguous { variant, child };
        // One vehicle shows a part. The types that have only this part are sound, and those that
        // have it beside another outcome are ambiguous. The rest need a vehicle of their own.
        let mut left = self.live.clone();
        while let Some(vehicle) = self.verifier.find(&selected.into(), &left)? {
            let evaluation = Evaluation::new(statement, &vehicle);
            let mut ambiguous = TypeSet::only(vehicle.product_type());
            let mut parts = node.parts.iter().filter(|&&part| evaluation.meets(part));
            if let (Some(&part), None) = (parts.next(), parts.next()) {
                let otherwise = Formula::Or(formulas(&[!part, node.several_parts]));
                let unusual = Formula::And(vec![selected.into(), otherwise]);
                left = self.verifier.types_with(&unusual, &left)?;
                ambiguous = self.types_with(&[selected, part], &left)?;
            }
            self.report(fault, &ambiguous);
            left = &left - &ambiguous;
        }
        Ok(())
    }

    fn step(&mut self, id: StepId) -> SolveResult<()> {
        let (statement, step) = (self.statement, &self.statement.project[id]);
        if !statement.is_current(&step.scope) {
            return Ok(());
        }
        let (selected, covered) = (statement.steps[&id], self.covered(&step.scope));
        let dead = &covered - &self.types_with(&[selected], &covered)?;
        if step.scope.types.is_some() || dead == self.live {
            self.report(Fault::DeadStep(id), &dead);
        }
        let materials = step.materials.iter();
        let materials: Vec<_> = materials
            .map(|id| statement.materials[id].selected)
            .collect();
        if !materials.is_empty() {
            self.report_if(
                Fault::StepParts(id),
                differs(selected, &materials),
                &covered,
            )?;
        }
        Ok(())
    }

    fn limit(&mut self, id: LimitId) -> SolveResult<()> {
        let ([is_broken, is_undefined], live) = (self.statement.limits[&id], self.live.clone());
        self.report_if(Fault::Limit(id), is_broken.into(), &live)?;
        self.report_if(Fault::LimitUndefined(id, None), is_undefined.into(), &live)
    }
}

/// Returns the formula for "the condition differs from whether any of the others holds".
fn differs(condition: Condition, others: &[Condition]) -> Formula {
    !Formula::Iff(Box::new([condition.into(), Formula::Or(formulas(others))]))
}
