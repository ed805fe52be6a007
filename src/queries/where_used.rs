//! Where a material is really built in, and what an assembly variant consists of.

use rustc_hash::FxHashSet;

use crate::check::{Control, Reasoner, ValidVehicles};
use crate::formula::Formula;
use crate::model::{
    EntryId, EntryKind, MaterialId, NodeId, OptionId, PositionId, Problem, Project, TypeSet,
    formula_or_true,
};
use crate::sat::{Gate, ProverSession, SolveResult};
use crate::util::text::did_you_mean;

/// Paths multiply from level to level.
const MOST_PATHS: usize = 200;
const PATIENCE: usize = 200;

/// What a name stands for. A part and an option may have the same.
#[derive(Clone, Debug)]
pub struct WhereUsedTarget {
    materials: Vec<MaterialId>,
    option: Option<OptionId>,
}

impl WhereUsedTarget {
    pub fn named(project: &Project, name: &str) -> Result<Self, Problem> {
        let traced = Self {
            materials: project.materials_named(name),
            option: project.names().suggesting(0).resolve(name).ok(),
        };
        if traced.materials.is_empty() && traced.option.is_none() {
            let parts = project
                .materials
                .iter()
                .flat_map(|(_, material)| material.part_number());
            let help = did_you_mean(name, parts).or_else(|| {
                project
                    .names()
                    .suggest(name, &[EntryKind::Option, EntryKind::Material])
            });
            return Err(
                Problem::new(format!("`{name}` is no part, material or option")).help(help),
            );
        }
        Ok(traced)
    }

    /// An option, or all materials with this one's part number; and what to call that.
    pub fn entry(project: &Project, id: EntryId) -> Result<(String, Self), Problem> {
        match id {
            EntryId::Option(option) => Ok((
                project.code(id).into(),
                Self {
                    materials: Vec::new(),
                    option: Some(option),
                },
            )),
            EntryId::Material(material) => {
                let part = project[material].part_number();
                let materials = part.map_or(vec![material], |part| project.materials_named(part));
                Ok((
                    part.unwrap_or(project.code(id)).into(),
                    Self {
                        materials,
                        option: None,
                    },
                ))
            }
            _ => Err(Problem::new("select a material or an option")),
        }
    }
}

#[derive(Clone, Debug)]
pub struct WhereUsed {
    pub usages: Vec<Usage>,
    /// The entries other than materials that name the option.
    pub others: Vec<EntryId>,
}

#[derive(Clone, Debug)]
pub struct Usage {
    pub material: MaterialId,
    /// `None` if no vehicle gets it together with all its assemblies.
    pub built_in: Option<UsageCondition>,
    /// Each chain of variants that some vehicle has above it, nearest first.
    pub paths: Vec<(Vec<MaterialId>, UsageCondition)>,
    pub has_more_paths: bool,
    /// What it holds on all levels, in tree order.
    pub contents: Vec<Content>,
}

#[derive(Clone, Debug)]
pub struct Content {
    pub material: MaterialId,
    pub depth: usize,
    /// It takes the variant that holds the material for granted.
    pub usage_condition: UsageCondition,
    /// Whether it has a parts list that is left out here, since an earlier use has shown it.
    pub is_repeat: bool,
}

/// Some vehicles.
#[derive(Clone, Debug)]
pub struct UsageCondition {
    pub types: TypeSet,
    /// It is exact for the valid vehicles of those types, unless it is `None`.
    pub condition: Option<Formula>,
}

struct Tracer<'a> {
    reasoner: Reasoner<'a>,
    session: ProverSession<'a>,
    live: &'a TypeSet,
}

