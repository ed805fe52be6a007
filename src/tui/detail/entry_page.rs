//! Writes the page of the detail pane for a row that stands for an entry: its formula, what the
//! check says about it, its other keys, and where it is used.

use super::page::{DetailPage, FormulaPlace, MAX_USES};
use super::row_analysis::RowAnalysis;
use crate::model::{EntryId, EntryKind, FileId, Project};
use crate::report::prose::{Para, Role, tree};
use crate::report::text::bars::bars;
use crate::report::text::findings::{finding, position_table, summary, unproved};
use crate::report::text::formula_outline::FormulaOutline;
use crate::report::text::{entry, limit, parts_list, vehicle};
use crate::report::text::{order_changes, value_table};
use crate::tui::views::results::CheckResults;
use crate::tui::views::state::ViewState;
use crate::tui::widgets::row::OutlineRow;
use crate::tui::widgets::tally::Tally;
use crate::util::text::counted;

/// The most rows of a variant table that the page shows.
const MAX_TABLE_ROWS: usize = 12;

/// The most findings that a page shows. The Findings view has the rest.
const MAX_FINDINGS: usize = 20;

/// Returns the page for the entry `id`, which the row stands for.
pub fn write(
    row: &OutlineRow,
    id: EntryId,
    state: &ViewState,
    row_analysis: &RowAnalysis,
) -> DetailPage {
    let project = state.project();
    if let EntryId::Doubt(_) = id {
        return doubt_page(project, id);
    }
    let mut page = titled_page(project, id);
    page.entry = Some(id);
    let formula = entry::formula(project, id, row_analysis.first_explanation_about(id));
    page.add_group(formula.into_iter().chain(parts_list::sharing(project, id)));
    if let Some(doubt) = project.entry(id).scope_warning() {
        page.add_text(Role::Warning, format!("▲ {doubt}"));
    }

    if let Some(results) = &state.results {
        let start = page.body.len();
        add_check_results(&mut page, row, id, results, state, row_analysis);
        if state.is_out_of_date() {
            page.note = Para::of(Role::Warning, "findings out of date");
            for para in &mut page.body[start..] {
                *para = std::mem::take(para).with_role(Role::Dim);
            }
        }
    } else {
        page.add_text(Role::Dim, "Not checked yet.");
    }

    if let (Some(key), Some(constraint)) =
        (id.kind().formula_key(), project.record(id).constraint())
    {
        let results = state.results.as_ref();
        let place = match results.map(|results| results.findings_of_row(row.key).len()) {
            None | Some(0) => FormulaPlace::Top,
            Some(_) => FormulaPlace::Before(page.body.len()),
        };
        let outline =
            FormulaOutline::new(project, key.name(), constraint, &state.known_options(id));
        page.formula = Some((place, outline));
    }

    if let Some(table) = project.table_of(id) {
        let rows = table.rows();
        page.add_group(value_table::excerpt(
            project,
            rows,
            0..rows.row_count(),
            MAX_TABLE_ROWS,
        ));
        page.body
            .push(Para::of(Role::Key, "T").dim(" edits the table"));
    }
    page.add_group(row_analysis.shares());
    add_notes_on_limit_or_selection(&mut page, id, state);
    if let Some(position) = project.position_of(id) {
        page.add_group(bars(project, position, state.date()));
    }
    if let Some(table) = row_analysis.position_table() {
        page.add_group(position_table::table(project, table));
        page.body
            .push(Para::of(Role::Key, "T").dim(" edits the table"));
    }
    page.add_group(
        entry::keys(project, id)
            .into_iter()
            .chain(file_line(id, state)),
    );
    page.add_group(entry::legend(project, id));
    if id.kind() != EntryKind::Node {
        page.add_group(entry::uses(project, id, MAX_USES));
    }
    page.add_group(entry::affected_materials(project, id, MAX_USES));
    page
}

fn doubt_page(project: &Project, id: EntryId) -> DetailPage {
    let mut page = DetailPage {
        title: Para::of(Role::Warning, "Doubt of the import"),
        ..DetailPage::default()
    };
    page.add_group([entry::one_line(project, id)]);
    page.add_group([Para::of(Role::Key, "x").dim(" settles it, once you have looked into it")]);
    page
}

/// Returns an empty page that names the entry. In a project with parts lists, a material is named
/// by its part.
fn titled_page(project: &Project, id: EntryId) -> DetailPage {
    let mut page = DetailPage::default();
    let code = project.code(id);
    if let EntryId::Material(id) = id
        && !project.lists().is_empty()
    {
        page.title = Para::new().part(project, id);
        page.note = Para::of(Role::Dim, code);
    } else {
        let part_number = project.part_number(id).filter(|&part| part != code);
        page.title = Para::new().entry(project, id);
        page.note = Para::of(Role::Dim, part_number.unwrap_or(id.kind().noun()));
    }
    page
}

