//! The rows of the Findings view: the findings and the suspected gaps that pass the filter, then
//! the waivers, the doubts of an import, and the levels that the project sets.

use rustc_hash::FxHashMap;

use super::entries::add_section;
use crate::advice::causes::Cause;
use crate::check::ListedFinding;
use crate::queries::orders::sorted_by_orders_hit;
use crate::queries::vehicles::sorted_by_vehicles_hit;
use crate::tui::views::results::CheckResults;
use crate::tui::views::state::ViewState;
use crate::tui::views::view::View;
use crate::tui::widgets::row::{OutlineRow, RowKey};
use crate::tui::widgets::tally::Tally;

pub fn rows(state: &ViewState) -> Vec<OutlineRow> {
    let mut rows = Vec::new();
    if let Some(results) = &state.results {
        add_findings(&mut rows, state, results);
        add_suspected_gaps(&mut rows, state, results);
    }
    for &kind in View::Findings.kinds() {
        add_section(&mut rows, state, kind);
    }
    rows
}

fn add_findings(rows: &mut Vec<OutlineRow>, state: &ViewState, results: &CheckResults) {
    let passes = |listed: &&ListedFinding| state.filter.admits_finding(results.project(), listed);
    let by_vehicles = state
        .shown_vehicles_hit()
        .map(|hits| sorted_by_vehicles_hit(&results.filtered, hits));
    let by_orders = state
        .orders_hit
        .hits()
        .map(|hits| sorted_by_orders_hit(&results.filtered, hits));
    if let Some(sorted) = by_vehicles.or(by_orders) {
        for listed in sorted.into_iter().filter(passes) {
            rows.push(finding_row(listed, 0));
        }
        return;
    }
    let mut findings: Vec<_> = results.filtered.listed.iter().filter(passes).collect();
    if let Some(causes) = state.shown_causes() {
        add_by_cause(rows, causes.shared(), &mut findings);
    }
    add_by_kind(rows, findings);
}

/// Adds a group for each cause of any of the findings, and removes those findings from the list.
fn add_by_cause<'a>(
    rows: &mut Vec<OutlineRow>,
    causes: impl Iterator<Item = &'a Cause>,
    findings: &mut Vec<&ListedFinding>,
) {
    let mut ungrouped: FxHashMap<_, _> = findings
        .iter()
        .map(|&listed| (listed.finding.fault, listed))
        .collect();
    for cause in causes {
        let effects: Vec<_> = cause
            .effects
            .iter()
            .filter_map(|fault| ungrouped.remove(fault))
            .map(|listed| finding_row(listed, 1))
            .collect();
        add_group(rows, RowKey::Cause(cause.effects[0]), effects);
    }
    findings.retain(|listed| ungrouped.contains_key(&listed.finding.fault));
}

/// Adds a group for each kind of finding, errors first. The findings of a kind must be adjacent.
fn add_by_kind(rows: &mut Vec<OutlineRow>, mut findings: Vec<&ListedFinding>) {
    findings.sort_by_key(|listed| listed.level);
    for group in findings.chunk_by(|a, b| a.finding.fault.kind() == b.finding.fault.kind()) {
        let kind = group[0].finding.fault.kind();
        rows.push(OutlineRow::new(RowKey::Kind(kind), 0));
        rows.extend(group.iter().map(|listed| finding_row(listed, 1)));
    }
}

fn add_suspected_gaps(rows: &mut Vec<OutlineRow>, state: &ViewState, results: &CheckResults) {
    let mut gaps = Vec::new();
    for gap in &results.filtered.suspected_gaps {
        if state.filter.admits_suspected_gap(results.project(), gap) {
            let row = OutlineRow::new(RowKey::SuspectedGap(gap.position), 1);
            gaps.push(row.with_tally(Tally::of_suspected_gaps(1)));
        }
    }
    add_group(rows, RowKey::SuspectedGaps, gaps);
}

/// Adds a heading with the members below it, or nothing if there are no members.
fn add_group(rows: &mut Vec<OutlineRow>, heading: RowKey, members: Vec<OutlineRow>) {
    if !members.is_empty() {
        rows.push(OutlineRow::new(heading, 0));
        rows.extend(members);
    }
}

fn finding_row(listed: &ListedFinding, depth: usize) -> OutlineRow {
    OutlineRow::new(RowKey::Finding(listed.finding.fault), depth)
        .with_tally(Tally::of_finding(listed.level))
}