/// An option's materials come without paths and contents, since there can be thousands.
pub fn find_where_used(
    vehicles: &ValidVehicles,
    traced: &WhereUsedTarget,
    control: &Control,
) -> SolveResult<WhereUsed> {
    let project = &vehicles.project;
    let mut users: Vec<_> = traced
        .option
        .into_iter()
        .flat_map(|id| project.uses(id.into()))
        .map(|(user, _)| user)
        .collect();
    users.dedup();
    let own = traced
        .materials
        .iter()
        .filter(|&&id| project.materials.contains(id))
        .map(|&id| (id, true));
    let materials: Vec<_> = own
        .chain(
            users
                .iter()
                .filter_map(|&id| Some((id.try_into().ok()?, false))),
        )
        .collect();
    users.retain(|id| !matches!(id, EntryId::Material(_)));
    let batches: Vec<_> = materials.chunks(50).collect();
    let found = control.spread(
        &batches,
        || vehicles.rule_base.prover(),
        |prover, batch| {
            let mut tracer = Tracer {
                reasoner: Reasoner::with_rules(vehicles, &control.stop),
                session: prover.get().session(&control.stop),
                live: &vehicles.rule_base.live,
            };
            tracer.reasoner.max_questions = PATIENCE;
            batch
                .iter()
                .map(|&(id, in_full)| tracer.usage(id, in_full))
                .collect::<SolveResult<Vec<_>>>()
        },
    )?;
    Ok(WhereUsed {
        usages: found.into_iter().flatten().collect(),
        others: users,
    })
}

/// The variants that can stand directly above the node: those of its assembly, or the uses of its list.
fn above(project: &Project, node: NodeId) -> Vec<MaterialId> {
    match (project.structure().assembly(node), project.list_of(node)) {
        (Some(assembly), _) => project.variants_of(PositionId::Node(assembly)).collect(),
        (None, Some(list)) => project.lists()[list].uses.clone(),
        (None, None) => Vec::new(),
    }
}

