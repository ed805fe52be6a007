//! The rules of a project on one date, made ready for questions. It outlives edits that touch
//! only the structure, and so do its solvers and vehicles.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::Settings;
use super::blame::Blamer;
use super::laws::{Law, has, type_laws};
use crate::model::{OptionId, Project, TypeSet};
use crate::sat::{Circuit, Gate, Inputs, Prover, Space, Stop, Verdict};

pub struct RuleBase {
    pub space: Arc<Space>,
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
    pub fn new(project: &Project, settings: Settings, stop: &Stop) -> Verdict<Self> {
        let types: TypeSet = project.product_types().iter().copied().collect();
        let rough = Arc::new(space(project, settings, Inputs::of(project), &types));
        let mut prover = Prover::new(rough.clone(), 0);
        let live = prover.inquire(stop).types_with(&rough.circuit(), Gate::TRUE, &types)?;

        // Most options of a real line are the same in all vehicles. Reading them as constants
        // shrinks the rules and every question.
        let mut inputs = Inputs::of(project);
        for literal in common_literals(project, &rough, &mut prover, &live, stop)? {
            inputs.fix(literal);
        }
        for void in (&types - &live).iter() {
            inputs.fix(!inputs.of_type(void));
        }
        let space = Arc::new(space(project, settings, inputs, &live));
        space.inherit(&rough);
        Ok(Self {
            space,
            live,
            second_opinion: OnceLock::new(),
            blamer: Mutex::default(),
            idle: Mutex::default(),
            provers_made: AtomicU32::new(0),
        })
    }

    pub fn is_dead(&self, option: OptionId) -> bool {
        self.space.inputs().fixed_option(option.atom()) == Some(false)
    }

    pub fn prover(&self) -> Borrowed<'_> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let fresh = || {
            Prover::new(self.space.clone(), 1 + self.provers_made.fetch_add(1, Ordering::Relaxed))
        };
        Borrowed { base: self, prover: Some(idle.unwrap_or_else(fresh)) }
    }
}

/// A prover that goes back to its rule base, with all that it has learnt.
pub struct Borrowed<'a> {
    base: &'a RuleBase,
    prover: Option<Prover>,
}

impl Borrowed<'_> {
    pub fn get(&mut self) -> &mut Prover {
        self.prover.get_or_insert_with(|| Prover::new(self.base.space.clone(), 0))
    }
}

impl Drop for Borrowed<'_> {
    fn drop(&mut self) {
        self.base.idle.lock().unwrap_or_else(PoisonError::into_inner).extend(self.prover.take());
    }
}

pub fn space(project: &Project, settings: Settings, inputs: Inputs, types: &TypeSet) -> Space {
    let mut circuit = Circuit::new(inputs);
    let mut gates = type_laws(project, types, &mut circuit);
    gates
        .extend(Law::all(project).iter().map(|law| law.gate(project, settings.date, &mut circuit)));
    Space::new(&circuit, &gates, types.clone(), settings.engine)
}

/// The options and negated options that every valid vehicle has.
fn common_literals(
    project: &Project,
    space: &Space,
    prover: &mut Prover,
    live: &TypeSet,
    stop: &Stop,
) -> Verdict<Vec<Gate>> {
    let circuit = space.circuit();
    let options = project.options.ids().iter().map(|&id| has(id, &circuit));
    let mut unseen: Vec<_> = options.flat_map(|option| [option, !option]).collect();
    while !live.is_empty() {
        let (mut circuit, mut inquiry) = (space.circuit(), prover.inquire(stop));
        unseen.retain(|&literal| inquiry.known_types(&circuit, literal, live).is_empty());
        let any = circuit.any(unseen.iter().copied());
        if inquiry.find(&circuit, any, live)?.is_none() {
            return Ok(unseen.into_iter().map(|literal| !literal).collect());
        }
    }
    Ok(Vec::new())
}
