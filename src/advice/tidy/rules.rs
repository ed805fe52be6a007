//! Finds the rules that follow from others.
//!
//! Rules with dates or control codes are left out on both sides, so that the answer holds on every
//! date. A group, or a rule such as `atmost(1, A, B)`, is never listed, since it names a family too.

use crate::check::{
    Control, Reasoner, Settings, ValidVehicles, ValidityRule, type_rules, unfounded,
};
use crate::model::{EntryId, Scope};
use crate::sat::{EngineKind, Gate, Inputs, SolveResult};

pub struct RedundantRule {
    pub rule: ValidityRule,
    /// None of these can be spared. There are none if the types alone see to it, or if it always holds.
    pub follows_from: Vec<ValidityRule>,
}

pub fn redundant(vehicles: &ValidVehicles, control: &Control) -> SolveResult<Vec<RedundantRule>> {
    let project = &vehicles.project;
    let is_undated = |id: EntryId| {
        project.entry(id).scope().is_none_or(|scope| {
            let types = scope.types.clone();
            *scope
                == Scope {
                    types,
                    ..Scope::default()
                }
        })
    };
    let mut rules = ValidityRule::all(project);
    rules.retain(|rule| rule.entries().into_iter().all(is_undated));
    let prepare = || reasoner_and_gates(vehicles, &rules, control);

    // Whether a rule follows from all others can be asked of many at once.
    let mut suspects: Vec<usize> = (0..rules.len()).collect();
    let mut families = project.families();
    families.retain(|family| family.options.len() > 1);
    suspects.retain(|&index| match rules[index] {
        ValidityRule::Group(_) => false,
        ValidityRule::Rule(id) => families.iter().all(|family| family.entry != id.into()),
        ValidityRule::Constructibility(..) => true,
    });
    let causes_among =
        |(reasoner, gates): &mut (Reasoner, Vec<Gate>), index: usize, kept: &[bool]| {
            let others = gates.iter().copied().enumerate();
            let others = others.filter(|&(other, _)| other != index && kept[other]);
            reasoner.sufficient(!gates[index], others.collect())
        };
    let mut kept = vec![true; rules.len()];
    let found = control.spread(&suspects, prepare, |state, &index| {
        causes_among(state, index, &kept)
    })?;

    // Of two rules that say the same only the later may go, so none may rest on one that has gone.
    let mut state = prepare();
    let mut redundant = Vec::new();
    for (index, mut causes) in suspects.into_iter().zip(found).rev() {
        if causes.iter().flatten().any(|&cause| !kept[cause]) {
            causes = causes_among(&mut state, index, &kept)?;
        }
        if let Some(causes) = causes {
            kept[index] = false;
            redundant.push((index, causes));
        }
    }
    redundant.reverse();

    // A solver that has only those few rules drops the needless ones far more quickly.
    control.spread(
        &redundant,
        || (),
        |(), (index, causes)| {
            let involved: Vec<_> = causes
                .iter()
                .chain([index])
                .map(|&each| rules[each].clone())
                .collect();
            let (mut reasoner, gates) = reasoner_and_gates(vehicles, &involved, control);
            let is_broken = !gates[causes.len()];
            let others = involved.into_iter().zip(gates).take(causes.len()).collect();
            let needed = reasoner.fewest(is_broken, others)?.ok_or_else(unfounded)?;
            Ok(RedundantRule {
                rule: rules[*index].clone(),
                follows_from: needed.into_iter().map(|(rule, _)| rule).collect(),
            })
        },
    )
}

/// Returns a reasoner that knows only the types, and the gate of each rule.
fn reasoner_and_gates<'a>(
    vehicles: &'a ValidVehicles,
    rules: &[ValidityRule],
    control: &'a Control,
) -> (Reasoner<'a>, Vec<Gate>) {
    let project = &vehicles.project;
    // Only batsat tells which assumptions a proof used.
    let settings = Settings {
        engine: EngineKind::Batsat,
        ..vehicles.settings
    };
    let mut reasoner =
        Reasoner::without_rules(project, settings, Inputs::of(project), &control.stop);
    let types = project.product_types().iter().copied().collect();
    let of_types = type_rules(project, &types, reasoner.circuit());
    reasoner.care = reasoner.circuit().all(of_types);
    let gates = rules
        .iter()
        .map(|rule| reasoner.encoder.validity_rule(rule))
        .collect();
    (reasoner, gates)
}
