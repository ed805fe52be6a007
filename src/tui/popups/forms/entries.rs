//! The forms that there are.

use super::form::{Form, Line};
use crate::check::{Finding, add_waiver, waiver_for};
use crate::model::{
    Entry, EntryId, EntryKind, FindingKind, InsertAt, Key, Level, MaterialId, Problem, Project,
    Record, Shape, Value, VirtualNode, edits,
};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::finding::brief;
use crate::tui::popups::{Action, SaveRequest};
use crate::tui::views::Filter;
use crate::tui::widgets::field::Field;
use crate::workbench::Workbench;

/// Every key of an entry.
pub fn keys(project: &Project, id: EntryId) -> Form {
    let title = Para::of(Role::Dim, format!("{} ", id.kind().noun())).entry(project, id);
    some_keys(project, id, title, id.kind().keys())
}

pub fn rename(project: &Project, id: EntryId) -> Form {
    some_keys(
        project,
        id,
        Para::of(Role::Plain, "Rename ").entry(project, id),
        &[Key::Id],
    )
}

fn some_keys(project: &Project, id: EntryId, title: Para, keys: &'static [Key]) -> Form {
    Form::new(
        title,
        lines(project, project.record(id), keys),
        move |lines, project| {
            Ok(Action::Apply(edits::set_keys(
                project,
                id,
                &changes(keys, lines)?,
            )?))
        },
    )
}

pub fn new_entry(project: &Project, template: Entry, place: InsertAt) -> Form {
    let kind = template.kind();
    let title = Para::of(Role::Strong, format!("New {}", kind.noun()));
    let title = match &template {
        Entry::Material(material) => title.plain(" in ").entry(project, material.node),
        _ => title,
    };
    Form::new(
        title,
        lines(project, &*template, kind.keys()),
        move |lines, project| {
            let entry = template
                .clone()
                .with(&changes(kind.keys(), lines)?, project)?;
            Ok(Action::Apply(edits::add(project, entry, place)?))
        },
    )
}

pub fn virtual_node(project: &Project, materials: &[MaterialId]) -> Form {
    let mut node = VirtualNode {
        materials: materials.to_vec(),
        ..VirtualNode::default()
    };
    node.label.id = project.free_id(EntryKind::VirtualNode, "V1").into();
    new_entry(project, node.into(), InsertAt::Last)
}

pub fn waiver(bench: &Workbench, finding: &Finding) -> Form {
    const ASKED: &[Key] = &[Key::Reason, Key::ValidUntil];
    let (project, date) = (bench.project(), bench.settings().date);
    let finding = bench
        .checked()
        .map_or(finding, |checked| checked.analysis.in_all_types(finding));
    let template = Entry::from(waiver_for(finding, project));
    let title = Para::of(
        Role::Strong,
        format!("Waive {}", brief(project, finding.fault)),
    )
    .in_types(project, &finding.types);
    Form::new(
        title,
        lines(project, &*template, ASKED),
        move |lines, project| {
            Ok(Action::Apply(add_waiver(
                project,
                template.clone().with(&changes(ASKED, lines)?, project)?,
                date,
            )?))
        },
    )
}

pub fn lines(project: &Project, record: &dyn Record, keys: &[Key]) -> Vec<Line> {
    let line = |&key: &Key| {
        let text = record
            .get(key, project)
            .map(|value| value.to_string())
            .unwrap_or_default();
        Line {
            label: key.name(),
            help: key.help(),
            field: Field::new(record.kind().shape(key), text).of(project, record),
        }
    };
    keys.iter().map(line).collect()
}

/// Only what was typed over, so that the rest keeps its spelling in the file.
pub fn changes<'a>(
    keys: &[Key],
    lines: &'a [Line],
) -> Result<Vec<(Key, Option<Value<'a>>)>, Problem> {
    let changed = keys
        .iter()
        .zip(lines)
        .filter(|(_, line)| line.field.is_changed());
    changed
        .map(|(&key, line)| Ok((key, line.field.value().map_err(|problem| problem.at(key))?)))
        .collect()
}

pub fn filter(filter: &Filter) -> Form {
    let choice = |words: &[&'static str], chosen: Option<&str>| {
        Field::new(
            Shape::Choice([&["all"], words].concat()),
            chosen.unwrap_or("all").into(),
        )
    };
    let lines = [
        Line {
            label: "text",
            help: "Words in the finding's kind, ids, names or part numbers.",
            field: Field::new(Shape::Text, filter.text.clone()),
        },
        Line {
            label: "kind",
            help: "",
            field: choice(
                &FindingKind::ALL.map(FindingKind::name),
                filter.kind.map(FindingKind::name),
            ),
        },
        Line {
            label: "level",
            help: "",
            field: choice(
                &[Level::Error, Level::Warning].map(Level::name),
                filter.level.map(Level::name),
            ),
        },
    ];
    Form::of(
        Para::of(Role::Strong, "Filter the findings"),
        lines,
        |lines, _| {
            let [text, kind, level] = lines.each_ref().map(|line| line.field.text().trim());
            let level = Level::named(level);
            Ok(Action::SetFilter(Filter {
                text: text.into(),
                kind: FindingKind::named(kind),
                level,
            }))
        },
    )
}

/// `failure` is why the request's own path did not work.
pub fn save_as(bench: &Workbench, request: SaveRequest, failure: Option<String>) -> Form {
    let path = request
        .path
        .as_deref()
        .unwrap_or(bench.document().main_path());
    let help = "A file that does not exist yet. Included files are copied along, so they need another folder.";
    let line = Line {
        label: "file",
        help,
        field: Field::new(Shape::Text, path.display().to_string()),
    };
    let form = Form::new(
        Para::of(Role::Strong, "Save as"),
        vec![line],
        move |lines, _| match lines[0].field.text().trim() {
            "" => Err(Problem::new("type a file name")),
            typed => {
                let mut path = std::path::PathBuf::from(typed);
                if path
                    .extension()
                    .is_none_or(|ending| !ending.eq_ignore_ascii_case("toml"))
                {
                    path.add_extension("toml");
                }
                Ok(Action::Save(SaveRequest {
                    path: Some(path),
                    ..request.clone()
                }))
            }
        },
    );
    form.refused(failure.map(Problem::new))
}
