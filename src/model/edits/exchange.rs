//! The edit that replaces a material by a successor, on a cut-off date or over an overlap.
//!
//! The old material stays and gets an end date, and a copy with the new part number starts on that
//! date. During an overlap, an option decides which of the two a vehicle gets. This *control code*
//! is the old material's stop code and the successor's start code.

use jiff::civil::Date;

use super::action::EditAction;
use super::adding::copy_of;
use super::draft::{Draft, InsertAt};
use super::edit::Edit;
use crate::formula::Formula;
use crate::model::entries::key::Key;
use crate::model::entries::records::MaterialId;
use crate::model::entries::schema::EntryKind;
use crate::model::entries::value::Value;
use crate::model::problem::Problem;
use crate::model::project::Project;

/// How a material is to be replaced.
#[derive(Clone, Debug)]
pub struct Exchange {
    /// The successor's part number.
    pub part: String,
    /// The first day on which every vehicle gets the successor.
    pub date: Date,
    pub overlap: Option<ExchangeOverlap>,
}

/// An overlap: before the cut-off date, vehicles with the control code get the successor already.
#[derive(Clone, Debug)]
pub struct ExchangeOverlap {
    /// The control code. It is declared as an option if it is new.
    pub code: String,
    /// The first day on which a new code can be ordered. It must be `None` for a code that exists.
    pub from: Option<Date>,
}

/// Replaces a material by a successor, which becomes the subject of the edit.
pub fn exchange_material(
    project: &Project,
    id: MaterialId,
    exchange: &Exchange,
) -> Result<Edit, Problem> {
    let old = &project[id];
    let code = project.code(id);
    let date = exchange.date;
    if exchange.part.trim().is_empty() || old.part_number() == Some(&exchange.part) {
        return Err(Problem::new("the successor needs a part number of its own").at(Key::Part));
    }
    if old.scope.valid_from.is_some_and(|from| from >= date) || old.scope.is_expired(date) {
        return Err(Problem::new(format!(
            "{date} is not within the dates on which `{code}` is valid"
        )));
    }
    let mut draft = Draft::new(project);
    let mut ending = vec![(Key::ValidUntil, Some(Value::Date(date)))];
    let mut starting = vec![
        (Key::Part, Some(exchange.part.as_str().into())),
        (Key::Placeholder, None),
        (Key::ValidFrom, Some(Value::Date(date))),
        (Key::StartCode, None),
    ];
    if let Some(overlap) = &exchange.overlap {
        if let Some(stop) = old.scope.stop_code {
            let stop = project.code(stop);
            return Err(Problem::new(format!(
                "`{code}` has the stop code `{stop}` already, and can have only one"
            )));
        }
        provide_control_code(&mut draft, overlap, date)?;
        ending.push((Key::StopCode, Some(overlap.code.as_str().into())));
        starting.push((Key::StartCode, Some(overlap.code.as_str().into())));
    }
    let successor = copy_of(draft.project(), id.into()).with(&starting, draft.project())?;
    let successor = draft.add_beside(id, successor)?;
    // The successor of an assembly starts with the same contents, unless it has a list already.
    draft.inherit_list(id, &exchange.part)?;
    draft.set(id.into(), &ending)?;
    let action = EditAction::Exchanged {
        material: code.into(),
        successor: draft.project().code(successor).into(),
        date,
    };
    Ok(draft.finish(action, successor))
}

/// Checks the overlap's control code, and declares it if it is new.
fn provide_control_code(
    draft: &mut Draft,
    overlap: &ExchangeOverlap,
    cut_off: Date,
) -> Result<(), Problem> {
    let code = &overlap.code;
    let is_known = draft
        .project()
        .entry_named(EntryKind::Option, code)
        .is_some();
    match overlap.from {
        None if is_known => Ok(()),
        None => {
            let help = draft.project().names().suggest(code, &[EntryKind::Option]);
            let help = help.unwrap_or("to declare it, give the first day of the overlap".into());
            Err(Problem::new(format!("unknown option `{code}`")).help(help))
        }
        Some(from) if from >= cut_off => Err(Problem::new(format!(
            "the overlap would start on {from}, which is not before {cut_off}"
        ))),
        Some(_) if is_known => {
            let message = format!("`{code}` exists, so its own rules say when it starts");
            let help = "leave the first day out, or name a new code".to_owned();
            Err(Problem::new(message).help(help))
        }
        Some(from) => declare_control_code(draft, code, from),
    }
}

/// Adds an option, and a constructibility rule that permits it from this day on.
fn declare_control_code(draft: &mut Draft, code: &str, from: Date) -> Result<(), Problem> {
    let option = EntryKind::Option
        .blank()
        .with(&[(Key::Id, Some(code.into()))], draft.project())?;
    draft.add(option, InsertAt::Last)?;

    let project = draft.project();
    let id = project.free_id(EntryKind::Rule, &format!("{code}-start"));
    let keys = [
        (Key::Id, Some(id.as_str().into())),
        (Key::Kind, Some("constructibility".into())),
        (Key::Option, Some(code.into())),
        (Key::ValidFrom, Some(Value::Date(from))),
    ];
    let rule = EntryKind::Rule
        .blank()
        .with(&keys, project)?
        .with_formula(Formula::TRUE, project);
    draft.add(rule, InsertAt::Last)?;
    Ok(())
}
