//! Tests truth tables, lemmas and the builder by themselves, against all vehicles of small spaces. A test fails
//! both when a shortcut gives a wrong answer and when it is never taken.

use std::sync::Arc;

use fastrand::Rng;

use super::Prover;
use super::builder::{Outcome, Request, VehicleBuilder};
use super::knowledge::Knowledge;
use super::lemma::Lemma;
use super::truth_table::TruthTable;
use crate::formula::tests::random_formula;
use crate::formula::{Atom, Bound, Formula};
use crate::model::{TypeId, TypeSet};
use crate::sat::space::DiscoveryCursor;
use crate::sat::{Circuit, EngineKind, Gate, Inputs, PhasePolicy, Stop, VehicleSpace};
use crate::support::testing::{self, seeds};

const OPTIONS: u32 = 7;

/// A space of three types with random rules, together with a list of all its valid vehicles.
struct EnumeratedSpace {
    space: Arc<VehicleSpace>,
    types: Vec<TypeId>,
    /// Each vehicle is given by its type, and by a bit for each option.
    vehicles: Vec<(TypeId, u32)>,
}

fn meets(options: u32, formula: &Formula) -> bool {
    formula.holds(&|atom| options >> atom.0 & 1 == 1)
}

/// Returns a random "or" of two or three literals.
fn random_clause(rng: &mut Rng) -> Formula {
    let atoms = rng.choose_multiple(0..OPTIONS, 2 + usize::from(rng.clone().u8(..3) > 0));
    Formula::any(
        atoms
            .into_iter()
            .map(|atom| Formula::literal(Atom(atom), rng.u8(..4) == 0)),
    )
}

impl EnumeratedSpace {
    fn random(rng: &mut Rng) -> Self {
        let project = testing::project("format = 1\ntype = [{id='A'}, {id='B'}, {id='C'}]");
        let types = project.product_types().to_vec();
        let mut circuit = Circuit::new(Inputs::new(OPTIONS as usize, project.types.slots()));
        let selectors: Vec<_> = types
            .iter()
            .map(|&id| circuit.inputs().of_type(id))
            .collect();
        let shared = Formula::all((0..6).map(|_| random_clause(rng)));
        let mut constraints = vec![
            circuit.count(Bound::Exactly, 1, &selectors),
            circuit.formula(&shared),
        ];
        let mut vehicles = Vec::new();
        for (&id, &selector) in types.iter().zip(&selectors) {
            let type_rules = if rng.u8(..6) == 0 {
                Formula::FALSE
            } else {
                Formula::all((0..3).map(|_| random_clause(rng)))
            };
            let gate = circuit.formula(&type_rules);
            constraints.push(circuit.any([!selector, gate]));
            let valid = (0..1 << OPTIONS)
                .filter(|&options| meets(options, &shared) && meets(options, &type_rules));
            vehicles.extend(valid.map(|options| (id, options)));
        }
        let space = VehicleSpace::new(
            &circuit,
            &constraints,
            types.iter().copied().collect(),
            EngineKind::Batsat,
        );
        Self {
            space: Arc::new(space.with_shortcuts()),
            types,
            vehicles,
        }
    }

    /// Returns whether a vehicle with these options has the input at this node.
    fn has(&self, options: u32, node: usize) -> bool {
        (0..OPTIONS).any(|atom| {
            self.space.inputs.option_node(Atom(atom)) == node && options >> atom & 1 == 1
        })
    }

    /// Returns most of the types, picked at random.
    fn random_types(&self, rng: &mut Rng) -> TypeSet {
        let types = self.types.iter().copied();
        types.filter(|_| rng.u8(..5) > 0).collect()
    }

    fn types_with(&self, question: &Formula) -> TypeSet {
        self.vehicles
            .iter()
            .filter(|&&(_, options)| meets(options, question))
            .map(|&(id, _)| id)
            .collect()
    }

    /// Returns the type and the options of the vehicle that was built last.
    fn built_by(&self, builder: &VehicleBuilder) -> Option<(TypeId, u32)> {
        let inputs = &self.space.inputs;
        let has = |node: usize| builder.has_input(node);
        let options = (0..OPTIONS).filter(|&atom| has(inputs.option_node(Atom(atom))));
        let id = self.types.iter().find(|&&id| has(inputs.type_node(id)))?;
        Some((*id, options.map(|atom| 1 << atom).sum()))
    }

    /// Returns whether a vehicle with these options is a counterexample to the lemma.
    fn breaks(&self, options: u32, lemma: &Lemma) -> bool {
        lemma
            .some_of
            .iter()
            .all(|set| set.iter().any(|&node| self.has(options, node)))
            && !lemma.none_of.iter().any(|&node| self.has(options, node))
    }
}

/// Returns a large question. A small one is put to the builder first, and so leads to no lemmas.
fn random_question(rng: &mut Rng) -> Formula {
    let large = Formula::any((0..4).map(|_| random_formula(rng, OPTIONS, 3)));
    Formula::all([large, random_formula(rng, OPTIONS, 2), !random_clause(rng)])
}

