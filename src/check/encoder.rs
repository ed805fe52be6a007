//! Encodes what materials, nodes and steps mean for a vehicle on one date.
//!
//! Each method returns a gate: a node of a Boolean circuit over a vehicle's options and type, which
//! `sat` can then be asked about. Checks, explanations and repairs all take their definitions from
//! here.
//!
//! A material in a parts list is selected only if the vehicle also has the assembly that owns the
//! list. The methods with `selected_alone` in their names leave that condition out.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::rules::validity_rule::{ValidityRule, in_force};
use crate::formula::Formula;
use crate::model::{
    Constraint, EntryId, ListId, MaterialId, NodeId, PositionId, Project, Scope, StepId,
    formula_or_true,
};
use crate::sat::{Circuit, Gate};

/// Builds gates for one project into one circuit, and remembers those that are often needed.
pub struct BomEncoder<'a> {
    pub project: &'a Project,
    pub date: Date,
    pub circuit: Circuit,
    /// Formulas that stand in for those of some entries, to ask "what if".
    supposed: FxHashMap<EntryId, Formula>,
    /// The parts list whose assembly every vehicle is taken to have. See [`Self::take_list_for_granted`].
    granted: Option<ListId>,
    /// This field and the next two cache the results of the methods with the same names.
    selected_alone: FxHashMap<MaterialId, Gate>,
    any_variant_alone: FxHashMap<NodeId, Gate>,
    has_assembly: FxHashMap<ListId, Gate>,
}

/// The materials of a position that have the same part number, and so count as one part.
pub struct Alternative {
    pub materials: Vec<MaterialId>,
    /// Holds if a vehicle selects any of them.
    pub selected: Gate,
}

/// The vehicles that need a manufacturing step, and those that go through it. They should be the same.
pub struct StepGates {
    pub needed: Gate,
    pub performed: Gate,
}

impl<'a> BomEncoder<'a> {
    pub fn new(project: &'a Project, date: Date, circuit: Circuit) -> Self {
        Self {
            project,
            date,
            circuit,
            supposed: FxHashMap::default(),
            granted: None,
            selected_alone: FxHashMap::default(),
            any_variant_alone: FxHashMap::default(),
            has_assembly: FxHashMap::default(),
        }
    }

    /// From now on, reads the entry as if it had this formula.
    pub fn suppose(&mut self, id: EntryId, formula: Formula) {
        self.supposed.insert(id, formula);
        self.forget_gates_of(id);
    }

    /// From now on, reads the entry with its own formula again.
    pub fn stop_supposing(&mut self, id: EntryId) {
        self.supposed.remove(&id);
        self.forget_gates_of(id);
    }

    fn forget_gates_of(&mut self, id: EntryId) {
        if let EntryId::Material(id) = id {
            self.selected_alone.remove(&id);
            self.any_variant_alone.clear();
            self.has_assembly.clear();
        }
    }

    /// From now on, takes for granted that a vehicle has the list's assembly: the gates of the
    /// entries in that list leave the condition out. They stay small that way, and name only the
    /// list's own options. The caller must add the gate that is returned to every question.
    pub fn take_list_for_granted(&mut self, list: Option<ListId>) -> Gate {
        self.granted = list;
        self.has_assembly_if_any(list)
    }

    /// Like [`Self::has_assembly`], but every vehicle passes if there is no list.
    pub fn has_assembly_if_any(&mut self, list: Option<ListId>) -> Gate {
        list.map_or(Gate::TRUE, |list| self.has_assembly(list))
    }

    /// Returns the gate for "some variant with the list's part number is built in".
    pub fn has_assembly(&mut self, list: ListId) -> Gate {
        if let Some(&gate) = self.has_assembly.get(&list) {
            return gate;
        }
        let project = self.project;
        let mut uses = Vec::new();
        for &id in &project.lists()[list].uses {
            let here = self.built_in_alone(id);
            let owner = project.list_of(id).filter(|_| here != Gate::FALSE);
            let above = owner.map_or(Gate::TRUE, |owner| self.has_assembly(owner));
            uses.push(self.circuit.all([here, above]));
        }
        let gate = self.circuit.any(uses);
        self.has_assembly.insert(list, gate);
        gate
    }

    /// Returns the gate for "the material and a variant of each assembly above it are selected",
    /// given that the vehicle has the assembly of their parts list.
    pub fn built_in_alone(&mut self, id: MaterialId) -> Gate {
        let above = self.project.structure().assemblies(self.project[id].node);
        let mut gates: Vec<_> = above.map(|node| self.any_variant_alone(node)).collect();
        gates.push(self.selected_alone(id));
        self.circuit.all(gates)
    }

