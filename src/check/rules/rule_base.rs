//! The rules of a project on one date, prepared for questions.
//!
//! Preparing them means turning them into clauses, and finding the void types and the backbone: the
//! options on which all valid vehicles agree. A rule base outlives edits that touch only the
//! structure, and so do its provers, with the vehicles and lemmas that they have found.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::conflict::ConflictFinder;
use super::table_supports::supports;
use super::validity_rule::{ValidityRule, in_force, type_rules};
use crate::check::control::Control;
use crate::check::settings::Settings;
use crate::formula::Formula;
use crate::model::{OptionId, Project, RuleKind, TypeId, TypeSet};
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, Prover, SolveResult, VehicleSpace};

/// The clauses of the valid vehicles, with a pool of provers that answer questions about them.
pub struct RuleBase {
    pub space: Arc<VehicleSpace>,
    /// The inputs for circuits, with the options of the backbone fixed as constants.
    pub inputs: Arc<Inputs>,
    /// The types that have valid vehicles.
    pub live: TypeSet,
    /// The same vehicles encoded for the other engine, once that has been asked to confirm a
    /// finding.
    pub second_opinion: OnceLock<Arc<VehicleSpace>>,
    /// It is made when the first finding is explained.
    pub conflict_finder: Mutex<Option<ConflictFinder>>,
    /// The provers that no thread is using.
    idle_provers: Mutex<Vec<Prover>>,
    /// Gives each prover a random seed of its own.
    provers_made: AtomicU32,
}

impl RuleBase {
    /// Prepares the project's rules, together with the gate that `further_rule` builds. The
    /// vehicles known to an `earlier` rule base are kept if they are still valid.
    pub fn new(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        further_rule: &dyn Fn(&mut Circuit) -> Gate,
        control: &Control,
    ) -> SolveResult<Self> {
        let types: TypeSet = project.product_types().iter().copied().collect();
        let mut circuit = Circuit::new(inputs_with_unit_rules(project, settings));
        let mut validity_rules = all_rules(project, settings, &types, &mut circuit);
        validity_rules.push(further_rule(&mut circuit));
        let space = VehicleSpace::new(&circuit, &validity_rules, types.clone(), settings.engine);
        if let Some(earlier) = earlier {
            space.inherit(&earlier.space, &circuit, &validity_rules);
        }
        // Whoever asks for the other engine wants it to answer everything.
        let space = Arc::new(if settings.engine == EngineKind::default() {
            space.with_shortcuts()
        } else {
            space
        });
        let mut rule_base = Self {
            inputs: Arc::new(space.inputs().clone()),
            space,
            live: types,
            second_opinion: OnceLock::new(),
            conflict_finder: Mutex::default(),
            idle_provers: Mutex::default(),
            provers_made: AtomicU32::new(0),
        };
        rule_base.find_backbone(control)?;
        Ok(rule_base)
    }

    /// Finds the void types, and the options on which all vehicles agree. On a real product line
    /// that is most options, and reading them as constants shrinks every question.
    ///
    /// For each type it first collects varied vehicles, which show cheaply that most other options
    /// can go either way. Only the rest need a proof.
    fn find_backbone(&mut self, control: &Control) -> SolveResult<()> {
        let types: Vec<_> = self.live.iter().map(TypeSet::only).collect();
        let live = control.spread(
            &types,
            || self.prover(),
            |prover, only| {
                let (mut circuit, mut session) =
                    (self.circuit(), prover.get().session(&control.stop));
                let live = session.types_with(&mut circuit, Gate::TRUE, only)?;
                session.try_to_meet(&circuit, self.inputs.open_literals(), &live)?;
                Ok(live)
            },
        )?;
        let live = live.iter().flat_map(TypeSet::iter).collect();
        let mut inputs = Inputs::clone(&self.inputs);
        for void in (&self.live - &live).iter() {
            inputs.fix(!inputs.of_type(void));
        }
        if !live.is_empty() {
            let impossible = self
                .prover()
                .get()
                .session(&control.stop)
                .impossible(&mut self.circuit(), inputs.open_literals())?;
            for literal in impossible {
                inputs.fix(!literal);
            }
        }
        #[cfg(test)]
        if is_broken(Shortcut::Backbone)
            && let Some(&literal) = inputs.open_literals().first()
        {
            inputs.fix(literal);
        }
        (self.inputs, self.live) = (Arc::new(inputs), live);
        Ok(())
    }

