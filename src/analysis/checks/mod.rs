//! The checks, one file each. A check asks about all types at once and looks at single types
//! only where the answer is "yes" for some.

mod ambiguity;
mod completeness;
mod lists;
mod overlap;
mod steps;
mod suspected_gap;
mod usage;
mod vehicles;

pub use lists::{unselected_in_list, unused_lists};
pub use suspected_gap::SuspectedGap;
pub use vehicles::rule_findings;

use super::meaning::Meaning;
use super::{Fault, Finding, Fleet};
use crate::model::{LimitId, PositionId, Scope, StepId, TypeSet};
use crate::sat::{Gate, Inquiry, Prover, Stop, Verdict, Witness};

/// The smallest piece of a project that is checked, and checked again, on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Position(PositionId),
    Step(StepId),
    Limit(LimitId),
}

pub struct Examiner<'a> {
    fleet: &'a Fleet,
    stop: &'a Stop,
    meaning: Meaning<'a>,
    inquiry: Inquiry<'a>,
    /// The types that are not void.
    live: &'a TypeSet,
    /// The vehicles that have the assembly in whose parts list the unit stands. The unit's own gates
    /// leave this out, and every question adds it.
    context: Gate,
    found: Vec<Finding>,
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

impl<'a> Examiner<'a> {
    pub fn new(fleet: &'a Fleet, prover: &'a mut Prover, stop: &'a Stop) -> Self {
        Self {
            fleet,
            stop,
            meaning: fleet.meaning(),
            inquiry: prover.inquire(stop),
            live: fleet.live_types(),
            context: Gate::TRUE,
            found: Vec::new(),
        }
    }

    pub fn examine(&mut self, unit: Unit) -> Verdict<UnitResult> {
        let mut suspected_gap = None;
        match unit {
            Unit::Position(position) => {
                self.context = self.meaning.grant(self.meaning.project.list_of(position));
                self.overlaps(position)?;
                let has_overlap = !self.found.is_empty();
                self.completeness(position)?;
                suspected_gap = self.suspected_gap(position)?;
                if let PositionId::Node(node) = position {
                    self.usage(node)?;
                    self.ambiguity(node, has_overlap)?;
                }
                // A step stands in no list, so it is held against all vehicles.
                self.context = self.meaning.grant(None);
                self.step_coverage(position)?;
            }
            Unit::Step(step) => self.step(step)?,
            Unit::Limit(id) => self.found = self.fleet.limit_findings(id, self.stop)?,
        }
        Ok(UnitResult {
            findings: std::mem::take(&mut self.found),
            suspected_gap,
        })
    }

    /// Those types of `among` in which some vehicle meets all the gates.
    fn types_with<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> Verdict<TypeSet> {
        let question = self.question(gates, among)?;
        self.inquiry
            .types_with(&mut self.meaning.circuit, question, among)
    }

    /// A vehicle of any of the types that meets all the gates.
    fn find<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> Verdict<Option<Witness>> {
        let question = self.question(gates, among)?;
        self.inquiry
            .find(&mut self.meaning.circuit, question, among)
    }

    fn exists<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> Verdict<bool> {
        Ok(self.find(gates, among)?.is_some())
    }

    /// The gates together with the context. Most of what is impossible in a parts list is so without
    /// the context too, which is far quicker to prove, so that is tried first.
    fn question<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> Verdict<Gate> {
        let circuit = &mut self.meaning.circuit;
        let own = circuit.all(gates);
        if self.context == Gate::TRUE {
            return Ok(own);
        }
        if self.context == Gate::FALSE || self.inquiry.find(circuit, own, among)?.is_none() {
            return Ok(Gate::FALSE);
        }
        Ok(circuit.all([own, self.context]))
    }

    /// Those types of `among` in which a known vehicle meets all the gates. It asks nothing.
    fn known_types<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> TypeSet {
        let gate = self
            .meaning
            .circuit
            .all(gates.into_iter().chain([self.context]));
        self.inquiry.known_types(&self.meaning.circuit, gate, among)
    }

    fn covered(&self, scope: &Scope) -> TypeSet {
        match &scope.types {
            Some(types) => &types.iter().copied().collect() & self.live,
            None => self.live.clone(),
        }
    }

    /// The types in which a material or step that no vehicle selects is a fault. Without a
    /// `types` list that takes all of them: a right-hand-drive part is no fault in a
    /// left-hand-drive type.
    fn unused_in(&mut self, scope: &Scope, selected: Gate) -> Verdict<TypeSet> {
        let covered = self.covered(scope);
        Ok(match scope.types {
            _ if !scope.is_current(self.meaning.date) => TypeSet::default(),
            Some(_) => &covered - &self.types_with([selected], &covered)?,
            None if self.exists([selected], &covered)? => TypeSet::default(),
            None => covered,
        })
    }

    /// A material can be an orphan of its parts list in some types, and of its assembly in others. It is
    /// still one finding.
    fn report(&mut self, fault: Fault, types: TypeSet) {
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
