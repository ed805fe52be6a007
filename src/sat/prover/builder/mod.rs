//! Builds a valid vehicle that meets some gates, or shows that there is none, without an engine.
//!
//! It is a search with unit propagation that learns from each conflict. Unlike an engine, it decides
//! only what the question at hand needs, in this order:
//!
//! 1. Each gate that is assumed.
//! 2. An alternative for each "or" that must hold; see `goals`.
//! 3. Each preferred gate that still fits.
//! 4. The rest of the vehicle, mostly by `mending` an earlier one; see `completion`.
//!
//! One search covers all the types that are asked about, so a conflict that has nothing to do with
//! the type is met only once. What it learns lasts for one question, and a hard question is left to
//! an engine.

mod completion;
mod goals;
mod mending;

use std::sync::Arc;

use fastrand::Rng;

use self::completion::{Completer, Completion};
use self::goals::{Goals, GoalsCheckpoint};
pub use self::mending::Occurrences;
use crate::model::TypeSet;
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::circuit::inputs::Inputs;
use crate::sat::clauses::{Cnf, Lit};
use crate::sat::engines::engine::PhasePolicy;
use crate::sat::propagator::conflict::{Causes, Conflict, ConflictAnalysis, Reason};
use crate::sat::propagator::literal_set::LiteralSet;
use crate::sat::propagator::{Checkpoint, Propagator};
use crate::sat::space::VehicleSpace;

/// The most conflicts for one question, apart from those that a larger project brings with it.
const MAX_CONFLICTS: usize = 200;
/// Random values run into conflicts all over the rules, so the limit grows with their size.
const VARIABLES_PER_EXTRA_CONFLICT: usize = 32;

/// The result of an attempt to meet some gates without the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Met,
    /// It is proved that no valid vehicle of the types meets the gates.
    Impossible,
    /// The attempt was given up, which proves nothing.
    Unknown,
}

/// What is asked of a vehicle.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    /// The types that it may be of, or `None` for any.
    pub among: Option<&'a TypeSet>,
    pub required: &'a [Gate],
    /// These are required too. It is a little slower, but after a "no" the builder can tell which of
    /// them its proof has used.
    pub assumed: &'a [Gate],
    /// These are met where they fit, the earlier ones first.
    pub preferred: &'a [Gate],
}

/// Builds vehicles that obey one set of rules.
pub struct VehicleBuilder {
    propagator: Propagator,
    /// The state of the propagator before any question.
    root: Checkpoint,
    /// The state from which each question starts. See [`Self::presuppose`].
    presupposed: (Checkpoint, GoalsCheckpoint),
    goals: Goals,
    /// This is `None` if there are no rules. Every input that is left unassigned is false then.
    completer: Option<Completer>,
    analysis: ConflictAnalysis,
    /// The state of the propagator before each decision.
    decisions: Vec<Checkpoint>,
    /// The rest of the state before each decision.
    before_decisions: Vec<(GoalsCheckpoint, Progress)>,
    progress: Progress,
    /// The sets of literals that conflicts have shown not to go together with the question.
    nogoods: Vec<Causes>,
    solution: LiteralSet,
    /// The literals of the assumed gates that the last proof has used.
    core: Vec<Lit>,
    rng: Rng,
}

/// How far the steps have come.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The assumed gates before this index are goals.
    assumed: usize,
    /// The preferred gates before this index are met, or do not fit.
    preferred: usize,
    completion: Option<Completion>,
}

/// How far the search goes back after a conflict.
#[derive(Clone, Copy, PartialEq)]
enum Retreat {
    /// It takes back the last decision only, which mostly is enough, and keeps all other work.
    OneDecision,
    /// It takes back all decisions after the causes of the conflict.
    ToCauses,
}

impl VehicleBuilder {
    /// Returns `None` if the space allows no shortcuts.
    pub fn new(space: &Arc<VehicleSpace>, phase_policy: PhasePolicy) -> Option<Self> {
        let mut rng = Rng::with_seed(match phase_policy {
            PhasePolicy::Plain => 0,
            PhasePolicy::Varied(seed) => seed.into(),
        });
        let mut propagator = space.propagator()?;
        let variable_of = |node: usize| space.input_variables()[node];
        let variable_count = space.cnf.variable_count();
        let goals = Goals::new(&mut propagator, variable_count, &space.inputs, variable_of);
        Some(Self {
            completer: Some(Completer::new(space.clone(), phase_policy, &mut rng)),
            rng,
            ..Self::over(propagator, goals)
        })
    }