    /// Adds to a gate about the node that the vehicle has the assembly of the node's parts list.
    fn in_list_of(&mut self, node: NodeId, gate: Gate) -> Gate {
        match self.project.lists().owner(node) {
            Some(list) if self.granted != Some(list) && gate != Gate::FALSE => {
                let has_assembly = self.has_assembly(list);
                self.circuit.all([gate, has_assembly])
            }
            _ => gate,
        }
    }

    /// Returns the gate for "the vehicle obeys the rule", with any supposed formula in place.
    pub fn validity_rule(&mut self, validity_rule: &ValidityRule) -> Gate {
        validity_rule.gate_with(self.project, self.date, &self.supposed, &mut self.circuit)
    }

    fn formula(&mut self, id: EntryId, constraint: &Option<Constraint>) -> Gate {
        self.circuit.formula(
            self.supposed
                .get(&id)
                .unwrap_or(formula_or_true(constraint)),
        )
    }

    /// Returns the gate for "the material is in force, the vehicle meets its usage constraint, and
    /// it has the assembly of the material's parts list".
    pub fn selected(&mut self, id: MaterialId) -> Gate {
        let selected_alone = self.selected_alone(id);
        self.in_list_of(self.project[id].node, selected_alone)
    }

    /// Like [`Self::selected`], but without regard to the parts list that the material stands in.
    pub fn selected_alone(&mut self, id: MaterialId) -> Gate {
        if let Some(&gate) = self.selected_alone.get(&id) {
            return gate;
        }
        let material = &self.project[id];
        let gate = self.applies(id.into(), &material.scope, &material.when);
        self.selected_alone.insert(id, gate);
        gate
    }

    /// Returns the gate for "the vehicle goes through the manufacturing step".
    pub fn performed(&mut self, id: StepId) -> Gate {
        let step = &self.project[id];
        self.applies(id.into(), &step.scope, &step.when)
    }

    /// Returns [`Self::selected`] for a material and [`Self::performed`] for a step.
    pub fn applies_to(&mut self, id: EntryId) -> Gate {
        match id {
            EntryId::Material(id) => self.selected(id),
            EntryId::Step(id) => self.performed(id),
            _ => Gate::FALSE,
        }
    }

    fn applies(&mut self, id: EntryId, scope: &Scope, when: &Option<Constraint>) -> Gate {
        match in_force(scope, self.date, &mut self.circuit) {
            Gate::FALSE => Gate::FALSE,
            in_force => {
                let when = self.formula(id, when);
                self.circuit.all([in_force, when])
            }
        }
    }

    pub fn any_selected(&mut self, materials: impl IntoIterator<Item = MaterialId>) -> Gate {
        let gates: Vec<_> = materials.into_iter().map(|id| self.selected(id)).collect();
        self.circuit.any(gates)
    }

    /// Returns the gate for "the vehicle selects a material there that is no placeholder".
    pub fn any_variant(&mut self, position: PositionId) -> Gate {
        match position {
            PositionId::Node(node) => {
                let selected_alone = self.any_variant_alone(node);
                self.in_list_of(node, selected_alone)
            }
            PositionId::Virtual(_) => self.any_selected(self.project.variants_of(position)),
        }
    }

    /// Like [`Self::any_variant`], but without regard to the parts list that the node stands in.
    pub fn any_variant_alone(&mut self, node: NodeId) -> Gate {
        if let Some(&gate) = self.any_variant_alone.get(&node) {
            return gate;
        }
        let variants = self.project.variants_of(PositionId::Node(node));
        let gates: Vec<_> = variants.map(|id| self.selected_alone(id)).collect();
        let gate = self.circuit.any(gates);
        self.any_variant_alone.insert(node, gate);
        gate
    }

    /// Returns the gate for "a variant is selected in each of the nearest `levels` assemblies above
    /// the node".
    pub fn assembled(&mut self, node: NodeId, levels: usize) -> Gate {
        let above = self.project.structure().assemblies(node).take(levels);
        let gates: Vec<_> = above
            .map(|id| self.any_variant(PositionId::Node(id)))
            .collect();
        self.circuit.all(gates)
    }

    /// Returns the gate for "the vehicle needs a material at the position", or `None` if the
    /// position has no completeness constraint to say so.
    pub fn complete_when(&mut self, position: PositionId) -> Option<Gate> {
        let selected_alone = self.complete_when_alone(position)?;
        Some(match position {
            PositionId::Node(node) => self.in_list_of(node, selected_alone),
            PositionId::Virtual(_) => selected_alone,
        })
    }

    /// Like [`Self::complete_when`], but without regard to the position's parts list.
    fn complete_when_alone(&mut self, position: PositionId) -> Option<Gate> {
        let written = self
            .project
            .complete_when(position)
            .map(|written| &written.formula);
        self.supposed
            .get(&position.into())
            .or(written)
            .map(|formula| self.circuit.formula(formula))
    }

