//! The text of one row of the list pane. `list_pane.rs` asks for it only for the rows in sight.

use super::results::CheckResults;
use super::state::ViewState;
use crate::check::Fault;
use crate::model::{EntryId, EntryKind, FindingKind, MaterialId, PositionId, Project, TypeSet};
use crate::queries::vehicles::Presence;
use crate::report::prose::{Para, Role, cut, number};
use crate::report::text::findings::{cause, finding, unproved};
use crate::report::text::order_changes;
use crate::report::text::{entry, parts_list};
use crate::tui::widgets::outline::Outline;
use crate::tui::widgets::row::{OutlineRow, RowKey};
use crate::util::text::thousands;

/// Deeper rows are not indented further, or no room would be left for their text.
const MAX_INDENTED_DEPTH: usize = 12;
const MAX_REPORT_TAG_WIDTH: usize = 54;
const MAX_TYPES_TAG_WIDTH: usize = 24;

/// The three columns of a row.
#[derive(Default)]
pub struct RowText {
    /// The indentation, the signs and the name.
    pub label: Para,
    /// What the entry says, such as its formula. It may be empty.
    pub summary: Para,
    /// Stands at the right end, and mostly says what is wrong with the row or below it.
    pub tag: Para,
}

impl RowText {
    fn without_summary(label: Para, tag: Para) -> Self {
        Self {
            label,
            summary: Para::new(),
            tag,
        }
    }
}

/// Returns the text of the row that is at this position among the outline's visible rows.
pub fn row_text(
    row: &OutlineRow,
    outline: &Outline,
    position: usize,
    state: &ViewState,
) -> RowText {
    let mut text = contents(row, state);
    text.label = margin(row, outline, position, state).then(text.label);
    text
}

/// Returns the start of a row: the cursor, the mark, the indentation and the fold arrow.
fn margin(row: &OutlineRow, outline: &Outline, position: usize, state: &ViewState) -> Para {
    let is_selected = position == outline.cursor();
    let is_marked = row.key.entry().is_some_and(|id| state.is_marked(id));
    let margin = Para::of(Role::Key, if is_selected { "›" } else { " " })
        .push(Role::Good, if is_marked { "●" } else { " " })
        .plain("  ".repeat(row.depth.min(MAX_INDENTED_DEPTH)));
    if !row.can_fold() {
        margin
    } else if outline.is_folded(row) {
        margin.dim("▸ ")
    } else {
        margin.dim("▾ ")
    }
}

/// Returns the text of a row without its margin.
fn contents(row: &OutlineRow, state: &ViewState) -> RowText {
    if let Some(line) = &row.line {
        let in_place_of_arrow = if row.can_fold() { "" } else { "  " };
        return RowText::without_summary(
            Para::of(Role::Plain, in_place_of_arrow).then(line.label.clone()),
            cut(line.tag.clone(), MAX_REPORT_TAG_WIDTH),
        );
    }
    let heading = |title: &str, count: usize| {
        let label = Para::of(Role::Strong, title).dim(format!("  {}", thousands(count)));
        RowText::without_summary(label, row.subtree_tally.badge())
    };
    match (row.key, &state.results) {
        (RowKey::Section(kind), _) => heading(section_title(kind), state.project().ids(kind).len()),
        (RowKey::Kind(kind), _) => heading(kind.title(), row.descendants),
        (RowKey::SuspectedGaps, _) => heading("Suspected gaps, not proved", row.descendants),
        (RowKey::UnusedList(node), _) => RowText {
            label: finding::about(state.project(), Fault::UnusedList(node)),
            summary: Para::of(Role::Dim, "a list that nothing uses"),
            tag: row.subtree_tally.badge(),
        },
        (RowKey::Cause(first_effect), _) => {
            let found = state
                .shown_causes()
                .and_then(|causes| causes.find(first_effect));
            let title = found.map(|(project, cause)| cause::title(project, cause));
            RowText::without_summary(title.unwrap_or_default(), row.subtree_tally.badge())
        }
        (RowKey::SuspectedGap(position), Some(results)) => suspected_gap_text(position, results),
        (RowKey::Finding(fault), Some(results)) => finding_text(fault, results, state),
        (key, _) => match key.entry() {
            Some(id) => entry_text(row, id, state),
            None => heading("", 0),
        },
    }
}

fn suspected_gap_text(position: PositionId, results: &CheckResults) -> RowText {
    let project = results.project();
    let label = Para::of(Role::Key, format!("{} ", unproved::SIGN))
        .entry(project, position)
        .in_list(project, position);
    let gap = results.filtered.suspected_gap(position);
    let tag = gap.map(|gap| types_tag(project, &gap.types));
    RowText::without_summary(label, tag.unwrap_or_default())
}

/// Tags a finding with the share of vehicles that it hits if that is shown, or else with its types.
fn finding_text(fault: Fault, results: &CheckResults, state: &ViewState) -> RowText {
    let project = results.project();
    let label = finding_sign(fault.kind(), state)
        .dim(fault.kind().name())
        .plain(" ")
        .then(finding::about(project, fault));
    let tag = if let Some(vehicles_hit) = state.shown_vehicles_hit() {
        let share = vehicles_hit.get(&fault).map_or("?".into(), number::percent);
        Para::of(Role::Strong, share)
    } else if let Some(hit) = state.orders_hit.hits().and_then(|hits| hits.get(&fault)) {
        Para::of(Role::Strong, order_changes::hit_count(hit))
    } else if let Some(finding) = results.finding(fault) {
        types_tag(project, &finding.types)
    } else {
        Para::new()
    };
    RowText::without_summary(label, tag)
}

