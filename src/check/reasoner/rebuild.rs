//! Builds a formula for a gate, which is a node of a Boolean circuit, from its meaning alone. It
//! need only be right on the reasoner's care set: the vehicles that matter, such as the valid ones
//! of one type. [`Reasoner::shorten`] and [`Reasoner::describe`] call it.
//!
//! An *atom* is an option, a *literal* is an atom or its negation, and a *cube* is an "and" of
//! literals. The steps are:
//!
//! 1. Cover the gate with cubes, none of them longer than needed. The formula is their "or".
//! 2. Split the cubes into groups that have no option in common.
//! 3. If there are several groups, rebuild each of them alone in the same way.
//! 4. Do the same for the negated gate, whose cubes are the clauses of an "and", and keep the
//!    shorter of the two results.
//!
//! This finds any formula that names each option only once, however its parts were spread over the
//! usage constraints of several materials.

use super::{Literal, Reasoner};
use crate::formula::{Atom, Formula, Junction, connected};
use crate::model::OptionId;
use crate::sat::{Gate, SolveResult};

/// More cubes than this would not make a formula that anyone wants to read.
const MAX_CUBES: usize = 96;
/// The values of a variable each take a cube, but they are printed as one list. So each value
/// allows this many more.
const EXTRA_CUBES_PER_VALUE: usize = 4;

/// An "and" of literals.
type Cube = Vec<Literal>;

/// Returns a formula over `atoms` that agrees with the gate on the care set. The atoms are given in
/// the order in which they should appear. Returns `None` if it takes too many cubes or solver
/// calls, or if the atoms do not decide the gate.
pub(super) fn rebuild(
    reasoner: &mut Reasoner,
    mut gate: Gate,
    atoms: &[Atom],
) -> SolveResult<Option<Formula>> {
    let project = reasoner.encoder.project;
    let is_value = |atom: &&Atom| project[OptionId::of(**atom)].value_of.is_some();
    let mut max_cubes = MAX_CUBES + EXTRA_CUBES_PER_VALUE * atoms.iter().filter(is_value).count();

    let from_clauses = rebuild_as(reasoner, Junction::And, gate, atoms, max_cubes)?;
    if let Some(formula) = &from_clauses {
        // It is not worth looking for more cubes than that formula has literals.
        max_cubes = max_cubes.min(formula.size());
        // It means the same on the care set, and is mostly far easier to reason about.
        gate = reasoner.circuit().formula(formula);
    }
    let from_cubes = rebuild_as(reasoner, Junction::Or, gate, atoms, max_cubes)?;
    // Cubes win a tie: they list the vehicles that are meant, where clauses rule out the others.
    let candidates = [from_cubes, from_clauses].into_iter().flatten();
    Ok(candidates.min_by_key(Formula::size))
}

/// Rebuilds the gate as a formula whose outermost operator is `outer`.
fn rebuild_as(
    reasoner: &mut Reasoner,
    outer: Junction,
    gate: Gate,
    atoms: &[Atom],
    max_cubes: usize,
) -> SolveResult<Option<Formula>> {
    // A clause is the negation of a cube of the negated gate.
    let polarity = outer == Junction::Or;
    let Some(cubes) = cover(reasoner, gate.with_value(polarity), atoms, max_cubes)? else {
        return Ok(None);
    };
    let cube_or_clause = |cube: &Cube| {
        let literals = cube
            .iter()
            .map(|&(atom, value)| Formula::literal(atom, value == polarity));
        outer.dual().join(literals)
    };
    let groups = independent_groups(cubes, atoms);
    let mut operands = Vec::new();
    for group in &groups {
        let flat = outer.join(group.iter().map(cube_or_clause));
        let mut group_atoms = atoms.to_vec();
        group_atoms.retain(|&atom| flat.mentions(&|other| other == atom));
        let group_gate = reasoner.circuit().formula(&flat);
        // A sole group would be the same problem again, and a sole cube is as short as it gets.
        let nested = if groups.len() > 1 && group.len() > 1 {
            rebuild(reasoner, group_gate, &group_atoms)?
        } else {
            None
        };
        operands.push(nested.unwrap_or_else(|| flat.factored()));
    }
    Ok(Some(outer.join(operands)))
}

/// Finds cubes whose "or" agrees with `target` on the care set. No cube can lose a literal, and no
/// cube can be left out. Returns `None` for the same reasons as [`rebuild`].
fn cover(
    reasoner: &mut Reasoner,
    target: Gate,
    atoms: &[Atom],
    max_cubes: usize,
) -> SolveResult<Option<Vec<Cube>>> {
    let mut cubes = Vec::new();
    // This asks for a vehicle that meets the target and no cube. `cubes[i]` is at `i + 1`.
    let mut uncovered = vec![target];
    while reasoner.possible(&uncovered)? {
        if cubes.len() == max_cubes || reasoner.questions_left == 0 {
            return Ok(None);
        }
        // Of the vehicle that was found, keep only the literals that force the target.
        let literals = reasoner.found_literals(atoms);
        let Some(mut cube) = reasoner.ruling_out(!target, &literals)? else {
            return Ok(None);
        };
        cube.sort_by_key(|&(atom, _)| rank(atoms, atom));
        uncovered.push(!reasoner.all_of(&cube));
        cubes.push(cube);
    }
    // Later cubes may together have made an earlier one needless.
    for index in (0..cubes.len()).rev() {
        let outside_cube = uncovered.remove(index + 1);
        if reasoner.possible(&uncovered)? {
            uncovered.insert(index + 1, outside_cube);
        } else {
            cubes.remove(index);
        }
    }
    Ok(Some(cubes))
}

/// Splits the cubes into groups that share no atom. Groups and cubes follow the order of `atoms`.
fn independent_groups(cubes: Vec<Cube>, atoms: &[Atom]) -> Vec<Vec<Cube>> {
    let mut groups = connected(cubes, |cube| cube.iter().map(|&(atom, _)| atom).collect());
    let sort_key = |cube: &Cube| -> Vec<_> {
        cube.iter()
            .map(|&(atom, has)| (rank(atoms, atom), !has))
            .collect()
    };
    for group in &mut groups {
        group.sort_by_cached_key(sort_key);
    }
    groups.sort_by_cached_key(|group| sort_key(&group[0]));
    groups
}

fn rank(atoms: &[Atom], atom: Atom) -> Option<usize> {
    atoms.iter().position(|&other| other == atom)
}
