//! Replaces a material by a successor, on a cut-off date or over an overlap.

use jiff::civil::Date;

use super::edit::{Draft, Edit};
use super::operations::{InsertAt, copy_of};
use crate::model::entries::field::Value;
use crate::model::entries::key::Key;
use crate::model::entries::records::MaterialId;
use crate::model::entries::schema::EntryKind;
use crate::model::problem::Problem;
use crate::model::project::Project;

#[derive(Clone, Debug)]
pub struct Exchange {
    /// The successor's part number.
    pub part: String,
    /// The first day on which every vehicle gets the successor.
    pub date: Date,
    pub overlap: Option<Transition>,
}

/// Before the cut-off date, vehicles with the control code get the successor already.
#[derive(Clone, Debug)]
pub struct Transition {
    /// It is declared if it is new.
    pub code: String,
    /// The first day on which a new code can be ordered.
    pub from: Option<Date>,
}

pub fn exchange_material(
    project: &Project,
    id: MaterialId,
    exchange: &Exchange,
) -> Result<Edit, Problem> {
    let (old, code, date) = (&project[id], project.code(id), exchange.date);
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
        draft.declare_control_code(overlap, date)?;
        ending.push((Key::StopCode, Some(overlap.code.as_str().into())));
        starting.push((Key::StartCode, Some(overlap.code.as_str().into())));
    }
    let successor = copy_of(draft.project(), id.into()).with(&starting, draft.project())?;
    let successor = draft.add_beside(id, successor)?;
    // The successor of an assembly starts with the same contents, unless it has a list already.
    draft.inherit_list(id, &exchange.part)?;
    draft.set(id.into(), &ending)?;
    let description = format!(
        "Replaced {code} by {} on {date}",
        draft.project().code(successor)
    );
    Ok(draft.finish(description, successor))
}

impl Draft {
    fn declare_control_code(
        &mut self,
        Transition { code, from }: &Transition,
        cut_off: Date,
    ) -> Result<(), Problem> {
        let is_known = self
            .project()
            .entry_named(EntryKind::Option, code)
            .is_some();
        match from {
            Some(from) if *from >= cut_off => {
                return Err(Problem::new(format!(
                    "the overlap would start on {from}, which is not before {cut_off}"
                )));
            }
            Some(_) if is_known => {
                let help = "leave the first day out, or name a new code".to_owned();
                return Err(Problem::new(format!(
                    "`{code}` exists, so its own rules say when it starts"
                ))
                .help(help));
            }
            None if is_known => return Ok(()),
            None => {
                let help = self.project().names().suggest(code, &[EntryKind::Option]);
                let help =
                    help.unwrap_or("to declare it, give the first day of the overlap".into());
                return Err(Problem::new(format!("unknown option `{code}`")).help(help));
            }
            Some(_) => {}
        }
        let option = EntryKind::Option
            .blank()
            .with(&[(Key::Id, Some(code.as_str().into()))], self.project())?;
        self.add(option, InsertAt::Last)?;
        let id = self
            .project()
            .free_id(EntryKind::Rule, &format!("{code}-start"));
        let keys = [
            (Key::Id, Some(id.as_str().into())),
            (Key::Kind, Some("constructibility".into())),
            (Key::Option, Some(code.as_str().into())),
            (Key::ValidFrom, from.map(Value::Date)),
        ];
        let rule = EntryKind::Rule.blank().with(&keys, self.project())?;
        self.add(
            rule.with_formula(crate::formula::Formula::TRUE, self.project()),
            InsertAt::Last,
        )
        .map(drop)
    }
}
