//! The questions that the search of a kind of finding can ask, and the place where it reports.
//!
//! A question is a few gates that a vehicle must meet together. It is asked about a set of product
//! types at once, so a search looks at single types only where the answer is "yes" for some.

use crate::check::encoder::BomEncoder;
use crate::check::findings::finding::Finding;
use crate::check::kinds::Fault;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::model::{FindingKind, ListId, Project, Scope, TypeSet};
use crate::sat::{Gate, Prover, ProverSession, SolveResult, Stop, Witness};

/// Checks one unit after the other. Neighbouring units share formulas, so they share its circuit.
pub struct UnitChecker<'a> {
    pub vehicles: &'a ValidVehicles,
    pub stop: &'a Stop,
    pub encoder: BomEncoder<'a>,
    pub session: ProverSession<'a>,
    /// The types that have valid vehicles.
    pub live: &'a TypeSet,
    /// The vehicles that have the assembly in whose parts list the unit stands. The unit's own
    /// gates leave this out, and every question adds it.
    has_assembly: Gate,
    /// The findings of the present unit so far.
    found: Vec<Finding>,
    /// The kinds for which the present unit has been searched.
    searched: Vec<FindingKind>,
}

impl<'a> UnitChecker<'a> {
    pub fn new(vehicles: &'a ValidVehicles, prover: &'a mut Prover, stop: &'a Stop) -> Self {
        Self {
            vehicles,
            stop,
            encoder: vehicles.encoder(),
            session: prover.session(stop),
            live: vehicles.live_types(),
            has_assembly: Gate::TRUE,
            found: Vec::new(),
            searched: Vec::new(),
        }
    }

    pub fn project(&self) -> &'a Project {
        &self.vehicles.project
    }

    /// From now on, asks only about the vehicles that have the list's assembly. Without a list, it
    /// asks about all.
    pub fn look_within(&mut self, list: Option<ListId>) {
        self.has_assembly = self.encoder.take_list_for_granted(list);
    }

    /// Returns those types of `among` in which some vehicle meets all the gates.
    pub fn types_with<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> SolveResult<TypeSet> {
        let question = self.question(gates, among)?;
        self.session
            .types_with(&mut self.encoder.circuit, question, among)
    }

    /// Finds a vehicle of any of the types that meets all the gates.
    pub fn find<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> SolveResult<Option<Witness>> {
        let question = self.question(gates, among)?;
        self.session
            .find(&mut self.encoder.circuit, question, among)
    }

    /// Returns whether a vehicle of any of the types meets all the gates.
    pub fn exists<const N: usize>(
        &mut self,
        gates: [Gate; N],
        among: &TypeSet,
    ) -> SolveResult<bool> {
        Ok(self.find(gates, among)?.is_some())
    }

    /// Takes those candidates out of the list whose gate some vehicle meets together with
    /// `condition`, and returns them. One proof clears all the others at once.
    pub fn take_possible<T>(
        &mut self,
        candidates: &mut Vec<T>,
        gate_of: impl Fn(&T) -> Gate,
        condition: Gate,
    ) -> SolveResult<Vec<T>> {
        let mut possible = Vec::new();
        loop {
            let any = self.encoder.circuit.any(candidates.iter().map(&gate_of));
            if !self.exists([any, condition], self.live)? {
                return Ok(possible);
            }
            // A vehicle that shows this is known now, so each round takes at least one candidate.
            possible.extend(candidates.extract_if(.., |candidate| {
                let gates = [gate_of(candidate), condition];
                !self.known_types(gates, self.live).is_empty()
            }));
        }
    }

    /// Joins the gates with the demand to have the list's assembly. Most of what is impossible in a
    /// parts list is so without that demand too, which is far quicker to prove and is tried first.
    fn question<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> SolveResult<Gate> {
        let circuit = &mut self.encoder.circuit;
        let all = circuit.all(gates);
        if self.has_assembly == Gate::TRUE {
            return Ok(all);
        }
        if self.has_assembly == Gate::FALSE || self.session.find(circuit, all, among)?.is_none() {
            return Ok(Gate::FALSE);
        }
        Ok(circuit.all([all, self.has_assembly]))
    }

    /// Returns those types of `among` in which a vehicle that is already known meets all the gates.
    /// It asks no solver, so a type that is missing from the result proves nothing.
    pub fn known_types<const N: usize>(&mut self, gates: [Gate; N], among: &TypeSet) -> TypeSet {
        let gate = self
            .encoder
            .circuit
            .all(gates.into_iter().chain([self.has_assembly]));
        self.session.known_types(&self.encoder.circuit, gate, among)
    }

    /// Returns the live types that an entry with this scope applies to.
    pub fn covered(&self, scope: &Scope) -> TypeSet {
        match &scope.types {
            Some(types) => &types.iter().copied().collect() & self.live,
            None => self.live.clone(),
        }
    }

    /// Returns the types in which it is a fault that no vehicle selects a material or step.
    ///
    /// An entry that lists its types must be used in each of them. For any other, one type is
    /// enough: a right-hand-drive part is no fault in a left-hand-drive type.
    pub fn unused_in(&mut self, scope: &Scope, selected: Gate) -> SolveResult<TypeSet> {
        if !scope.is_current(self.encoder.date) {
            return Ok(TypeSet::default());
        }
        let covered = self.covered(scope);
        if scope.types.is_some() {
            Ok(&covered - &self.types_with([selected], &covered)?)
        } else if self.exists([selected], &covered)? {
            Ok(TypeSet::default())
        } else {
            Ok(covered)
        }
    }

    /// Notes a finding, unless there is no type in which it holds.
    pub fn report(&mut self, fault: Fault, types: TypeSet) {
        if !types.is_empty() {
            self.found.push(Finding { fault, types });
        }
    }

    /// Like [`Self::report`], but adds the types to the same fault if that was noted before.
    pub fn report_or_extend(&mut self, fault: Fault, types: TypeSet) {
        match self.found.iter_mut().find(|known| known.fault == fault) {
            Some(known) => known.types = &known.types | &types,
            None => self.report(fault, types),
        }
    }

    /// Returns false only if the unit has been searched for this kind, and has no such fault.
    pub fn may_have(&self, kind: FindingKind) -> bool {
        !self.searched.contains(&kind) || self.found.iter().any(|found| found.fault.kind() == kind)
    }

    /// Notes that the unit's search for this kind is complete.
    pub fn mark_searched(&mut self, kind: FindingKind) {
        self.searched.push(kind);
    }

    /// Ends the present unit, and returns its findings.
    pub fn finish_unit(&mut self) -> Vec<Finding> {
        self.searched.clear();
        std::mem::take(&mut self.found)
    }
}
