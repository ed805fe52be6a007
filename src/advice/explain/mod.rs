//! Says why a finding holds in one of the product types for which it was reported.
//!
//! A finding that some vehicle shows, such as a missing part or a broken weight limit, gets such a
//! vehicle as its evidence (`example.rs`). A finding that something is impossible (`impossible.rs`)
//! gets the rules behind it (`rules.rs`), the option names in their formulas that matter
//! (`blamed_names.rs`), the rows of their tables (`table_rows.rs`), and a chain of reasons (`chain.rs`). For an orphan, a material that its
//! assembly never takes, `mismatches.rs` adds why no variant of that assembly goes with it.

mod blamed_names;
mod chain;
mod example;
mod impossible;
mod mismatches;
mod rules;
mod table_rows;

pub use chain::{Link, LinkSource};
pub use example::{Example, affected_vehicle};
pub use impossible::{Impossibility, explain_impossibility};
pub use mismatches::{Mismatch, Mismatches};
pub use rules::{rules_against, rules_behind, rules_behind_each, type_to_explain};
pub use table_rows::TableRows;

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
    /// Why no vehicle can have the material, option or step that the finding names.
    Impossible(Impossibility),
    /// One vehicle that shows the fault, or two that have the same assembly variant with different
    /// contents.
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

/// Explains the finding for the `preferred` type if it holds in that, and otherwise for the one
/// that [`type_to_explain`] picks.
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
