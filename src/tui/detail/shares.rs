//! Works out, for the detail pane, which share of the vehicles the selected row concerns: those
//! that select a material, those that pass a limit, and those that each of its findings hits.

use crate::check::{Fault, Finding};
use crate::model::{EntryId, TypeSet};
use crate::report::prose::{Para, Role, number};
use crate::report::text::limit;
use crate::tui::views::state::ViewState;
use crate::workbench::Task;

/// Starts a task that returns a sentence for each share. Returns `None` until all vehicles have
/// been counted.
pub fn start_shares(
    entry: Option<EntryId>,
    findings: &[Finding],
    state: &ViewState,
) -> Option<Task<Vec<Para>>> {
    let counts = state.counts.vehicle_counts()?.clone();
    let findings = findings.to_vec();
    let product_type = state.product_type;
    state.workbench.ask(move |analysis, control| {
        let vehicles = &analysis.vehicles;
        let types = product_type.map_or(vehicles.live_types().clone(), TypeSet::only);
        let mut paras = Vec::new();
        match entry.filter(|&id| analysis.project().contains(id)) {
            Some(EntryId::Material(id)) => {
                let share = number::share(&counts.selecting(vehicles, id, &types, control)?);
                paras.push(Para::of(Role::Plain, format!("Selected by {share}.")));
            }
            Some(EntryId::Limit(id)) => {
                paras.push(limit::passing(
                    &counts.judged_by(vehicles, id, &types, control)?,
                ));
            }
            _ => {}
        }
        for finding in &findings {
            // What can never be built hits no vehicle, and a limit has its own sentence above.
            if finding.fault.is_impossibility() || matches!(finding.fault, Fault::Limit(_)) {
                continue;
            }
            let kind = finding.fault.kind().title();
            let share = number::share(&counts.hit_by(vehicles, finding, &types, control)?);
            paras.push(Para::of(Role::Plain, format!("{kind} hits {share}.")));
        }
        Ok(paras)
    })
}
