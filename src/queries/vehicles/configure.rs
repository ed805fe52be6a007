//! Says what follows from the options that a user has chosen, so that one vehicle can be configured
//! step by step without a dead end. The workbench's Vehicle view calls it after each choice.
//!
//! An option is *settled* if all remaining vehicles have it, or all lack it. The remaining vehicles
//! are the valid ones that the narrowing leaves and that agree with the choices.

use rustc_hash::FxHashMap;

use super::choices::Choices;
use crate::advice::explain::rules_against;
use crate::check::{
    BomEncoder, Control, Literal, Reasoner, RuleBase, ValidVehicles, ValidityRule, type_options,
};
use crate::model::{MaterialId, OptionId};
use crate::sat::{Circuit, Gate, ProverSession, SolveResult};

/// Neighbouring materials share formulas, so this many share a circuit.
const MATERIALS_PER_BATCH: usize = 100;

/// What the remaining vehicles have in common.
pub struct SettledOptions {
    vehicles: ValidVehicles,
    /// These are the validity rules, with the narrowing and the choices as one more rule.
    rule_base: RuleBase,
}

/// Whether the remaining vehicles get a material, together with all the assemblies above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// All of them do.
    In,
    /// None of them does.
    Out,
    /// It depends on choices that are still open.
    Open,
}

/// Why an option is settled. None of the choices and none of the validity rules can be spared.
#[derive(Clone, Debug)]
pub struct ForcedBy {
    pub choices: Vec<Literal>,
    pub validity_rules: Vec<ValidityRule>,
    /// This is true if the product type itself settles the option.
    pub is_of_type: bool,
}

/// Finds what the remaining vehicles have in common. Without choices, those are all the vehicles,
/// of any type, that the narrowing leaves.
pub fn settled_options(
    vehicles: &ValidVehicles,
    choices: Option<&Choices>,
    control: &Control,
) -> SolveResult<SettledOptions> {
    let remaining = |circuit: &mut Circuit| {
        let narrowing = vehicles.narrowing_gate(circuit);
        let chosen = match choices {
            Some(choices) => choices.gate(&vehicles.project, circuit),
            None => Gate::TRUE,
        };
        circuit.all([narrowing, chosen])
    };
    Ok(SettledOptions {
        vehicles: vehicles.clone(),
        rule_base: vehicles.restricted(&remaining, control)?,
    })
}

/// Returns all options of one remaining vehicle, or `None` if none remains. The solver tends to
/// leave options out, so the vehicle has few besides the chosen ones.
pub fn complete_vehicle(
    vehicles: &ValidVehicles,
    choices: &Choices,
    control: &Control,
) -> SolveResult<Option<Vec<OptionId>>> {
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    let narrowing = vehicles.narrowing_gate(reasoner.circuit());
    let chosen = choices.gate(&vehicles.project, reasoner.circuit());
    if !reasoner.possible(&[narrowing, chosen])? {
        return Ok(None);
    }
    Ok(Some(reasoner.vehicle().options))
}

/// Explains why the literal cannot be chosen, or returns `None` if it can. An earlier choice for
/// the same option, and a completion, are disregarded.
pub fn why_not(
    vehicles: &ValidVehicles,
    choices: &Choices,
    literal: Literal,
    control: &Control,
) -> SolveResult<Option<ForcedBy>> {
    let project = &vehicles.project;
    let product_type = choices.product_type;
    let (atom, has) = literal;
    let mut other_choices = choices.clone();
    other_choices.set(project, OptionId::of(atom), None);
    let with_literal_and = |chosen: &[Literal], circuit: &mut Circuit| {
        let attempt = Choices {
            chosen: [chosen, &[literal]].concat(),
            ..Choices::none(product_type)
        };
        let attempt = attempt.gate(project, circuit);
        let narrowing = vehicles.narrowing_gate(circuit);
        circuit.all([attempt, narrowing])
    };

    // First find the choices that stand in the way, and then the rules through which they do.
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    let with_literal = with_literal_and(&[], reasoner.circuit());
    let Some(blamed) = reasoner.ruling_out(with_literal, &other_choices.literals(project))? else {
        return Ok(None);
    };
    let validity_rules = rules_against(
        vehicles,
        &|encoder| with_literal_and(&blamed, &mut encoder.circuit),
        product_type,
        &control.stop,
    )?;
    let settled_by_type = type_options(project, &project.tdos(), product_type);
    Ok(Some(ForcedBy {
        choices: blamed,
        validity_rules,
        is_of_type: settled_by_type.contains(&(OptionId::of(atom), !has)),
    }))
}

impl SettledOptions {
    /// Returns whether any vehicle remains.
    pub fn has_vehicles(&self) -> bool {
        !self.rule_base.live.is_empty()
    }

    /// Returns true if all remaining vehicles have the option, and false if all lack it. Returns
    /// `None` if they differ, if none remains, or if the option is newer than this result.
    pub fn settled(&self, option: OptionId) -> Option<bool> {
        if !self.has_vehicles() || !self.vehicles.project.options.contains(option) {
            return None;
        }
        self.rule_base.inputs.fixed_option(option.atom())
    }

    /// Finds for each material whether the remaining vehicles get it.
    pub fn presences(&self, control: &Control) -> SolveResult<FxHashMap<MaterialId, Presence>> {
        let project = &self.vehicles.project;
        let date = self.vehicles.settings.date;
        let batches: Vec<_> = project
            .materials
            .ids()
            .chunks(MATERIALS_PER_BATCH)
            .collect();
        let found = control.spread(
            &batches,
            || self.rule_base.prover(),
            |prover, batch| {
                let mut encoder = BomEncoder::new(project, date, self.rule_base.circuit());
                let mut session = prover.get().session(&control.stop);
                let mut presences = Vec::new();
                for &id in *batch {
                    presences.push((id, self.presence(id, &mut encoder, &mut session)?));
                }
                Ok(presences)
            },
        )?;
        Ok(found.into_iter().flatten().collect())
    }

    fn presence(
        &self,
        id: MaterialId,
        encoder: &mut BomEncoder,
        session: &mut ProverSession,
    ) -> SolveResult<Presence> {
        let live = &self.rule_base.live;
        let built_in = encoder.built_in(id, usize::MAX);
        if session
            .find(&mut encoder.circuit, built_in, live)?
            .is_none()
        {
            Ok(Presence::Out)
        } else if session
            .find(&mut encoder.circuit, !built_in, live)?
            .is_none()
        {
            Ok(Presence::In)
        } else {
            Ok(Presence::Open)
        }
    }
}