/// Returns the text of an entry. It is grey if the entry is not in use on the date, in the chosen
/// type, or with the configurator's choices.
fn entry_text(row: &OutlineRow, id: EntryId, state: &ViewState) -> RowText {
    let project = state.project();
    let results = state.results.as_ref();
    let tallies = state.tallies(row);

    // The sign and the word for the worst that is wrong with the entry itself.
    let worst = results.and_then(|results| results.findings_about(id).next());
    let (sign, worst_word) = if let Some(listed) = worst {
        let kind = listed.finding.fault.kind();
        let word = Para::of(listed.level.into(), kind.name());
        (finding_sign(kind, state), Some(word))
    } else if tallies.entry.has_suspected_gaps() {
        let word = Para::of(Role::Key, "suspected gap");
        (Para::of(Role::Key, unproved::SIGN).plain(" "), Some(word))
    } else {
        let in_place_of_arrow = if row.can_fold() { "" } else { "  " };
        (Para::of(Role::Plain, in_place_of_arrow), None)
    };

    let mut text = label_and_summary(project, id);
    let absence = entry::absence(project, id, state.date(), state.product_type);
    let presence = match id {
        EntryId::Material(id) => state.configurator.presence(id),
        _ => None,
    };
    if absence.is_some() || presence == Some(Presence::Out) {
        text.label = text.label.with_role(Role::Dim);
        text.summary = text.summary.with_role(Role::Dim);
    }
    text.label = sign.then(text.label);

    let tag = if let Some(word) = worst_word
        && tallies.subtree == tallies.entry
    {
        word
    } else if results.is_some_and(|results| is_unused_waiver(results, id)) {
        Para::of(Role::Warning, "no longer applies")
    } else if let Some(why) = absence {
        Para::of(Role::Dim, why)
    } else {
        tallies.subtree.badge()
    };
    text.tag = match presence {
        Some(Presence::In) => tag.push(Role::Good, "   in"),
        Some(Presence::Out) => tag.dim("  out"),
        Some(Presence::Open) => tag.plain(" open"),
        None => tag,
    };
    text
}

fn is_unused_waiver(results: &CheckResults, id: EntryId) -> bool {
    let mut unused = results.filtered.unused_waivers.iter();
    unused.any(|&(waiver, _)| id == waiver.into())
}

/// Returns an entry's name and summary, without a tag. The id comes first, except in a project with
/// parts lists: there, nodes and materials read as in an indented BOM, with the name first.
fn label_and_summary(project: &Project, id: EntryId) -> RowText {
    let has_lists = !project.lists().is_empty();
    let name = project.label(id).name.as_deref();
    let code = project.code(id);
    let label = match (id, name) {
        (EntryId::Material(id), _) if has_lists => return part_in_list(project, id),
        (EntryId::Doubt(_), _) => {
            return RowText::without_summary(entry::one_line(project, id), Para::new());
        }
        (EntryId::Node(_), Some(name)) if has_lists => {
            Para::of(Role::Plain, name).dim(format!("  {code}"))
        }
        _ => {
            let part_number = project.part_number(id).filter(|&part| part != code);
            let name = name.or(part_number).unwrap_or_default();
            Para::of(Role::Strong, code).plain("  ").plain(name)
        }
    };
    RowText {
        label,
        summary: entry::one_line(project, id),
        ..RowText::default()
    }
}

/// Returns a material as a line of a parts list: its quantity and part, then its usage constraint
/// if it has one, and where else its list is used.
fn part_in_list(project: &Project, id: MaterialId) -> RowText {
    let quantity = parts_list::quantity(project, id).map(|quantity| quantity + " ");
    let label = Para::of(Role::Plain, quantity.unwrap_or_default()).part(project, id);
    let mut summary = match project[id].when {
        Some(_) => entry::one_line(project, id.into()),
        None => Para::new(),
    };
    if let Some(other_uses) = parts_list::also_in(project, id) {
        let blanks = if summary.width() > 0 { "  " } else { "" };
        summary = summary.dim(format!("{blanks}{other_uses}"));
    }
    RowText {
        label,
        summary,
        ..RowText::default()
    }
}

/// Names one or two types and counts more. It is empty in a project that has no types.
fn types_tag(project: &Project, types: &TypeSet) -> Para {
    if project.types.is_empty() {
        return Para::new();
    }
    match types.len() {
        1 | 2 => cut(Para::new().types(project, types), MAX_TYPES_TAG_WIDTH).with_role(Role::Dim),
        count => Para::of(Role::Dim, format!("{count} types")),
    }
}

/// Returns the sign of a kind of finding in the colour of its level, or grey if it is out of date.
fn finding_sign(kind: FindingKind, state: &ViewState) -> Para {
    let level = state.project().level(kind);
    let role = if state.is_out_of_date() {
        Role::Dim
    } else {
        level.into()
    };
    Para::of(role, finding::sign(kind, level)).plain(" ")
}

/// Returns the heading above the entries of this kind.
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
        EntryKind::Task => "Tasks",
        EntryKind::Doubt => "Doubts of the import",
        EntryKind::CheckLevel => "Levels set by this project",
    }
}
