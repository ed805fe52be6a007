//! Draws the rows of an outline that are on the screen, and no others.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::{Scene, View};
use crate::check::Fault;
use crate::model::{EntryId, EntryKind, Project, TypeSet};
use crate::queries::vehicles::Presence;
use crate::report::prose::{Para, Role, cut, number};
use crate::report::text::findings::{cause, finding, unproved};
use crate::report::text::impact::Shown;
use crate::report::text::{entry, parts_list};
use crate::tui::theme;
use crate::tui::widgets::outline::{Outline, Row, RowKey};
use crate::util::text::thousands;

/// Deeper rows are not indented further, or nothing would be left of them.
const DEEPEST_INDENT: usize = 12;

/// Returns the area of the rows.
pub fn draw_list(
    buffer: &mut Buffer,
    area: Rect,
    view: View,
    outline: &mut Outline,
    scene: Scene,
    focused: bool,
) -> Rect {
    let filter =
        Some(scene.filter.describe()).filter(|filter| view == View::Findings && !filter.is_empty());
    let aside = match (&filter, scene.causes.filter(|_| view == View::Findings)) {
        (Some(filter), _) => Para::of(Role::Warning, format!("filter: {filter}")),
        (_, Some(causes)) => Para::of(
            Role::Dim,
            if causes.are_ready() {
                "common causes first"
            } else {
                "looking for causes…"
            },
        ),
        _ if view == View::Findings && scene.by_vehicles_hit => {
            match (scene.counter.vehicles_hit(), scene.counter.failure()) {
                (Some(_), _) => Para::of(Role::Dim, "of buildable vehicles, not of sales"),
                (_, Some(_)) => Para::of(Role::Warning, "too entangled to count"),
                _ => Para::of(Role::Warning, "counting…"),
            }
        }
        _ if view == View::Structure && scene.configurator.has_choices() => {
            Para::of(Role::Key, "for the choices in view 5")
        }
        _ if view == View::Vehicle && scene.configurator.is_working() => {
            Para::of(Role::Warning, "working…")
        }
        // The first row says so too, but scrolls away.
        _ if view == View::Vehicle
            && scene.configurator.has_choices()
            && let Some(Ok(share)) = scene.counter.remaining() =>
        {
            Para::of(
                Role::Plain,
                format!("{} left", crate::report::prose::number::count(&share.some)),
            )
        }
        _ if view == View::Changes && scene.changes.is_working() => {
            Para::of(Role::Warning, "working…")
        }
        _ if view == View::Changes && scene.changes.shown == Shown::Induced => {
            Para::of(Role::Warning, "obvious changes hidden")
        }
        _ => Para::new(),
    };
    let inside = theme::pane(
        buffer,
        area,
        Para::of(Role::Strong, view.title()),
        aside,
        focused,
    );
    let (width, height, total) = (
        usize::from(inside.width),
        usize::from(inside.height),
        outline.visible().len(),
    );
    if total == 0 {
        let text = match (view, scene.results) {
            (View::Findings, _) if filter.is_some() => {
                "No finding passes the filter. Esc drops it."
            }
            (View::Findings, Some(results)) if !results.filtered.has_vehicles => {
                "There are no such vehicles, so nothing was checked."
            }
            (View::Findings, Some(_)) if !scene.is_out_of_date() => "No findings.",
            (View::Findings | View::Vehicle, _) => "No result yet.",
            _ => "Nothing here yet. Press a to add an entry.",
        };
        theme::put(buffer, inside, 0, Para::of(Role::Dim, text));
    }
    outline.top = theme::scrolled(outline.top, outline.cursor(), height, total);
    let shown = outline.visible().enumerate().skip(outline.top).take(height);
    let shown: Vec<_> = shown
        .map(|(position, row)| (position, cells(row, outline, position, scene)))
        .collect();
    let aligned = shown
        .iter()
        .filter(|(_, cells)| cells.gist.width() > 0)
        .map(|(_, cells)| cells.label.width());
    // In steps, so that the column does not jitter while scrolling.
    let label_width = (aligned.max().unwrap_or(0) + 2)
        .next_multiple_of(6)
        .min(width * 3 / 5);
    for (index, (position, Cells { label, gist, tag })) in shown.into_iter().enumerate() {
        let left = match gist.width() {
            0 => label,
            _ => cut(label, label_width.saturating_sub(1))
                .padded(label_width)
                .then(gist),
        };
        let tag = if scene.is_out_of_date() {
            tag.recast(Role::Dim)
        } else {
            tag
        };
        let row = theme::put(buffer, inside, index, theme::spread(left, tag, width));
        if position == outline.cursor() && focused {
            buffer.set_style(row, theme::SELECTED);
        }
    }
    theme::scroll_mark(buffer, inside, outline.top, total);
    inside
}

