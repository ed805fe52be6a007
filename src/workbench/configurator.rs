//! The vehicle that is being configured, and all that the background works out about it.

use std::sync::Arc;

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::open_project::Workbench;
use super::task::Task;
use crate::advice::explain::{Evidence, affected_vehicle, explain_finding};
use crate::check::{Analysis, Exploder, Explosion, Finding};
use crate::model::{MaterialId, OptionId, Project, TypeId, known_product};
use crate::queries::vehicles::{
    Choices, Presence, SettledOptions, complete_vehicle, settled_options,
};

#[derive(Default)]
pub struct Configurator {
    /// `None` until there is a type to configure.
    choices: Option<Choices>,
    /// The last that were known to leave a vehicle.
    sound: Option<Choices>,
    /// What the tasks below were started for.
    of: Option<(Arc<Analysis>, Option<Choices>)>,
    looking: Option<Task<Arc<SettledOptions>>>,
    /// It stays while the next is worked out.
    outlook: Option<Arc<SettledOptions>>,
    presences: Option<Task<FxHashMap<MaterialId, Presence>>>,
    /// Choices that are on their way, from completing or from a finding.
    coming: Option<Task<Option<Choices>>>,
    /// Set if the parts list is of only the top product with this part number.
    product: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Nothing,
    News,
    /// The last choice has been taken back, since it left no vehicle.
    TakenBack,
    /// There is no vehicle to complete or to load.
    NoVehicle,
}

/// A vehicle in which no option is left open, so that it has a parts list.
#[derive(Clone, Debug)]
pub struct Completed {
    pub product_type: TypeId,
    pub options: Vec<OptionId>,
    pub product: Option<String>,
}

impl Completed {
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

    pub fn has_choices(&self) -> bool {
        self.choices
            .as_ref()
            .is_some_and(|own| !own.chosen.is_empty() || own.completed.is_some())
    }

    /// In a project without options there is nothing to complete.
    pub fn completed(&self, project: &Project) -> Option<Completed> {
        let choices = self.choices.as_ref()?;
        let options = choices
            .completed
            .clone()
            .or(project.options.is_empty().then(Vec::new))?;
        let product = self
            .product
            .clone()
            .filter(|part| known_product(project, part).is_ok());
        Some(Completed {
            product_type: choices.product_type,
            options,
            product,
        })
    }

    /// Builds only this top product, or all of them again if it was the only one.
    pub fn toggle_product(&mut self, part: &str) {
        self.product = (self.product.as_deref() != Some(part)).then(|| part.into());
    }

    pub fn outlook(&self) -> Option<&SettledOptions> {
        self.outlook.as_deref()
    }

    pub fn is_working(&self) -> bool {
        self.coming.is_some() || self.looking.as_ref().is_none_or(Task::is_running)
    }

    /// Only while there are choices or a narrowing.
    pub fn presence(&self, id: MaterialId) -> Option<Presence> {
        self.presences.as_ref()?.value()?.get(&id).copied()
    }

    /// From open to wanted, to not wanted, and to open again.
    pub fn cycle(&mut self, bench: &Workbench, option: OptionId) {
        if let Some(choices) = &mut self.choices {
            let next = match choices.of(option) {
                None => Some(true),
                Some(true) => Some(false),
                Some(false) => None,
            };
            choices.set(bench.project(), option, next);
        }
    }

    /// Drops the choice of one product, or else the completion, or else the choices.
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

    pub fn complete(&mut self, bench: &Workbench) {
        self.coming = self.choices.clone().and_then(|choices| {
            bench.ask(move |analysis, control| {
                Ok(
                    complete_vehicle(&analysis.vehicles, &choices, control)?.map(|all| Choices {
                        completed: Some(all),
                        ..choices
                    }),
                )
            })
        });
    }