    /// Makes a builder for which every combination of the inputs is a vehicle.
    pub fn without_rules(inputs: &Inputs) -> Option<Self> {
        let mut propagator = Propagator::new(&Cnf::default())?;
        let variable_of = |node| Some(Lit::positive(node));
        let goals = Goals::new(&mut propagator, inputs.len(), inputs, variable_of);
        Some(Self::over(propagator, goals))
    }

    fn over(propagator: Propagator, goals: Goals) -> Self {
        Self {
            goals,
            completer: None,
            root: propagator.checkpoint(),
            presupposed: (propagator.checkpoint(), GoalsCheckpoint::default()),
            propagator,
            analysis: ConflictAnalysis::default(),
            decisions: Vec::new(),
            before_decisions: Vec::new(),
            progress: Progress::default(),
            nogoods: Vec::new(),
            solution: LiteralSet::default(),
            core: Vec::new(),
            rng: Rng::with_seed(0),
        }
    }

    /// Returns whether the vehicle that was built last has the input at this node. The input must
    /// not be a fixed one.
    pub fn has_input(&self, node: usize) -> bool {
        self.solution
            .contains(self.goals.literal(Gate::of_node(node)))
    }

    /// Returns the true literals of the vehicle that was built last.
    pub fn solution(&self) -> &LiteralSet {
        &self.solution
    }

    /// Returns whether the last outcome, which was `Impossible`, may depend on this assumed gate.
    pub fn has_needed(&self, assumed: Gate) -> bool {
        self.core.contains(&self.goals.literal(assumed))
    }

    /// Follows the gate through the rules once, for all requests until the next call. Each of those
    /// must require it, so this only saves time.
    pub fn presuppose(&mut self, circuit: &Circuit, gate: Gate) {
        self.presupposed = (self.root, GoalsCheckpoint::default());
        let request = Request {
            required: &[gate],
            ..Request::default()
        };
        if self
            .start(circuit, request)
            .and_then(|()| self.propagate(circuit))
            .is_ok()
        {
            self.presupposed = (self.propagator.checkpoint(), self.goals.checkpoint());
        }
    }

    /// Tries to build the vehicle that is asked for.
    pub fn build(&mut self, circuit: &Circuit, request: Request) -> Outcome {
        let variable_count = self.space().map_or(0, |space| space.cnf.variable_count());
        let extra_conflicts = variable_count / VARIABLES_PER_EXTRA_CONFLICT;
        let max_conflicts = MAX_CONFLICTS + extra_conflicts + request.preferred.len();
        let mut retreat = Retreat::OneDecision;
        let mut state = self.start(circuit, request);
        loop {
            if let Err(conflict) = state.and_then(|()| self.propagate(circuit)) {
                let Some((lit, reason)) = self.learn_from(conflict, retreat) else {
                    return Outcome::Impossible;
                };
                if self.nogoods.len() > max_conflicts {
                    return Outcome::Unknown;
                }
                retreat = Retreat::ToCauses;
                state = self.propagator.imply(lit, reason);
            } else if let Some(lit) = self.next_decision(circuit, request) {
                let is_assumed = self.progress.assumed < request.assumed.len();
                if is_assumed && self.propagator.is_false(lit) {
                    let (propagator, decisions) = (&self.propagator, &self.decisions);
                    self.core = self.analysis.decisions_behind(propagator, !lit, decisions);
                    self.core.push(lit);
                    return Outcome::Impossible;
                }
                retreat = Retreat::OneDecision;
                state = self.decide(lit);
            } else {
                break;
            }
        }
        let (propagator, rng) = (&self.propagator, &mut self.rng);
        match (&mut self.completer, self.progress.completion) {
            (None, _) => self
                .solution
                .words
                .clone_from(&propagator.true_literals().words),
            (Some(completer), Some(done)) => {
                self.solution = completer.finish(done, propagator, rng)
            }
            // This cannot happen: every vehicle has a type, so ruling out all is a conflict.
            (Some(_), None) => return Outcome::Unknown,
        }
        Outcome::Met
    }

    fn space(&self) -> Option<&VehicleSpace> {
        self.completer.as_ref().map(|completer| &*completer.space)
    }

