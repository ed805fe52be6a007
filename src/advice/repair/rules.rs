//! Candidate repairs that change the rules: for what they make impossible, and for a broken limit.

use super::candidates::{Candidates, RepairKind};
use super::tables::admit_vehicle;
use crate::advice::explain::{rules_behind, type_to_explain};
use crate::check::{Finding, ValidityRule};
use crate::formula::Formula;
use crate::model::{
    EditAction, EntryKind, InsertAt, Key, LimitId, Rewording, RuleId, RuleKind, Select, TypeId,
    Value,
};
use crate::sat::SolveResult;

/// The most rules that are changed on trial, since each trial may take a whole check.
const MAX_RULES_TRIED: usize = 4;
/// The most constructibility rules of one option that are changed on trial.
const MAX_CONSTRUCTIBILITY_RULES_TRIED: usize = 2;
/// The most options that a new rule against a broken limit may turn on.
const MAX_OPTIONS: usize = 40;

/// Relaxes or ends each of the rules behind the finding, so that vehicles which meet `wanted` get
/// past it. Without that formula, the finding's whole type is exempted.
pub(super) fn relax_rules(
    candidates: &mut Candidates,
    finding: &Finding,
    wanted: Option<&Formula>,
) -> SolveResult<()> {
    let vehicles = &candidates.analysis.vehicles;
    let product_type = type_to_explain(vehicles, finding, candidates.stop)?;
    let rules = rules_behind(vehicles, finding.fault, product_type, candidates.stop)?;
    // Of rules that clash, the latest is the likeliest slip.
    for rule in rules.into_iter().rev().take(MAX_RULES_TRIED) {
        match rule {
            ValidityRule::Group(id) if candidates.project[id].select == Select::One => {
                let action = EditAction::MakeGroupOptional {
                    group: candidates.code(id),
                };
                candidates.offer_key(
                    RepairKind::RelaxRule,
                    action,
                    id.into(),
                    Key::Select,
                    Some("at-most-one".into()),
                );
            }
            ValidityRule::Group(_) => {}
            ValidityRule::Rule(id) => {
                match wanted {
                    Some(wanted) if candidates.project[id].table().is_some() => {
                        admit_vehicle(candidates, id, wanted, product_type)?;
                    }
                    Some(wanted) => relax_formula(candidates, id, wanted)?,
                    None => exempt_type(candidates, id, product_type),
                }
                let date = vehicles.settings.date;
                let action = EditAction::End {
                    entry: candidates.code(id),
                    date,
                };
                candidates.offer_key(
                    RepairKind::EndRule,
                    action,
                    id.into(),
                    Key::ValidUntil,
                    Some(Value::Date(date)),
                );
            }
            ValidityRule::Constructibility(_, rules) => {
                for id in rules.into_iter().take(MAX_CONSTRUCTIBILITY_RULES_TRIED) {
                    permit(
                        candidates,
                        id,
                        wanted.unwrap_or(&Formula::TRUE),
                        product_type,
                    )?;
                }
            }
        }
    }
    Ok(())
}

/// Limits the rule to its other types, if it has any.
fn exempt_type(candidates: &mut Candidates, id: RuleId, product_type: TypeId) {
    let project = candidates.project;
    let others: Vec<_> = project
        .product_types()
        .iter()
        .filter(|&&other| other != product_type && project[id].scope.covers(other))
        .map(|&other| project.code(other).into())
        .collect();
    if !others.is_empty() {
        let action = EditAction::ExemptType {
            rule: candidates.code(id),
            product_type: candidates.code(product_type),
        };
        candidates.offer_key(
            RepairKind::RelaxRule,
            action,
            id.into(),
            Key::Types,
            Some(Value::List(others)),
        );
    }
}

