//! Lays out the report of a release as one web page without scripts, which is made to be printed
//! and filed. All text goes through `markup_escaped`.

use std::sync::Arc;

use jiff::civil::Date;

use crate::check::{Analysis, FilteredFindings};
use crate::document::Release;
use crate::model::{FindingKind, Level, Project, TaskKind};
use crate::queries::change::{ChangeKind, PartChange, PartsDelta};
use crate::queries::release::Checklist;
use crate::report::prose::Para;
use crate::report::text::findings::summary;
use crate::report::text::{diff, release};
use crate::util::text::{markup_escaped, thousands};

const TEMPLATE: &str = include_str!("../../../assets/release.html");

/// The most things that are named below an alternative that has failed.
const MAX_OBSTACLES: usize = 100;

pub struct ReleaseReport<'a> {
    /// The name of the project.
    pub title: &'a str,
    /// The name of the release.
    pub name: &'a str,
    pub recorded_on: Date,
    pub checklist: &'a Checklist,
    /// The check on the checklist's first date.
    pub analysis: &'a Analysis,
    pub filtered: &'a FilteredFindings,
    pub is_proved: bool,
    /// The release before this one, and the parts that have come and gone since.
    pub since_last: Option<(Release, Arc<PartsDelta>)>,
}

pub fn page(report: &ReleaseReport) -> String {
    let title = markup_escaped(&format!("{}: release {}", report.title, report.name));
    let body = [
        format!("<h1>{title}</h1>\n"),
        overview(report),
        tasks(report.checklist),
        waivers(&report.checklist.project),
        parts(report),
        changed_entries(report),
    ];
    // Splitting first keeps a placeholder in the user's own text from being replaced.
    let (head, tail) = TEMPLATE.split_once("{{body}}").unwrap_or((TEMPLATE, ""));
    head.replace("{{title}}", &title) + &body.concat() + tail
}

fn overview(report: &ReleaseReport) -> String {
    let (checklist, project) = (report.checklist, &report.checklist.project);
    let mut texts = vec![format!(
        "Recorded on {} by bomproof {}. {}, from {} on.",
        report.recorded_on,
        env!("CARGO_PKG_VERSION"),
        release::progress(checklist),
        checklist.date
    )];
    texts.extend(
        summary::summary(report.analysis, report.filtered)
            .iter()
            .map(Para::text),
    );
    for kind in FindingKind::ALL {
        match project.level(kind) {
            level if level == kind.default_level() => {}
            Level::Off => texts.push(format!("The project turns off {}.", kind.name())),
            level => texts.push(format!(
                "The project makes {} a {}.",
                kind.name(),
                level.name()
            )),
        }
    }
    texts.push(match report.is_proved {
        true => format!(
            "{} That is for {}.",
            summary::proved().text(),
            checklist.date
        ),
        false => "The result of the check was not proved by the independent checker.".into(),
    });
    texts.iter().map(|text| paragraph(text)).collect()
}

fn tasks(checklist: &Checklist) -> String {
    let (project, all) = (&checklist.project, checklist.preorder());
    let mut rows = String::new();
    for &(depth, result) in &all {
        let (task, state) = (&result.task, result.state.name());
        let mut name = vec![release::title(project, task).text()];
        // A name must not hide what the task has asked.
        name.extend(
            task.label
                .name
                .as_ref()
                .map(|_| release::definition(project, task).text()),
        );
        let details = release::details(project, result, MAX_OBSTACLES);
        let outcome = [release::gist(result)].into_iter().chain(details);
        rows += &format!(
            "<tr><td class=\"{state}\">{state}<td style=\"padding-left: {}rem\">{}<td>{}<td>{}\n",
            0.5 + 1.5 * depth as f32,
            lines(name),
            markup_escaped(&task.label.id),
            lines(outcome.map(|para| para.text())),
        );
    }
    let mut html =
        "<h2>Tasks</h2>\n".to_owned() + &table(&["State", "Task", "Id", "Result"], &rows);
    if all
        .iter()
        .any(|(_, it)| it.task.kind == Some(TaskKind::SignOff))
    {
        html += &paragraph(release::SIGN_OFF_IS_A_NOTE);
    }
    html
}

