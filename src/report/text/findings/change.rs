//! What an edit changes and what comes of it, in plain words.

use super::finding;
use crate::advice::effect::Effect;
use crate::check::Finding;
use crate::model::{Edit, EntryId, Key, Project, Shape, Value};
use crate::report::prose::{Para, Role};
use crate::util::text::{listed, thousands};

const MOST_NAMED: usize = 8;

/// The old and new values, then the findings that go and come.
pub fn outcome(before: &Project, edit: &Edit, effect: &Effect) -> Vec<Para> {
    let after = before.after(edit);
    [
        changes(before, &after, edit),
        effects(before, &after, effect),
    ]
    .concat()
}

pub fn effects(before: &Project, after: &Project, effect: &Effect) -> Vec<Para> {
    let mut paras = Vec::new();
    for (verb, role, project, findings) in [
        ("mends", Role::Good, before, &effect.mended),
        ("causes", Role::Error, after, &effect.caused),
    ] {
        let named = listed(
            findings
                .iter()
                .map(|each: &Finding| finding::brief(project, each.fault)),
            MOST_NAMED,
        );
        let line = match findings.len() {
            0 => Para::of(Role::Dim, format!("{verb} nothing")),
            count => Para::of(role, format!("{verb} {}: ", thousands(count)))
                .hanging()
                .plain(named),
        };
        paras.push(line);
    }
    paras
}

fn changes(before: &Project, after: &Project, edit: &Edit) -> Vec<Para> {
    let mut paras = Vec::new();
    for change in before.changes(after, edit) {
        let (id, key) = (change.id, change.key);
        let line = |role, sign: &str, new: Value| {
            value(
                Para::of(role, sign)
                    .push(Role::Strong, after.code(id))
                    .plain(" "),
                after,
                id,
                key,
                &new.to_string(),
            )
        };
        match (before.contains(id), after.contains(id), key) {
            (true, false, Key::Id) => paras.push(
                Para::of(Role::Error, "- ")
                    .dim(format!("{} ", id.kind().noun()))
                    .entry(before, id),
            ),
            (true, false, _) | (false, true, Key::Id) => {}
            _ => {
                paras.extend(change.old.map(|old| line(Role::Error, "- ", old)));
                paras.extend(change.new.map(|new| line(Role::Good, "+ ", new)));
            }
        }
    }
    paras
}

/// One key with its value, after `start`.
pub fn value(start: Para, project: &Project, id: EntryId, key: Key, text: &str) -> Para {
    let start = start.dim(format!("{} ", key.name())).hanging();
    if id.kind().shape(key) == Shape::Formula {
        start.formula_text(text, project.notation_of(id))
    } else {
        start.plain(text)
    }
}
