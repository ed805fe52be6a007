//! The check as the literature does it, on our own engine: for each type, one solver for each tree
//! and one call for each question. It is what the benchmark measures against, and a second way to
//! the same findings on projects too large to enumerate.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::check::rules::rule_base::space;
use crate::check::{BomEncoder, Claim, Fault, Finding, Settings, inputs_of_type};
use crate::model::{NodeId, PositionId, Project, TypeId, TypeSet};
use crate::sat::{Gate, PhasePolicy, SolveResult, Solver, Stop, VehicleSpace};

/// Virtual nodes and steps that share a solver.
const PER_SOLVER: usize = 20;

#[derive(Default)]
pub struct Baseline {
    pub findings: Vec<Finding>,
    pub calls: usize,
    pub time_in_solver: Duration,
}

pub fn baseline(project: &Project, settings: Settings) -> SolveResult<Baseline> {
    let (mut result, mut found, mut live) = (
        Baseline::default(),
        BTreeMap::<Fault, TypeSet>::new(),
        TypeSet::default(),
    );
    for &product_type in project.product_types() {
        let space = space(
            project,
            settings,
            inputs_of_type(project, product_type),
            &TypeSet::only(product_type),
        );
        let faults = faults(project, settings, &space, product_type, &mut result)?;
        if faults != [Fault::VoidType(product_type)] {
            live.insert(product_type);
        }
        faults
            .into_iter()
            .for_each(|fault| found.entry(fault).or_default().insert(product_type));
    }
    found.retain(|fault, types| match fault {
        Fault::Unconstructible(_)
        | Fault::DeadStep(_)
        | Fault::DeadOption(_)
        | Fault::DeadNode(_) => {
            *types == live
                || project
                    .entry(fault.subject())
                    .scope()
                    .is_some_and(|scope| scope.types.is_some())
        }
        _ => true,
    });
    Ok(Baseline {
        findings: found
            .into_iter()
            .map(|(fault, types)| Finding { fault, types })
            .collect(),
        ..result
    })
}

fn faults(
    project: &Project,
    settings: Settings,
    space: &VehicleSpace,
    product_type: TypeId,
    totals: &mut Baseline,
) -> SolveResult<Vec<Fault>> {
    let mut faults = Vec::new();
    let mut with_solver = |work: &dyn Fn(&mut Asker) -> SolveResult<()>| -> SolveResult<bool> {
        let encoder = BomEncoder::new(project, settings.date, space.circuit());
        let mut asker = Asker {
            encoder,
            solver: space.solver(PhasePolicy::Plain),
            product_type,
            totals,
            faults: &mut faults,
        };
        let is_live = asker.possible(&[])?;
        is_live
            .then(|| work(&mut asker))
            .transpose()
            .map(|_| is_live)
    };
    if !with_solver(&|asker| {
        project
            .options
            .ids()
            .iter()
            .try_for_each(|&id| asker.ask(Fault::DeadOption(id)).map(drop))
    })? {
        return Ok(vec![Fault::VoidType(product_type)]);
    }
    for tree in project
        .structure()
        .preorder()
        .chunk_by(|_, &next| project.structure().assembly(next).is_some())
    {
        with_solver(&|asker| {
            tree.iter().try_for_each(|&node| {
                asker
                    .position(PositionId::Node(node))
                    .and(asker.materials(node))
            })
        })?;
    }
    for some in project.virtual_nodes.ids().chunks(PER_SOLVER) {
        with_solver(&|asker| {
            some.iter()
                .try_for_each(|&id| asker.position(PositionId::Virtual(id)))
        })?;
    }
    for some in project.steps.ids().chunks(PER_SOLVER) {
        with_solver(&|asker| {
            for &id in some.iter().filter(|&&id| {
                project[id].scope.covers(product_type)
                    && project[id].scope.is_current(settings.date)
            }) {
                asker.ask(Fault::DeadStep(id))?;
                (!project[id].materials.is_empty())
                    .then(|| asker.ask(Fault::StepParts(id)))
                    .transpose()?;
            }
            Ok(())
        })?;
    }
    Ok(faults)
}