impl Tracer<'_> {
    fn usage(&mut self, material: MaterialId, in_full: bool) -> SolveResult<Usage> {
        let project = self.reasoner.encoder.project;
        let (node, selected) = (
            project[material].node,
            self.reasoner.encoder.selected(material),
        );
        let assembled = self.surroundings(material);
        let built_in = self.usage_condition(material, Gate::TRUE, assembled)?;
        let mut usage = Usage {
            material,
            built_in,
            paths: Vec::new(),
            has_more_paths: false,
            contents: Vec::new(),
        };
        if !in_full {
            return Ok(usage);
        }
        if usage.built_in.is_some() && !above(project, node).is_empty() {
            // In a parts list, the path itself says all that the surroundings would.
            let start = if project.list_of(material).is_some() {
                Gate::TRUE
            } else {
                assembled
            };
            self.climb(&above(project, node), &mut Vec::new(), start, &mut usage)?;
        }
        if !project[material].placeholder {
            usage.contents = self.contents(material, selected)?;
        }
        Ok(usage)
    }

    /// The vehicles that have all that the material stands in: its assemblies and its parts list.
    fn surroundings(&mut self, id: MaterialId) -> Gate {
        let encoder = &mut self.reasoner.encoder;
        let assembled = encoder.assembled(encoder.project[id].node, usize::MAX);
        let has_assembly = encoder
            .project
            .list_of(id)
            .map_or(Gate::TRUE, |list| encoder.has_assembly(list));
        encoder.circuit.all([assembled, has_assembly])
    }

    /// What is below the variant's node, and then what is in its parts list.
    fn contents(&mut self, variant: MaterialId, selected: Gate) -> SolveResult<Vec<Content>> {
        let project = self.reasoner.encoder.project;
        let (structure, lists) = (project.structure(), project.lists());
        let own_list = lists
            .carried_by(variant)
            .map_or(&[][..], |list| &lists[list].tops);
        let tops = [structure.children(project[variant].node), own_list].concat();
        let (mut contents, mut seen, mut verdict) = (Vec::new(), FxHashSet::default(), Ok(()));
        // The state is the depth, and the vehicles that have all assemblies between the variant and there.
        structure.walk(&tops, (0, Gate::TRUE), |id, (depth, between)| match id {
            EntryId::Node(node) => {
                let parent = project[node].parent.filter(|&parent| {
                    !tops.contains(&node) && !structure.materials(parent).is_empty()
                });
                let Some(parent) = parent else {
                    return Some((depth, between));
                };
                let both = [between, self.reasoner.encoder.any_variant_alone(parent)];
                Some((depth + 1, self.reasoner.circuit().all(both)))
            }
            EntryId::Material(part) if !project[part].placeholder && verdict.is_ok() => {
                let usage_condition = self
                    .usage_condition(part, selected, between)
                    .map_err(|why| verdict = Err(why))
                    .ok()??;
                let is_repeat = lists
                    .carried_by(part)
                    .is_some_and(|list| !seen.insert(list));
                contents.push(Content {
                    material: part,
                    depth,
                    usage_condition,
                    is_repeat,
                });
                lists.carried_by(part).filter(|_| !is_repeat)?;
                let both = [between, self.reasoner.encoder.alone(part)];
                Some((depth + 1, self.reasoner.circuit().all(both)))
            }
            _ => None,
        });
        verdict.map(|()| contents)
    }

    /// Tries each of the `variants` as the next one on the path. Only paths that some vehicle has are
    /// followed, so each ends in a result.
    fn climb(
        &mut self,
        variants: &[MaterialId],
        path: &mut Vec<MaterialId>,
        so_far: Gate,
        usage: &mut Usage,
    ) -> SolveResult<()> {
        let project = self.reasoner.encoder.project;
        for &variant in variants {
            let own = self.reasoner.encoder.selected(usage.material);
            let theirs = self.reasoner.encoder.alone(variant);
            let so_far = self.reasoner.circuit().all([so_far, theirs]);
            let rest = self.surroundings(variant);
            if usage.has_more_paths || !self.exists([own, so_far, rest])? {
                continue;
            }
            path.push(variant);
            match above(project, project[variant].node).as_slice() {
                [] if usage.paths.len() == MOST_PATHS => usage.has_more_paths = true,
                [] => usage.paths.extend(
                    self.usage_condition(usage.material, Gate::TRUE, so_far)?
                        .map(|usage_condition| (path.clone(), usage_condition)),
                ),
                higher => self.climb(higher, path, so_far, usage)?,
            }
            path.pop();
        }
        Ok(())
    }

    fn exists<const N: usize>(&mut self, gates: [Gate; N]) -> SolveResult<bool> {
        let gate = self.reasoner.circuit().all(gates);
        Ok(self
            .session
            .find(self.reasoner.circuit(), gate, self.live)?
            .is_some())
    }

    /// The vehicles that meet the material's own constraint and `also`, among those that meet `granted`.
    fn usage_condition(
        &mut self,
        id: MaterialId,
        granted: Gate,
        also: Gate,
    ) -> SolveResult<Option<UsageCondition>> {
        let encoder = &mut self.reasoner.encoder;
        let (material, selected) = (&encoder.project[id], encoder.alone(id));
        let own = Formula::all([
            formula_or_true(&material.when).clone(),
            material.scope.in_force(encoder.date),
        ]);
        let all = encoder.circuit.all([granted, selected, also]);
        let types = self
            .session
            .types_with(&mut encoder.circuit, all, self.live)?;
        if types.is_empty() {
            return Ok(None);
        }
        let of_types = encoder.circuit.of_types(&types);
        let care = encoder.circuit.all([granted, of_types]);
        // The expert's own formula is kept wherever it says it all.
        let own = match granted {
            Gate::TRUE => own,
            _ if !self.exists([care, !selected])? => Formula::TRUE,
            _ => self
                .reasoner
                .given(care, |reasoner| reasoner.shorten(&own))?,
        };
        let more = if self.exists([care, selected, !also])? {
            let users = self.reasoner.circuit().all([care, selected]);
            self.reasoner
                .given(users, |reasoner| reasoner.describe(also))?
        } else {
            Some(Formula::TRUE)
        };
        self.reasoner.forget_questions();
        Ok(Some(UsageCondition {
            types,
            condition: more.map(|more| Formula::all([own, more])),
        }))
    }
}
