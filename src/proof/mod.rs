//! Proves the whole result of a check, its findings and their absence, for `check --prove`.
//!
//! It works out the findings a second time, from the definitions, and compares them. `trusted` does
//! that, and accepts an answer only on evidence that it checks itself. `search` finds the evidence,
//! starting from the vehicles that the check has come across. This file spreads the work over
//! threads. Start with `trusted/mod.rs`.

mod search;
mod trusted;

#[cfg(test)]
mod tests;

use self::search::{Bank, EvidenceSearch};
use self::trusted::findings::{Examination, Findings, entries_to_examine};
use self::trusted::statement::Statement;
use self::trusted::vehicle::ValidVehicle;
use self::trusted::verifier::{Established, Verifier};
use crate::check::{Analysis, Control, Fault, Finding, Vehicle, breaking_vehicle};
use crate::model::TypeSet;
use crate::sat::{SolveResult, Undecided};

/// How many entries one solver is asked about. Its old questions slow it down, but a new solver
/// must load the rules and learn about them again.
const ENTRIES_PER_SOLVER: usize = 32;

/// Where a proof contradicts a check. Any such difference is a bug in bomproof or in a solver.
#[derive(Debug)]
pub struct Disagreement {
    /// The findings of the check that do not hold, with the types in which they do not.
    pub denied: Vec<Finding>,
    /// The findings that hold and that the check lacks, with the types in which it does.
    pub missed: Vec<Finding>,
}

/// Proves that the analysis has exactly the findings that the definitions give, of every level and
/// whether waived or not. Returns `None` if it has. A narrowing is not looked at.
pub fn disagreement(analysis: &Analysis, control: &Control) -> SolveResult<Option<Disagreement>> {
    control.set_progress(0, 1);
    let statement = Statement::of(analysis.project(), analysis.settings().date);
    let bank = bank_of(&statement, &candidates(analysis, control)?, control)?;
    let proved = proved_findings(&statement, bank, control)?;
    let checked = as_proved(&analysis.findings);
    if checked.len() != analysis.findings.len() {
        return Err(Undecided::EngineFailed(
            "the check lists a finding twice".into(),
        ));
    }
    Ok((checked != proved).then(|| Disagreement {
        denied: difference(&checked, &proved),
        missed: difference(&proved, &checked),
    }))
}

/// Returns the findings in the form in which a proof gives them.
fn as_proved(findings: &[Finding]) -> Findings {
    let findings = findings.iter().map(|finding| match finding.fault {
        // Which variant lacks a property is an explanation, and no part of the finding.
        Fault::LimitUndefined(id, _) => (Fault::LimitUndefined(id, None), finding.types.clone()),
        fault => (fault, finding.types.clone()),
    });
    findings.collect()
}

/// Returns vehicles that the check takes for valid. They are only suggestions.
fn candidates(analysis: &Analysis, control: &Control) -> SolveResult<Vec<Vehicle>> {
    let mut vehicles = Vec::new();
    for finding in &analysis.findings {
        if let Fault::Limit(limit) = finding.fault {
            for id in finding.types.iter() {
                vehicles.extend(breaking_vehicle(
                    &analysis.vehicles,
                    limit,
                    id,
                    &control.stop,
                )?);
            }
        }
    }
    for (product_type, options) in analysis.vehicles.rule_base.known_vehicles() {
        vehicles.push(Vehicle {
            product_type,
            options,
        });
    }
    Ok(vehicles)
}

/// Returns a bank of those candidates that are valid.
fn bank_of(statement: &Statement, candidates: &[Vehicle], control: &Control) -> SolveResult<Bank> {
    let valid = control.without_progress().spread(
        candidates,
        || (),
        |(), candidate| {
            let mut options = vec![false; statement.project.options.slots()];
            for option in &candidate.options {
                options[option.slot()] = true;
            }
            Ok(ValidVehicle::new(
                statement,
                candidate.product_type,
                options.into(),
            ))
        },
    )?;
    let mut bank = Bank::default();
    for vehicle in valid.into_iter().flatten() {
        bank.add(statement, vehicle);
    }
    Ok(bank)
}

fn proved_findings(statement: &Statement, bank: Bank, control: &Control) -> SolveResult<Findings> {
    let verifier = |start: &_, bank| {
        let search = EvidenceSearch::new(statement, bank, &control.stop);
        Verifier::new(statement, start, search, &control.stop)
    };
    let mut first = Examination::of_rules(verifier(&Established::rules(statement), bank))?;
    let live = first.live.clone();
    // Once it is proved which options every vehicle has, most clauses are settled for good.
    for &id in statement.project.options.ids() {
        first.exists(&[!statement.has(id)], &live)?;
    }
    let (start, bank) = (first.verifier.established(), first.verifier.search.bank);

    let entries = entries_to_examine(statement.project);
    let batches: Vec<_> = entries.chunks(ENTRIES_PER_SOLVER).collect();
    let found = control.spread(
        &batches,
        || bank.clone(),
        |bank, batch| {
            let verifier = verifier(&start, std::mem::take(bank));
            let mut examination = Examination::new(verifier, live.clone());
            for &entry in *batch {
                examination.examine(entry)?;
            }
            *bank = examination.verifier.search.bank;
            Ok(examination.findings)
        },
    )?;
    // Each fault is found at one entry only, so the batches have none in common.
    Ok(found.into_iter().flatten().chain(first.findings).collect())
}

/// Returns the findings of `these` in the types in which `those` lack them.
fn difference(these: &Findings, those: &Findings) -> Vec<Finding> {
    let findings = these.iter().map(|(&fault, types)| Finding {
        fault,
        types: types - those.get(&fault).unwrap_or(&TypeSet::default()),
    });
    findings.filter(|it| !it.types.is_empty()).collect()
}
