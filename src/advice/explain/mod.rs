//! Says why a finding holds in one of its types: by the rules that make something impossible,
//! or by a vehicle that shows the fault.

mod blamed_names;
mod chain;
mod example;
mod impossible;
mod mismatches;
mod rules;

pub use chain::{Link, LinkSource};
pub use example::{Example, affected_vehicle};
pub use impossible::{Impossibility, explain_impossibility};
pub use mismatches::{Mismatch, Mismatches};
pub use rules::{rules_against, rules_behind, type_to_explain};

use self::example::examples;
use crate::check::{Control, Finding, ValidVehicles};
use crate::model::TypeId;
use crate::sat::SolveResult;

#[derive(Clone, Debug)]
pub struct Explanation {
    pub product_type: TypeId,
    pub evidence: Evidence,
}

#[derive(Clone, Debug)]
pub enum Evidence {
    Impossible(Impossibility),
    /// One vehicle, or two that differ where they should not.
    Vehicles(Vec<Example>),
}

pub fn explain_findings(
    vehicles: &ValidVehicles,
    findings: &[Finding],
    control: &Control,
) -> SolveResult<Vec<Explanation>> {
    control.spread(
        findings,
        || (),
        |(), finding| explain_finding(vehicles, finding, None, control),
    )
}

/// For the `preferred` type if the finding holds in it.
pub fn explain_finding(
    vehicles: &ValidVehicles,
    finding: &Finding,
    preferred: Option<TypeId>,
    control: &Control,
) -> SolveResult<Explanation> {
    let product_type = match preferred.filter(|&id| finding.types.contains(id)) {
        Some(id) => id,
        None => type_to_explain(vehicles, finding, &control.stop)?,
    };
    let evidence = if finding.fault.is_impossibility() {
        Evidence::Impossible(explain_impossibility(
            vehicles,
            finding,
            product_type,
            &control.stop,
        )?)
    } else {
        Evidence::Vehicles(examples(
            vehicles,
            finding.fault,
            product_type,
            &control.stop,
        )?)
    };
    Ok(Explanation {
        product_type,
        evidence,
    })
}