/// Adds the row's findings, the entry's suspected gap, its status, and its waived findings.
fn add_check_results(
    page: &mut DetailPage,
    row: &OutlineRow,
    id: EntryId,
    results: &CheckResults,
    state: &ViewState,
    row_analysis: &RowAnalysis,
) {
    let project = results.project();
    let findings = results.findings_of_row(row.key);
    for finding in findings.iter().take(MAX_FINDINGS) {
        let hit = state
            .orders_hit
            .hits()
            .and_then(|hits| hits.get(&finding.fault));
        page.add_group(hit.into_iter().flat_map(order_changes::hits));
        page.add_finding(project, finding, row_analysis);
    }
    if findings.len() > MAX_FINDINGS {
        let more = counted(findings.len() - MAX_FINDINGS, "finding");
        page.add_text(Role::Dim, format!("{more} more in the Findings view"));
    }

    if let Some(gap) = results.suspected_gap(id) {
        page.add_group([unproved::headline(project, gap).dim("  not proved")]);
        let unserved = row_analysis.unserved_vehicles();
        page.body
            .extend(unproved::statements(project, gap, unserved));
        let mut keys = Para::of(Role::Key, "y").dim(" a part is missing  ");
        // If there is a finding, `x` waives that instead.
        if findings.is_empty() {
            keys = keys.push(Role::Key, "x").dim(" they need nothing");
        }
        page.body.push(keys);
    }

    let mut waived = Vec::new();
    for (finding, waiver) in &results.filtered.waived {
        if finding.fault.subject() == id {
            waived.push(finding::waived(project, finding, *waiver));
        }
    }
    let has_any_finding = !findings.is_empty() || !waived.is_empty();
    page.add_group(status_line(row, id, has_any_finding, results, state));
    page.add_group(waived);

    let unused_waivers = results.filtered.unused_waivers.iter();
    page.add_group(
        unused_waivers
            .filter(|&&(waiver, _)| id == waiver.into())
            .map(|&(waiver, why)| summary::unused_waiver(project, waiver, why)),
    );
}

/// Says that the entry was not checked, has findings below it, is not in use, or has no findings.
/// The last is only said if a current check has shown it, and not even a waived finding is there.
fn status_line(
    row: &OutlineRow,
    id: EntryId,
    has_any_finding: bool,
    results: &CheckResults,
    state: &ViewState,
) -> Option<Para> {
    let is_checked_kind = matches!(
        id.kind(),
        EntryKind::Node
            | EntryKind::Material
            | EntryKind::VirtualNode
            | EntryKind::Step
            | EntryKind::Limit
    );
    if is_checked_kind && !results.filtered.has_vehicles {
        let text = "Not checked: there are no such vehicles.";
        return Some(Para::of(Role::Warning, text));
    }
    let tallies = state.tallies(row);
    if tallies.subtree != tallies.entry {
        let line = Para::of(Role::Plain, "Here and below: ").then(tallies.subtree.badge());
        return Some(line.dim("  (n goes to the next)"));
    }
    if let Some(why) = entry::absence(state.project(), id, state.date(), state.product_type) {
        return Some(Para::of(Role::Dim, format!("Not in use here: {why}.")));
    }
    let is_clean = tallies.entry == Tally::default() && !has_any_finding;
    if !is_checked_kind || !is_clean || state.is_out_of_date() {
        return None;
    }
    let text = match results.analysis.vehicles.applied_narrowing() {
        Some(_) => "✓ No findings for these vehicles",
        None => "✓ No findings",
    };
    Some(Para::of(Role::Good, text))
}

/// For a limit, adds which materials lack the properties that it sums. For a selection, adds which
/// of its statements were applied, or how to apply it.
fn add_notes_on_limit_or_selection(page: &mut DetailPage, id: EntryId, state: &ViewState) {
    let project = state.project();
    match id {
        EntryId::Limit(id) => {
            let properties = project[id].sums().into_iter();
            page.add_group(properties.map(|property| limit::lacking(project, property)));
        }
        EntryId::Selection(id) => {
            if let Some(results) = &state.results
                && let Some(applied) = results.analysis.vehicles.applied_narrowing()
                && applied.narrowing.selection == Some(id)
            {
                page.add_group(tree::paras(&vehicle::statements(project, applied)));
            } else {
                let hint = " applies it, and shows which statements are skipped.";
                page.add_group([Para::of(Role::Key, "s").dim(hint)]);
            }
        }
        _ => {}
    }
}

/// Names the entry's file, if the project has more than one.
fn file_line(id: EntryId, state: &ViewState) -> Option<Para> {
    let project = state.project();
    // The main file has the last number, so number 0 means that it includes no others.
    if project.main_file == FileId(0) {
        return None;
    }
    let path = state.workbench.document().path(project.label(id).file);
    Some(entry::labelled("file").plain(path.file_name()?.to_string_lossy()))
}
