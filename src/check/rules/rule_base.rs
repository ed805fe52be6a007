//! The rules of a project on one date, made ready for questions. It outlives edits that touch
//! only the structure, and so do its solvers and vehicles.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::conflict::ConflictFinder;
use super::validity_rule::{ValidityRule, type_rules};
use crate::check::control::Control;
use crate::check::settings::Settings;
use crate::formula::Formula;
use crate::model::{OptionId, Project, RuleKind, TypeSet, formula_or_true};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, Prover, SolveResult, VehicleSpace};

pub struct RuleBase {
    pub space: Arc<VehicleSpace>,
    /// With the options fixed in which all vehicles agree.
    pub inputs: Arc<Inputs>,
    /// The types that are not void.
    pub live: TypeSet,
    /// The same vehicles for the other engine, once that is asked.
    pub second_opinion: OnceLock<Arc<VehicleSpace>>,
    /// Made when the first finding is explained.
    pub conflict_finder: Mutex<Option<ConflictFinder>>,
    idle: Mutex<Vec<Prover>>,
    provers_made: AtomicU32,
}

impl RuleBase {
    /// It starts with those vehicles of an `earlier` one that are still valid.
    pub fn new(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        further_rule: &dyn Fn(&mut Circuit) -> Gate,
        control: &Control,
    ) -> SolveResult<Self> {
        let types: TypeSet = project.product_types().iter().copied().collect();
        let mut circuit = Circuit::new(stated_outright(project, settings));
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
            idle: Mutex::default(),
            provers_made: AtomicU32::new(0),
        };
        rule_base.find_backbone(control)?;
        Ok(rule_base)
    }

    /// Finds the void types, and the options in which all vehicles agree. On a real line that is
    /// most of them, and reading them as constants shrinks every question.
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
            let never = self
                .prover()
                .get()
                .session(&control.stop)
                .impossible(&mut self.circuit(), inputs.open_literals())?;
            never.into_iter().for_each(|literal| inputs.fix(!literal));
        }
        (self.inputs, self.live) = (Arc::new(inputs), live);
        Ok(())
    }

    /// An empty circuit for questions.
    pub fn circuit(&self) -> Circuit {
        Circuit::new(self.inputs.clone())
    }

    pub fn is_dead(&self, option: OptionId) -> bool {
        self.inputs.fixed_option(option.atom()) == Some(false)
    }

    pub fn prover(&self) -> BorrowedProver<'_> {
        let idle = self
            .idle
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
            prover: Some(idle.unwrap_or_else(fresh)),
        }
    }
}

/// A prover that goes back to its rule base, with all that it has learnt.
pub struct BorrowedProver<'a> {
    rule_base: &'a RuleBase,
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
            .idle
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(self.prover.take());
    }
}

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
    gates
}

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

/// The inputs, with the options fixed that a rule simply forbids or demands. Where two such
/// rules clash, one of them then reads as "false", as it should.
fn stated_outright(project: &Project, settings: Settings) -> Inputs {
    let (mut inputs, mut circuit) = (Inputs::of(project), Circuit::new(Inputs::of(project)));
    for (id, rule) in project.rules.iter() {
        if rule.kind == RuleKind::Constraint
            && matches!(
                formula_or_true(&rule.formula).operands(),
                [] | [Formula::Atom(_)]
            )
        {
            let gate = ValidityRule::Rule(id).gate(project, settings.date, &mut circuit);
            // `false` for just one type is a negated input too, but that one is a type.
            let is_option = circuit.is_input(gate) && !circuit.options_in(&[gate]).is_empty();
            if is_option {
                inputs.fix(gate);
            }
        }
    }
    inputs
}
