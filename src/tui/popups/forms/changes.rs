//! The forms about change over time: a plan whose impact is to be shown, and the replacement of a
//! part by its successor.

use super::form::Form;
use super::line::FormLine;
use crate::model::{
    EntryKind, Exchange, ExchangeOverlap, MaterialId, OptionId, Problem, Project, Shape, Value,
    edits,
};
use crate::queries::change::Plan;
use crate::report::prose::{Para, Role};
use crate::tui::popups::popup::Action;
use crate::workbench::Workbench;

/// Returns the form that asks for two dates and for what is planned on the later one.
///
/// It starts from the plan that is `shown`. Without one, it runs from the date that is looked at to
/// the project's last date of change. `running_out` is filled in as an option that runs out.
pub fn plan(workbench: &Workbench, shown: Option<&Plan>, running_out: Option<OptionId>) -> Form {
    const OPTIONS: Shape = Shape::References(&[EntryKind::Option]);
    let project = workbench.project();
    let (from, to) = match shown {
        Some(plan) => (plan.from, plan.to),
        None => {
            let date = workbench.settings().date;
            let last_change = project.dates_of_change().into_keys().last();
            (date, last_change.map_or(date, |last| last.max(date)))
        }
    };
    let assumed = match shown {
        Some(plan) if plan.assumption.size() > 0 => project.print(&plan.assumption),
        _ => String::new(),
    };
    let list_of = |ids: &[OptionId]| {
        Value::List(ids.iter().map(|&id| project.code(id).into()).collect()).to_string()
    };
    let lines = [
        FormLine::new(
            "from",
            "The earlier date. Empty: the day before the later one.",
            Shape::Date,
            from.to_string(),
        ),
        FormLine::new(
            "to",
            "The later date, on which the plan holds.",
            Shape::Date,
            to.to_string(),
        ),
        FormLine::new(
            "runs out",
            "Options that no vehicle has any more.",
            OPTIONS,
            list_of(running_out.as_slice()),
        ),
        FormLine::new(
            "moves away",
            "A formula for the vehicles that are built elsewhere.",
            Shape::Formula,
            String::new(),
        ),
        FormLine::new(
            "assumed",
            "A formula that every vehicle meets.",
            Shape::Formula,
            assumed,
        ),
        FormLine::new(
            "released",
            "Options whose constructibility and supplementing rules are dropped.",
            OPTIONS,
            list_of(shown.map_or(&[], |plan| &plan.released)),
        ),
    ];
    let lines = lines.map(|line| line.in_notation(project.main_notation()));
    let title = Para::of(Role::Strong, "Which parts come and go?");
    Form::with_fixed_lines(title, lines, |lines, project| {
        read_plan(lines, project).map(Action::SetPlan)
    })
}

fn read_plan(lines: &[FormLine; 6], project: &Project) -> Result<Plan, Problem> {
    let [from, to, runs_out, moves_away, assumed, released] = lines;
    let to = to
        .date()?
        .ok_or_else(|| Problem::new("`to` needs a date"))?;
    let mut plan = match from.date()? {
        Some(from) => Plan::between(from, to)?,
        None => Plan::at(to),
    };
    if let Some(formula) = assumed.formula(project)? {
        plan.assume(formula);
    }
    for option in runs_out.references(project)? {
        plan.run_out(option);
    }
    if let Some(formula) = moves_away.formula(project)? {
        plan.move_away(formula);
    }
    plan.released = released.references(project)?;
    Ok(plan)
}

/// Returns the form that replaces a material by a successor from a cut-off date on. With a control
/// code, vehicles that have that option get the successor earlier.
pub fn exchange(project: &Project, id: MaterialId) -> Form {
    let empty_line = |label, help, shape| FormLine::new(label, help, shape, String::new());
    let lines = [
        empty_line("part", "The successor's part number.", Shape::Text),
        empty_line(
            "cut-off date",
            "The first day on which every vehicle gets the successor, as YYYY-MM-DD.",
            Shape::Date,
        ),
        empty_line(
            "control code",
            "For an overlap: vehicles with this option get the successor earlier.",
            Shape::Reference(&[EntryKind::Option]),
        ),
        empty_line(
            "overlap from",
            "For a new control code: the first day on which it can be ordered.",
            Shape::Date,
        ),
    ];
    let title = Para::of(Role::Plain, "Replace ").entry(project, id);
    Form::with_fixed_lines(title, lines, move |lines, project| {
        let edit = edits::exchange_material(project, id, &read_exchange(lines)?)?;
        Ok(Action::Apply(edit))
    })
}

fn read_exchange(lines: &[FormLine; 4]) -> Result<Exchange, Problem> {
    let [part, cut_off, control_code, overlap_from] = lines;
    let date = cut_off
        .date()?
        .ok_or_else(|| Problem::new("the exchange needs a cut-off date"))?;
    let overlap = match (control_code.filled(), overlap_from.date()?) {
        (None, None) => None,
        (None, Some(_)) => return Err(Problem::new("an overlap needs a control code")),
        (Some(code), from) => Some(ExchangeOverlap {
            code: code.into(),
            from,
        }),
    };
    Ok(Exchange {
        part: part.filled().unwrap_or_default().into(),
        date,
        overlap,
    })
}
