//! The vehicle that the user configures in the Vehicle view, one option at a time.
//!
//! After each choice, background tasks work out which options are now settled (forced or ruled
//! out), and then which materials are in, out or still open. A choice that leaves no vehicle is
//! taken back. The UI calls [`Configurator::poll`] to drive all this.

use std::sync::Arc;

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::open_project::Workbench;
use super::task::Task;
use crate::advice::explain::{Evidence, affected_vehicle, explain_finding};
use crate::check::{Analysis, Exploder, Explosion, Finding, Vehicle};
use crate::model::{MaterialId, OptionId, Project, TypeId, known_product};
use crate::queries::vehicles::{
    Choices, OptionValues, Presence, SettledOptions, complete_vehicle, settled_options,
};

/// The user's choices of options, and what follows from them.
#[derive(Default)]
pub struct Configurator {
    /// This is `None` until the first check has given a type to configure.
    choices: Option<Choices>,
    /// The last choices that were known to leave a vehicle.
    last_valid_choices: Option<Choices>,
    /// The analysis and the choices that `settled_task` was started for.
    started_for: Option<(Arc<Analysis>, Option<Choices>)>,
    settled_task: Option<Task<Arc<SettledOptions>>>,
    /// The last result of `settled_task`. It stays on the screen while the next is worked out.
    settled: Option<Arc<SettledOptions>>,
    presences: Option<Task<FxHashMap<MaterialId, Presence>>>,
    /// Works out choices that replace the present ones: a completed vehicle, or that of a finding.
    next_choices: Option<Task<Option<Choices>>>,
    /// The part number of a top product, if the parts list is to show only that product.
    product: Option<String>,
}

/// What a call of [`Configurator::poll`] has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConfiguratorUpdate {
    Unchanged,
    /// There is something new to show.
    Changed,
    /// The last choice has been taken back, because it left no vehicle.
    ChoiceTakenBack,
    /// There is no vehicle to complete or to load.
    NoVehicle,
}

/// A vehicle in which no option is left open, so that it has a parts list.
#[derive(Clone, Debug)]
pub struct CompletedVehicle {
    pub product_type: TypeId,
    pub options: Vec<OptionId>,
    /// The part number of a top product, if only that product is built.
    pub product: Option<String>,
}

impl CompletedVehicle {
    /// Works out the parts that the vehicle gets on this date.
    pub fn explode(&self, project: &Project, date: Date) -> Explosion {
        Exploder::new(project, self.product_type, date)
            .for_product(self.product.as_deref())
            .explode(&self.options)
    }
}

impl Configurator {
    pub fn choices(&self) -> Option<&Choices> {
        self.choices.as_ref()
    }

    /// Returns whether the user has chosen an option or completed the vehicle.
    pub fn has_choices(&self) -> bool {
        self.choices
            .as_ref()
            .is_some_and(|choices| !choices.chosen.is_empty() || choices.completed.is_some())
    }

    /// Returns the vehicle if it is complete, as it always is in a project without options.
    pub fn completed(&self, project: &Project) -> Option<CompletedVehicle> {
        let choices = self.choices.as_ref()?;
        let options = match &choices.completed {
            Some(options) => options.clone(),
            None if project.options.is_empty() => Vec::new(),
            None => return None,
        };
        let product = self
            .product
            .clone()
            .filter(|part| known_product(project, part).is_ok());
        Some(CompletedVehicle {
            product_type: choices.product_type,
            options,
            product,
        })
    }

    /// Returns what is settled of the vehicle's options, once the user has chosen or loaded any.
    pub fn option_values(&self, project: &Project) -> Option<OptionValues> {
        let choices = self.choices.as_ref().filter(|_| self.has_choices())?;
        let had: Option<FxHashSet<_>> = choices.completed.as_ref().map(|had| had.iter().collect());
        let value = |id: OptionId| match &had {
            Some(had) => Some(had.contains(&id)),
            None => choices
                .of(id)
                .or_else(|| self.settled_options()?.settled(id)),
        };
        let options = project.options.ids().iter();
        Some(
            options
                .filter_map(|&id| Some((id.atom(), value(id)?)))
                .collect(),
        )
    }

    /// Builds only this top product, or all of them again if it already was the only one.
    pub fn toggle_product(&mut self, part: &str) {
        if self.product.as_deref() == Some(part) {
            self.product = None;
        } else {
            self.product = Some(part.into());
        }
    }

    /// Returns which options were last found to be forced or ruled out.
    pub fn settled_options(&self) -> Option<&SettledOptions> {
        self.settled.as_deref()
    }

    /// Returns whether the settled options of the present choices are still to come.
    pub fn is_working(&self) -> bool {
        self.next_choices.is_some() || self.settled_task.as_ref().is_none_or(Task::is_running)
    }

    /// Returns whether the material is in, out or still open. That is only worked out while there
    /// are choices or a narrowing.
    pub fn presence(&self, id: MaterialId) -> Option<Presence> {
        self.presences.as_ref()?.value()?.get(&id).copied()
    }

    /// Steps the option from open to wanted, from wanted to not wanted, and from there to open.
    pub fn cycle_choice(&mut self, workbench: &Workbench, option: OptionId) {
        if let Some(choices) = &mut self.choices {
            let next = match choices.of(option) {
                None => Some(true),
                Some(true) => Some(false),
                Some(false) => None,
            };
            choices.set(workbench.project(), option, next);
        }
    }

    /// Drops the first of these that there is: the single product, the completion, the choices.
    pub fn clear(&mut self) {
        if self.product.take().is_some() {
            return;
        }
        if let Some(choices) = &mut self.choices
            && choices.completed.take().is_none()
        {
            choices.chosen.clear();
        }
    }

