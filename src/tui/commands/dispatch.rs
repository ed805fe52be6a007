//! Maps each [`Command`] of the user, and each [`Action`] that a popup asks for, to the function
//! that carries it out. The event handlers call this.

use super::command::Command;
use super::{changes, editing, findings, navigation, release, saving, vehicles};
use crate::model::{Direction, Problem};
use crate::report::prose::Para;
use crate::tui::app::App;
use crate::tui::popups::help::Help;
use crate::tui::popups::pickers::navigation::{choose_option, go_to, palette};
use crate::tui::popups::popup::{Action, Reaction, SaveRequest};
use crate::tui::views::filter::Arrangement;
use crate::tui::views::view::View;
use crate::tui::widgets::outline::SearchDirection;

/// Runs a command. If it refuses, the status line says why.
pub fn run_command(app: &mut App, command: Command) {
    // The message about a change stays until the check has added what came of it.
    if app.unreported_change.is_none() {
        app.status = Para::new();
    }
    if let Err(problem) = dispatch(app, command) {
        app.show_problem(&problem);
    }
    app.build_deferred_rows();
}

/// Has one arm for each command, in the order of the table in `command.rs`.
fn dispatch(app: &mut App, command: Command) -> Result<(), Problem> {
    match command {
        Command::NextFinding => navigation::go_to_finding(app, SearchDirection::Forward),
        Command::PreviousFinding => navigation::go_to_finding(app, SearchDirection::Backward),
        Command::GoTo if app.view == View::Vehicle => app.open_popup(choose_option()),
        Command::GoTo => app.open_popup(go_to()),
        Command::WhereUsed => navigation::where_used(app)?,
        Command::Back => navigation::jump_back(app),
        Command::Filter => findings::ask_for_filter(app),
        Command::GroupByCause => findings::toggle_arrangement(app, Arrangement::Cause),
        Command::PickType => vehicles::pick_type(app),
        Command::PickDate => changes::pick_date(app),

        Command::Repair => findings::repair(app)?,
        Command::Propose => findings::propose(app)?,
        Command::Review => findings::start_review(app)?,
        Command::Suggest => findings::suggest_virtual_nodes(app)?,
        Command::ConfirmGap => findings::confirm_gap(app)?,
        Command::Waive => findings::waive(app)?,
        Command::SetLevel => findings::pick_level(app),

        Command::EditFormula => editing::edit_formula(app, app.selected_entry()?),
        Command::EditKeys => editing::edit_keys(app)?,
        Command::EditTable => editing::edit_table(app)?,
        Command::Add => editing::add(app),
        Command::Duplicate => editing::duplicate(app)?,
        Command::Rename => editing::rename(app)?,
        Command::Remove => editing::remove(app)?,
        Command::MoveTo => editing::move_to(app)?,
        Command::MoveUp => editing::reorder(app, Direction::Up)?,
        Command::MoveDown => editing::reorder(app, Direction::Down)?,
        Command::Mark if app.view == View::Vehicle => vehicles::choose(app)?,
        Command::Mark => editing::toggle_mark(app)?,
        Command::MakeVirtual => editing::make_virtual_node(app)?,
        Command::Undo => editing::undo(app)?,
        Command::Redo => editing::redo(app)?,

        Command::NextDate => changes::go_to_next_date(app)?,
        Command::PreviousDate => changes::go_to_previous_date(app)?,
        Command::Plan => changes::ask_for_plan(app),
        Command::HideObvious => changes::toggle_obvious(app),
        Command::Exchange => changes::exchange_part(app)?,
        Command::Trace => changes::trace(app)?,

        Command::Narrow => vehicles::ask_for_narrowing(app),
        Command::CompleteVehicle => vehicles::complete_vehicle(app),
        Command::LoadVehicle => vehicles::load_vehicle(app)?,
        Command::KeepChoices => vehicles::keep_choices(app)?,
        Command::SortByVehiclesHit => findings::sort_by_reach(app),
        Command::Range => vehicles::ask_for_range(app)?,
        Command::SelectComponents => vehicles::select_components(app),

        Command::Up => navigation::move_cursor(app, -1),
        Command::Down => navigation::move_cursor(app, 1),
        Command::Fold => navigation::fold(app),
        Command::Unfold => navigation::unfold(app),
        Command::Open => open_selected_row(app),
        Command::PageUp => navigation::move_by_pages(app, -1),
        Command::PageDown => navigation::move_by_pages(app, 1),
        Command::First => navigation::move_cursor(app, isize::MIN),
        Command::Last => navigation::move_cursor(app, isize::MAX),
        Command::FoldAll => app.outline_mut().set_all_folded(true),
        Command::UnfoldAll => app.outline_mut().set_all_folded(false),
        Command::SwitchPane => navigation::switch_pane(app),

        Command::ShowStructure => app.show_view(View::Structure),
        Command::ShowFindings => app.show_view(View::Findings),
        Command::ShowRules => app.show_view(View::Rules),
        Command::ShowOptions => app.show_view(View::Options),
        Command::ShowVehicle => app.show_view(View::Vehicle),
        Command::ShowChanges => app.show_view(View::Changes),
        Command::ShowRelease => app.show_view(View::Release),

        Command::Save => saving::save(app, SaveRequest::default()),
        Command::SaveAs => saving::save_as(app),
        Command::Export => saving::export(app),
        Command::StopCheck => {
            app.state.workbench.cancel_check();
            app.state.release.stop_step();
        }
        Command::CheckAgain => findings::check_again(app),
        Command::Dismiss => dismiss(app),
        Command::Palette => app.open_popup(palette()),
        Command::Help => app.open_popup(Help::default()),
        Command::Quit => saving::quit(app),
    }
    Ok(())
}

