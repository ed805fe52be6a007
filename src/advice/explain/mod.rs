//! Says why a finding holds in one of its types: by the rules that make something impossible,
//! or by a vehicle that shows the fault.

mod blamed_names;
mod chain;
mod example;
mod impossible;
mod mismatches;

pub use chain::{Link, LinkSource};
pub use example::Example;
pub use impossible::Impossibility;
pub use mismatches::{Mismatch, Mismatches};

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

impl ValidVehicles {
    pub fn explain_all(
        &self,
        findings: &[Finding],
        control: &Control,
    ) -> SolveResult<Vec<Explanation>> {
        control.spread(
            findings,
            || (),
            |(), finding| self.explain(finding, None, control),
        )
    }

    /// For the `preferred` type if the finding holds in it.
    pub fn explain(
        &self,
        finding: &Finding,
        preferred: Option<TypeId>,
        control: &Control,
    ) -> SolveResult<Explanation> {
        let product_type = match preferred.filter(|&id| finding.types.contains(id)) {
            Some(id) => id,
            None => self.type_to_explain(finding, &control.stop)?,
        };
        let evidence = if finding.fault.is_impossibility() {
            Evidence::Impossible(self.impossibility(finding, product_type, &control.stop)?)
        } else {
            Evidence::Vehicles(self.examples(finding.fault, product_type, &control.stop)?)
        };
        Ok(Explanation {
            product_type,
            evidence,
        })
    }
}
