//! Traces one material up through the assemblies that it is in, and down through what it holds.
//! `find_where_used` calls it for each material.
//!
//! A material can stand below another in two ways: its node has that material's node as an
//! ancestor, or it is in the parts list of that material's part number. Both are followed here.

use rustc_hash::FxHashSet;

use super::usage::{Content, Usage, UsageCondition};
use crate::check::{Reasoner, ValidVehicles};
use crate::formula::Formula;
use crate::model::{EntryId, MaterialId, NodeId, PositionId, Project, TypeSet, formula_or_true};
use crate::sat::{Gate, ProverSession, SolveResult, Stop};

/// The most paths that are listed for one material. Their number multiplies from level to level.
const MAX_PATHS: usize = 200;
/// The most questions for building or pruning one condition. There can be thousands of conditions.
const MAX_QUESTIONS: usize = 200;

/// How much of a material's [`Usage`] is worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TraceExtent {
    ConditionOnly,
    WithPathsAndContents,
}

/// Works out usages. Questions about whether vehicles exist go to the faster prover session, and
/// the reasoner only makes the formulas. Both use the reasoner's circuit.
pub struct Tracer<'a> {
    reasoner: Reasoner<'a>,
    session: ProverSession<'a>,
    live_types: &'a TypeSet,
}

/// What the walk through a material's contents passes down to the next level.
#[derive(Clone, Copy)]
struct Descent {
    depth: usize,
    /// These are the vehicles that have all assemblies between the traced material and here.
    has_assemblies: Gate,
}

impl<'a> Tracer<'a> {
    pub fn new(vehicles: &'a ValidVehicles, session: ProverSession<'a>, stop: &'a Stop) -> Self {
        let mut reasoner = Reasoner::with_rules(vehicles, stop);
        reasoner.max_questions = MAX_QUESTIONS;
        Self {
            reasoner,
            session,
            live_types: vehicles.live_types(),
        }
    }

    pub fn usage(&mut self, material: MaterialId, extent: TraceExtent) -> SolveResult<Usage> {
        let project = self.reasoner.encoder.project;
        let selected = self.reasoner.encoder.selected(material);
        let has_all_above = self.has_all_above(material);
        let mut usage = Usage {
            material,
            built_in: self.usage_condition(material, Gate::TRUE, has_all_above)?,
            paths: Vec::new(),
            has_more_paths: false,
            contents: Vec::new(),
        };
        if extent == TraceExtent::ConditionOnly {
            return Ok(usage);
        }
        if usage.built_in.is_some() {
            // For a material in a parts list, a path itself says all that `has_all_above` would.
            let start = match project.list_of(material) {
                Some(_) => Gate::TRUE,
                None => has_all_above,
            };
            let above = variants_above(project, project[material].node);
            self.extend_paths(&above, &mut Vec::new(), start, &mut usage)?;
        }
        if !project[material].placeholder {
            usage.contents = self.contents(material, selected)?;
        }
        Ok(usage)
    }

    /// Returns the vehicles that have all that the material stands in: a variant at each assembly
    /// above its node, and the assembly of its parts list.
    fn has_all_above(&mut self, id: MaterialId) -> Gate {
        let encoder = &mut self.reasoner.encoder;
        let project = encoder.project;
        let assembled = encoder.assembled(project[id].node, usize::MAX);
        let has_list = match project.list_of(id) {
            Some(list) => encoder.has_assembly(list),
            None => Gate::TRUE,
        };
        encoder.circuit.all([assembled, has_list])
    }

    /// Tries each of the `candidates` as the next variant on the path, and adds to `usage` the
    /// paths that reach the top. `has_path` has the vehicles with the path so far.
    ///
    /// A variant is only followed if some vehicle also has all that is above it. So no branch is a
    /// dead end, and the work is bounded by the number of paths that are listed.
    fn extend_paths(
        &mut self,
        candidates: &[MaterialId],
        path: &mut Vec<MaterialId>,
        has_path: Gate,
        usage: &mut Usage,
    ) -> SolveResult<()> {
        let project = self.reasoner.encoder.project;
        for &variant in candidates {
            let has_material = self.reasoner.encoder.selected(usage.material);
            let has_variant = self.reasoner.encoder.selected_alone(variant);
            let has_longer_path = self.reasoner.circuit().all([has_path, has_variant]);
            let has_rest = self.has_all_above(variant);
            if usage.has_more_paths || !self.exists([has_material, has_longer_path, has_rest])? {
                continue;
            }
            path.push(variant);
            let above = variants_above(project, project[variant].node);
            if !above.is_empty() {
                self.extend_paths(&above, path, has_longer_path, usage)?;
            } else if usage.paths.len() == MAX_PATHS {
                usage.has_more_paths = true;
            } else if let Some(condition) =
                self.usage_condition(usage.material, Gate::TRUE, has_longer_path)?
            {
                usage.paths.push((path.clone(), condition));
            }
            path.pop();
        }
        Ok(())
    }

