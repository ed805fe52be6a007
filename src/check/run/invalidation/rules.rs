//! Finds the options that a change of the rules affects, so that most units need no new check.
//!
//! Say that every vehicle which the change has lost or gained has a twin on the other side: a valid
//! vehicle of the same type that differs only in a few options. Then a question that names none of
//! those options has the same answer before and after.
//!
//! A twin is made by a patch, which overwrites some options with fixed values. The search
//! alternates two steps. The solver looks for a vehicle that none of the patches so far makes
//! valid. If there is one, the nearest valid vehicle gives the next patch.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::control::Control;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::rules::validity_rule::{ValidityRule, type_rules};
use crate::formula::Atom;
use crate::model::{EntryKind, OptionId};
use crate::sat::{Gate, PhasePolicy, SolveResult};

/// The most patches that are tried. A change that needs more affects most of the structure anyway.
const MAX_PATCHES: usize = 12;

/// Returns the options in which twins differ, or `None` if no small set of them was found.
pub fn affected_options(
    old: &ValidVehicles,
    new: &ValidVehicles,
    control: &Control,
) -> SolveResult<Option<FxHashSet<OptionId>>> {
    let comparable = old.project.options.slots() == new.project.options.slots()
        && old.project.shares_all(&new.project, EntryKind::Type)
        && old.rule_base.live == new.rule_base.live;
    if !comparable {
        return Ok(None);
    }
    // Twins should keep the options that the structure names most.
    let mut uses = vec![0usize; new.project.options.slots()];
    for (_, material) in new.project.materials.iter() {
        if let Some(when) = &material.when {
            when.formula.each_atom(&mut |atom| uses[atom.index()] += 1);
        }
    }
    let mut options: Vec<_> = (0..uses.len())
        .map(|slot| OptionId::at(slot).atom())
        .collect();
    options.sort_by_key(|atom| Reverse(uses[atom.index()]));

    let both_ways = control.spread(
        &[(old, new), (new, old)],
        || (),
        |(), &(from, to)| options_to_patch(from, to, &options, control),
    )?;
    let atoms = both_ways.into_iter().collect::<Option<Vec<_>>>();
    Ok(atoms.map(|atoms| atoms.into_iter().flatten().map(OptionId::of).collect()))
}

/// Returns the options that must be overwritten to give every vehicle of `from` a twin in `to`.
/// `options` lists all options, with those first that a twin should keep.
fn options_to_patch(
    from: &ValidVehicles,
    to: &ValidVehicles,
    options: &[Atom],
    control: &Control,
) -> SolveResult<Option<Vec<Atom>>> {
    let (project, stop) = (&to.project, &control.stop);
    let known: FxHashSet<_> = ValidityRule::all(&from.project).into_iter().collect();
    let is_kept = |validity_rule: &ValidityRule| {
        known.contains(validity_rule)
            && validity_rule
                .entries()
                .iter()
                .all(|&id| to.shares(from, id))
    };
    let validity_rules: Vec<_> = ValidityRule::all(project)
        .into_iter()
        .map(|validity_rule| (is_kept(&validity_rule), validity_rule))
        .collect();

    let (mut circuit, mut solver) = (
        from.rule_base.circuit(),
        from.rule_base.space.solver(PhasePolicy::Plain),
    );
    let mut prover = to.rule_base.prover();
    let mut patch: FxHashMap<Atom, bool> = FxHashMap::default();
    let mut without_twin = Vec::new();
    for _ in 0..=MAX_PATCHES {
        // A vehicle of `from` obeys the rules that both sides have, unless the patch touches them.
        let is_patched = |id: OptionId| patch.contains_key(&id.atom());
        let at_risk = validity_rules.iter().filter(|(is_kept, validity_rule)| {
            !is_kept || !patch.is_empty() && validity_rule.names(project, &is_patched)
        });
        let valid =
            circuit.with_options(&patch, |circuit| {
                let mut gates = type_rules(project, &to.rule_base.live, circuit);
                gates.extend(at_risk.map(|(_, validity_rule)| {
                    validity_rule.gate(project, to.settings.date, circuit)
                }));
                circuit.all(gates)
            });
        without_twin.push(!valid);
        if !solver.possible(&circuit, &without_twin, stop)? {
            return Ok(Some(patch.into_keys().collect()));
        }

        let Some(product_type) = to
            .rule_base
            .live
            .iter()
            .find(|&id| solver.is_of_type(&circuit, id))
        else {
            break;
        };
        let literal = |atom: Atom, has: bool| to.rule_base.inputs.option(atom).with_value(has);
        let unpatched = options
            .iter()
            .filter(|atom| !patch.contains_key(atom))
            .map(|&atom| literal(atom, solver.has(&circuit, atom)));
        let as_before = options
            .iter()
            .filter_map(|atom| Some(literal(*atom, *patch.get(atom)?)));
        let preferred: Vec<Gate> = unpatched
            .chain(as_before)
            .filter(|&gate| gate != Gate::TRUE && gate != Gate::FALSE)
            .collect();
        let Some(twin) =
            prover
                .get()
                .nearest(&to.rule_base.circuit(), product_type, &preferred, options)
        else {
            break;
        };
        for (&atom, has) in options.iter().zip(twin) {
            if has != solver.has(&circuit, atom) || patch.contains_key(&atom) {
                patch.insert(atom, has);
            }
        }
    }
    Ok(None)
}