struct Cells {
    label: Para,
    gist: Para,
    /// What is wrong with the row, or with what it hides.
    tag: Para,
}

fn cells(row: &Row, outline: &Outline, position: usize, scene: Scene) -> Cells {
    let folded = outline.is_folded(row);
    let is_marked =
        matches!(row.key.entry(), Some(EntryId::Material(id)) if scene.marked.contains(&id));
    let start = Para::of(
        Role::Key,
        if position == outline.cursor() {
            "›"
        } else {
            " "
        },
    )
    .push(Role::Good, if is_marked { "●" } else { " " })
    .plain("  ".repeat(row.depth.min(DEEPEST_INDENT)));
    let start = if row.can_fold() {
        start.dim(if folded { "▸ " } else { "▾ " })
    } else {
        start
    };
    let heading = |title: &str, count: usize| Cells {
        label: start
            .clone()
            .push(Role::Strong, title)
            .dim(format!("  {}", thousands(count))),
        gist: Para::new(),
        tag: row.total.badge(),
    };
    match (row.key, row.key.entry(), scene.results) {
        _ if let Some(line) = &row.line => {
            let start = if row.descendants > 0 {
                start
            } else {
                start.plain("  ")
            };
            Cells {
                label: start.then(line.label.clone()),
                gist: Para::new(),
                tag: cut(line.tag.clone(), 54),
            }
        }
        (RowKey::Section(kind), ..) => {
            heading(section_title(kind), scene.project().ids(kind).len())
        }
        (RowKey::Kind(kind), ..) => heading(kind.title(), row.descendants),
        (RowKey::SuspectedGaps, ..) => heading("Suspected gaps, not proved", row.descendants),
        (RowKey::SuspectedGap(position), _, Some(results)) => {
            let project = results.project();
            let types = results
                .filtered
                .suspected_gap(position)
                .filter(|_| !project.types.is_empty());
            let label = start
                .push(Role::Key, format!("{} ", unproved::SIGN))
                .entry(project, position)
                .in_list(project, position);
            Cells {
                label,
                gist: Para::new(),
                tag: types
                    .map(|gap| types_tag(project, &gap.types))
                    .unwrap_or_default(),
            }
        }
        (RowKey::UnusedList(node), ..) => Cells {
            label: start.then(finding::about(scene.project(), Fault::UnusedList(node))),
            gist: Para::of(Role::Dim, "a list that nothing uses"),
            tag: row.total.badge(),
        },
        (RowKey::Cause(first), ..) => {
            let title = scene
                .causes
                .and_then(|causes| causes.find(first))
                .map(|(project, cause)| cause::title(project, cause));
            Cells {
                label: start.then(title.unwrap_or_default()),
                gist: Para::new(),
                tag: row.total.badge(),
            }
        }
        (RowKey::Finding(fault), _, Some(results)) => {
            let project = results.project();
            let types = results.finding(fault).filter(|_| !project.types.is_empty());
            let types = types.map(|finding| types_tag(project, &finding.types));
            let share = scene
                .counter
                .vehicles_hit()
                .filter(|_| scene.by_vehicles_hit)
                .map(|vehicles_hit| {
                    Para::of(
                        Role::Strong,
                        vehicles_hit.get(&fault).map_or("?".into(), number::percent),
                    )
                });
            let label = start
                .then(sign(scene, fault.kind()))
                .dim(fault.kind().name())
                .plain(" ")
                .then(finding::about(project, fault));
            Cells {
                label,
                gist: Para::new(),
                tag: share.or(types).unwrap_or_default(),
            }
        }
        (_, Some(id), _) => entry_cells(start, row, id, scene),
        _ => heading("", 0),
    }
}

