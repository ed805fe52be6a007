//! The Findings view: what passes the filter, then the suspected gaps, the waivers, the doubts and
//! the project's own levels.

use rustc_hash::FxHashMap;

use super::results::Tally;
use super::{Scene, View};
use crate::check::{ListedFinding, SuspectedGap};
use crate::model::{FindingKind, Level, Project};
use crate::report::prose::Para;
use crate::report::text::findings::finding;
use crate::tui::widgets::outline::{Row, RowKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    Cause,
    Kind,
    Reach,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub text: String,
    pub kind: Option<FindingKind>,
    pub level: Option<Level>,
}

impl Filter {
    fn admits(&self, project: &Project, listed: &ListedFinding) -> bool {
        let fault = listed.finding.fault;
        let has_words = || {
            let parts = fault
                .entries(project)
                .into_iter()
                .filter_map(|id| project.part_number(id));
            let text = format!(
                "{} {} {}",
                fault.kind().name(),
                finding::about(project, fault).text(),
                parts.collect::<Vec<_>>().join(" ")
            );
            self.has_words_in(&text)
        };
        self.kind.is_none_or(|kind| kind == fault.kind())
            && self.level.is_none_or(|level| level == listed.level)
            && (self.text.is_empty() || has_words())
    }

    fn admits_suspected(&self, project: &Project, gap: &SuspectedGap) -> bool {
        let text = || {
            format!(
                "suspected gap {}",
                Para::new().entry(project, gap.position).text()
            )
        };
        self.kind.is_none_or(|kind| kind == FindingKind::Gap)
            && self.level.is_none()
            && (self.text.is_empty() || self.has_words_in(&text()))
    }

    fn has_words_in(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        self.text
            .to_lowercase()
            .split_whitespace()
            .all(|word| text.contains(word))
    }

    /// Empty if it lets everything pass.
    pub fn describe(&self) -> String {
        let text = Some(self.text.as_str()).filter(|text| !text.is_empty());
        let parts = [
            self.level.map(Level::name),
            self.kind.map(FindingKind::name),
            text,
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

pub fn rows(scene: Scene) -> Vec<Row> {
    let mut rows = Vec::new();
    if let Some(results) = scene.results {
        let admitted = results
            .filtered
            .listed
            .iter()
            .filter(|listed| scene.filter.admits(results.project(), listed));
        let mut admitted: Vec<_> = admitted.collect();
        let row = |listed: &ListedFinding| {
            Row::new(
                RowKey::Finding(listed.finding.fault),
                1,
                Tally::of(listed.level),
            )
        };
        if let Some(vehicles_hit) = scene
            .counter
            .vehicles_hit()
            .filter(|_| scene.by_vehicles_hit)
        {
            let sorted = results
                .filtered
                .by_vehicles_hit(vehicles_hit)
                .into_iter()
                .filter(|listed| scene.filter.admits(results.project(), listed));
            rows.extend(sorted.map(|listed| Row {
                depth: 0,
                ..row(listed)
            }));
            admitted.clear();
        }
        // Findings that share a cause come first. The rest is listed by kind.
        let mut ungrouped: FxHashMap<_, _> = admitted
            .iter()
            .map(|&listed| (listed.finding.fault, listed))
            .collect();
        for cause in scene.causes.iter().flat_map(|causes| causes.shared()) {
            let effects: Vec<_> = cause
                .effects
                .iter()
                .filter_map(|fault| ungrouped.remove(fault))
                .map(row)
                .collect();
            rows.extend(
                (!effects.is_empty())
                    .then(|| Row::new(RowKey::Cause(cause.effects[0]), 0, Tally::default())),
            );
            rows.extend(effects);
        }
        admitted.retain(|listed| ungrouped.contains_key(&listed.finding.fault));
        admitted.sort_by_key(|listed| listed.level);
        for group in admitted.chunk_by(|a, b| a.finding.fault.kind() == b.finding.fault.kind()) {
            rows.push(Row::new(
                RowKey::Kind(group[0].finding.fault.kind()),
                0,
                Tally::default(),
            ));
            rows.extend(group.iter().map(|listed| row(listed)));
        }
        let suspected = results
            .filtered
            .suspected_gaps
            .iter()
            .filter(|gap| scene.filter.admits_suspected(results.project(), gap));
        let tally = Tally {
            suspected_gaps: 1,
            ..Tally::default()
        };
        let suspected: Vec<_> = suspected
            .map(|gap| Row::new(RowKey::SuspectedGap(gap.position), 1, tally))
            .collect();
        rows.extend(
            (!suspected.is_empty()).then(|| Row::new(RowKey::SuspectedGaps, 0, Tally::default())),
        );
        rows.extend(suspected);
    }
    rows.extend(
        View::Findings
            .kinds()
            .iter()
            .flat_map(|&kind| scene.section(kind)),
    );
    rows
}
