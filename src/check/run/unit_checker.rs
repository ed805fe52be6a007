//! The checks, one file each. A check asks about all types at once and looks at single types
//! only where the answer is "yes" for some.

use super::suspected_gap::SuspectedGap;
use crate::check::encoder::BomEncoder;
use crate::check::findings::finding::{Fault, Finding};
use crate::check::limits::breaking::limit_findings;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::model::{LimitId, PositionId, Scope, StepId, TypeSet};
use crate::sat::{Gate, Prover, ProverSession, SolveResult, Stop, Witness};

/// The smallest piece of a project that is checked, and checked again, on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Position(PositionId),
    Step(StepId),
    Limit(LimitId),
}

pub struct UnitChecker<'a> {
    pub vehicles: &'a ValidVehicles,
    pub stop: &'a Stop,
    pub encoder: BomEncoder<'a>,
    pub session: ProverSession<'a>,
    /// The types that are not void.
    pub live: &'a TypeSet,
    /// The vehicles that have the assembly in whose parts list the unit stands. The unit's own gates
    /// leave this out, and every question adds it.
    context: Gate,
    pub found: Vec<Finding>,
}

/// What the checks of one unit have found.
#[derive(Default)]
pub struct UnitResult {
    pub findings: Vec<Finding>,
    pub suspected_gap: Option<SuspectedGap>,
}

impl UnitResult {
    pub fn is_empty(&self) -> bool {
        self.findings.is_empty() && self.suspected_gap.is_none()
    }
}

impl<'a> UnitChecker<'a> {
    pub fn new(vehicles: &'a ValidVehicles, prover: &'a mut Prover, stop: &'a Stop) -> Self {
        Self {
            vehicles,
            stop,
            encoder: vehicles.encoder(),
            session: prover.session(stop),
            live: vehicles.live_types(),
            context: Gate::TRUE,
            found: Vec::new(),
        }
    }

    pub fn examine(&mut self, unit: Unit) -> SolveResult<UnitResult> {
        let mut suspected_gap = None;
        match unit {
            Unit::Position(position) => {
                self.context = self.encoder.grant(self.encoder.project.list_of(position));
                self.overlaps(position)?;
                let has_overlap = !self.found.is_empty();
                self.completeness(position)?;
                suspected_gap = self.suspected_gap(position)?;
                if let PositionId::Node(node) = position {
                    self.usage(node)?;
                    self.ambiguity(node, has_overlap)?;
                }
                // A step stands in no list, so it is held against all vehicles.
                self.context = self.encoder.grant(None);
                self.step_coverage(position)?;
            }
            Unit::Step(step) => self.step(step)?,
            Unit::Limit(id) => self.found = limit_findings(self.vehicles, id, self.stop)?,
        }
        Ok(UnitResult {
            findings: std::mem::take(&mut self.found),
            suspected_gap,
        })
    }

    /// Those types of `among` in which some vehicle meets all the gates.
    pub fn types_with<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> SolveResult<TypeSet> {
        let question = self.question(gates, among)?;
        self.session
            .types_with(&mut self.encoder.circuit, question, among)
    }

    /// A vehicle of any of the types that meets all the gates.
    pub fn find<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> SolveResult<Option<Witness>> {
        let question = self.question(gates, among)?;
        self.session
            .find(&mut self.encoder.circuit, question, among)
    }

    pub fn exists<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> SolveResult<bool> {
        Ok(self.find(gates, among)?.is_some())
    }

    /// The gates together with the context. Most of what is impossible in a parts list is so without
    /// the context too, which is far quicker to prove, so that is tried first.
    fn question<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> SolveResult<Gate> {
        let circuit = &mut self.encoder.circuit;
        let own = circuit.all(gates);
        if self.context == Gate::TRUE {
            return Ok(own);
        }
        if self.context == Gate::FALSE || self.session.find(circuit, own, among)?.is_none() {
            return Ok(Gate::FALSE);
        }
        Ok(circuit.all([own, self.context]))
    }

    /// Those types of `among` in which a known vehicle meets all the gates. It asks nothing.
    pub fn known_types<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> TypeSet {
        let gate = self
            .encoder
            .circuit
            .all(gates.into_iter().chain([self.context]));
        self.session.known_types(&self.encoder.circuit, gate, among)
    }

    pub fn covered(&self, scope: &Scope) -> TypeSet {
        match &scope.types {
            Some(types) => &types.iter().copied().collect() & self.live,
            None => self.live.clone(),
        }
    }

    /// The types in which a material or step that no vehicle selects is a fault. Without a
    /// `types` list that takes all of them: a right-hand-drive part is no fault in a
    /// left-hand-drive type.
    pub fn unused_in(&mut self, scope: &Scope, selected: Gate) -> SolveResult<TypeSet> {
        let covered = self.covered(scope);
        Ok(match scope.types {
            _ if !scope.is_current(self.encoder.date) => TypeSet::default(),
            Some(_) => &covered - &self.types_with([selected], &covered)?,
            None if self.exists([selected], &covered)? => TypeSet::default(),
            None => covered,
        })
    }

    /// A material can be an orphan of its parts list in some types, and of its assembly in others. It is
    /// still one finding.
    pub fn report(&mut self, fault: Fault, types: TypeSet) {
        if types.is_empty() {
            return;
        }
        let is_orphan = matches!(fault, Fault::Orphan(_));
        match is_orphan
            .then(|| self.found.iter_mut().find(|known| known.fault == fault))
            .flatten()
        {
            Some(known) => known.types = &known.types | &types,
            None => self.found.push(Finding { fault, types }),
        }
    }
}