/// Does what Enter or a second click does on the selected row.
pub fn open_selected_row(app: &mut App) {
    if app.view == View::Release && !app.detail.has_focus {
        if !app.state.release.is_current() {
            return app.postpone(Command::Open);
        }
        match release::selected_action(app) {
            Some(action) => release::perform(app, action),
            None => _ = app.outline_mut().toggle_fold(),
        }
        return;
    }
    if app.view == View::Rules
        && navigation::is_on_line_without_entry(app)
        && !app.state.tidying.is_wanted
    {
        app.state.tidying.is_wanted = true;
        return app.rebuild_view(View::Rules);
    }
    if app.view == View::Vehicle && vehicles::open_test_vehicles(app) {
        return;
    }
    if let Some(date) = navigation::date_of_selected_row(app) {
        let is_date_row = navigation::is_on_line_without_entry(app);
        changes::set_date(app, date);
        if is_date_row {
            navigation::remember_place(app);
            return app.show_view(View::Structure);
        }
    }
    if let Some(command) = navigation::follow_or_fold(app) {
        run_command(app, command);
    }
}

/// Does what Esc does outside a popup, which depends on the focus and the view.
fn dismiss(app: &mut App) {
    if app.detail.has_focus {
        app.detail.has_focus = false;
        return;
    }
    match app.view {
        View::Vehicle => vehicles::clear_choices(app),
        View::Findings => findings::clear_filter(app),
        _ => app.state.clear_marks(),
    }
}

/// Carries out what the popup on top has answered to an event.
pub fn handle_reaction(app: &mut App, reaction: Reaction) {
    match reaction {
        Reaction::Stay | Reaction::NotReady => {}
        Reaction::Close => {
            app.popups.pop();
        }
        Reaction::Finish(actions) => {
            app.popups.pop();
            for action in actions {
                perform(app, action);
            }
        }
    }
}

fn perform(app: &mut App, action: Action) {
    match action {
        Action::Run(command) => run_command(app, command),
        Action::Open(popup) => app.popups.push(popup),
        Action::GoTo(id) => navigation::jump_to(app, id),
        Action::ChooseOption(id) => vehicles::go_to_and_choose(app, id),
        Action::Apply(edit) => editing::apply(app, edit),
        Action::ShowProblem(problem) => app.show_problem(&problem),
        Action::Review(queue) => findings::continue_review(app, queue),
        Action::SetType(product_type) => vehicles::set_type(app, product_type),
        Action::SetDate(date) => changes::set_date(app, date),
        Action::SetPlan(plan) => changes::set_plan(app, plan),
        Action::Narrow(narrowing) => vehicles::narrow(app, narrowing),
        Action::SetFilter(filter) => findings::set_filter(app, filter),
        Action::Release(step) => release::start_step(app, step),
        Action::Save(request) => saving::save(app, request),
        Action::RestoreAbandonedEdits(edit) => {
            editing::apply(app, edit);
            app.state.workbench.discard_abandoned_edits();
        }
        Action::DiscardAbandonedEdits => app.state.workbench.discard_abandoned_edits(),
        Action::QuitWithoutSaving => saving::quit_without_saving(app),
    }
}