    /// Forgets the last question, and makes true what this one takes for granted.
    fn start(&mut self, circuit: &Circuit, request: Request) -> Result<(), Conflict> {
        let (assignment, goals) = self.presupposed;
        self.propagator.undo(assignment);
        self.propagator.forget_given_reasons();
        self.goals.undo(&self.propagator, goals);
        self.goals.reserve_variables(&mut self.propagator, circuit);
        self.decisions.clear();
        self.before_decisions.clear();
        self.nogoods.clear();
        self.core.clear();
        self.progress = Progress::default();

        let mut required = request.required.to_vec();
        if let (Some(space), Some(among)) = (self.space(), request.among) {
            // Every vehicle has exactly one type, so ruling out the other types selects these.
            let other_types = &space.types - among;
            required.extend(other_types.iter().map(|id| !space.inputs.of_type(id)));
        }
        for gate in required {
            let lit = self.goals.literal(gate);
            self.propagator.imply(lit, Reason::Decision)?;
        }
        Ok(())
    }

    /// Makes true all that the goals and the nogoods leave no choice about.
    fn propagate(&mut self, circuit: &Circuit) -> Result<(), Conflict> {
        let propagator = &mut self.propagator;
        loop {
            self.goals.propagate(propagator, circuit)?;
            let before = propagator.checkpoint();
            for nogood in self.nogoods.iter().rev() {
                // If all its literals are true, implying that the first is not gives the conflict.
                let mut not_true = nogood.iter().filter(|&&lit| !propagator.is_true(lit));
                let last = *not_true.next().unwrap_or(&nogood[0]);
                if propagator.is_false(last) || not_true.next().is_some() {
                    continue;
                }
                let causes = nogood.iter().copied().filter(|&lit| lit != last);
                let reason = propagator.reason_from(causes.collect());
                propagator.imply(!last, reason)?;
            }
            if before == propagator.checkpoint() {
                return Ok(());
            }
        }
    }

    fn decide(&mut self, lit: Lit) -> Result<(), Conflict> {
        // Only an alternative can be false here. Propagation then deals with its "or".
        if self.propagator.is_false(lit) {
            return Ok(());
        }
        self.decisions.push(self.propagator.checkpoint());
        self.before_decisions
            .push((self.goals.checkpoint(), self.progress));
        self.propagator.imply(lit, Reason::Decision)
    }

    /// Takes back decisions, and returns the literal that the conflict has shown to be true then.
    /// Returns `None` if the conflict rests on no decision.
    fn learn_from(&mut self, conflict: Conflict, retreat: Retreat) -> Option<(Lit, Reason)> {
        let lesson = self
            .analysis
            .analyse(&self.propagator, conflict, &self.decisions)?;
        let mut nogood = lesson.causes.clone();
        nogood.insert(0, !lesson.lit);
        self.nogoods.push(nogood);

        let kept = match retreat {
            Retreat::OneDecision => lesson.last_decision,
            Retreat::ToCauses => lesson.decisions_kept,
        };
        let (goals, progress) = self.before_decisions[kept];
        self.propagator.undo(self.decisions[kept]);
        self.goals.undo(&self.propagator, goals);
        self.progress = progress;
        self.decisions.truncate(kept);
        self.before_decisions.truncate(kept);
        Some((lesson.lit, self.propagator.reason_from(lesson.causes)))
    }

    /// Returns the next literal to make true, or `None` if the vehicle is complete.
    fn next_decision(&mut self, circuit: &Circuit, request: Request) -> Option<Lit> {
        let (propagator, rng) = (&mut self.propagator, &mut self.rng);
        while let Some(&gate) = request.assumed.get(self.progress.assumed) {
            let lit = self.goals.literal(gate);
            if !propagator.is_true(lit) {
                return Some(lit);
            }
            self.progress.assumed += 1;
        }
        if let Some(lit) = self.goals.next_decision(propagator, circuit, rng) {
            return Some(lit);
        }
        while let Some(&gate) = request.preferred.get(self.progress.preferred) {
            let lit = self.goals.literal(gate);
            if propagator.is_unassigned(lit) {
                return Some(lit);
            }
            self.progress.preferred += 1;
        }
        let completer = self.completer.as_ref()?;
        let completion = &mut self.progress.completion;
        if !completion.is_some_and(|started| completer.suits(started, propagator)) {
            let among = request.among.unwrap_or(&completer.space.types);
            *completion = completer.start(propagator, among, rng);
        }
        completer.next_decision(completion.as_mut()?, propagator, rng)
    }
}
