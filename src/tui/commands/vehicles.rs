//! The commands about vehicles: looking at only some of them (a type or a narrowing), configuring
//! one in the Vehicle view, and asking for ranges and component selections over all of them.

use super::command::Command;
use super::findings::no_finding_selected;
use super::navigation;
use crate::check::{Fault, Narrowing};
use crate::model::{EntryId, InsertAt, OptionId, Problem, TypeId, TypeSet};
use crate::report::prose::{Para, Role};
use crate::report::text::vehicle;
use crate::tui::app::App;
use crate::tui::popups::{forms, pickers};
use crate::tui::views::filter::Arrangement;
use crate::tui::views::test_vehicles;
use crate::tui::views::view::View;
use crate::workbench::{ConfiguratorUpdate, FindingsToCount};

pub fn pick_type(app: &mut App) {
    let picker = pickers::scope::product_type(app.state.project(), app.state.product_type);
    app.open_popup(picker);
}

/// Shows only the findings of one type, or with `None` those of all types.
pub fn set_type(app: &mut App, product_type: Option<TypeId>) {
    app.state.product_type = product_type;
    app.rebuild_results();
}

pub fn ask_for_narrowing(app: &mut App) {
    let form = forms::vehicles::narrowing(&app.state.workbench, app.selected_as());
    app.open_popup(form);
}

/// Checks only the vehicles that the narrowing leaves, and says which those are.
pub fn narrow(app: &mut App, narrowing: Narrowing) {
    let description = vehicle::narrowing(app.state.project(), &narrowing);
    app.state.workbench.set_narrowing(narrowing);
    app.rebuild_all_views();
    app.status = if description.width() == 0 {
        Para::of(Role::Plain, "All vehicles")
    } else {
        Para::of(Role::Plain, "Only ").then(description)
    };
}

/// Opens the form that asks for the least and the most of a property's sum.
pub fn ask_for_range(app: &mut App) -> Result<(), Problem> {
    let state = &app.state;
    let form = forms::vehicles::range(state.project(), app.selected_as(), state.product_type)?;
    app.open_popup(form);
    Ok(())
}

/// Opens the form that selects variants such that all limits hold.
pub fn select_components(app: &mut App) {
    let form = forms::vehicles::select_components(app.state.project(), app.selected_as());
    app.open_popup(form);
}

/// Steps the choice of the selected option, or toggles whether only the selected top product is
/// built.
pub fn choose(app: &mut App) -> Result<(), Problem> {
    let selected = app.selected_entry()?;
    let state = &mut app.state;
    let project = state.workbench.project();
    match selected {
        EntryId::Option(option) => state.configurator.cycle_choice(&state.workbench, option),
        EntryId::Material(id) if project.top_products().any(|top| top == id) => {
            let part = project[id].part_number().unwrap_or_default();
            state.configurator.toggle_product(part);
            app.rebuild_view(View::Vehicle);
        }
        _ => {
            return Err(Problem::new(
                "select an option, or a top product to build it alone",
            ));
        }
    }
    Ok(())
}

/// Puts the cursor of the Vehicle view on the option, and chooses it unless it is ruled out or has a
/// choice already.
pub fn go_to_and_choose(app: &mut App, option: OptionId) {
    app.outline_mut().select_option(option);
    let configurator = &mut app.state.configurator;
    let settled = configurator
        .settled_options()
        .and_then(|options| options.settled(option));
    let choices = configurator.choices();
    let is_ruled_out =
        settled == Some(false) && choices.is_some_and(|choices| choices.completed.is_none());
    if !is_ruled_out && choices.is_some_and(|choices| choices.of(option).is_none()) {
        configurator.cycle_choice(&app.state.workbench, option);
    }
}

pub fn clear_choices(app: &mut App) {
    app.state.configurator.clear();
    app.rebuild_view(View::Vehicle);
}

/// Fills in all options that are still open, so that the vehicle has a parts list.
pub fn complete_vehicle(app: &mut App) {
    app.show_view(View::Vehicle);
    // The configurator must be up to date with the check and the type before it completes.
    poll_vehicle(app);
    app.state.configurator.complete(&app.state.workbench);
    app.outline_mut().set_cursor(0);
}

