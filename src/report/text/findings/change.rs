//! Writes the text for what an edit changes in a project, and which findings it mends and causes.
//!
//! The commands that edit, and the workbench's lists of repairs, show this before anything is
//! saved.

use super::finding;
use crate::advice::effect::Effect;
use crate::check::Finding;
use crate::model::{Edit, EntryId, Key, Project, Shape, Value};
use crate::report::prose::{Para, Role};
use crate::report::text::diff;
use crate::util::text::{listed, thousands};

/// The most mended or caused findings that are named.
const MAX_FINDINGS_NAMED: usize = 8;
/// The most changed rows of one table that are shown.
const MAX_ROWS_SHOWN: usize = 12;

/// Lists the old and new values of the edit, and then the findings that it mends and causes.
pub fn outcome(before: &Project, edit: &Edit, effect: &Effect) -> Vec<Para> {
    let after = before.after(edit);
    let mut paras = edited_values(before, &after, edit);
    paras.extend(effects(before, &after, effect));
    paras
}

/// Returns one line for the findings that an edit mends, and one for those that it causes. It needs
/// the project before and after the edit, since an edit can add and remove entries.
pub fn effects(before: &Project, after: &Project, effect: &Effect) -> Vec<Para> {
    vec![
        findings_line(before, "mends", Role::Good, &effect.mended),
        findings_line(after, "causes", Role::Error, &effect.caused),
    ]
}

fn findings_line(project: &Project, verb: &str, role: Role, findings: &[Finding]) -> Para {
    if findings.is_empty() {
        return Para::of(Role::Dim, format!("{verb} nothing"));
    }
    let names = findings
        .iter()
        .map(|each| finding::brief(project, each.fault));
    Para::of(role, format!("{verb} {}: ", thousands(findings.len())))
        .hanging()
        .plain(listed(names, MAX_FINDINGS_NAMED))
}

/// Returns a "-" line for each old value and a "+" line for each new one. A removed entry gets a
/// single line, without its values.
fn edited_values(before: &Project, after: &Project, edit: &Edit) -> Vec<Para> {
    let mut paras = Vec::new();
    for change in before.changes(after, edit) {
        let id = change.id;
        let is_removed = before.contains(id) && !after.contains(id);
        let is_added = !before.contains(id) && after.contains(id);
        if is_removed {
            if change.key == Key::Id {
                let start = Para::of(Role::Error, "- ").dim(format!("{} ", id.kind().noun()));
                paras.push(start.entry(before, id));
            }
            continue;
        }
        // Every line starts with the id, so a new entry needs no line for it.
        if is_added && change.key == Key::Id {
            continue;
        }
        let line = |role, sign: &str, value: &Value| {
            let start = Para::of(role, sign)
                .push(Role::Strong, after.code(id))
                .plain(" ");
            key_and_value(start, after, id, change.key, &value.to_string())
        };
        if id.kind().shape(change.key) == Shape::Table {
            let rows = diff::changed_rows([before, after], id, change.key);
            for row in rows.iter().take(MAX_ROWS_SHOWN) {
                paras.extend(
                    row.old
                        .as_deref()
                        .map(|old| line(Role::Error, "- ", &old.into())),
                );
                paras.extend(
                    row.new
                        .as_deref()
                        .map(|new| line(Role::Good, "+ ", &new.into())),
                );
            }
            if let more @ 1.. = rows.len().saturating_sub(MAX_ROWS_SHOWN) {
                paras.push(Para::of(Role::Dim, format!("and {} more", thousands(more))));
            }
            continue;
        }
        if let Some(old) = &change.old {
            paras.push(line(Role::Error, "- ", old));
        }
        if let Some(new) = &change.new {
            paras.push(line(Role::Good, "+ ", new));
        }
    }
    paras
}

/// Appends the name of a key and the text of its value to `start`. A formula gets its colours.
pub fn key_and_value(start: Para, project: &Project, id: EntryId, key: Key, text: &str) -> Para {
    let start = start.dim(format!("{} ", key.name())).hanging();
    if id.kind().shape(key) == Shape::Formula {
        start.formula_text(text, project.notation_of(id))
    } else {
        start.plain(text)
    }
}
