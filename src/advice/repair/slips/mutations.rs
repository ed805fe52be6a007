//! Lists the small changes of a formula, each of which undoes one kind of slip.
//!
//! A *place* is a subformula, by its number in preorder. Every change puts something else in one
//! place, so that its effect on a vehicle follows from that one value.

use crate::formula::{Atom, Formula, Junction};

/// Brackets are moved only among this many operands, since the choices grow with the square.
const MAX_OPERANDS_TO_REGROUP: usize = 16;

/// What went wrong when the formula was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slip {
    Negation,
    ExtraCode,
    MissingCode,
    /// The right code is of the same family, or spelt almost alike.
    SimilarCode,
    OtherCode,
    /// "And" stands for "or" or the other way round, or an arrow is wrong.
    Operator,
    Brackets,
    /// A whole condition in brackets is extra, missing or mistaken for another.
    Condition,
    /// No small change will do, and the formula should be just what its siblings leave.
    WholeFormula,
}

/// What stands around a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parent {
    None,
    Not,
    Junction(Junction),
    Other,
}

impl Parent {
    /// Returns the parent of each place of the formula.
    pub fn of_each(formula: &Formula) -> Vec<Self> {
        fn collect(formula: &Formula, parent: Parent, parents: &mut Vec<Parent>) {
            parents.push(parent);
            let own = match (formula, junction_of(formula)) {
                (Formula::Not(_), _) => Parent::Not,
                (_, Some(junction)) => Parent::Junction(junction),
                _ => Parent::Other,
            };
            for operand in formula.operands() {
                collect(operand, own, parents);
            }
        }
        let mut parents = Vec::new();
        collect(formula, Self::None, &mut parents);
        parents
    }
}

pub fn junction_of(formula: &Formula) -> Option<Junction> {
    match formula {
        Formula::And(_) => Some(Junction::And),
        Formula::Or(_) => Some(Junction::Or),
        _ => None,
    }
}

/// Returns what may stand in place of `part`, without any code that it does not have already.
pub fn rearrangements(part: &Formula, parent: Parent) -> Vec<(Slip, Formula)> {
    let mut changes = Vec::new();
    // Below a "not", negating gives the same as at the "not" itself. And nobody loses a "not" before a whole arrow.
    let is_negatable = !matches!(
        part,
        Formula::Const(_) | Formula::Implies(_) | Formula::Iff(_)
    );
    if parent != Parent::Not && is_negatable {
        // A whole "and" has no brackets, before which the "not" could have been lost.
        let needs_brackets = junction_of(part).is_some() && parent == Parent::None
            || junction_of(part) == Some(Junction::And);
        let slip = if needs_brackets {
            Slip::Condition
        } else {
            Slip::Negation
        };
        changes.push((slip, !part.clone()));
    }
    let extra = if part.size() == 1 {
        Slip::ExtraCode
    } else {
        Slip::Condition
    };
    match parent {
        Parent::Junction(junction) => changes.push((extra, Formula::Const(junction.neutral()))),
        Parent::None if part.size() == 1 => changes.push((Slip::Condition, Formula::TRUE)),
        _ => {}
    }
    match part {
        Formula::Implies(pair) => {
            let [condition, consequence] = (**pair).clone();
            let reversed = Formula::Implies(Box::new([consequence, condition]));
            changes.push((Slip::Operator, reversed));
            changes.push((Slip::Operator, Formula::Iff(pair.clone())));
        }
        Formula::Iff(pair) => changes.push((Slip::Operator, Formula::Implies(pair.clone()))),
        Formula::Not(inner) => {
            // `!(A | B)` was meant as `!A | B`.
            if let (Some(junction), [first, rest @ ..]) = (junction_of(inner), inner.operands()) {
                let operands = [!first.clone()].into_iter().chain(rest.iter().cloned());
                changes.push((Slip::Brackets, junction.join(operands)));
            }
        }
        _ => {}
    }
    if let Some(junction) = junction_of(part) {
        swap_operators(junction, part.operands(), &mut changes);
        if part.operands().len() <= MAX_OPERANDS_TO_REGROUP {
            move_brackets(junction, part.operands(), &mut changes);
        }
    }
    changes
}

