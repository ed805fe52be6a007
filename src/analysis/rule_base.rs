//! The rules of a project on one date, made ready for questions. It outlives edits that touch
//! only the structure, and so do its solvers and vehicles.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::blame::Blamer;
use super::laws::{Law, type_laws};
use super::{Control, Settings};
use crate::formula::Formula;
use crate::model::{OptionId, Project, RuleKind, TypeSet, formula_or_true};
use crate::sat::{Circuit, EngineKind, Gate, Inputs, Prover, Space, Verdict};

pub struct RuleBase {
    pub space: Arc<Space>,
    /// With the options fixed in which all vehicles agree.
    pub inputs: Arc<Inputs>,
    /// The types that are not void.
    pub live: TypeSet,
    /// The same vehicles for the other engine, once that is asked.
    pub second_opinion: OnceLock<Arc<Space>>,
    /// Made when the first finding is explained.
    pub blamer: Mutex<Option<Blamer>>,
    idle: Mutex<Vec<Prover>>,
    provers_made: AtomicU32,
}

impl RuleBase {
    /// It starts with those vehicles of an `earlier` one that are still valid.
    pub fn new(
        project: &Project,
        settings: Settings,
        earlier: Option<&Self>,
        further_law: &dyn Fn(&mut Circuit) -> Gate,
        control: &Control,
    ) -> Verdict<Self> {
        let types: TypeSet = project.product_types().iter().copied().collect();
        let mut circuit = Circuit::new(stated_outright(project, settings));
        let mut laws = all_laws(project, settings, &types, &mut circuit);
        laws.push(further_law(&mut circuit));
        let space = Space::new(&circuit, &laws, types.clone(), settings.engine);
        if let Some(earlier) = earlier {
            space.inherit(&earlier.space, &circuit, &laws);
        }
        // Whoever asks for the other engine wants it to answer everything.
        let space = Arc::new(if settings.engine == EngineKind::default() {
            space.with_shortcuts()
        } else {
            space
        });
        let mut base = Self {
            inputs: Arc::new(space.inputs().clone()),
            space,
            live: types,
            second_opinion: OnceLock::new(),
            blamer: Mutex::default(),
            idle: Mutex::default(),
            provers_made: AtomicU32::new(0),
        };
        base.survey(control)?;
        Ok(base)
    }

    /// Finds the void types, and the options in which all vehicles agree. On a real line that is
    /// most of them, and reading them as constants shrinks every question.
    fn survey(&mut self, control: &Control) -> Verdict<()> {
        let types: Vec<_> = self.live.iter().map(TypeSet::only).collect();
        let live = control.spread(
            &types,
            || self.prover(),
            |prover, only| {
                let (mut circuit, mut inquiry) =
                    (self.circuit(), prover.get().inquire(&control.stop));
                let live = inquiry.types_with(&mut circuit, Gate::TRUE, only)?;
                inquiry.try_to_meet(&circuit, self.inputs.open_literals(), &live)?;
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
                .inquire(&control.stop)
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

    pub fn prover(&self) -> Borrowed<'_> {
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
        Borrowed {
            base: self,
            prover: Some(idle.unwrap_or_else(fresh)),
        }
    }
}

/// A prover that goes back to its rule base, with all that it has learnt.
pub struct Borrowed<'a> {
    base: &'a RuleBase,
    prover: Option<Prover>,
}

impl Borrowed<'_> {
    pub fn get(&mut self) -> &mut Prover {
        self.prover
            .get_or_insert_with(|| Prover::new(self.base.space.clone(), 0))
    }
}

impl Drop for Borrowed<'_> {
    fn drop(&mut self) {
        self.base
            .idle
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(self.prover.take());
    }
}

pub fn all_laws(
    project: &Project,
    settings: Settings,
    types: &TypeSet,
    circuit: &mut Circuit,
) -> Vec<Gate> {
    let mut gates = type_laws(project, types, circuit);
    gates.extend(
        Law::all(project)
            .iter()
            .map(|law| law.gate(project, settings.date, circuit)),
    );
    gates
}

pub fn space(project: &Project, settings: Settings, inputs: Inputs, types: &TypeSet) -> Space {
    let mut circuit = Circuit::new(inputs);
    let laws = all_laws(project, settings, types, &mut circuit);
    Space::new(&circuit, &laws, types.clone(), settings.engine)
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
            let gate = Law::Rule(id).gate(project, settings.date, &mut circuit);
            // `false` for just one type is a negated input too, but that one is a type.
            let is_option = circuit.is_input(gate) && !circuit.options_in(&[gate]).is_empty();
            if is_option {
                inputs.fix(gate);
            }
        }
    }
    inputs
}