    /// Starts to look for a whole vehicle that agrees with the choices.
    pub fn complete(&mut self, workbench: &Workbench) {
        self.next_choices = self.choices.clone().and_then(|choices| {
            workbench.ask(move |analysis, control| {
                let vehicle = complete_vehicle(&analysis.vehicles, &choices, control)?;
                Ok(vehicle.map(|options| Choices {
                    completed: Some(options),
                    ..choices
                }))
            })
        });
    }

    /// Makes this whole vehicle the present one, without any choices.
    pub fn load(&mut self, vehicle: &Vehicle) {
        self.next_choices = None;
        self.choices = Some(Choices {
            completed: Some(vehicle.options.clone()),
            ..Choices::none(vehicle.product_type)
        });
    }

    /// Starts to load an example vehicle of the finding, whose deciding options become the choices.
    /// For an orphan, that is a vehicle which selects the orphan.
    pub fn load_example(
        &mut self,
        workbench: &Workbench,
        finding: Finding,
        product_type: Option<TypeId>,
    ) {
        self.next_choices = workbench.ask(move |analysis, control| {
            let vehicles = &analysis.vehicles;
            let explanation = explain_finding(vehicles, &finding, product_type, control)?;
            let product_type = explanation.product_type;
            let example = match explanation.evidence {
                Evidence::Vehicles(examples) => examples.into_iter().next(),
                Evidence::Impossible(_) => {
                    affected_vehicle(vehicles, finding.fault, product_type, control)?
                }
            };
            Ok(example.map(|example| Choices {
                product_type,
                chosen: example.deciding_options,
                completed: Some(example.options),
            }))
        });
    }

    /// Takes one step: starts work that is out of date, or takes in one result. Call it again until
    /// it returns [`ConfiguratorUpdate::Unchanged`].
    ///
    /// While `is_visible` is set, the settled options are worked out even without any choices.
    pub fn poll(
        &mut self,
        workbench: &Workbench,
        product_type: Option<TypeId>,
        is_visible: bool,
    ) -> ConfiguratorUpdate {
        let Some(analysis) = workbench.current_analysis() else {
            return ConfiguratorUpdate::Unchanged;
        };
        if let Some(task) = self.next_choices.take_if(Task::poll) {
            let Some(Some(choices)) = task.value() else {
                return ConfiguratorUpdate::NoVehicle;
            };
            self.choices = Some(choices.clone());
        }
        self.update_type(analysis, product_type);

        let needs_presences = self.has_choices() || analysis.vehicles.applied_narrowing().is_some();
        let choices = if is_visible || self.has_choices() {
            self.choices.clone()
        } else {
            None
        };
        if let Some((old_analysis, old_choices)) = &self.started_for
            && Arc::ptr_eq(old_analysis, analysis)
            && *old_choices == choices
        {
            return self.take_results(workbench, needs_presences);
        }

        self.started_for = Some((analysis.clone(), choices.clone()));
        self.presences = None;
        self.settled_task = None;
        if is_visible || needs_presences {
            self.settled_task = workbench.ask(move |analysis, control| {
                settled_options(&analysis.vehicles, choices.as_ref(), control).map(Arc::new)
            });
        }
        ConfiguratorUpdate::Changed
    }

    /// Switches to the requested type. Without a request, it keeps the present type while the
    /// narrowing leaves vehicles of it, and otherwise takes the first type that has some.
    fn update_type(&mut self, analysis: &Analysis, requested: Option<TypeId>) {
        let project = analysis.project();
        let with_vehicles = analysis.vehicles.narrowed_types();
        let present = self.choices.as_ref().map(|choices| choices.product_type);
        let wanted = requested
            .or(present.filter(|&id| with_vehicles.contains(id)))
            .or(project.types_in_order(with_vehicles).next())
            .unwrap_or(project.product_types()[0]);
        let choices = self.choices.get_or_insert(Choices::none(wanted));
        if choices.product_type != wanted {
            choices.product_type = wanted;
            choices.completed = None;
        }
    }

    /// Takes in the settled options or the presences, if their task has just finished.
    fn take_results(&mut self, workbench: &Workbench, needs_presences: bool) -> ConfiguratorUpdate {
        if self.settled_task.as_mut().is_some_and(Task::poll) {
            let settled = self.settled_task.as_ref().and_then(Task::value).cloned();
            self.presences = None;
            if let Some(settled) = settled.clone() {
                if self.has_choices() && !settled.has_vehicles() {
                    self.take_back_last_choice();
                    return ConfiguratorUpdate::ChoiceTakenBack;
                }
                if needs_presences {
                    let task = workbench.start(move |control| settled.presences(control));
                    self.presences = Some(task);
                }
            }
            self.settled = settled;
            self.last_valid_choices = self.choices.clone();
            return ConfiguratorUpdate::Changed;
        }
        if self.presences.as_mut().is_some_and(Task::poll) {
            ConfiguratorUpdate::Changed
        } else {
            ConfiguratorUpdate::Unchanged
        }
    }

    /// Returns to the last valid choices, or else drops the completion, or else the last choice.
    fn take_back_last_choice(&mut self) {
        let Some(choices) = &mut self.choices else {
            return;
        };
        // "Not wanted" follows "wanted" in the cycle. Going back from it to "wanted" would never
        // let the option become open again, so that choice is dropped instead.
        let last_was_not_wanted = matches!(choices.chosen.last(), Some((_, false)));
        if let Some(valid) = self.last_valid_choices.take()
            && valid != *choices
            && valid.product_type == choices.product_type
            && !last_was_not_wanted
        {
            *choices = valid;
        } else if choices.completed.is_some() {
            choices.completed = None;
        } else {
            choices.chosen.pop();
        }
    }
}
