//! The check as the literature does it, on our own SAT engine. For each type, it starts one solver
//! for each assembly tree, and makes one call for each question, with no shortcuts.
//!
//! The benchmark measures the real check against it. Tests use it as a second way to the same
//! findings, on projects that are too large to enumerate. It does not check limits, and does not
//! know the exceptions for parts lists.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::check::rules::rule_base::space;
use crate::check::{BomEncoder, Claim, Fault, Finding, Settings, inputs_of_type};
use crate::model::{NodeId, PositionId, Project, StepId, TypeId, TypeSet};
use crate::sat::{Gate, PhasePolicy, SolveResult, Solver, Stop, VehicleSpace};

/// This many virtual nodes, or this many steps, share a solver.
const ENTRIES_PER_SOLVER: usize = 20;

/// The findings, and what it took to get them.
#[derive(Default)]
pub struct Baseline {
    pub findings: Vec<Finding>,
    /// This is the number of calls to a solver.
    pub calls: usize,
    /// This leaves out the time for turning gates into clauses.
    pub time_in_solver: Duration,
}

/// Checks the project, one type after the other.
pub fn baseline(project: &Project, settings: Settings) -> SolveResult<Baseline> {
    let mut result = Baseline::default();
    let mut types_by_fault = BTreeMap::<Fault, TypeSet>::new();
    let mut live = TypeSet::default();
    for &product_type in project.product_types() {
        let inputs = inputs_of_type(project, product_type);
        let space = space(project, settings, inputs, &TypeSet::only(product_type));
        let faults = faults_of_type(project, settings, &space, product_type, &mut result)?;
        if faults != [Fault::VoidType(product_type)] {
            live.insert(product_type);
        }
        for fault in faults {
            types_by_fault
                .entry(fault)
                .or_default()
                .insert(product_type);
        }
    }
    for (fault, types) in types_by_fault {
        if types == live || !must_hold_in_all_types(project, fault) {
            result.findings.push(Finding { fault, types });
        }
    }
    Ok(result)
}

/// Returns whether the fault is only a finding if it holds in every live type. It is normal for an
/// entry to be unused in some types, unless it names the types that it is for.
fn must_hold_in_all_types(project: &Project, fault: Fault) -> bool {
    match fault {
        Fault::Unconstructible(_)
        | Fault::DeadStep(_)
        | Fault::DeadOption(_)
        | Fault::DeadNode(_) => {
            let entry = project.entry(fault.subject());
            entry.scope().is_none_or(|scope| scope.types.is_none())
        }
        _ => false,
    }
}

/// Finds the faults in one type, and adds the calls and their time to `totals`.
fn faults_of_type(
    project: &Project,
    settings: Settings,
    space: &VehicleSpace,
    product_type: TypeId,
    totals: &mut Baseline,
) -> SolveResult<Vec<Fault>> {
    let mut faults = Vec::new();
    // This runs `work` with a new solver if the type has vehicles, and returns whether it has.
    let mut with_new_solver = |work: &dyn Fn(&mut BaselineChecker) -> SolveResult<()>| {
        let mut checker = BaselineChecker {
            encoder: BomEncoder::new(project, settings.date, space.circuit()),
            solver: space.solver(PhasePolicy::Plain),
            product_type,
            totals,
            faults: &mut faults,
        };
        let is_live = checker.possible(&[])?;
        if is_live {
            work(&mut checker)?;
        }
        SolveResult::Ok(is_live)
    };
    if !with_new_solver(&|checker| checker.check_options())? {
        return Ok(vec![Fault::VoidType(product_type)]);
    }
    // A new tree starts at each node that has no assembly above it.
    let structure = project.structure();
    let is_same_tree = |_: &NodeId, next: &NodeId| structure.assembly(*next).is_some();
    for tree in structure.preorder().chunk_by(is_same_tree) {
        with_new_solver(&|checker| {
            for &node in tree {
                checker.check_position(PositionId::Node(node))?;
                checker.check_materials(node)?;
            }
            Ok(())
        })?;
    }
    for batch in project.virtual_nodes.ids().chunks(ENTRIES_PER_SOLVER) {
        with_new_solver(&|checker| {
            for &id in batch {
                checker.check_position(PositionId::Virtual(id))?;
            }
            Ok(())
        })?;
    }
    for batch in project.steps.ids().chunks(ENTRIES_PER_SOLVER) {
        with_new_solver(&|checker| {
            for &id in batch {
                checker.check_step(id)?;
            }
            Ok(())
        })?;
    }
    Ok(faults)
}

