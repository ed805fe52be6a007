//! The Findings view: what passes the filter, then the waivers and the project's own levels.

use super::{Scene, View};
use crate::analysis::Listed;
use crate::model::{Kind, Level, Project};
use crate::report::finding;
use crate::tui::outline::{Row, RowKey};
use crate::tui::results::Tally;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    pub text: String,
    pub kind: Option<Kind>,
    pub level: Option<Level>,
}

impl Filter {
    fn admits(&self, project: &Project, listed: &Listed) -> bool {
        let fault = listed.finding.fault;
        let has_words = || {
            let parts = fault.entries(project).into_iter().filter_map(|id| project.part_number(id));
            let text = format!(
                "{} {} {}",
                fault.kind().name(),
                finding::about(project, fault).text(),
                parts.collect::<Vec<_>>().join(" ")
            );
            let text = text.to_lowercase();
            self.text.to_lowercase().split_whitespace().all(|word| text.contains(word))
        };
        self.kind.is_none_or(|kind| kind == fault.kind())
            && self.level.is_none_or(|level| level == listed.level)
            && (self.text.is_empty() || has_words())
    }

    /// Empty if it lets everything pass.
    pub fn describe(&self) -> String {
        let text = Some(self.text.as_str()).filter(|text| !text.is_empty());
        let parts = [self.level.map(Level::name), self.kind.map(Kind::name), text];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

pub fn rows(scene: Scene) -> Vec<Row> {
    let mut rows = Vec::new();
    if let Some(results) = scene.results {
        let admitted = results
            .standing
            .listed
            .iter()
            .filter(|listed| scene.filter.admits(results.project(), listed));
        let mut admitted: Vec<_> = admitted.collect();
        admitted.sort_by_key(|listed| listed.level);
        for group in admitted.chunk_by(|a, b| a.finding.fault.kind() == b.finding.fault.kind()) {
            rows.push(Row::new(RowKey::Kind(group[0].finding.fault.kind()), 0, Tally::default()));
            rows.extend(group.iter().map(|listed| {
                Row::new(RowKey::Finding(listed.finding.fault), 1, Tally::of(listed.level))
            }));
        }
    }
    rows.extend(View::Findings.kinds().iter().flat_map(|&kind| scene.section(kind)));
    rows
}
