//! The commands about change over time: choosing the date, replacing a part on a date, and filling
//! the sections of the Changes view.

use jiff::civil::Date;

use super::navigation;
use crate::model::{EntryId, Problem};
use crate::queries::change::Plan;
use crate::queries::where_used::WhereUsedTarget;
use crate::tui::app::App;
use crate::tui::popups::{forms, pickers};
use crate::tui::views::changes::ChangeSection;
use crate::tui::views::view::View;

pub fn pick_date(app: &mut App) {
    app.open_popup(pickers::scope::date(&app.state.workbench));
}

/// Shows and checks the project as it is on this date.
pub fn set_date(app: &mut App, date: Date) {
    app.state.workbench.set_date(date);
    app.announce_change(format!("On {date}"));
}

/// Goes to the next date on which something starts or ends.
pub fn go_to_next_date(app: &mut App) -> Result<(), Problem> {
    let shown = app.state.date();
    let mut dates = app.state.project().dates_of_change().into_keys();
    let next = dates
        .find(|&date| date > shown)
        .ok_or_else(|| Problem::new(format!("nothing starts or ends after {shown}")))?;
    set_date(app, next);
    Ok(())
}

/// Goes to the time before the latest change: to the date of the change before that, or to the day
/// before it if it is the first.
pub fn go_to_previous_date(app: &mut App) -> Result<(), Problem> {
    let shown = app.state.date();
    let dates = app.state.project().dates_of_change().into_keys();
    let past: Vec<_> = dates.filter(|&date| date <= shown).collect();
    let previous = match past.as_slice() {
        [.., earlier, _] => Some(*earlier),
        [first] => first.yesterday().ok(),
        [] => None,
    };
    let previous =
        previous.ok_or_else(|| Problem::new(format!("nothing starts or ends before {shown}")))?;
    set_date(app, previous);
    Ok(())
}

/// Opens the form for a plan. An option under the cursor is filled in as running out.
pub fn ask_for_plan(app: &mut App) {
    let shown_plan = app.state.changes.plan.as_ref();
    let form = forms::changes::plan(&app.state.workbench, shown_plan, app.selected_as());
    app.open_popup(form);
}

/// Shows the impact of the plan in the Changes view.
pub fn set_plan(app: &mut App, plan: Plan) {
    app.state.changes.plan = Some(plan);
    show_section(app, ChangeSection::Impact);
}

/// Shows in the Changes view where the selected entry is built in, and for which vehicles.
pub fn trace(app: &mut App) -> Result<(), Problem> {
    let target = WhereUsedTarget::entry(app.state.project(), app.selected_entry()?)?;
    app.state.changes.traced = Some(target);
    navigation::remember_place(app);
    show_section(app, ChangeSection::WhereUsed);
    Ok(())
}

/// Goes to a section of the Changes view, and has it worked out again.
fn show_section(app: &mut App, section: ChangeSection) {
    app.state.changes.invalidate(section);
    app.show_view(View::Changes);
    app.outline_mut().go_to_root(section as usize);
}

pub fn toggle_obvious(app: &mut App) {
    app.state.changes.toggle_obvious();
    app.show_view(View::Changes);
}

/// Opens the form that replaces the selected material by a successor on a date.
pub fn exchange_part(app: &mut App) -> Result<(), Problem> {
    let EntryId::Material(id) = app.selected_entry()? else {
        return Err(Problem::new("select the material to replace"));
    };
    app.open_popup(forms::changes::exchange(app.state.project(), id));
    Ok(())
}
