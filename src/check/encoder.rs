//! What materials, nodes and steps mean for a vehicle on one date, as gates. Checks, evidence and
//! repairs all take their definitions from here.

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::rules::validity_rule::{ValidityRule, in_force};
use crate::formula::Formula;
use crate::model::{
    Constraint, EntryId, ListId, MaterialId, NodeId, PositionId, Project, Scope, StepId,
    formula_or_true,
};
use crate::sat::{Circuit, Gate};

pub struct BomEncoder<'a> {
    pub project: &'a Project,
    pub date: Date,
    pub circuit: Circuit,
    /// Formulas that stand in for those of some entries.
    supposed: FxHashMap<EntryId, Formula>,
    /// The parts list whose assembly every vehicle is taken to have.
    granted: Option<ListId>,
    alone: FxHashMap<MaterialId, Gate>,
    /// For each node, whether any of its variants is selected but for its parts list.
    any_variant_alone: FxHashMap<NodeId, Gate>,
    has_assembly: FxHashMap<ListId, Gate>,
}

/// The materials of a position that count as one part.
pub struct Alternative {
    pub materials: Vec<MaterialId>,
    pub selected: Gate,
}

impl<'a> BomEncoder<'a> {
    pub fn new(project: &'a Project, date: Date, circuit: Circuit) -> Self {
        Self {
            project,
            date,
            circuit,
            supposed: FxHashMap::default(),
            granted: None,
            alone: FxHashMap::default(),
            any_variant_alone: FxHashMap::default(),
            has_assembly: FxHashMap::default(),
        }
    }

    /// From now on, reads the entry as if it had this formula.
    pub fn suppose(&mut self, id: EntryId, formula: Formula) {
        self.supposed.insert(id, formula);
        if let EntryId::Material(id) = id {
            self.alone.remove(&id);
            self.any_variant_alone.clear();
            self.has_assembly.clear();
        }
    }

    /// From now on, the gates of the entries in this list leave out that a vehicle must have the list's
    /// assembly. They stay small that way, and name only the list's own options. The caller must add
    /// the gate that is returned to every question.
    pub fn grant(&mut self, list: Option<ListId>) -> Gate {
        self.granted = list;
        list.map_or(Gate::TRUE, |list| self.has_assembly(list))
    }

    /// Whether a variant with the list's part number is built in.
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

    /// Whether the material is built in, given that the vehicle has the assembly of its parts list.
    pub fn built_in_alone(&mut self, id: MaterialId) -> Gate {
        let above = self.project.structure().assemblies(self.project[id].node);
        let mut gates: Vec<_> = above.map(|node| self.any_variant_alone(node)).collect();
        gates.push(self.alone(id));
        self.circuit.all(gates)
    }

    /// Narrows a gate about the node to the vehicles for which the node's parts list holds.
    fn in_list_of(&mut self, node: NodeId, gate: Gate) -> Gate {
        match self.project.lists().owner(node) {
            Some(list) if self.granted != Some(list) && gate != Gate::FALSE => {
                let has_assembly = self.has_assembly(list);
                self.circuit.all([gate, has_assembly])
            }
            _ => gate,
        }
    }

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

    pub fn selected(&mut self, id: MaterialId) -> Gate {
        let alone = self.alone(id);
        self.in_list_of(self.project[id].node, alone)
    }

    /// Whether a vehicle would select the material but for the parts list that it stands in.
    pub fn alone(&mut self, id: MaterialId) -> Gate {
        if let Some(&gate) = self.alone.get(&id) {
            return gate;
        }
        let material = &self.project[id];
        let gate = self.applies(id.into(), &material.scope, &material.when);
        self.alone.insert(id, gate);
        gate
    }

    pub fn performed(&mut self, id: StepId) -> Gate {
        let step = &self.project[id];
        self.applies(id.into(), &step.scope, &step.when)
    }

    /// For a material or a step alike.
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

    pub fn any_variant(&mut self, position: PositionId) -> Gate {
        match position {
            PositionId::Node(node) => {
                let alone = self.any_variant_alone(node);
                self.in_list_of(node, alone)
            }
            PositionId::Virtual(_) => self.any_selected(self.project.variants_of(position)),
        }
    }

    /// [`Self::any_variant`] but for the parts list that the node stands in.
    pub fn any_variant_alone(&mut self, node: NodeId) -> Gate {
        if let Some(&gate) = self.any_variant_alone.get(&node) {
            return gate;
        }
        let variants = self.project.variants_of(PositionId::Node(node));
        let gates: Vec<_> = variants.map(|id| self.alone(id)).collect();
        let gate = self.circuit.any(gates);
        self.any_variant_alone.insert(node, gate);
        gate
    }

    /// A variant is selected in each of the nearest `levels` assemblies above the node.
    pub fn assembled(&mut self, node: NodeId, levels: usize) -> Gate {
        let above = self.project.structure().assemblies(node).take(levels);
        let gates: Vec<_> = above
            .map(|id| self.any_variant(PositionId::Node(id)))
            .collect();
        self.circuit.all(gates)
    }

    pub fn complete_when(&mut self, position: PositionId) -> Option<Gate> {
        let alone = self.complete_when_alone(position)?;
        Some(match position {
            PositionId::Node(node) => self.in_list_of(node, alone),
            PositionId::Virtual(_) => alone,
        })
    }

    /// Whether a vehicle would meet the completeness constraint but for the position's parts list.
    fn complete_when_alone(&mut self, position: PositionId) -> Option<Gate> {
        let own = self.project.complete_when(position).map(|own| &own.formula);
        self.supposed
            .get(&position.into())
            .or(own)
            .map(|formula| self.circuit.formula(formula))
    }

    /// The position's materials by part number, in order of first appearance.
    pub fn alternatives(&mut self, position: PositionId) -> Vec<Alternative> {
        let mut places = FxHashMap::default();
        let mut parts: Vec<Vec<MaterialId>> = Vec::new();
        for &id in self.project.materials_of(position) {
            let place = *places
                .entry(self.project[id].part_number())
                .or_insert(parts.len());
            match parts.get_mut(place) {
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

    /// One gate for each part that a vehicle can have at the position. Being rightly empty, by
    /// the completeness constraint, is the same part as a placeholder.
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

    pub fn gap(&mut self, position: PositionId) -> Gate {
        let Some(needed) = self.complete_when(position) else {
            return Gate::FALSE;
        };
        let filled = self.any_selected(self.project.materials_of(position).iter().copied());
        self.circuit.all([needed, !filled])
    }

    /// Whether a vehicle needs the position, and whether it gets one of its steps.
    pub fn step_coverage(&mut self, position: PositionId) -> [Gate; 2] {
        let needed = self
            .complete_when(position)
            .unwrap_or_else(|| self.any_variant(position));
        let steps = self.project.structure().steps(position);
        let steps: Vec<_> = steps.iter().map(|&id| self.performed(id)).collect();
        [needed, self.circuit.any(steps)]
    }

    /// Whether a vehicle gets one of the step's materials, and whether it gets the step.
    pub fn step_parts(&mut self, id: StepId) -> [Gate; 2] {
        [
            self.any_selected(self.project[id].materials.iter().copied()),
            self.performed(id),
        ]
    }
}
