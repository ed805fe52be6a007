//! The checks, one file each. A check asks about all types at once and looks at single types
//! only where the answer is "yes" for some.

mod ambiguity;
mod completeness;
mod overlap;
mod steps;
mod usage;
mod vehicles;

pub use vehicles::rule_findings;

use super::meaning::Meaning;
use super::{Fault, Finding, Fleet};
use crate::model::{LimitId, PositionId, Scope, StepId, TypeSet};
use crate::sat::{Gate, Inquiry, Prover, Stop, Verdict};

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
    found: Vec<Finding>,
}

impl<'a> Examiner<'a> {
    pub fn new(fleet: &'a Fleet, prover: &'a mut Prover, stop: &'a Stop) -> Self {
        Self {
            fleet,
            stop,
            meaning: fleet.meaning(),
            inquiry: prover.inquire(stop),
            live: fleet.live_types(),
            found: Vec::new(),
        }
    }

    pub fn examine(&mut self, unit: Unit) -> Verdict<Vec<Finding>> {
        match unit {
            Unit::Position(position) => {
                self.overlaps(position)?;
                let has_overlap = !self.found.is_empty();
                self.completeness(position)?;
                self.step_coverage(position)?;
                if let PositionId::Node(node) = position {
                    self.usage(node)?;
                    self.ambiguity(node, has_overlap)?;
                }
            }
            Unit::Step(step) => self.step(step)?,
            Unit::Limit(id) => return self.fleet.limit_findings(id, self.stop),
        }
        Ok(std::mem::take(&mut self.found))
    }

    /// Those types of `among` in which some vehicle meets all the gates.
    fn types_with<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> Verdict<TypeSet> {
        let gate = self.meaning.circuit.all(gates);
        self.inquiry.types_with(&mut self.meaning.circuit, gate, among)
    }

    /// Whether a vehicle of any of the types meets all the gates.
    fn exists<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> Verdict<bool> {
        let gate = self.meaning.circuit.all(gates);
        Ok(self.inquiry.find(&mut self.meaning.circuit, gate, among)?.is_some())
    }

    /// Those types of `among` in which a known vehicle meets all the gates. It asks nothing.
    fn known_types<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> TypeSet {
        let gate = self.meaning.circuit.all(gates);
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

    fn report(&mut self, fault: Fault, types: TypeSet) {
        if !types.is_empty() {
            self.found.push(Finding { fault, types });
        }
    }
}