    /// Returns the variants below this variant's node, and then those in its parts list, on all
    /// levels. It leaves out what no vehicle with the variant gets. `selected` has those vehicles.
    fn contents(&mut self, variant: MaterialId, selected: Gate) -> SolveResult<Vec<Content>> {
        let project = self.reasoner.encoder.project;
        let structure = project.structure();
        let lists = project.lists();
        let mut tops = structure.children(project[variant].node).to_vec();
        if let Some(list) = lists.carried_by(variant) {
            tops.extend(&lists[list].tops);
        }
        let mut contents = Vec::new();
        let mut lists_shown = FxHashSet::default();
        // The walk cannot be ended early, so an undecided question is kept until it is over.
        let mut undecided = None;
        let start = Descent {
            depth: 0,
            has_assemblies: Gate::TRUE,
        };
        structure.walk(&tops, start, |id, descent| match id {
            EntryId::Node(node) => {
                // A parent without materials only groups nodes, and is no level of its own.
                if let Some(parent) = project[node].parent
                    && !tops.contains(&node)
                    && !structure.materials(parent).is_empty()
                {
                    let has_parent = self.reasoner.encoder.any_variant_alone(parent);
                    return Some(self.descend(descent, has_parent));
                }
                Some(descent)
            }
            EntryId::Material(material)
                if !project[material].placeholder && undecided.is_none() =>
            {
                let usage_condition =
                    match self.usage_condition(material, selected, descent.has_assemblies) {
                        Ok(condition) => condition?,
                        Err(why) => {
                            undecided = Some(why);
                            return None;
                        }
                    };
                let list = lists.carried_by(material);
                let is_repeat = list.is_some_and(|list| !lists_shown.insert(list));
                contents.push(Content {
                    material,
                    depth: descent.depth,
                    usage_condition,
                    is_repeat,
                });
                if list.is_none() || is_repeat {
                    return None;
                }
                let has_material = self.reasoner.encoder.selected_alone(material);
                Some(self.descend(descent, has_material))
            }
            _ => None,
        });
        match undecided {
            Some(why) => Err(why),
            None => Ok(contents),
        }
    }

    /// Goes one level down, into an assembly that the vehicles in `has_assembly` have.
    fn descend(&mut self, from: Descent, has_assembly: Gate) -> Descent {
        Descent {
            depth: from.depth + 1,
            has_assemblies: self
                .reasoner
                .circuit()
                .all([from.has_assemblies, has_assembly]),
        }
    }

    /// Returns whether some valid vehicle meets all the gates.
    fn exists<const N: usize>(&mut self, gates: [Gate; N]) -> SolveResult<bool> {
        let circuit = self.reasoner.circuit();
        let gate = circuit.all(gates);
        Ok(self.session.find(circuit, gate, self.live_types)?.is_some())
    }

    /// Describes the vehicles that meet the material's own constraint and the gate `also`, or
    /// returns `None` if there are none. Only vehicles that meet `granted` are considered, and the
    /// formula does not repeat that.
    fn usage_condition(
        &mut self,
        id: MaterialId,
        granted: Gate,
        also: Gate,
    ) -> SolveResult<Option<UsageCondition>> {
        let encoder = &mut self.reasoner.encoder;
        let material = &encoder.project[id];
        let selected = encoder.selected_alone(id);
        let as_written = Formula::all([
            formula_or_true(&material.when).clone(),
            material.scope.in_force(encoder.date),
        ]);
        let circuit = &mut encoder.circuit;
        let users = circuit.all([granted, selected, also]);
        let types = self.session.types_with(circuit, users, self.live_types)?;
        if types.is_empty() {
            return Ok(None);
        }
        let of_types = circuit.of_types(&types);
        let care = circuit.all([granted, of_types]);

        // The formula has two parts. The first is the material's own constraint, which stays as the
        // expert wrote it unless something is granted.
        let constraint = if granted == Gate::TRUE {
            as_written
        } else if self.exists([care, !selected])? {
            self.reasoner
                .given(care, |reasoner| reasoner.shorten(&as_written))?
        } else {
            Formula::TRUE
        };
        // The second is whatever `also` demands beyond that.
        let addition = if self.exists([care, selected, !also])? {
            let selecting = self.reasoner.circuit().all([care, selected]);
            self.reasoner
                .given(selecting, |reasoner| reasoner.describe(also))?
        } else {
            Some(Formula::TRUE)
        };
        self.reasoner.forget_questions();
        Ok(Some(UsageCondition {
            types,
            condition: addition.map(|addition| Formula::all([constraint, addition])),
        }))
    }
}

/// Returns the variants that can stand directly above the node: those of its assembly, or else the
/// uses of its parts list.
fn variants_above(project: &Project, node: NodeId) -> Vec<MaterialId> {
    match (project.structure().assembly(node), project.list_of(node)) {
        (Some(assembly), _) => project.variants_of(PositionId::Node(assembly)).collect(),
        (None, Some(list)) => project.lists()[list].uses.clone(),
        (None, None) => Vec::new(),
    }
}
