//! What share of the vehicles the selected row concerns, once they have been counted.

use crate::check::{Fault, Finding};
use crate::model::{EntryId, TypeSet};
use crate::report::prose::{Para, Role, number};
use crate::report::text::limit;
use crate::tui::views::Scene;
use crate::workbench::Task;

/// `None` while there is no count to take them from.
pub fn start(id: Option<EntryId>, findings: Vec<Finding>, scene: Scene) -> Option<Task<Vec<Para>>> {
    let (vehicle_counts, product_type) =
        (scene.counter.vehicle_counts()?.clone(), scene.product_type);
    scene.bench.ask(move |analysis, control| {
        let types = product_type.map_or(analysis.vehicles.live_types().clone(), TypeSet::only);
        let mut paras = Vec::new();
        match id.filter(|&id| analysis.project().contains(id)) {
            Some(EntryId::Material(id)) => paras.push(Para::of(
                Role::Plain,
                format!(
                    "Selected by {}.",
                    number::share(&vehicle_counts.selecting(
                        &analysis.vehicles,
                        id,
                        &types,
                        control
                    )?)
                ),
            )),
            Some(EntryId::Limit(id)) => paras.push(limit::passing(&vehicle_counts.judged_by(
                &analysis.vehicles,
                id,
                &types,
                control,
            )?)),
            _ => {}
        }
        for found in findings.iter().filter(|found| {
            !found.fault.is_impossibility() && !matches!(found.fault, Fault::Limit(_))
        }) {
            let share = vehicle_counts.hit_by(&analysis.vehicles, found, &types, control)?;
            paras.push(Para::of(
                Role::Plain,
                format!(
                    "{} hits {}.",
                    found.fault.kind().title(),
                    number::share(&share)
                ),
            ));
        }
        Ok(paras)
    })
}