    /// Groups the position's materials by part number, in the order of their first appearance.
    pub fn alternatives(&mut self, position: PositionId) -> Vec<Alternative> {
        let mut index_of_part = FxHashMap::default();
        let mut parts: Vec<Vec<MaterialId>> = Vec::new();
        for &id in self.project.materials_of(position) {
            let index = *index_of_part
                .entry(self.project[id].part_number())
                .or_insert(parts.len());
            match parts.get_mut(index) {
                Some(same) if same.contains(&id) => {}
                Some(same) => same.push(id),
                None => parts.push(vec![id]),
            }
        }
        let alternative = |materials: Vec<_>| Alternative {
            selected: self.any_selected(materials.iter().copied()),
            materials,
        };
        parts.into_iter().map(alternative).collect()
    }

    /// Returns one gate for each thing that a vehicle can rightly have at the position: each part,
    /// and nothing. Being empty where the completeness constraint allows it is the same outcome as
    /// a placeholder.
    pub fn outcomes(&mut self, position: PositionId) -> Vec<Gate> {
        let alternatives = self.alternatives(position);
        let mut outcomes: Vec<_> = alternatives.iter().map(|part| part.selected).collect();
        if let Some(needed) = self.complete_when(position) {
            let filled = self.any_selected(self.project.materials_of(position).iter().copied());
            let empty = self.circuit.all([!needed, !filled]);
            match alternatives
                .iter()
                .position(|part| self.project[part.materials[0]].placeholder)
            {
                Some(nothing) => outcomes[nothing] = self.circuit.any([outcomes[nothing], empty]),
                None => outcomes.push(empty),
            }
        }
        outcomes
    }

    /// Returns the gate for "the vehicle needs a material at the position, and selects none".
    pub fn gap(&mut self, position: PositionId) -> Gate {
        let Some(needed) = self.complete_when(position) else {
            return Gate::FALSE;
        };
        let filled = self.any_selected(self.project.materials_of(position).iter().copied());
        self.circuit.all([needed, !filled])
    }

    /// Compares needing the position with going through one of its steps. Without a completeness
    /// constraint, a vehicle needs the position if it selects a variant there.
    pub fn step_coverage(&mut self, position: PositionId) -> StepGates {
        let needed = self
            .complete_when(position)
            .unwrap_or_else(|| self.any_variant(position));
        let steps = self.project.structure().steps(position);
        let steps: Vec<_> = steps.iter().map(|&id| self.performed(id)).collect();
        StepGates {
            needed,
            performed: self.circuit.any(steps),
        }
    }

    /// Compares selecting one of the step's materials with going through the step.
    pub fn step_parts(&mut self, id: StepId) -> StepGates {
        StepGates {
            needed: self.any_selected(self.project[id].materials.iter().copied()),
            performed: self.performed(id),
        }
    }

    /// Returns the gate for "the material is selected, and so is a variant in each of the nearest
    /// `levels` assemblies above it".
    pub fn built_in(&mut self, id: MaterialId, levels: usize) -> Gate {
        let selected = self.selected(id);
        let assembled = self.assembled(self.project[id].node, levels);
        self.circuit.all([selected, assembled])
    }

    /// Returns each variant with the gate for its being built in.
    pub fn all_built_in(&mut self) -> Vec<(MaterialId, Gate)> {
        let variants = self
            .project
            .materials
            .iter()
            .filter(|(_, material)| !material.placeholder);
        variants
            .map(|(id, _)| (id, self.built_in(id, usize::MAX)))
            .collect()
    }

    /// Returns these variants and all in the parts lists below them, each with the gate for its
    /// being built in there. That a vehicle has such a list elsewhere does not count.
    pub fn built_in_below(&mut self, tops: &[MaterialId]) -> Vec<(MaterialId, Gate)> {
        let project = self.project;
        let lists = project.lists();
        let mut found: Vec<_> = tops
            .iter()
            .map(|&id| (id, self.built_in(id, usize::MAX)))
            .collect();
        let mut uses = vec![Vec::new(); lists.len()];
        let mut noted = 0;
        for &list in lists.top_down() {
            for &(id, gate) in &found[noted..] {
                if let Some(carried) = lists.carried_by(id) {
                    uses[carried.index()].push(gate);
                }
            }
            noted = found.len();
            if uses[list.index()].is_empty() {
                continue;
            }
            let has_assembly = self.circuit.any(uses[list.index()].iter().copied());
            for &node in &lists[list].nodes {
                for id in project.variants_of(PositionId::Node(node)) {
                    let here = self.built_in_alone(id);
                    found.push((id, self.circuit.all([has_assembly, here])));
                }
            }
        }
        found
    }
}