/// Checks some entries in one type with one solver, and collects the faults that hold.
struct BaselineChecker<'a> {
    encoder: BomEncoder<'a>,
    solver: Solver,
    product_type: TypeId,
    totals: &'a mut Baseline,
    faults: &'a mut Vec<Fault>,
}

impl BaselineChecker<'_> {
    /// Returns whether some vehicle meets all the gates. The call is counted and timed.
    fn possible(&mut self, gates: &[Gate]) -> SolveResult<bool> {
        let circuit = &self.encoder.circuit;
        self.solver.encode(circuit, gates);
        let start = Instant::now();
        let answer = self.solver.possible(circuit, gates, &Stop::default());
        self.totals.time_in_solver += start.elapsed();
        self.totals.calls += 1;
        answer
    }

    /// Returns whether the fault holds, and notes it if so. What its claim takes for granted is not
    /// asked again, so the caller must have made sure of that.
    fn check(&mut self, fault: Fault) -> SolveResult<bool> {
        let holds = match fault.claim(&mut self.encoder) {
            Claim::Impossible { never, .. } => !self.possible(&[never])?,
            Claim::Shown(gate) => self.possible(&[gate])?,
            Claim::Varies {
                selected,
                single,
                outcomes,
            } => {
                // See which part one vehicle has, and ask for a vehicle that has anything else.
                self.possible(&[selected])?;
                let first_outcome = outcomes
                    .into_iter()
                    .find(|&part| self.solver.meets(&self.encoder.circuit, part))
                    .unwrap_or(Gate::FALSE);
                let has_just_that = self.encoder.circuit.all([single, first_outcome]);
                self.possible(&[selected, !has_just_that])?
            }
        };
        if holds {
            self.faults.push(fault);
        }
        Ok(holds)
    }

    fn check_options(&mut self) -> SolveResult<()> {
        for &id in self.encoder.project.options.ids() {
            self.check(Fault::DeadOption(id))?;
        }
        Ok(())
    }

    fn check_step(&mut self, id: StepId) -> SolveResult<()> {
        let step = &self.encoder.project[id];
        if step.scope.covers(self.product_type) && step.scope.is_current(self.encoder.date) {
            self.check(Fault::DeadStep(id))?;
            if !step.materials.is_empty() {
                self.check(Fault::StepParts(id))?;
            }
        }
        Ok(())
    }

    fn check_position(&mut self, position: PositionId) -> SolveResult<()> {
        let project = self.encoder.project;
        let outcomes = self.encoder.outcomes(position);
        let two_parts = self.encoder.circuit.at_least(2, &outcomes);
        if project.is_exclusive(position) && self.possible(&[two_parts])? {
            let materials = project.materials_of(position);
            for &a in materials {
                for &b in materials {
                    if a < b && project[a].part_number() != project[b].part_number() {
                        self.check(Fault::Overlap(position, [a, b]))?;
                    }
                }
            }
        }
        if project.complete_when(position).is_some() {
            self.check(Fault::DeadNode(position))?;
            self.check(Fault::Gap(position))?;
        }
        if !project.structure().steps(position).is_empty() {
            self.check(Fault::StepCoverage(position))?;
        }
        Ok(())
    }

    fn check_materials(&mut self, node: NodeId) -> SolveResult<()> {
        let project = self.encoder.project;
        let structure = project.structure();
        let is_exclusive_child = |&id: &NodeId| {
            structure.assembly(id) == Some(node)
                && project[id].exclusive
                && !structure.materials(id).is_empty()
        };
        let mut children = structure.subtrees(&[node]);
        children.retain(is_exclusive_child);
        let levels_above = structure.assemblies(node).count();
        for &id in structure.materials(node) {
            let material = &project[id];
            if !material.scope.covers(self.product_type) {
                continue;
            }
            let selected = self.encoder.selected(id);
            if !self.possible(&[selected])? {
                if material.scope.is_current(self.encoder.date) {
                    self.faults.push(Fault::Unconstructible(id));
                }
                continue;
            }
            if material.placeholder {
                continue;
            }
            let is_orphan = levels_above > 0 && self.check(Fault::Orphan(id))?;
            if levels_above > 1 && !is_orphan {
                self.check(Fault::Unreachable(id))?;
            }
            for &child in &children {
                self.check(Fault::Ambiguous { variant: id, child })?;
            }
        }
        Ok(())
    }
}