    /// The options that matter become the choices. For an orphan, it is a vehicle that selects it.
    pub fn load(&mut self, bench: &Workbench, finding: Finding, product_type: Option<TypeId>) {
        self.coming = bench.ask(move |analysis, control| {
            let why = explain_finding(&analysis.vehicles, &finding, product_type, control)?;
            let examples = match why.evidence {
                Evidence::Vehicles(examples) => examples,
                Evidence::Impossible(_) => Vec::from_iter(affected_vehicle(
                    &analysis.vehicles,
                    finding.fault,
                    why.product_type,
                    control,
                )?),
            };
            Ok(examples.into_iter().next().map(|example| Choices {
                product_type: why.product_type,
                chosen: example.deciding_options,
                completed: Some(example.options),
            }))
        });
    }

    /// With `is_watched`, it works even without choices.
    pub fn poll(
        &mut self,
        bench: &Workbench,
        product_type: Option<TypeId>,
        is_watched: bool,
    ) -> Progress {
        let Some(analysis) = bench.current() else {
            return Progress::Nothing;
        };
        if let Some(task) = self.coming.take_if(Task::poll) {
            let Some(Some(choices)) = task.value() else {
                return Progress::NoVehicle;
            };
            self.choices = Some(choices.clone());
        }
        self.settle_type(analysis, product_type);
        let shows_presences = self.has_choices() || analysis.vehicles.applied_narrowing().is_some();
        let subject = self
            .choices
            .clone()
            .filter(|_| is_watched || self.has_choices());
        let is_started = self
            .of
            .as_ref()
            .is_some_and(|(old, choices)| Arc::ptr_eq(old, analysis) && *choices == subject);
        if is_started {
            return self.collect(bench, shows_presences);
        }
        (self.of, self.presences, self.looking) =
            (Some((analysis.clone(), subject.clone())), None, None);
        if is_watched || shows_presences {
            self.looking = bench.ask(move |analysis, control| {
                settled_options(&analysis.vehicles, subject.as_ref(), control).map(Arc::new)
            });
        }
        Progress::News
    }

    /// The type that is asked for, or else one that has vehicles; the present one if it can be.
    fn settle_type(&mut self, analysis: &Analysis, asked: Option<TypeId>) {
        let (project, in_focus) = (analysis.project(), analysis.vehicles.narrowed_types());
        let own = self.choices.as_ref().map(|choices| choices.product_type);
        let wanted = asked
            .or(own.filter(|&id| in_focus.contains(id)))
            .or(project.types_in_order(in_focus).next())
            .unwrap_or(project.product_types()[0]);
        let choices = self.choices.get_or_insert(Choices::none(wanted));
        if choices.product_type != wanted {
            (choices.product_type, choices.completed) = (wanted, None);
        }
    }

    /// Takes in what the tasks have finished.
    fn collect(&mut self, bench: &Workbench, shows_presences: bool) -> Progress {
        if self.looking.as_mut().is_some_and(Task::poll) {
            let outlook = self.looking.as_ref().and_then(Task::value).cloned();
            if self.has_choices()
                && outlook
                    .as_ref()
                    .is_some_and(|outlook| !outlook.has_vehicles())
            {
                self.take_back();
                return Progress::TakenBack;
            }
            self.presences = outlook
                .clone()
                .filter(|_| shows_presences)
                .map(|outlook| bench.start(move |control| outlook.presences(control)));
            (self.outlook, self.sound) = (outlook, self.choices.clone());
            return Progress::News;
        }
        if self.presences.as_mut().is_some_and(Task::poll) {
            Progress::News
        } else {
            Progress::Nothing
        }
    }

    fn take_back(&mut self) {
        let Some(choices) = &mut self.choices else {
            return;
        };
        let last = choices.chosen.last().copied();
        match self
            .sound
            .take()
            .filter(|sound| sound != choices && sound.product_type == choices.product_type)
        {
            // "Not wanted" follows "wanted", and going back to that would never let it be open.
            Some(sound) if last.is_none_or(|(_, has)| has) => *choices = sound,
            _ if choices.completed.take().is_some() => {}
            _ => drop(choices.chosen.pop()),
        }
    }
}
