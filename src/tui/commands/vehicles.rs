//! The commands about single vehicles, and about looking at only some.

use super::command::Command;
use crate::check::{Fault, Narrowing};
use crate::model::{EntryId, Problem, TypeSet};
use crate::report::prose::{Para, Role};
use crate::report::text::vehicle;
use crate::tui::app::App;
use crate::tui::popups;
use crate::tui::views::{Arrangement, View};
use crate::workbench::Progress;

impl App {
    pub fn follow_vehicle(&mut self) {
        let is_open = self.view == View::Vehicle;
        let shows_limit = self
            .findings_here()
            .iter()
            .any(|found| matches!(found.fault, Fault::Limit(_)));
        let state = &mut self.state;
        let mut is_new = false;
        loop {
            match state
                .configurator
                .poll(&state.bench, state.product_type, is_open)
            {
                Progress::Nothing => break,
                Progress::News => {}
                Progress::TakenBack => {
                    self.status = Para::of(
                        Role::Warning,
                        "No vehicle has that with your other choices, so it was taken back.",
                    )
                }
                Progress::NoVehicle => {
                    self.status = Para::of(Role::Warning, "There is no such vehicle.")
                }
            }
            is_new = true;
        }
        let by_vehicles_hit = state.arrangement == Arrangement::Reach;
        state.counter.is_wanted |= is_open || by_vehicles_hit || shows_limit;
        let findings = || {
            state
                .results
                .as_ref()
                .map(|results| results.filtered.findings())
                .unwrap_or_default()
        };
        let types = state.product_type.map_or_else(
            || {
                state
                    .bench
                    .project()
                    .product_types()
                    .iter()
                    .copied()
                    .collect()
            },
            TypeSet::only,
        );
        let vehicles_hit = by_vehicles_hit.then_some((&findings as &dyn Fn() -> _, types));
        if state.counter.poll(
            &state.bench,
            state.configurator.choices().filter(|_| is_open),
            vehicles_hit,
        ) {
            self.refill(View::Findings);
            is_new = true;
        }
        if is_new {
            self.refill(View::Vehicle);
        }
    }

    pub fn choose(&mut self) -> Result<(), Problem> {
        let project = self.state.bench.project();
        match self.target()? {
            EntryId::Option(option) => self.state.configurator.cycle(&self.state.bench, option),
            EntryId::Material(id) if project.top_products().any(|top| top == id) => {
                self.state
                    .configurator
                    .toggle_product(project[id].part_number().unwrap_or_default());
                self.refill(View::Vehicle);
            }
            _ => {
                return Err(Problem::new(
                    "select an option, or a top product to build it alone",
                ));
            }
        }
        Ok(())
    }

    pub fn complete_vehicle(&mut self) {
        self.show(View::Vehicle);
        self.follow_vehicle();
        self.state.configurator.complete(&self.state.bench);
        self.outline_mut().move_to(0);
    }

    pub fn load_vehicle(&mut self) -> Result<(), Problem> {
        if self.state.bench.current().is_none() {
            self.postpone(Command::LoadVehicle);
            return Ok(());
        }
        let finding = self
            .findings_here()
            .first()
            .copied()
            .cloned()
            .ok_or_else(|| Problem::new("no finding is listed here; n goes to the next one"))?;
        self.state
            .configurator
            .load(&self.state.bench, finding, self.state.product_type);
        self.trail
            .extend(self.outline().selected().map(|key| (self.view, key)));
        self.show(View::Vehicle);
        self.outline_mut().move_to(0);
        Ok(())
    }

    pub fn keep_choices(&mut self) -> Result<(), Problem> {
        let (project, choices) = (
            self.state.bench.project(),
            self.state.configurator.choices(),
        );
        let selection = choices
            .ok_or_else(|| Problem::new("choose some options in the Vehicle view first"))?
            .as_selection(project)?;
        self.open(popups::new_entry(
            project,
            selection,
            crate::model::InsertAt::Last,
        ));
        Ok(())
    }

    pub fn narrow(&mut self, narrowing: Narrowing) {
        let only = vehicle::narrowing(self.state.bench.project(), &narrowing);
        self.state.bench.set_narrowing(narrowing);
        self.refresh();
        self.status = if only.width() == 0 {
            Para::of(Role::Plain, "All vehicles")
        } else {
            Para::of(Role::Plain, "Only ").then(only)
        };
    }

    pub fn arrange(&mut self, wanted: Arrangement) {
        self.state.arrangement = if self.state.arrangement == wanted {
            Arrangement::Kind
        } else {
            wanted
        };
        self.refresh();
        self.show(View::Findings);
    }
}
