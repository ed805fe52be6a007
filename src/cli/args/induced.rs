//! The flags that say how much is told of each change of parts.

use std::sync::Arc;

use anyhow::Result;
use clap::Args;

use crate::check::{Control, ValidVehicles};
use crate::queries::change::{PartChange, PartsDelta, Reason};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::impact::{self, Shown};

/// Up to this many induced changes are explained without being asked for.
const FEW: usize = 20;

#[derive(Args)]
pub struct Detail {
    /// Leave out the parts whose own dates account for the change
    #[arg(long)]
    induced: bool,
    /// Explain every induced change, however many there are
    #[arg(long)]
    explain: bool,
}

type Explained = (Arc<PartsDelta>, PartChange, Reason);

impl Detail {
    pub fn shown(&self) -> Shown {
        if self.induced {
            Shown::Induced
        } else {
            Shown::All
        }
    }

    /// Puts the reasons for the induced changes below their lines.
    pub fn explain(
        &self,
        lines: &mut Vec<Line>,
        vehicles: &ValidVehicles,
        is_text: bool,
        control: &Control,
    ) -> Result<Vec<Explained>> {
        let induced: Vec<_> = lines
            .iter()
            .filter_map(|line| line.induced.clone())
            .collect();
        if !self.explain && (induced.len() > FEW || !is_text) {
            lines.push(Line::new(Para::of(
                Role::Dim,
                "--explain says which rule induces each change, and how.",
            )));
            return Ok(Vec::new());
        }
        let mut all = Vec::new();
        for same in induced.chunk_by(|a, b| Arc::ptr_eq(&a.0, &b.0)) {
            let changes: Vec<_> = same.iter().map(|(_, change)| change).collect();
            let reasons = same[0].0.reasons(&changes, vehicles, control)?;
            all.extend(
                same.iter()
                    .cloned()
                    .zip(reasons)
                    .map(|((shift, change), reason)| (shift, change, reason)),
            );
        }
        for (line, (shift, change, reason)) in lines
            .iter_mut()
            .filter(|line| line.induced.is_some())
            .zip(&all)
        {
            line.notes
                .extend(impact::reason(shift, change, reason, &mut Vec::new()));
        }
        Ok(all)
    }

    pub fn add_reasons(
        &self,
        report: &mut serde_json::Value,
        of: &Arc<PartsDelta>,
        all: &[Explained],
    ) {
        if self.explain {
            let own = all.iter().filter(|(shift, ..)| Arc::ptr_eq(shift, of));
            report["reasons"] = own
                .map(|(shift, change, reason)| impact::reason_json(shift, change, reason))
                .collect();
        }
    }
}
