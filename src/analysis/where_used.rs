//! Where a material is really built in, and what an assembly variant consists of.

use super::reasoner::Reasoner;
use super::{Control, Fleet};
use crate::formula::Formula;
use crate::model::{
    EntryId, EntryKind, MaterialId, NodeId, OptionId, PositionId, Problem, Project, TypeSet,
    formula_or_true,
};
use crate::sat::{Gate, Inquiry, Verdict};

use crate::text::did_you_mean;

/// Paths multiply from level to level.
const MOST_PATHS: usize = 200;
const PATIENCE: usize = 200;

/// What a name stands for. A part and an option may have the same.
#[derive(Clone, Debug)]
pub struct Traced {
    materials: Vec<MaterialId>,
    option: Option<OptionId>,
}

impl Traced {
    pub fn named(project: &Project, name: &str) -> Result<Self, Problem> {
        let traced = Self {
            materials: project.materials_named(name),
            option: project.names().suggesting(0).resolve(name).ok(),
        };
        if traced.materials.is_empty() && traced.option.is_none() {
            let parts = project.materials.iter().flat_map(|(_, material)| material.part_number());
            let help = did_you_mean(name, parts).or_else(|| {
                project.names().suggest(name, &[EntryKind::Option, EntryKind::Material])
            });
            return Err(Problem::new(format!("`{name}` is no part, material or option")).help(help));
        }
        Ok(traced)
    }