/// Changes one sign between two operands, or all of them.
fn swap_operators(junction: Junction, operands: &[Formula], changes: &mut Vec<(Slip, Formula)>) {
    let join = |junction: Junction, operands: &[Formula]| junction.join(operands.iter().cloned());
    let dual = junction.dual();
    changes.push((Slip::Operator, join(dual, operands)));
    if !(3..=MAX_OPERANDS_TO_REGROUP).contains(&operands.len()) {
        return;
    }
    for at in 1..operands.len() {
        // Which of the two binds more tightly depends on the notation, so both are tried.
        let (left, right) = operands.split_at(at);
        let as_looser = dual.join([join(junction, left), join(junction, right)]);
        let pair = join(dual, &operands[at - 1..=at]);
        let as_tighter = join(junction, &[&left[..at - 1], &[pair], &right[1..]].concat());
        changes.extend([as_looser, as_tighter].map(|formula| (Slip::Operator, formula)));
    }
}

/// Puts brackets from the end of one operand to the start of a later one: `X & A | B & Y` becomes
/// `X & (A | B) & Y`. Seen from the other junction, that takes stray brackets away.
fn move_brackets(junction: Junction, operands: &[Formula], changes: &mut Vec<(Slip, Formula)>) {
    let dual = junction.dual();
    for first in 0..operands.len() {
        for last in first + 1..operands.len() {
            let (Some((tail, before)), Some((head, after))) = (
                dual.split(&operands[first]).split_last(),
                dual.split(&operands[last]).split_first(),
            ) else {
                continue;
            };
            let bracketed = |tail: &Formula| {
                let between = operands[first + 1..last].iter();
                junction.join([tail].into_iter().chain(between).chain([head]).cloned())
            };
            let mut groups = Vec::new();
            if !before.is_empty() || !after.is_empty() {
                groups.push(bracketed(tail));
            }
            // `!A | B` was meant as `!(A | B)`.
            if let Formula::Not(inner) = tail {
                groups.push(!bracketed(inner));
            }
            for group in groups {
                let merged = dual.join([before, &[group], after].concat());
                let all = [&operands[..first], &[merged], &operands[last + 1..]].concat();
                changes.push((Slip::Brackets, junction.join(all)));
            }
        }
    }
}

/// Returns the slip by which `part` was typed for `word`, if that is a likely one.
pub fn slip_of_replacing(
    part: &Formula,
    parent: Parent,
    word: &Formula,
    similar: &[Atom],
) -> Option<Slip> {
    match (part, word) {
        _ if part == word => None,
        (Formula::Atom(_), Formula::Atom(atom)) if similar.contains(atom) => {
            Some(Slip::SimilarCode)
        }
        (Formula::Atom(_), Formula::Atom(_)) => Some(Slip::OtherCode),
        _ => {
            let is_condition = matches!(parent, Parent::None | Parent::Junction(Junction::And));
            (is_condition && part.size() > 1 && word.size() > 1).then_some(Slip::Condition)
        }
    }
}

/// Returns the slip by which `word` was left out beside `part`, if that is a likely one.
pub fn slip_of_adding(
    part: &Formula,
    parent: Parent,
    junction: Junction,
    word: &Formula,
) -> Option<Slip> {
    // Within the same junction, adding to an operand gives the same as adding to the whole.
    let has_arrow = matches!(part, Formula::Implies(_) | Formula::Iff(_));
    // `!(A | B)` is also reached as `!A & !B`, without new brackets.
    let is_negated_code = parent == Parent::Not && matches!(part, Formula::Atom(_));
    if has_arrow
        || is_negated_code
        || parent == Parent::Junction(junction)
        || junction.split(part).contains(word)
    {
        None
    } else if word.size() == 1 {
        Some(Slip::MissingCode)
    } else {
        let is_whole = parent == Parent::None || junction_of(part) == Some(Junction::And);
        (is_whole && junction == Junction::And).then_some(Slip::Condition)
    }
}
