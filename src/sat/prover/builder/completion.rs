//! Decides the rest of a vehicle, once its goals are met.
//!
//! The first vehicles of a type are made from scratch and kept as templates. Each later one is the
//! nearest of a few templates, mended. For a prover, the templates get random values, so that they
//! differ as much as they can. For people to read, one template gets as few options as it can.

use std::sync::Arc;

use fastrand::Rng;

use super::mending::{Occurrences, Template};
use crate::model::{TypeId, TypeSet};
use crate::sat::clauses::Lit;
use crate::sat::engines::engine::PhasePolicy;
use crate::sat::propagator::literal_set::LiteralSet;
use crate::sat::propagator::{Checkpoint, Propagator};
use crate::sat::space::VehicleSpace;

/// The number of random templates that the types share out among them.
const TEMPLATES: usize = 128;
const MIN_TEMPLATES_PER_TYPE: usize = 4;
/// The most templates from which the nearest is picked.
const MAX_TEMPLATES_COMPARED: usize = 16;

/// The way in which one vehicle is completed, and how far that has come.
#[derive(Clone, Copy)]
pub struct Completion {
    product_type: TypeId,
    method: Method,
}

#[derive(Clone, Copy)]
enum Method {
    /// The variables before the index `next` of [`Completer::variables`] have a value.
    FromScratch { next: usize },
    /// The literals before `cursor` have broken no clause of the template.
    Mended { template: usize, cursor: Checkpoint },
}

/// What the completions of one builder have in common.
pub struct Completer {
    pub space: Arc<VehicleSpace>,
    is_plain: bool,
    /// The templates of each type, by its slot.
    templates: Vec<Vec<Template>>,
    /// All variables of the clauses: the inputs in the order of their decisions, and then the
    /// helpers.
    variables: Vec<Lit>,
    input_count: usize,
}

impl Completer {
    pub fn new(space: Arc<VehicleSpace>, phase_policy: PhasePolicy, rng: &mut Rng) -> Self {
        let slots = space.types.iter().last().map_or(0, |id| id.slot() + 1);
        let input_count = space.open_input_count();
        let mut variables: Vec<_> = (0..space.cnf.variable_count()).map(Lit::positive).collect();
        let is_plain = phase_policy == PhasePolicy::Plain;
        if is_plain {
            // Refusing the last options first leaves each family its first.
            variables[..input_count].reverse();
        } else {
            rng.shuffle(&mut variables[..input_count]);
        }
        Self {
            space,
            is_plain,
            templates: (0..slots).map(|_| Vec::new()).collect(),
            variables,
            input_count,
        }
    }

    /// Picks one of the types that the assignment leaves open, and the way to complete a vehicle of
    /// it. Returns `None` if no type is open.
    pub fn start(
        &self,
        propagator: &Propagator,
        among: &TypeSet,
        rng: &mut Rng,
    ) -> Option<Completion> {
        let (first_type, templates_wanted) = if self.is_plain {
            (0, 1)
        } else {
            let share = TEMPLATES / self.templates.len().max(1);
            (
                rng.usize(..among.len().max(1)),
                share.max(MIN_TEMPLATES_PER_TYPE),
            )
        };
        let mut types = among
            .iter()
            .skip(first_type)
            .chain(among.iter().take(first_type));
        let product_type = types.find(|&id| self.is_open(id, propagator))?;

        let templates = &self.templates[product_type.slot()];
        let method = if templates.len() < templates_wanted {
            Method::FromScratch { next: 0 }
        } else {
            let first = rng.usize(..templates.len());
            let compared = (first..templates.len()).chain(0..first);
            Method::Mended {
                template: compared
                    .take(MAX_TEMPLATES_COMPARED)
                    .min_by_key(|&index| templates[index].distance(propagator))?,
                cursor: Checkpoint::default(),
            }
        };
        Some(Completion {
            product_type,
            method,
        })
    }

    /// Returns whether the completion's type is still open. Mending a template of another type
    /// would change much of it.
    pub fn suits(&self, completion: Completion, propagator: &Propagator) -> bool {
        self.is_open(completion.product_type, propagator)
    }

    fn is_open(&self, id: TypeId, propagator: &Propagator) -> bool {
        self.selector(id)
            .is_none_or(|selector| !propagator.is_false(selector))
    }

    fn selector(&self, id: TypeId) -> Option<Lit> {
        self.space.input_variables()[self.space.inputs.type_node(id)]
    }

    /// Returns the next literal to make true, or `None` if the vehicle is complete.
    pub fn next_decision(
        &self,
        completion: &mut Completion,
        propagator: &Propagator,
        rng: &mut Rng,
    ) -> Option<Lit> {
        let product_type = completion.product_type;
        match &mut completion.method {
            Method::FromScratch { next } => self
                .selector(product_type)
                .filter(|&selector| propagator.is_unassigned(selector))
                .or_else(|| self.next_variable(next, propagator, rng)),
            Method::Mended { template, cursor } => {
                let template = &self.templates[product_type.slot()][*template];
                let list = || Occurrences::of(propagator, self.variables.len());
                template.next_decision(
                    propagator,
                    self.space.occurrences.get_or_init(list),
                    cursor,
                    rng,
                )
            }
        }
    }

    /// Moves `next` to the first variable that is unassigned, and returns it with its value.
    fn next_variable(
        &self,
        next: &mut usize,
        propagator: &Propagator,
        rng: &mut Rng,
    ) -> Option<Lit> {
        while let Some(&variable) = self.variables.get(*next) {
            if propagator.is_unassigned(variable) {
                // A helper whose subformula is false has been made false by now.
                let is_helper = *next >= self.input_count;
                return Some(variable.with_value(is_helper || !self.is_plain && rng.bool()));
            }
            *next += 1;
        }
        None
    }

    /// Returns the true literals of a vehicle that is complete.
    pub fn finish(
        &mut self,
        completion: Completion,
        propagator: &Propagator,
        rng: &mut Rng,
    ) -> LiteralSet {
        let templates = &mut self.templates[completion.product_type.slot()];
        let solution = match completion.method {
            Method::Mended { template, .. } => templates[template].complete(propagator),
            Method::FromScratch { .. } => {
                if !self.is_plain {
                    rng.shuffle(&mut self.variables[..self.input_count]);
                }
                let length = self.variables.len().div_ceil(32);
                let words = propagator.true_literals().words[..length].to_vec();
                let solution = LiteralSet { words };
                templates.push(Template::new(solution.clone()));
                solution
            }
        };
        debug_assert!(
            self.space
                .cnf
                .clauses()
                .all(|clause| clause.iter().any(|&lit| solution.contains(lit)))
        );
        solution
    }
}