/// Changes the rule's formula so that just the `wanted` vehicles get past it as well.
fn relax_formula(candidates: &mut Candidates, id: RuleId, wanted: &Formula) -> SolveResult<()> {
    if candidates.project[id].table().is_some() {
        return Ok(());
    }
    let kind = candidates.project[id].kind;
    let relaxed = match (kind, candidates.formula(id)) {
        // Such a rule adds its option where its formula holds.
        (RuleKind::Supplementing, formula) => Formula::all([formula, !wanted.clone()]),
        // An implication stays one, as the expert wrote it.
        (_, Formula::Implies(pair)) => {
            let [condition, consequence] = *pair;
            Formula::Implies(Box::new([
                condition,
                Formula::any([consequence, wanted.clone()]),
            ]))
        }
        (_, formula) => Formula::any([formula, wanted.clone()]),
    };
    let relaxed = candidates.without_rules.shorten(&relaxed)?;
    // If nothing is left of a rule, ending it says so more plainly. A constructibility rule must
    // stay, since it is what allows its option.
    if !matches!(relaxed, Formula::Const(_)) || kind == RuleKind::Constructibility {
        candidates.offer_formula(RepairKind::RelaxRule, Rewording::Relax, id.into(), &relaxed);
    }
    Ok(())
}

/// Makes a constructibility rule allow its option for the `wanted` vehicles. It allows nothing while
/// it is not in force, so its dates and types are mended first.
fn permit(
    candidates: &mut Candidates,
    id: RuleId,
    wanted: &Formula,
    product_type: TypeId,
) -> SolveResult<()> {
    let project = candidates.project;
    let date = candidates.analysis.settings().date;
    let scope = &project[id].scope;
    let rule = candidates.code(id);
    let (action, key, value) = if scope.is_expired(date) {
        (EditAction::RunOn { rule }, Key::ValidUntil, None)
    } else if !scope.is_current(date) {
        (
            EditAction::Start { entry: rule, date },
            Key::ValidFrom,
            Some(Value::Date(date)),
        )
    } else if let Some(types) = &scope.types
        && !scope.covers(product_type)
    {
        let types = types
            .iter()
            .chain([&product_type])
            .map(|&id| project.code(id).into())
            .collect();
        let action = EditAction::ExtendToType {
            rule,
            product_type: candidates.code(product_type),
        };
        (action, Key::Types, Some(Value::List(types)))
    } else {
        // The rule is only asked about vehicles that have its option, so it need not name that.
        let option = project[id].option.map(|option| option.atom());
        let wanted = wanted.assign(&|atom| (Some(atom) == option).then_some(true));
        return relax_formula(candidates, id, &wanted);
    };
    candidates.offer_key(RepairKind::RelaxRule, action, id.into(), key, value);
    Ok(())
}

/// Adds a rule against the vehicles that break the limit, if a short formula describes them.
pub(super) fn forbid_breaking(candidates: &mut Candidates, id: LimitId) -> SolveResult<()> {
    let project = candidates.project;
    let reasoner = &mut candidates.with_rules;
    let breaks = reasoner.encoder.judgement(id)?.breaks;
    // Which vehicles are too heavy, say, turns on nearly every option.
    if reasoner.encoder.circuit.options_in(&[breaks]).len() > MAX_OPTIONS {
        return Ok(());
    }
    let breaking = match reasoner.describe(breaks)? {
        // A rule against all vehicles would be no repair.
        None | Some(Formula::Const(true)) => return Ok(()),
        Some(breaking) => breaking,
    };
    let code = project.free_id(EntryKind::Rule, &format!("within-{}", project.code(id)));
    let action = EditAction::AddRuleAgainst {
        formula: project.print(&breaking),
    };
    candidates.offer(RepairKind::Narrow, action, |draft| {
        let rule = EntryKind::Rule
            .blank()
            .with(&[(Key::Id, Some(code.as_str().into()))], project)?;
        draft.add(rule.with_formula(!breaking, project), InsertAt::Last)
    });
    Ok(())
}
