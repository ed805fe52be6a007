//! The forms for a plan and for a part exchange.

use super::form::{Form, Line};
use crate::model::{
    EntryKind, Exchange, MaterialId, OptionId, Problem, Project, Shape, Transition, Value, edits,
};
use crate::queries::change::Plan;
use crate::report::prose::{Para, Role};
use crate::tui::popups::Action;
use crate::workbench::Workbench;

/// It starts with the plan that is shown, or else from today to the last date that the project has.
pub fn plan(bench: &Workbench, shown: Option<&Plan>, option: Option<OptionId>) -> Form {
    const OPTIONS: Shape = Shape::References(&[EntryKind::Option]);
    let (project, today) = (bench.project(), bench.settings().date);
    let last = project
        .dates_of_change()
        .into_keys()
        .last()
        .map_or(today, |last| last.max(today));
    let (from, to) = shown.map_or((today, last), |plan| (plan.from, plan.to));
    let assumed = shown
        .filter(|plan| plan.assumption.size() > 0)
        .map(|plan| project.print(&plan.assumption));
    let codes = |ids: &[OptionId]| {
        Value::List(ids.iter().map(|&id| project.code(id).into()).collect()).to_string()
    };
    let lines = [
        Line::new(
            "from",
            "The earlier date. Empty: the day before the later one.",
            Shape::Date,
            from.to_string(),
        ),
        Line::new(
            "to",
            "The later date, on which the plan holds.",
            Shape::Date,
            to.to_string(),
        ),
        Line::new(
            "runs out",
            "Options that no vehicle has any more.",
            OPTIONS,
            codes(option.as_slice()),
        ),
        Line::new(
            "moves away",
            "A formula for the vehicles that are built elsewhere.",
            Shape::Formula,
            String::new(),
        ),
        Line::new(
            "assumed",
            "A formula that every vehicle meets.",
            Shape::Formula,
            assumed.unwrap_or_default(),
        ),
        Line::new(
            "released",
            "Options whose constructibility and supplementing rules are dropped.",
            OPTIONS,
            codes(shown.map_or(&[], |plan| &plan.released)),
        ),
    ];
    let lines = lines.map(|line| line.in_notation(project.main_notation()));
    Form::of(
        Para::of(Role::Strong, "Which parts come and go?"),
        lines,
        |lines, project| {
            let [from, to, runs_out, moves_away, assumed, released] = lines;
            let to = to
                .date()?
                .ok_or_else(|| Problem::new("`to` needs a date"))?;
            let mut plan = from
                .date()?
                .map_or(Ok(Plan::at(to)), |from| Plan::between(from, to))?;
            assumed
                .formula(project)?
                .into_iter()
                .for_each(|formula| plan.assume(formula));
            runs_out
                .references(project)?
                .into_iter()
                .for_each(|option| plan.run_out(option));
            moves_away
                .formula(project)?
                .into_iter()
                .for_each(|formula| plan.move_away(formula));
            plan.released = released.references(project)?;
            Ok(Action::SetPlan(plan))
        },
    )
}

pub fn exchange(project: &Project, id: MaterialId) -> Form {
    let line = |label, help, shape| Line::new(label, help, shape, String::new());
    let lines = [
        line("part", "The successor's part number.", Shape::Text),
        line(
            "cut-off date",
            "The first day on which every vehicle gets the successor, as YYYY-MM-DD.",
            Shape::Date,
        ),
        line(
            "control code",
            "For an overlap: vehicles with this option get the successor earlier.",
            Shape::Reference(&[EntryKind::Option]),
        ),
        line(
            "overlap from",
            "For a new control code: the first day on which it can be ordered.",
            Shape::Date,
        ),
    ];
    Form::of(
        Para::of(Role::Plain, "Replace ").entry(project, id),
        lines,
        move |lines, project| {
            let [part, cut_off, code, from] = lines;
            let date = cut_off
                .date()?
                .ok_or_else(|| Problem::new("the exchange needs a cut-off date"))?;
            let overlap = match (code.filled(), from.date()?) {
                (None, None) => None,
                (None, Some(_)) => return Err(Problem::new("an overlap needs a control code")),
                (Some(code), from) => Some(Transition {
                    code: code.into(),
                    from,
                }),
            };
            let part = part.filled().unwrap_or_default().into();
            Ok(Action::Apply(edits::exchange_material(
                project,
                id,
                &Exchange {
                    part,
                    date,
                    overlap,
                },
            )?))
        },
    )
}
