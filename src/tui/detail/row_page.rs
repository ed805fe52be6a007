//! Writes the page of the detail pane for the selected row. Headings, common causes and lines of a
//! report are described here, and rows that stand for an entry in `entry_page.rs`.

use jiff::civil::Date;

use super::entry_page;
use super::page::{DetailPage, MAX_USES};
use super::row_analysis::{OptionStatus, RowAnalysis};
use crate::check::Fault;
use crate::model::NodeId;
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::bars::bars;
use crate::report::text::findings::{cause, finding, summary, unproved};
use crate::report::text::{entry, impact, vehicle};
use crate::tui::views::row_text::section_title;
use crate::tui::views::state::ViewState;
use crate::tui::widgets::row::{OutlineRow, RowKey};
use crate::util::text::counted;

/// Returns the page for the row. Without a row, the page sums up the check.
pub fn write(
    row: Option<&OutlineRow>,
    state: &ViewState,
    row_analysis: &RowAnalysis,
) -> DetailPage {
    let Some(row) = row else {
        let mut page = DetailPage::default();
        add_check_summary(&mut page, state);
        return page;
    };
    if let Some(line) = &row.line {
        return report_line_page(line, state, row_analysis);
    }
    if let Some(id) = row.key.entry() {
        return entry_page::write(row, id, state, row_analysis);
    }
    match row.key {
        RowKey::Cause(first_effect) => cause_page(row, first_effect, state, row_analysis),
        RowKey::UnusedList(node) => unused_list_page(node, state, row_analysis),
        RowKey::Kind(kind) => heading_page(kind.title(), kind.description(), state),
        RowKey::Section(kind) => heading_page(section_title(kind), entry::about_kind(kind), state),
        RowKey::SuspectedGaps => {
            heading_page("Suspected gaps", unproved::ABOUT_SUSPECTED_GAPS, state)
        }
        // All other rows have a line or an entry.
        _ => write(None, state, row_analysis),
    }
}

fn heading_page(title: &str, description: &str, state: &ViewState) -> DetailPage {
    let mut page = DetailPage {
        title: Para::of(Role::Strong, title),
        ..DetailPage::default()
    };
    page.add_text(Role::Plain, description);
    add_check_summary(&mut page, state);
    page
}

fn add_check_summary(page: &mut DetailPage, state: &ViewState) {
    if let Some(results) = &state.results
        && !state.is_out_of_date()
    {
        page.add_group(summary::summary(&results.analysis, &results.filtered));
    }
}

fn unused_list_page(node: NodeId, state: &ViewState, row_analysis: &RowAnalysis) -> DetailPage {
    let fault = Fault::UnusedList(node);
    let mut page = DetailPage {
        title: finding::about(state.project(), fault),
        ..DetailPage::default()
    };
    if let Some(results) = &state.results
        && let Some(finding) = results.finding(fault)
    {
        page.add_finding(results.project(), finding, row_analysis);
    }
    page
}

/// Describes a common cause by explaining its first effect. While the findings are out of date, it
/// lists the entries that make up the cause instead.
fn cause_page(
    row: &OutlineRow,
    first_effect: Fault,
    state: &ViewState,
    row_analysis: &RowAnalysis,
) -> DetailPage {
    let mut page = DetailPage::default();
    let causes = state.shown_causes();
    let Some((project, cause)) = causes.and_then(|causes| causes.find(first_effect)) else {
        return page;
    };
    let effects = counted(row.descendants, "finding");
    page.title = Para::of(Role::Strong, format!("One cause of {effects}"));
    page.add_group([cause::title(project, cause).plain(".")]);
    if let Some(results) = &state.results
        && let Some(finding) = results.finding(first_effect)
        && !state.is_out_of_date()
    {
        page.add_finding(results.project(), finding, row_analysis);
    } else {
        page.add_group(cause::entries(project, cause));
    }
    page
}

/// Describes a line of the Vehicle, the Changes or the Release view.
fn report_line_page(line: &Line, state: &ViewState, row_analysis: &RowAnalysis) -> DetailPage {
    let project = state.project();
    let mut page = DetailPage {
        title: line.label.clone(),
        note: line.tag.clone(),
        ..DetailPage::default()
    };
    page.add_group(line.notes.clone());

    if let Some((delta, change)) = &line.induced {
        match row_analysis.reasons_for_change() {
            Some(Ok(reasons)) => {
                let mut paras = Vec::new();
                for reason in reasons {
                    paras.extend(impact::reason(
                        delta,
                        change,
                        reason,
                        &mut page.numbered_rules,
                    ));
                }
                page.add_group(paras);
            }
            Some(Err(why)) => page.add_text(Role::Error, why.to_string()),
            None => page.add_text(Role::Dim, "Looking for the rule behind it…"),
        }
    }
    match row_analysis.option_status() {
        Some(OptionStatus::Impossible(literal, why)) => {
            page.add_group(vehicle::why_forced(project, *literal, why));
        }
        Some(OptionStatus::Open) => page.add_text(
            Role::Plain,
            "With your other choices, vehicles can have it or lack it.",
        ),
        None => {}
    }
    page.add_group(line.details.clone());
    if let Some(option) = line.option {
        page.add_group(entry::uses(project, option.into(), MAX_USES));
    }
    if let Some(date) = line.date {
        add_materials_over_time(&mut page, line, date, state);
    }
    page
}

/// Adds a bar chart of when the materials of a position are in use. The position is that of the
/// line's entry, or else the one that is selected in the Structure view.
fn add_materials_over_time(page: &mut DetailPage, line: &Line, date: Date, state: &ViewState) {
    let project = state.project();
    let of_line = line.label.link.and_then(|id| project.position_of(id));
    let Some(position) = of_line.or(state.selected_position) else {
        return;
    };
    let heading = Para::of(Role::Plain, "At ").entry(project, position);
    page.add_group([heading.linked(position)]);
    let bars = bars(project, position, date);
    if bars.is_empty() {
        let text = "None of its materials has a date. Select another node in the structure.";
        page.body.push(Para::of(Role::Dim, text));
    } else {
        page.body.extend(bars);
    }
}