/// Returns whether the question's truth table shows that no vehicle meets it.
fn is_closed(sample: &EnumeratedSpace, knowledge: &mut Knowledge, question: &Formula) -> bool {
    let mut circuit = sample.space.circuit();
    let mut table = TruthTable::default();
    let gate = circuit.formula(question);
    gate != Gate::FALSE
        && table.rebuild(&circuit, gate, knowledge)
        && table.first_open_row().is_none()
}

#[test]
fn a_truth_table_closes_only_what_is_impossible_and_uses_the_rules() {
    let mut closed_by_rules = 0;
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let sample = EnumeratedSpace::random(rng);
        let Some(mut knowledge) = Knowledge::new(&sample.space) else {
            continue;
        };
        for question in (0..30)
            .map(|_| random_question(rng))
            .filter(|question| is_closed(&sample, &mut knowledge, question))
        {
            assert!(sample.types_with(&question).is_empty(), "seed {seed}");
            closed_by_rules +=
                usize::from((0..1 << OPTIONS).any(|options| meets(options, &question)));
        }
    }
    assert!(closed_by_rules > 100, "{closed_by_rules}");
}

#[test]
fn lemmas_hold_in_every_type_whichever_types_were_asked_and_serve_later_tables() {
    let stop = Stop::default();
    let mut learnt = 0;
    let mut closed_by_lemmas = 0;
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let sample = EnumeratedSpace::random(rng);
        let mut prover = Prover::new(sample.space.clone(), 0);
        let questions: Vec<_> = [Formula::TRUE]
            .into_iter()
            .chain((0..60).map(|_| random_question(rng)))
            .collect();
        for question in &questions {
            let among = sample.random_types(rng);
            let mut circuit = sample.space.circuit();
            let gate = circuit.formula(question);
            let found = prover.session(&stop).types_with(&mut circuit, gate, &among);
            assert_eq!(
                found,
                Ok(&sample.types_with(question) & &among),
                "seed {seed}"
            );
        }
        assert!(
            (&sample.types_with(&Formula::TRUE) - &sample.space.possible_types()).is_empty(),
            "seed {seed}"
        );

        let (_, lemmas) = sample
            .space
            .discoveries_since(&mut DiscoveryCursor::default());
        let [Some(mut without), Some(mut with)] = [(); 2].map(|()| Knowledge::new(&sample.space))
        else {
            continue;
        };
        for lemma in &lemmas {
            assert!(
                !sample
                    .vehicles
                    .iter()
                    .any(|&(_, options)| sample.breaks(options, lemma)),
                "seed {seed}: {lemma:?}"
            );
            with.learn(lemma);
        }
        learnt += lemmas.len();
        for question in questions
            .iter()
            .filter(|question| is_closed(&sample, &mut with, question))
        {
            assert!(sample.types_with(question).is_empty(), "seed {seed}");
            closed_by_lemmas += usize::from(!is_closed(&sample, &mut without, question));
        }
    }
    assert!(
        learnt > 30 && closed_by_lemmas > 30,
        "{learnt} {closed_by_lemmas}"
    );
}

/// So many questions use up the random vehicles of each type, and most answers are mended ones.
#[test]
fn the_builder_answers_rightly_with_a_valid_vehicle_or_with_gates_that_suffice_for_a_no() {
    let (mut met, mut needless_gates) = (0, 0);
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let sample = EnumeratedSpace::random(rng);
        let policy = [PhasePolicy::Varied(1), PhasePolicy::Plain][usize::from(seed % 4 == 0)];
        let Some(mut builder) = VehicleBuilder::new(&sample.space, policy) else {
            continue;
        };
        for _ in 0..800 {
            let among = sample.random_types(rng);
            let formulas = [(); 4].map(|()| random_formula(rng, OPTIONS, 3));
            let mut circuit = sample.space.circuit();
            let gates = formulas.each_ref().map(|formula| circuit.formula(formula));
            let request = Request {
                among: Some(&among),
                required: &gates[..1],
                assumed: &gates[1..3],
                preferred: &gates[3..],
            };
            let is_possible = |formulas: &[Formula]| {
                let types = sample.types_with(&Formula::all(formulas.iter().cloned()));
                !(&types & &among).is_empty()
            };
            match builder.build(&circuit, request) {
                Outcome::Met => {
                    let (id, options) = sample.built_by(&builder).unwrap();
                    assert!(sample.vehicles.contains(&(id, options)), "seed {seed}");
                    assert!(among.contains(id), "seed {seed}");
                    let asked = &formulas[..3];
                    assert!(asked.iter().all(|one| meets(options, one)), "seed {seed}");
                    met += 1;
                }
                Outcome::Impossible => {
                    let needed = (0..3).filter(|&at| at == 0 || builder.has_needed(gates[at]));
                    let needed: Vec<_> = needed.map(|at| formulas[at].clone()).collect();
                    assert!(!is_possible(&needed), "seed {seed}");
                    needless_gates += 3 - needed.len();
                }
                Outcome::Unknown => panic!("seed {seed}: seven options are not hard"),
            }
        }
    }
    assert!(
        met > 4000 && needless_gates > 4000,
        "{met} {needless_gates}"
    );
}