    /// An option, or all materials with this one's part number; and what to call that.
    pub fn entry(project: &Project, id: EntryId) -> Result<(String, Self), Problem> {
        match id {
            EntryId::Option(option) => {
                Ok((project.code(id).into(), Self { materials: Vec::new(), option: Some(option) }))
            }
            EntryId::Material(material) => {
                let part = project[material].part_number();
                let materials = part.map_or(vec![material], |part| project.materials_named(part));
                Ok((part.unwrap_or(project.code(id)).into(), Self { materials, option: None }))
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
    pub built_in: Option<Reach>,
    /// Each chain of variants that some vehicle has above it, nearest first.
    pub paths: Vec<(Vec<MaterialId>, Reach)>,
    pub has_more_paths: bool,
    /// What it holds on all levels, in tree order and with the depth. Their conditions take the
    /// variant for granted.
    pub contents: Vec<(MaterialId, usize, Reach)>,
}

/// Some vehicles.
#[derive(Clone, Debug)]
pub struct Reach {
    pub types: TypeSet,
    /// It is exact for the valid vehicles of those types, unless it is `None`.
    pub condition: Option<Formula>,
}

struct Tracer<'a> {
    reasoner: Reasoner<'a>,
    inquiry: Inquiry<'a>,
    live: &'a TypeSet,
}

impl Fleet {
    /// An option's materials come without paths and contents, since there can be thousands.
    pub fn where_used(&self, traced: &Traced, control: &Control) -> Verdict<WhereUsed> {
        let project = &self.project;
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
        let materials: Vec<_> =
            own.chain(users.iter().filter_map(|&id| Some((id.try_into().ok()?, false)))).collect();
        users.retain(|id| !matches!(id, EntryId::Material(_)));
        let batches: Vec<_> = materials.chunks(50).collect();
        let found = control.spread(
            &batches,
            || self.base.prover(),
            |prover, batch| {
                let mut tracer = Tracer {
                    reasoner: self.reasoner(&control.stop),
                    inquiry: prover.get().inquire(&control.stop),
                    live: &self.base.live,
                };
                tracer.reasoner.patience = PATIENCE;
                batch
                    .iter()
                    .map(|&(id, in_full)| tracer.usage(id, in_full))
                    .collect::<Verdict<Vec<_>>>()
            },
        )?;
        Ok(WhereUsed { usages: found.into_iter().flatten().collect(), others: users })
    }
}

impl Tracer<'_> {
    fn usage(&mut self, material: MaterialId, in_full: bool) -> Verdict<Usage> {
        let project = self.reasoner.meaning.project;
        let (node, selected) = (project[material].node, self.reasoner.meaning.selected(material));
        let assembled = self.reasoner.meaning.assembled(node, usize::MAX);
        let built_in = self.reach(material, Gate::TRUE, assembled)?;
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
        let assemblies: Vec<_> = project.structure().assemblies(node).collect();
        if usage.built_in.is_some() && !assemblies.is_empty() {
            self.climb(&assemblies, &mut Vec::new(), assembled, &mut usage)?;
        }
        for child in project
            .structure()
            .subtrees(&[node])
            .into_iter()
            .skip(1)
            .filter(|_| !project[material].placeholder)
        {
            let depth =
                project.structure().assemblies(child).take_while(|&above| above != node).count();
            let between = self.reasoner.meaning.assembled(child, depth);
            for part in project.variants_of(PositionId::Node(child)) {
                usage
                    .contents
                    .extend(self.reach(part, selected, between)?.map(|reach| (part, depth, reach)));
            }
        }
        Ok(usage)
    }

    fn climb(
        &mut self,
        assemblies: &[NodeId],
        path: &mut Vec<MaterialId>,
        above: Gate,
        usage: &mut Usage,
    ) -> Verdict<()> {
        let Some((&assembly, higher)) = assemblies.split_first() else {
            usage.has_more_paths = usage.paths.len() == MOST_PATHS;
            let reach =
                self.reach(usage.material, Gate::TRUE, above)?.filter(|_| !usage.has_more_paths);
            usage.paths.extend(reach.map(|reach| (path.clone(), reach)));
            return Ok(());
        };
        for variant in self.reasoner.meaning.project.variants_of(PositionId::Node(assembly)) {
            let [own, theirs] =
                [usage.material, variant].map(|id| self.reasoner.meaning.selected(id));
            let above = self.reasoner.circuit().all([above, theirs]);
            if !usage.has_more_paths && self.exists([own, above])? {
                path.push(variant);
                self.climb(higher, path, above, usage)?;
                path.pop();
            }
        }
        Ok(())
    }

    fn exists<const N: usize>(&mut self, gates: [Gate; N]) -> Verdict<bool> {
        let gate = self.reasoner.circuit().all(gates);
        Ok(self.inquiry.find(self.reasoner.circuit(), gate, self.live)?.is_some())
    }

    /// The vehicles that select the material and meet `also`, among those that meet `granted`.
    fn reach(&mut self, id: MaterialId, granted: Gate, also: Gate) -> Verdict<Option<Reach>> {
        let meaning = &mut self.reasoner.meaning;
        let (material, selected) = (&meaning.project[id], meaning.selected(id));
        let own = Formula::all([
            formula_or_true(&material.when).clone(),
            material.scope.in_force(meaning.date),
        ]);
        let all = meaning.circuit.all([granted, selected, also]);
        let types = self.inquiry.types_with(&mut meaning.circuit, all, self.live)?;
        if types.is_empty() {
            return Ok(None);
        }
        let of_types = meaning.circuit.of_types(&types);
        let care = meaning.circuit.all([granted, of_types]);
        // The expert's own formula is kept wherever it says it all.
        let own = match granted {
            Gate::TRUE => own,
            _ if !self.exists([care, !selected])? => Formula::TRUE,
            _ => self.reasoner.given(care, |reasoner| reasoner.shorten(&own))?,
        };
        let more = if self.exists([care, selected, !also])? {
            let users = self.reasoner.circuit().all([care, selected]);
            self.reasoner.given(users, |reasoner| reasoner.describe(also))?
        } else {
            Some(Formula::TRUE)
        };
        self.reasoner.forget_questions();
        Ok(Some(Reach { types, condition: more.map(|more| Formula::all([own, more])) }))
    }
}
