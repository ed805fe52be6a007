//! Judges how likely it is that a changed formula is what the expert meant, without regard to the
//! findings. It goes by the kind of slip, the pattern of the formulas nearby, the entry's name and
//! what was edited last.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::mutations::{Slip, junction_of};
use super::suspects::Neighbours;
use crate::formula::{Atom, Formula, Junction};
use crate::model::{EntryId, MaterialId, Project, formula_or_true};

/// Less is likelier. Mending one error is worth 20.
pub type Cost = i32;

/// The cost of each piece of a formula that no neighbour has, for up to [`MAX_ODD_PIECES`] of them.
const ODD_PIECE: Cost = 3;
const MAX_ODD_PIECES: Cost = 3;
/// The reward for a formula that a neighbour has too, as a step or a child often does.
const SAME_AS_NEIGHBOUR: Cost = 2;
/// The reward for demanding an option that the entry's name speaks of.
const FITS_NAME: Cost = 3;
/// The reward for a rule that has the shape of a neighbour, such as `A -> !B`.
const USUAL_SHAPE: Cost = 4;
/// The reward for putting two siblings in their usual order. See [`Demands`].
const IN_ORDER: Cost = 1;
/// The cost of leaving `A & !A` in a formula.
const CONTRADICTION: Cost = 30;
/// The rewards for an entry that the user has just edited.
const EDITED_LAST: Cost = 10;
const EDITED_LATELY: Cost = 4;

impl Slip {
    fn cost(self) -> Cost {
        match self {
            Self::Negation => 4,
            Self::MissingCode | Self::Operator | Self::Brackets => 5,
            Self::ExtraCode | Self::SimilarCode => 6,
            Self::OtherCode => 7,
            Self::Condition => 9,
            Self::WholeFormula => 13,
        }
    }
}

/// What is known of one suspect, apart from the findings.
pub struct Likelihood {
    /// The cost of suspecting this entry at all.
    of_entry: Cost,
    /// The hashes of all pieces of the neighbours' formulas. See [`pieces`].
    familiar: FxHashSet<u64>,
    /// For a rule, the shapes of its neighbours. Rules share few pieces, but come in few shapes.
    shapes: FxHashSet<u64>,
    named: Vec<Atom>,
    /// The [`demands`] of the siblings before and after a material.
    earlier: Vec<Demands>,
    later: Vec<Demands>,
    present_demands: Demands,
    present_oddness: Cost,
    present_fit: Cost,
}

impl Likelihood {
    pub fn new(
        project: &Project,
        suspect: EntryId,
        near: &[EntryId],
        neighbours: &Neighbours,
        edited: &[EntryId],
    ) -> Self {
        // Most formulas are usage constraints, and a rule is read by more people.
        let of_kind = match suspect {
            EntryId::Material(_) => 0,
            EntryId::Step(_) => 1,
            EntryId::Rule(_) => 6,
            _ => 4,
        };
        let recency = match edited.iter().position(|&id| id == suspect) {
            Some(0) => EDITED_LAST,
            Some(_) => EDITED_LATELY,
            None => 0,
        };
        let mut familiar = FxHashSet::default();
        let mut shapes = FxHashSet::default();
        for formula in near.iter().filter_map(|&id| project.formula_of(id)) {
            if let EntryId::Rule(_) = suspect {
                shapes.insert(shape(formula));
                continue;
            }
            let whole = pieces(formula, &mut |piece| {
                familiar.insert(piece);
            });
            familiar.insert(whole);
        }
        let [earlier, later] = match suspect {
            EntryId::Material(id) => demands_of_siblings(project, id),
            _ => Default::default(),
        };
        let present = project.formula_of(suspect).unwrap_or(&Formula::TRUE);
        let mut likelihood = Self {
            present_demands: demands(present),
            earlier,
            later,
            of_entry: of_kind - recency,
            familiar,
            shapes,
            named: neighbours.named_by(suspect),
            present_oddness: 0,
            present_fit: 0,
        };
        (likelihood.present_oddness, likelihood.present_fit) = likelihood.oddness_and_fit(present);
        likelihood
    }

    /// Returns the cost of the claim that the entry should have this formula.
    pub fn cost(&self, slip: Slip, formula: &Formula) -> Cost {
        let (oddness, fit) = self.oddness_and_fit(formula);
        let pattern = (oddness - self.present_oddness).clamp(-MAX_ODD_PIECES, MAX_ODD_PIECES);
        // A rule has no familiar pieces, so there the count would only reward dropping codes.
        let pattern = if self.familiar.is_empty() { 0 } else { pattern };
        let leftover = if has_contradiction(formula) {
            CONTRADICTION
        } else {
            0
        };
        let fit = fit - self.present_fit + self.order_among_siblings(formula);
        self.of_entry + slip.cost() + ODD_PIECE * pattern - fit + leftover
    }

