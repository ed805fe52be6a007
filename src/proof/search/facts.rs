//! Picks few facts about a vehicle that decide a comparison. The fewer they are, the more vehicles
//! the clause about them settles.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::formula::Atom;
use crate::proof::trusted::statement::{Condition, Meaning, Statement};
use crate::proof::trusted::vehicle::{Evaluation, ValidVehicle};
use crate::sat::{SolveResult, Stop};

/// Returns conditions that `vehicle` meets and that are enough to decide the comparison `atom`.
/// There are none if the atom is no comparison.
pub fn deciding_facts(
    statement: &Statement,
    atom: Atom,
    vehicle: &ValidVehicle,
    stop: &Stop,
) -> SolveResult<Vec<Condition>> {
    let Meaning::Comparison(comparison) = &statement.meanings[atom.index()] else {
        return Ok(Vec::new());
    };
    let evaluation = Evaluation::new(statement, vehicle);
    let read = RefCell::new(Vec::new());
    comparison.decide(statement, &|condition| {
        let is_met = evaluation.meets(condition);
        let fact = if is_met { condition } else { !condition };
        read.borrow_mut().push(fact);
        Some(is_met)
    });

    // That an exclusive node has at most one variant is true of nearly all vehicles. Such facts
    // cost a clause little, and trying to drop each would cost a calculation of the whole sum.
    let project = statement.project;
    let exclusive = project.positions().filter(|&id| project.is_exclusive(id));
    let usual = exclusive.map(|id| !statement.positions[&id].several_variants);
    let usual: FxHashSet<_> = usual.collect();
    let (mut kept, mut others): (Vec<_>, Vec<_>) = read
        .into_inner()
        .into_iter()
        .partition(|fact| usual.contains(fact));
    // Facts about whole nodes hold for more vehicles than those about materials, so they go last.
    let of_materials: FxHashSet<_> = statement
        .materials
        .values()
        .map(|material| material.selected.atom)
        .collect();
    others.sort_by_key(|fact| (!of_materials.contains(&fact.atom), fact.atom));
    others.dedup();

    // Drop a run of facts if the rest decide, and otherwise try each half of it.
    let mut runs = Vec::from_iter(std::iter::once(0..others.len()));
    while let Some(run) = runs.pop() {
        stop.check()?;
        let rest = [&kept, &others[run.end..]].concat();
        if comparison.decide_by(statement, &rest).is_some() {
            continue;
        }
        if run.len() <= 1 {
            kept.extend(&others[run]);
        } else {
            let middle = run.start.midpoint(run.end);
            runs.extend([middle..run.end, run.start..middle]);
        }
    }
    Ok(kept)
}
