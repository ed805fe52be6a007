//! Answers a run of questions about one circuit, for callers that read the vehicle that was found, or
//! which gates a proof needed. The reasoner of `check` is its caller.
//!
//! A builder is tried first, and an engine is started only if that gives up. Unlike a prover, a
//! finder shares nothing with other threads, so the same run of questions always gets the same
//! answers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::circuit::gate::Gate;
use super::circuit::graph::Circuit;
use super::circuit::inputs::Inputs;
use super::engines::engine::PhasePolicy;
use super::engines::kind::EngineKind;
use super::engines::solver::Solver;
use super::prover::builder::{Outcome, Request, VehicleBuilder};
use super::space::VehicleSpace;
use super::stop::{SolveResult, Stop};
use crate::formula::Atom;
use crate::model::{TypeId, TypeSet};

/// Finds vehicles that have few options beyond those asked for. All gates given to it must come
/// from one circuit.
pub struct VehicleFinder {
    rules: Rules,
    method: Method,
    /// The context of the last question, which the builder has already followed through the rules.
    context: Gate,
    /// The gates of the last question, so that [`Self::needed`] can look one up by its index.
    last_question: Vec<Gate>,
}

/// The rules that the vehicles obey, kept for starting an engine later.
enum Rules {
    /// The rules of a space, with the types that have vehicles.
    Of(Arc<VehicleSpace>, TypeSet),
    None(EngineKind),
}

enum Method {
    Building(Box<VehicleBuilder>),
    /// Once the builder has given up, later questions are likely to be as hard. They stay with the
    /// engine, which keeps what it has learnt.
    Solving(Box<Solver>),
}

impl Rules {
    fn start_engine(&self) -> Method {
        Method::Solving(Box::new(match self {
            Self::Of(space, _) => space.solver(PhasePolicy::Plain),
            Self::None(engine) => Solver::new(*engine),
        }))
    }
}

impl VehicleFinder {
    /// Makes a finder of the valid vehicles of a space, all of which are of the `live` types.
    pub fn within(space: &Arc<VehicleSpace>, live: &TypeSet) -> Self {
        let builder = VehicleBuilder::new(space, PhasePolicy::Plain);
        Self::new(Rules::Of(space.clone(), live.clone()), builder)
    }

    /// Makes a finder for which every combination of the inputs is a vehicle.
    pub fn without_rules(inputs: &Inputs, engine: EngineKind) -> Self {
        // Whoever asks for the other engine wants it to answer everything.
        let builder =
            (engine == EngineKind::default()).then(|| VehicleBuilder::without_rules(inputs));
        Self::new(Rules::None(engine), builder.flatten())
    }

    fn new(rules: Rules, builder: Option<VehicleBuilder>) -> Self {
        Self {
            method: builder.map_or_else(|| rules.start_engine(), |it| Method::Building(it.into())),
            rules,
            context: Gate::TRUE,
            last_question: Vec::new(),
        }
    }

    /// Returns whether some vehicle meets `context` and all the gates at once. Questions are faster
    /// while the context stays the same.
    pub fn possible(
        &mut self,
        circuit: &Circuit,
        context: Gate,
        gates: &[Gate],
        stop: &Stop,
    ) -> SolveResult<bool> {
        let builder = match &mut self.method {
            Method::Solving(solver) => {
                return solver.possible(circuit, &[gates, &[context]].concat(), stop);
            }
            Method::Building(builder) => builder,
        };
        stop.check()?;
        gates.clone_into(&mut self.last_question);
        if self.context != context {
            self.context = context;
            builder.presuppose(circuit, context);
        }
        let request = Request {
            among: match &self.rules {
                Rules::Of(_, live) => Some(live),
                Rules::None(_) => None,
            },
            required: &[context],
            assumed: gates,
            ..Request::default()
        };
        match builder.build(circuit, request) {
            Outcome::Met => Ok(true),
            Outcome::Impossible => Ok(false),
            Outcome::Unknown => {
                self.method = self.rules.start_engine();
                self.possible(circuit, context, gates, stop)
            }
        }
    }

    /// Switches off the clauses of earlier questions, to keep an engine fast.
    pub fn forget_questions(&mut self) {
        if let Method::Solving(solver) = &mut self.method {
            solver.forget_gates();
        }
    }

    /// Returns whether the last "no" may depend on the gate at this index of the question. If it
    /// returns false, the answer is "no" without that gate too.
    pub fn needed(&self, index: usize) -> bool {
        match &self.method {
            Method::Building(builder) => builder.has_needed(self.last_question[index]),
            Method::Solving(solver) => solver.needed(index),
        }
    }

    /// Returns whether the vehicle that was just found has the option.
    pub fn has(&self, circuit: &Circuit, option: Atom) -> bool {
        self.has_input(circuit, circuit.inputs().option_node(option))
    }

    /// Returns whether the vehicle that was just found is of the type.
    pub fn is_of_type(&self, circuit: &Circuit, id: TypeId) -> bool {
        self.has_input(circuit, circuit.inputs().type_node(id))
    }

    fn has_input(&self, circuit: &Circuit, node: usize) -> bool {
        match &self.method {
            Method::Building(builder) => {
                let fixed = circuit.inputs().fixed(node);
                fixed.unwrap_or_else(|| builder.has_input(node))
            }
            Method::Solving(solver) => solver.has_input(circuit, node),
        }
    }

    /// Returns a function that says whether the vehicle that was just found meets a gate.
    pub fn evaluator(&self, circuit: &Circuit) -> impl FnMut(Gate) -> bool {
        let mut node_values = FxHashMap::default();
        move |gate| self.evaluate_copies(circuit, gate, &mut node_values) != 0
    }

    /// Returns, for each option, whether the gate holds if only that option is changed in the
    /// vehicle that was just found. The changed vehicle need not be valid. The answer for a fixed
    /// option is false.
    pub fn holds_if_flipped(&self, circuit: &Circuit, gate: Gate, options: &[Atom]) -> Vec<bool> {
        let inputs = circuit.inputs();
        let mut answers = Vec::with_capacity(options.len());
        for chunk in options.chunks(64) {
            // Evaluate 64 copies of the vehicle at once. Copy n has option n of the chunk flipped.
            let mut node_values = FxHashMap::default();
            for (bit, &option) in chunk.iter().enumerate() {
                let node = inputs.option_node(option);
                if inputs.fixed(node).is_none() {
                    let unchanged =
                        self.evaluate_copies(circuit, Gate::of_node(node), &mut node_values);
                    node_values.insert(node, unchanged ^ (1 << bit));
                }
            }
            let holds = self.evaluate_copies(circuit, gate, &mut node_values);
            for (bit, &option) in chunk.iter().enumerate() {
                answers.push(inputs.fixed_option(option).is_none() && (holds >> bit) & 1 == 1);
            }
        }
        answers
    }

    /// Evaluates the gate for 64 copies of the vehicle that was just found, with one bit for each.
    /// `node_values` caches the results by node. An input that it has at the start overrides the
    /// vehicle's value.
    fn evaluate_copies(
        &self,
        circuit: &Circuit,
        gate: Gate,
        node_values: &mut FxHashMap<usize, u64>,
    ) -> u64 {
        let node = gate.node();
        if let Some(&known) = node_values.get(&node) {
            return known ^ gate.negation_mask();
        }
        let values = match circuit.operands(gate) {
            [] if self.has_input(circuit, node) => !0,
            [] => 0,
            operands => operands.iter().fold(!0, |all, &operand| {
                all & self.evaluate_copies(circuit, operand, node_values)
            }),
        };
        node_values.insert(node, values);
        values ^ gate.negation_mask()
    }
}
