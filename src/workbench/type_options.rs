//! Works out in the background which options the chosen type settles.

use super::open_project::Workbench;
use super::task::Task;
use crate::check::ValidVehicles;
use crate::model::TypeId;
use crate::queries::vehicles::{OptionValues, settled_by_type};

#[derive(Default)]
pub struct TypeOptions {
    /// The task, with the type and the rules that it was started for.
    started: Option<(TypeId, ValidVehicles, Task<OptionValues>)>,
}

impl TypeOptions {
    /// Starts again if the type or the rules have changed. Returns whether the result has changed.
    pub fn poll(&mut self, workbench: &Workbench, product_type: Option<TypeId>) -> bool {
        let vehicles = workbench
            .current_analysis()
            .map(|analysis| &analysis.vehicles);
        let is_stale = |(id, earlier, _): &mut (TypeId, ValidVehicles, _)| {
            Some(*id) != product_type || vehicles.is_some_and(|now| !now.shares_rules(earlier))
        };
        let was_dropped = self.started.take_if(is_stale).is_some();
        if let (None, Some(id), Some(vehicles)) = (&self.started, product_type, vehicles) {
            let for_task = vehicles.clone();
            let task = workbench.start(move |control| settled_by_type(&for_task, id, control));
            self.started = Some((id, vehicles.clone(), task));
        }
        self.started
            .as_mut()
            .is_some_and(|(_, _, task)| task.poll())
            || was_dropped
    }

    pub fn settled(&self) -> Option<(TypeId, OptionValues)> {
        let (id, _, task) = self.started.as_ref()?;
        Some((*id, task.value()?.clone()))
    }
}