    /// Returns an empty circuit for questions, in which the backbone reads as constants.
    pub fn circuit(&self) -> Circuit {
        Circuit::new(self.inputs.clone())
    }

    pub fn is_dead(&self, option: OptionId) -> bool {
        self.inputs.fixed_option(option.atom()) == Some(false)
    }

    /// Returns the valid vehicles that its provers have come across so far.
    pub fn known_vehicles(&self) -> Vec<(TypeId, Vec<OptionId>)> {
        let (vehicles, _) = self.space.discoveries_since(&mut Default::default());
        let option = |&node: &u32| self.inputs.option_at(node as usize).map(OptionId::of);
        let mut known = Vec::new();
        for vehicle in vehicles {
            let options = vehicle.true_inputs.iter().filter_map(option).collect();
            known.push((vehicle.product_type, options));
        }
        known
    }

    /// Lends out an idle prover, or a new one if all are in use.
    pub fn prover(&self) -> BorrowedProver<'_> {
        let idle_provers = self
            .idle_provers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .pop();
        let fresh = || {
            Prover::new(
                self.space.clone(),
                1 + self.provers_made.fetch_add(1, Ordering::Relaxed),
            )
        };
        BorrowedProver {
            rule_base: self,
            prover: Some(idle_provers.unwrap_or_else(fresh)),
        }
    }
}

/// A prover that goes back to its rule base when it is dropped, with all that it has learnt.
pub struct BorrowedProver<'a> {
    rule_base: &'a RuleBase,
    /// It is `None` only while the prover is being given back.
    prover: Option<Prover>,
}

impl BorrowedProver<'_> {
    pub fn get(&mut self) -> &mut Prover {
        self.prover
            .get_or_insert_with(|| Prover::new(self.rule_base.space.clone(), 0))
    }
}

impl Drop for BorrowedProver<'_> {
    fn drop(&mut self) {
        self.rule_base
            .idle_provers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(self.prover.take());
    }
}

/// Returns the gates that a valid vehicle of one of the types meets.
pub fn all_rules(
    project: &Project,
    settings: Settings,
    types: &TypeSet,
    circuit: &mut Circuit,
) -> Vec<Gate> {
    let mut gates = type_rules(project, types, circuit);
    gates.extend(
        ValidityRule::all(project)
            .iter()
            .map(|validity_rule| validity_rule.gate(project, settings.date, circuit)),
    );
    // These rest on the groups, so they are no part of a single rule's gate.
    for (_, rule) in project.rules.iter() {
        if let (RuleKind::Constraint, Some(table)) = (rule.kind, &rule.allowed.0) {
            let in_force = in_force(&rule.scope, settings.date, circuit);
            let supports = supports(table.merged(), circuit);
            gates.push(circuit.implies(in_force, supports));
        }
    }
    gates
}

/// Encodes the valid vehicles of the types plainly, without a backbone or shortcuts.
pub fn space(
    project: &Project,
    settings: Settings,
    inputs: Inputs,
    types: &TypeSet,
) -> VehicleSpace {
    let mut circuit = Circuit::new(inputs);
    let validity_rules = all_rules(project, settings, types, &mut circuit);
    VehicleSpace::new(&circuit, &validity_rules, types.clone(), settings.engine)
}

/// Returns the inputs with those options fixed that a rule simply forbids or demands, such as
/// `!MEM`. Where two such rules clash, one of them then reads as `false`, as it should.
fn inputs_with_unit_rules(project: &Project, settings: Settings) -> Inputs {
    let (mut inputs, mut circuit) = (Inputs::of(project), Circuit::new(Inputs::of(project)));
    for (id, rule) in project.rules.iter() {
        if rule.kind == RuleKind::Constraint
            && matches!(rule.condition().operands(), [] | [Formula::Atom(_)])
        {
            let gate = ValidityRule::Rule(id).gate(project, settings.date, &mut circuit);
            // The rule `false` for just one type is a negated input too, but of a type, not an option.
            let is_option = circuit.is_input(gate) && !circuit.options_in(&[gate]).is_empty();
            if is_option {
                inputs.fix(gate);
            }
        }
    }
    inputs
}