fn waivers(project: &Project) -> String {
    let rows = project.waivers.iter().map(|(id, waiver)| {
        let types = waiver.types.as_deref().unwrap_or(project.product_types());
        row(&[
            project.code(id),
            &format!(
                "{} {}",
                waiver.kind.map_or("", FindingKind::name),
                waiver.ids.join(" ")
            ),
            &Para::new()
                .types(project, &types.iter().copied().collect())
                .text(),
            &waiver
                .valid_until
                .map(|date| date.to_string())
                .unwrap_or_default(),
            waiver.reason.as_deref().unwrap_or_default(),
        ])
    });
    let headers = ["Waiver", "Finding", "Types", "Ends on", "Reason"];
    heading("Waivers", project.waivers.len()) + &table(&headers, &rows.collect::<String>())
}

fn parts(report: &ReleaseReport) -> String {
    let Some((last, delta)) = &report.since_last else {
        let text = "This is the first release, so there is none to compare its parts with.";
        return "<h2>Parts</h2>\n".to_owned() + &paragraph(text);
    };
    let section = |verb: &str, changes: &[PartChange]| {
        let rows = changes.iter().map(|change| {
            let [(project, _), _] = delta.sides(change);
            let material = &project[change.material];
            let place = Para::new().entry(project, material.node);
            row(&[
                &change.part,
                material.label.name.as_deref().unwrap_or_default(),
                &place.in_list(project, change.material).text(),
                &Para::new().types(project, &change.types).text(),
                if change.is_induced {
                    "by a change elsewhere"
                } else {
                    ""
                },
            ])
        });
        let title = format!(
            "Parts that {verb} since release {} of {}",
            last.name, last.date
        );
        let headers = ["Part", "Name", "At", "Types", "Note"];
        heading(&title, changes.len()) + &table(&headers, &rows.collect::<String>())
    };
    section("came", &delta.added) + &section("went", &delta.superfluous)
}

/// Lists what has changed in the entries, such as a quantity, which no list of parts shows.
fn changed_entries(report: &ReleaseReport) -> String {
    let Some((last, delta)) = &report.since_last else {
        return String::new();
    };
    let ((old, _), (new, _)) = (&delta.before, &delta.after);
    let changes = ChangeKind::of_all(old, new);
    let mut rows = String::new();
    for (id, kind) in &changes {
        let project = if new.contains(*id) { new } else { old };
        let entry = Para::new()
            .plain(id.kind().noun())
            .plain(" ")
            .entry(project, *id)
            .text();
        if !matches!(kind, ChangeKind::Changed(_)) {
            rows += &row(&[&entry, diff::change_name(kind), "", ""]);
            continue;
        }
        for value in diff::changed_values(old, new, *id, kind) {
            let [before, after] = [value.old, value.new].map(Option::unwrap_or_default);
            rows += &row(&[&entry, value.key.name(), &before, &after]);
        }
    }
    let title = format!("Entries that changed since release {}", last.name);
    heading(&title, changes.len()) + &table(&["Entry", "Change", "Before", "Now"], &rows)
}

fn heading(title: &str, count: usize) -> String {
    format!(
        "<h2>{} <span>({})</span></h2>\n",
        markup_escaped(title),
        thousands(count)
    )
}

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", markup_escaped(text))
}

fn lines(texts: impl IntoIterator<Item = String>) -> String {
    let line = |text: String| format!("<div>{}</div>", markup_escaped(&text));
    texts.into_iter().map(line).collect()
}

fn row(cells: &[&str]) -> String {
    let cells = cells
        .iter()
        .map(|cell| format!("<td>{}", markup_escaped(cell)));
    format!("<tr>{}\n", cells.collect::<String>())
}

/// Returns a table of the rows, which are markup, or a word that says that there are none.
fn table(headers: &[&str], rows: &str) -> String {
    if rows.is_empty() {
        return paragraph("None.");
    }
    let headers = headers.join("<th>");
    format!("<table>\n<thead><tr><th>{headers}\n<tbody>\n{rows}</table>\n")
}