    /// If a sibling asks for the same options as the suspect does now, only their order tells which of
    /// the two has the slip. Returns the reward for a formula that puts them in order.
    fn order_among_siblings(&self, formula: &Formula) -> Cost {
        let (new, present) = (demands(formula), &self.present_demands);
        let is_in_order = match new.len().cmp(&present.len()).then(new.cmp(present)) {
            Ordering::Less => self.later.contains(present),
            Ordering::Equal => false,
            Ordering::Greater => self.earlier.contains(present),
        };
        IN_ORDER * Cost::from(is_in_order)
    }

    /// Returns the cost of writing the formula anew, before the new one is known.
    pub fn cost_of_rewriting(&self) -> Cost {
        self.of_entry + Slip::WholeFormula.cost() - self.present_oddness.min(MAX_ODD_PIECES)
    }

    /// Returns how many pieces of the formula no neighbour has, and its rewards.
    fn oddness_and_fit(&self, formula: &Formula) -> (Cost, Cost) {
        let mut oddness = 0;
        let whole = pieces(formula, &mut |piece| {
            oddness += Cost::from(!self.familiar.contains(&piece));
        });
        let mut fit = SAME_AS_NEIGHBOUR * Cost::from(self.familiar.contains(&whole));
        fit += USUAL_SHAPE * Cost::from(self.shapes.contains(&shape(formula)));
        if !self.named.is_empty() {
            let agreement =
                formula
                    .subformulas()
                    .into_iter()
                    .map(|part| match (part.formula, part.helps) {
                        (Formula::Atom(atom), Some(helps)) if self.named.contains(atom) => {
                            if helps { 1 } else { -1 }
                        }
                        _ => 0,
                    });
            fit += FITS_NAME * agreement.sum::<Cost>().clamp(-2, 2);
        }
        (oddness, fit)
    }
}

/// The options that a formula asks for, the last declared first. Siblings tend to be listed in this
/// order: the basic part, and then those for one option after the other.
type Demands = Vec<Atom>;

fn demands(formula: &Formula) -> Demands {
    let parts = formula.subformulas().into_iter();
    let wanted = parts.filter_map(|part| match (part.formula, part.helps) {
        (&Formula::Atom(atom), Some(true)) => Some(atom),
        _ => None,
    });
    let mut atoms: Vec<_> = wanted.collect();
    atoms.sort_unstable_by(|a, b| b.cmp(a));
    atoms
}

/// Returns the demands of the siblings before the material, and of those after it.
fn demands_of_siblings(project: &Project, id: MaterialId) -> [Vec<Demands>; 2] {
    let siblings = project.structure().materials(project[id].node);
    let index = siblings.iter().position(|&other| other == id).unwrap_or(0);
    [&siblings[..index], &siblings[index + 1..]].map(|side| {
        let formulas = side
            .iter()
            .map(|&other| formula_or_true(&project[other].when));
        formulas.map(demands).collect()
    })
}

fn has_contradiction(formula: &Formula) -> bool {
    let operands = formula.operands();
    let denies_another =
        |operand: &Formula| matches!(operand, Formula::Not(inner) if operands.contains(inner));
    junction_of(formula).is_some() && operands.iter().any(denies_another)
        || operands.iter().any(has_contradiction)
}

/// Returns a hash of the formula's operators, without regard to its codes.
pub fn shape(formula: &Formula) -> u64 {
    let mut operands: Vec<_> = formula.operands().iter().map(shape).collect();
    if junction_of(formula).is_some() {
        operands.dedup();
    }
    FxBuildHasher.hash_one((std::mem::discriminant(formula), operands))
}

/// Visits a hash of each piece that tends to recur among neighbours, and returns that of the whole.
///
/// The pieces are the inner junctions, whatever the order of their operands, and each code with the
/// way in which it is used. Siblings often differ by having or lacking one option, so the sign of a
/// code counts only among alternatives.
fn pieces(formula: &Formula, visit: &mut impl FnMut(u64)) -> u64 {
    fn walk(
        formula: &Formula,
        within: Option<Junction>,
        is_negated: bool,
        visit: &mut impl FnMut(u64),
    ) -> u64 {
        match formula {
            Formula::Atom(atom) => {
                let as_alternative = (within == Some(Junction::Or)).then_some(is_negated);
                visit(FxBuildHasher.hash_one((atom, as_alternative)));
                FxBuildHasher.hash_one(atom)
            }
            Formula::Not(inner) => !walk(inner, within, !is_negated, visit),
            _ => {
                let junction = junction_of(formula);
                let operands = formula.operands().iter();
                let sum = operands.fold(0u64, |sum, operand| {
                    let hash = walk(operand, junction.or(Some(Junction::And)), false, visit);
                    // The product keeps sums of different operands apart.
                    sum.wrapping_add(hash.wrapping_mul(hash.rotate_left(29) | 1))
                });
                let hash = FxBuildHasher.hash_one((std::mem::discriminant(formula), sum));
                let is_list =
                    junction == Some(Junction::Or) && formula.operands().len() == formula.size();
                if within.is_some() || is_list {
                    visit(hash);
                }
                hash
            }
        }
    }
    walk(formula, None, false, visit)
}