/// Shows an example vehicle of the selected finding in the Vehicle view.
pub fn load_vehicle(app: &mut App) -> Result<(), Problem> {
    if app.state.is_out_of_date() {
        app.postpone(Command::LoadVehicle);
        return Ok(());
    }
    let Some(&finding) = app.selected_findings().first() else {
        return Err(no_finding_selected());
    };
    let finding = finding.clone();
    let state = &mut app.state;
    state
        .configurator
        .load_example(&state.workbench, finding, state.product_type);
    navigation::remember_place(app);
    app.show_view(View::Vehicle);
    app.outline_mut().set_cursor(0);
    Ok(())
}

/// Does what Enter does in the section of the test vehicles: it starts or stops their search, or loads
/// one. Returns false if the selected row has nothing of that kind to do.
pub fn open_test_vehicles(app: &mut App) -> bool {
    let selected = app
        .outline()
        .selected_row()
        .filter(|_| !app.detail.has_focus);
    let Some(line) = selected.and_then(|row| row.line.clone()) else {
        return false;
    };
    let state = &mut app.state;
    if let Some(vehicle) = &line.vehicle {
        state.configurator.load(vehicle);
        app.status = Para::of(Role::Plain, "Loaded ").then(line.label.clone());
    } else if line.label.text() != test_vehicles::TITLE
        || !state
            .test_vehicles
            .start_or_stop(&state.workbench, state.product_type)
    {
        return false;
    }
    app.rebuild_view(View::Vehicle);
    true
}

/// Opens the form that adds the configurator's choices to the project as a selection.
pub fn keep_choices(app: &mut App) -> Result<(), Problem> {
    let project = app.state.project();
    let Some(choices) = app.state.configurator.choices() else {
        return Err(Problem::new(
            "choose some options in the Vehicle view first",
        ));
    };
    let selection = choices.as_selection(project)?;
    app.open_popup(forms::entries::new_entry(
        project,
        selection,
        InsertAt::Last,
    ));
    Ok(())
}

/// Drives the background work of the configurator and of counting, and rebuilds the views that have
/// something new to show.
pub fn poll_vehicle(app: &mut App) {
    let has_new_choices = poll_configurator(app);
    let has_new_counts = poll_counts(app);
    let state = &mut app.state;
    let has_new_tests = state
        .test_vehicles
        .poll(&state.workbench, state.product_type);
    let shows_orders_hit = state.arrangement == Arrangement::OrdersHit;
    if state.orders_hit.poll(&state.workbench, shows_orders_hit) || has_new_counts {
        app.rebuild_view(View::Findings);
    }
    if has_new_choices || has_new_counts || has_new_tests {
        app.rebuild_view(View::Vehicle);
    }
}

/// Returns whether the configurator has something new to show.
fn poll_configurator(app: &mut App) -> bool {
    let is_visible = app.view == View::Vehicle;
    let state = &mut app.state;
    let mut has_changed = false;
    loop {
        let configurator = &mut state.configurator;
        match configurator.poll(&state.workbench, state.product_type, is_visible) {
            ConfiguratorUpdate::Unchanged => return has_changed,
            ConfiguratorUpdate::Changed => {}
            ConfiguratorUpdate::ChoiceTakenBack => {
                let text = "No vehicle has that with your other choices, so it was taken back.";
                app.status = Para::of(Role::Warning, text);
            }
            ConfiguratorUpdate::NoVehicle => {
                app.status = Para::of(Role::Warning, "There is no such vehicle.");
            }
        }
        has_changed = true;
    }
}

/// Starts counting once the screen first needs a count. Returns whether a count has come in.
fn poll_counts(app: &mut App) -> bool {
    let shows_vehicle = app.view == View::Vehicle;
    let shows_limit = app
        .selected_findings()
        .iter()
        .any(|finding| matches!(finding.fault, Fault::Limit(_)));
    let state = &mut app.state;
    let shows_vehicles_hit = state.arrangement == Arrangement::VehiclesHit;
    state.counts.is_wanted |= shows_vehicle || shows_vehicles_hit || shows_limit;

    let choices = if shows_vehicle {
        state.configurator.choices()
    } else {
        None
    };
    let findings = || match &state.results {
        Some(results) => results.filtered.findings(),
        None => Vec::new(),
    };
    let all_types = state.workbench.project().product_types();
    let to_count = shows_vehicles_hit.then(|| FindingsToCount {
        findings: &findings,
        types: match state.product_type {
            Some(id) => TypeSet::only(id),
            None => all_types.iter().copied().collect(),
        },
    });
    state.counts.poll(&state.workbench, choices, to_count)
}
