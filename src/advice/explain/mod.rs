//! Says why a finding holds in one of its types.
//!
//! A finding that some vehicle shows, such as a gap, gets a vehicle (`example.rs`). One that says
//! that something is impossible (`impossible.rs`) gets the rules behind it (`rules.rs`), the parts
//! of their formulas that matter (`blamed_names.rs`), and a chain of reasons (`chain.rs`). For an
//! orphan, `mismatches.rs` adds why each variant of its assembly fails it.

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

use self::example::{examples, limit_example};
use crate::check::{Control, ExplainBy, Finding, ValidVehicles};
use crate::model::TypeId;
use crate::sat::SolveResult;

/// The evidence for a finding in one of its types.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub product_type: TypeId,
    pub evidence: Evidence,
}

#[derive(Clone, Debug)]
pub enum Evidence {
    /// Why no vehicle meets what the finding is about.
    Impossible(Impossibility),
    /// One vehicle that shows the fault, or two that differ where they should not.
    Vehicles(Vec<Example>),
}

/// Explains each finding, on several threads.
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

/// Explains the finding for the `preferred` type if it holds in that, and otherwise for the type
/// that tells most.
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
    let stop = &control.stop;
    let evidence = match finding.fault.explain_by() {
        ExplainBy::Rules(_) => Evidence::Impossible(explain_impossibility(
            vehicles,
            finding,
            product_type,
            stop,
        )?),
        ExplainBy::Example(_) => {
            Evidence::Vehicles(examples(vehicles, finding.fault, product_type, stop)?)
        }
        ExplainBy::Figures(limit) => Evidence::Vehicles(vec![limit_example(
            vehicles,
            finding.fault,
            limit,
            product_type,
            stop,
        )?]),
    };
    Ok(Explanation {
        product_type,
        evidence,
    })
}
