//! Finds the options that every vehicle has, and those that always go together.

use rustc_hash::FxHashMap;

use crate::check::{Control, ValidVehicles, has};
use crate::model::OptionId;
use crate::sat::SolveResult;

pub fn universal(vehicles: &ValidVehicles) -> Vec<OptionId> {
    let inputs = &vehicles.rule_base.inputs;
    let options = vehicles.project.options.ids().iter().copied();
    options
        .filter(|id| inputs.fixed_option(id.atom()) == Some(true))
        .collect()
}

/// Starts from the sets of options on which the known vehicles agree. A vehicle that tells the
/// options of a set apart splits it, and a set for which there is none is proved.
pub fn inseparable(vehicles: &ValidVehicles, control: &Control) -> SolveResult<Vec<Vec<OptionId>>> {
    let options = vehicles.project.options.ids();
    let mut circuit = vehicles.rule_base.circuit();
    let mut prover = vehicles.rule_base.prover();
    let mut session = prover.get().session(&control.stop);
    let mut by_values: FxHashMap<_, Vec<OptionId>> = FxHashMap::default();
    for &id in options {
        let gate = has(id, &circuit);
        if !gate.is_constant() {
            by_values
                .entry(session.known_values(&circuit, gate))
                .or_default()
                .push(id);
        }
    }
    let mut waiting: Vec<_> = by_values.into_values().collect();
    let mut proved = Vec::new();
    while let Some(set) = waiting.pop() {
        if set.len() < 2 {
            continue;
        }
        let gates: Vec<_> = set.iter().map(|&id| has(id, &circuit)).collect();
        let (some, all) = (circuit.any(gates.clone()), circuit.all(gates));
        let only_some = circuit.all([some, !all]);
        match session.find(&mut circuit, only_some, vehicles.live_types())? {
            Some(vehicle) => {
                let is_had = |&id: &OptionId| session.holds(&circuit, has(id, &circuit), vehicle);
                let (had, lacked) = set.into_iter().partition(is_had);
                waiting.extend([had, lacked]);
            }
            None => proved.push(set),
        }
    }
    proved.sort_by_cached_key(|set| options.iter().position(|&id| id == set[0]));
    Ok(proved)
}
