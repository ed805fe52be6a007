//! Offers shorter formulas for an entry: one that means the same by itself, and one that only means
//! the same for the vehicles that the rules allow.

use jiff::civil::Date;

use crate::advice::effect::{Repair, preview};
use crate::check::{Analysis, Control, Reasoner, Settings, ValidVehicles};
use crate::formula::Formula;
use crate::model::{EditAction, EntryId, Equivalence, RuleId, RuleKind, edits, in_family_terms};
use crate::sat::{Circuit, Gate, Inputs, SolveResult, Undecided};

/// Returns the edits that give the entry something shorter than this formula, which need not be its
/// present one. The second is only offered if it is shorter than the first.
pub fn shortenings(
    analysis: &Analysis,
    id: EntryId,
    formula: &Formula,
    control: &Control,
) -> SolveResult<Vec<Repair>> {
    let project = analysis.project();
    // The comparisons of a limit are no options.
    if let EntryId::Limit(_) = id {
        return Ok(Vec::new());
    }
    let inputs = Inputs::of(project);
    let mut plain = Reasoner::without_rules(project, analysis.settings(), inputs, &control.stop);
    let by_itself = plain.shorten(formula)?;

    // A rule cannot rely on itself.
    let vehicles = match id {
        EntryId::Rule(rule) => vehicles_without_rule(analysis, rule, control)?,
        _ => analysis.vehicles.clone(),
    };
    let mut reasoner = Reasoner::with_rules(&vehicles, &control.stop);
    reasoner.care = in_its_types(&vehicles, id, reasoner.circuit());
    let under_rules = in_family_terms(&vehicles.project.families(), &reasoner.shorten(&by_itself)?);

    let mut found = Vec::new();
    if under_rules.size() < by_itself.size().min(formula.size()) {
        let until = first_difference(&vehicles, id, [formula, &under_rules], control)?;
        found.push((under_rules, Equivalence::UnderRules { until }));
    }
    if by_itself.size() < formula.size() {
        found.insert(0, (by_itself, Equivalence::ByItself));
    }
    let mut offers = Vec::new();
    for (shorter, equivalence) in found {
        if let Ok(mut edit) = edits::set_formula(project, id, &shorter) {
            edit.action = EditAction::Shorten {
                entry: project.code(id).into(),
                codes: [formula.size(), shorter.size()],
                equivalence,
            };
            offers.push(preview(analysis, edit, control)?);
        }
    }
    Ok(offers)
}

/// Returns the vehicles that would be valid if the rule demanded nothing.
pub fn vehicles_without_rule(
    analysis: &Analysis,
    rule: RuleId,
    control: &Control,
) -> SolveResult<ValidVehicles> {
    let project = analysis.project();
    let demands_nothing = Formula::Const(project[rule].kind != RuleKind::Supplementing);
    let edit = edits::set_formula(project, rule.into(), &demands_nothing)
        .map_err(|problem| Undecided::EngineFailed(problem.to_string()))?;
    let earlier = Some(&analysis.vehicles);
    ValidVehicles::new(&project.after(&edit), analysis.settings(), earlier, control)
}

fn in_its_types(vehicles: &ValidVehicles, id: EntryId, circuit: &mut Circuit) -> Gate {
    let entry = vehicles.project.entry(id);
    match entry.scope().and_then(|scope| scope.types.as_ref()) {
        Some(types) => circuit.of_types(&types.iter().copied().collect()),
        None => Gate::TRUE,
    }
}

/// Returns the first later date on which the rules allow a vehicle that tells the formulas apart.
fn first_difference(
    vehicles: &ValidVehicles,
    id: EntryId,
    formulas: [&Formula; 2],
    control: &Control,
) -> SolveResult<Option<Date>> {
    let project = &vehicles.project;
    let mut earlier = vehicles.clone();
    let dates = project.dates_of_change().into_keys();
    for date in dates.filter(|&date| date > vehicles.settings.date) {
        let settings = Settings {
            date,
            ..vehicles.settings
        };
        let later = ValidVehicles::new(project, settings, Some(&earlier), control)?;
        if !later.shares_rules(&earlier) {
            let mut reasoner = Reasoner::with_rules(&later, &control.stop);
            let circuit = reasoner.circuit();
            let [long, short] = formulas.map(|formula| circuit.formula(formula));
            let question = [
                circuit.differ(long, short),
                in_its_types(&later, id, circuit),
            ];
            if reasoner.possible(&question)? {
                return Ok(Some(date));
            }
        }
        earlier = later;
    }
    Ok(None)
}
