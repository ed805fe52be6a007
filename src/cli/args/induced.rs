//! The flags with which `impact`, `timeline` and `diff` say how much is told of induced changes.
//!
//! A change of parts is induced if the part's own dates and keys do not account for it.

use clap::Args;

use crate::check::{Control, ValidVehicles};
use crate::queries::requests::{InducedChange, explain_induced_changes};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::impact::{self, ShownChanges};
use crate::sat::SolveResult;

/// The most induced changes that the text explains without `--explain`.
const MAX_EXPLAINED_BY_DEFAULT: usize = 20;

#[derive(Args)]
pub struct InducedArgs {
    /// Leave out the parts whose own dates account for the change
    #[arg(long)]
    induced: bool,
    /// Explain every induced change, however many there are
    #[arg(long)]
    explain: bool,
}

impl InducedArgs {
    pub fn shown(&self) -> ShownChanges {
        if self.induced {
            ShownChanges::Induced
        } else {
            ShownChanges::All
        }
    }

    /// Puts the reason for each induced change below its line. If there are too many to explain
    /// unasked, it appends a line that points to `--explain` instead.
    pub fn add_reasons(
        &self,
        lines: &mut Vec<Line>,
        vehicles: &ValidVehicles,
        control: &Control,
    ) -> SolveResult<()> {
        let count = lines.iter().filter(|line| line.induced.is_some()).count();
        if !self.explain && count > MAX_EXPLAINED_BY_DEFAULT {
            let hint = "--explain says which rule induces each change, and how.";
            lines.push(Line::new(Para::of(Role::Dim, hint)));
            return Ok(());
        }
        let explained = explain_lines(lines, vehicles, control)?;
        let induced_lines = lines.iter_mut().filter(|line| line.induced.is_some());
        for (
            line,
            InducedChange {
                delta,
                change,
                reason,
            },
        ) in induced_lines.zip(&explained)
        {
            line.notes
                .extend(impact::reason(delta, change, reason, &mut Vec::new()));
        }
        Ok(())
    }

    /// Returns the reasons for the JSON, which has them only with `--explain`. They are those of
    /// the induced changes that the text would list in `lines`, in the same order.
    pub fn reasons_for_json(
        &self,
        lines: &[Line],
        vehicles: &ValidVehicles,
        control: &Control,
    ) -> SolveResult<Option<Vec<InducedChange>>> {
        if !self.explain {
            return Ok(None);
        }
        Ok(Some(explain_lines(lines, vehicles, control)?))
    }
}

/// Finds the reason for each line that is about an induced change.
fn explain_lines(
    lines: &[Line],
    vehicles: &ValidVehicles,
    control: &Control,
) -> SolveResult<Vec<InducedChange>> {
    let changes: Vec<_> = lines
        .iter()
        .filter_map(|line| line.induced.clone())
        .collect();
    explain_induced_changes(&changes, vehicles, control)
}
