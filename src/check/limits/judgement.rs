//! Turns a limit into gates: which vehicles pass it, which break it, and for which it is undefined.
//! The check of limits, the counting of vehicles and the selection of variants all use these.
//!
//! 1. A limit *judges* only the vehicles that select exactly one variant at each node that it
//!    names. For any other vehicle, `value(node, property)` would have no clear meaning.
//! 2. Each comparison in the limit becomes a [`Truth`]; see the module `equations`. It can be
//!    undefined, through a missing property or a division by zero.
//! 3. The formula around the comparisons is evaluated in three-valued (Kleene) logic. An undefined
//!    comparison thus matters only where the rest of the formula does not settle the result.

use super::equations::{Truth, equation_truths};
use crate::check::encoder::BomEncoder;
use crate::formula::{Bound, Formula};
use crate::model::{LimitId, PositionId};
use crate::sat::{Circuit, Gate, SolveResult};

/// The vehicles that a limit judges, split by the outcome. Other vehicles meet none of the gates.
pub struct Judgement {
    pub passes: Gate,
    pub breaks: Gate,
    pub undefined: Gate,
}

impl BomEncoder<'_> {
    /// Returns the gates for the outcomes of the limit. It is undecided if the limit's arithmetic
    /// is too large to encode.
    pub fn judgement(&mut self, id: LimitId) -> SolveResult<Judgement> {
        let limit = &self.project[id];
        let judged = judged_vehicles(self, id);
        let equations = equation_truths(self, limit.equations())?;
        let circuit = &mut self.circuit;
        let Truth { holds, fails } = formula_truth(circuit, limit.formula(), &equations);
        let is_always_defined = equations.iter().all(|truth| truth.holds == !truth.fails);
        let undefined = if is_always_defined {
            Gate::FALSE
        } else {
            circuit.all([judged, !holds, !fails])
        };
        Ok(Judgement {
            passes: circuit.all([judged, holds]),
            breaks: circuit.all([judged, fails]),
            undefined,
        })
    }
}

/// Returns the vehicles that select exactly one variant at each node that the limit names.
pub fn judged_vehicles(encoder: &mut BomEncoder, id: LimitId) -> Gate {
    let project = encoder.project;
    let mut one_at_each_node = Vec::new();
    for node in project[id].nodes() {
        let selected: Vec<_> = project
            .variants_of(PositionId::Node(node))
            .map(|variant| encoder.selected(variant))
            .collect();
        one_at_each_node.push(encoder.circuit.count(Bound::Exactly, 1, &selected));
    }
    encoder.circuit.all(one_at_each_node)
}

/// Evaluates a limit's formula, or a part of it, in three-valued logic. `equations` has the truth
/// of each of the limit's comparisons, by index.
pub fn formula_truth(circuit: &mut Circuit, formula: &Formula, equations: &[Truth]) -> Truth {
    if !formula.mentions(&|atom| atom.equation().is_some()) {
        return Truth::two_valued(circuit.formula(formula));
    }
    // These say for each operand where it holds, and where it fails.
    let mut holds = Vec::new();
    let mut fails = Vec::new();
    for operand in formula.operands() {
        let truth = formula_truth(circuit, operand, equations);
        holds.push(truth.holds);
        fails.push(truth.fails);
    }
    match formula {
        Formula::Const(value) => Truth::two_valued(Gate::TRUE.with_value(*value)),
        // An atom that is an option has been dealt with above.
        Formula::Atom(atom) => equations[atom.equation().unwrap_or(0)],
        Formula::Not(_) => Truth {
            holds: fails[0],
            fails: holds[0],
        },
        Formula::And(_) => Truth {
            holds: circuit.all(holds),
            fails: circuit.any(fails),
        },
        Formula::Or(_) => Truth {
            holds: circuit.any(holds),
            fails: circuit.all(fails),
        },
        Formula::Implies(_) => Truth {
            holds: circuit.any([fails[0], holds[1]]),
            fails: circuit.all([holds[0], fails[1]]),
        },
        Formula::Iff(_) => {
            let both = circuit.all([holds[0], holds[1]]);
            let neither = circuit.all([fails[0], fails[1]]);
            let only_first = circuit.all([holds[0], fails[1]]);
            let only_second = circuit.all([fails[0], holds[1]]);
            Truth {
                holds: circuit.any([both, neither]),
                fails: circuit.any([only_first, only_second]),
            }
        }
        Formula::Count(bound, number, _) => {
            count_truth(circuit, *bound, *number as usize, &holds, &fails)
        }
    }
}

/// Evaluates "at least, at most or exactly `number` of the operands". It holds or fails only if it
/// does so however the undefined operands come out.
fn count_truth(
    circuit: &mut Circuit,
    bound: Bound,
    number: usize,
    holds: &[Gate],
    fails: &[Gate],
) -> Truth {
    let may_hold: Vec<_> = fails.iter().map(|&gate| !gate).collect();
    let enough = if bound == Bound::AtMost {
        Truth::two_valued(Gate::TRUE)
    } else {
        Truth {
            holds: circuit.at_least(number, holds),
            fails: !circuit.at_least(number, &may_hold),
        }
    };
    let few_enough = if bound == Bound::AtLeast {
        Truth::two_valued(Gate::TRUE)
    } else {
        Truth {
            holds: !circuit.at_least(number + 1, &may_hold),
            fails: circuit.at_least(number + 1, holds),
        }
    };
    Truth {
        holds: circuit.all([enough.holds, few_enough.holds]),
        fails: circuit.any([enough.fails, few_enough.fails]),
    }
}