fn entry_cells(start: Para, row: &Row, id: EntryId, scene: Scene) -> Cells {
    let project = scene.project();
    let worst = scene.results.and_then(|results| results.about(id).next());
    let worst = worst.map(|listed| (listed.finding.fault.kind(), listed.level));
    let [own_tally, total] = scene.tallies(row);
    let sign = match worst {
        Some((kind, _)) => sign(scene, kind),
        None if own_tally.suspected_gaps > 0 => Para::of(Role::Key, unproved::SIGN).plain(" "),
        None => Para::of(Role::Plain, if row.can_fold() { "" } else { "  " }),
    };
    let (mut label, mut gist) = label_and_gist(project, id);
    let absence = entry::absence(project, id, scene.bench.settings().date, scene.product_type);
    let presence = id
        .try_into()
        .ok()
        .and_then(|id| scene.configurator.presence(id));
    if absence.is_some() || presence == Some(Presence::Out) {
        (label, gist) = (label.recast(Role::Dim), gist.recast(Role::Dim));
    }
    let suspected = (own_tally.suspected_gaps > 0).then(|| Para::of(Role::Key, "suspected gap"));
    let own = worst
        .map(|(kind, level)| Para::of(level.into(), kind.name()))
        .or(suspected);
    let idle = scene.results.is_some_and(|results| {
        results
            .filtered
            .unused_waivers
            .iter()
            .any(|&(waiver, _)| id == waiver.into())
    });
    let tag = match own {
        Some(own) if total == own_tally => own,
        _ if idle => Para::of(Role::Warning, "no longer applies"),
        _ => absence.map_or_else(|| total.badge(), |why| Para::of(Role::Dim, why)),
    };
    let tag = match presence {
        Some(Presence::In) => tag.push(Role::Good, "   in"),
        Some(Presence::Out) => tag.dim("  out"),
        Some(Presence::Open) => tag.plain(" open"),
        None => tag,
    };
    Cells {
        label: start.then(sign).then(label),
        gist,
        tag,
    }
}

/// In a project with parts lists, nodes and materials read as in an indented BOM, with the name first.
fn label_and_gist(project: &Project, id: EntryId) -> (Para, Para) {
    let (name, gist) = (project.label(id).name.as_deref(), entry::gist(project, id));
    match id {
        EntryId::Material(id) if !project.lists().is_empty() => {
            let quantity = parts_list::quantity(project, id).map(|quantity| quantity + " ");
            let label = Para::of(Role::Plain, quantity.unwrap_or_default()).part(project, id);
            let gist = if project[id].when.is_some() {
                gist
            } else {
                Para::new()
            };
            let gist = match parts_list::also_in(project, id) {
                Some(shared) if gist.width() > 0 => gist.dim(format!("  {shared}")),
                Some(shared) => Para::of(Role::Dim, shared),
                None => gist,
            };
            (label, gist)
        }
        EntryId::Node(_) if let Some(name) = name.filter(|_| !project.lists().is_empty()) => (
            Para::of(Role::Plain, name).dim(format!("  {}", project.code(id))),
            gist,
        ),
        EntryId::Doubt(_) => (gist, Para::new()),
        _ => {
            let name = name.or(project
                .part_number(id)
                .filter(|part| *part != project.code(id)));
            (
                Para::of(Role::Strong, project.code(id))
                    .plain("  ")
                    .plain(name.unwrap_or_default()),
                gist,
            )
        }
    }
}

fn types_tag(project: &Project, types: &TypeSet) -> Para {
    match types.len() {
        1 | 2 => cut(Para::new().types(project, types), 24).recast(Role::Dim),
        many => Para::of(Role::Dim, format!("{many} types")),
    }
}

fn sign(scene: Scene, kind: crate::model::FindingKind) -> Para {
    let level = scene.project().level(kind);
    let role = if scene.is_out_of_date() {
        Role::Dim
    } else {
        level.into()
    };
    Para::of(role, finding::sign(kind, level)).plain(" ")
}

pub fn section_title(kind: EntryKind) -> &'static str {
    match kind {
        EntryKind::Option => "Options",
        EntryKind::Group => "Groups",
        EntryKind::Variable => "Variables",
        EntryKind::Selection => "Selections",
        EntryKind::Limit => "Limits",
        EntryKind::Type => "Types",
        EntryKind::Rule => "Rules",
        EntryKind::Node => "Nodes",
        EntryKind::Material => "Materials",
        EntryKind::VirtualNode => "Virtual nodes",
        EntryKind::Step => "Manufacturing steps",
        EntryKind::Waiver => "Waivers",
        EntryKind::Doubt => "Doubts of the import",
        EntryKind::CheckLevel => "Levels set by this project",
    }
}