struct Asker<'a> {
    encoder: BomEncoder<'a>,
    solver: Solver,
    product_type: TypeId,
    totals: &'a mut Baseline,
    faults: &'a mut Vec<Fault>,
}

impl Asker<'_> {
    fn possible(&mut self, gates: &[Gate]) -> SolveResult<bool> {
        self.solver.encode(&self.encoder.circuit, gates);
        let start = Instant::now();
        let answer = self
            .solver
            .possible(&self.encoder.circuit, gates, &Stop::default());
        self.totals.time_in_solver += start.elapsed();
        self.totals.calls += 1;
        answer
    }

    /// Notes the fault if it holds. What its claim takes for granted is not asked again.
    fn ask(&mut self, fault: Fault) -> SolveResult<bool> {
        let holds = match fault.claim(&mut self.encoder) {
            Claim::Impossible { never, .. } => !self.possible(&[never])?,
            Claim::Shown(gate) => self.possible(&[gate])?,
            Claim::Varies {
                selected,
                single,
                outcomes,
            } => {
                self.possible(&[selected])?;
                let usual = outcomes
                    .into_iter()
                    .find(|&part| self.solver.meets(&self.encoder.circuit, part));
                let as_usual = self
                    .encoder
                    .circuit
                    .all([single, usual.unwrap_or(Gate::FALSE)]);
                self.possible(&[selected, !as_usual])?
            }
        };
        self.faults.extend(holds.then_some(fault));
        Ok(holds)
    }

    fn position(&mut self, position: PositionId) -> SolveResult<()> {
        let project = self.encoder.project;
        let outcomes = self.encoder.outcomes(position);
        let two = self.encoder.circuit.at_least(2, &outcomes);
        if project.is_exclusive(position) && self.possible(&[two])? {
            let materials = project.materials_of(position);
            for pair in materials
                .iter()
                .flat_map(|&a| materials.iter().map(move |&b| [a, b]))
            {
                if pair[0] < pair[1]
                    && project[pair[0]].part_number() != project[pair[1]].part_number()
                {
                    self.ask(Fault::Overlap(position, pair))?;
                }
            }
        }
        if project.complete_when(position).is_some() {
            self.ask(Fault::DeadNode(position))?;
            self.ask(Fault::Gap(position))?;
        }
        (!project.structure().steps(position).is_empty())
            .then(|| self.ask(Fault::StepCoverage(position)))
            .transpose()
            .map(drop)
    }

    fn materials(&mut self, node: NodeId) -> SolveResult<()> {
        let (project, product_type) = (self.encoder.project, self.product_type);
        let structure = project.structure();
        let is_child = |&id: &NodeId| {
            structure.assembly(id) == Some(node)
                && project[id].exclusive
                && !structure.materials(id).is_empty()
        };
        let children: Vec<_> = structure
            .subtrees(&[node])
            .into_iter()
            .filter(is_child)
            .collect();
        let levels = structure.assemblies(node).count();
        for &id in structure
            .materials(node)
            .iter()
            .filter(|&&id| project[id].scope.covers(product_type))
        {
            let selected = self.encoder.selected(id);
            if !self.possible(&[selected])? {
                self.faults.extend(
                    project[id]
                        .scope
                        .is_current(self.encoder.date)
                        .then_some(Fault::Unconstructible(id)),
                );
            } else if !project[id].placeholder {
                if levels > 0 && !self.ask(Fault::Orphan(id))? && levels > 1 {
                    self.ask(Fault::Unreachable(id))?;
                }
                children.iter().try_for_each(|&child| {
                    self.ask(Fault::Ambiguous { variant: id, child }).map(drop)
                })?;
            }
        }
        Ok(())
    }
}
