//! Puts the text of the detail pane together.

use super::insight::Insight;
use crate::check::{Fault, Finding};
use crate::model::{EntryId, EntryKind, FileId, Project};
use crate::report::prose::tree::{self, Line};
use crate::report::prose::{Para, Role};
use crate::report::text::bars::bars;
use crate::report::text::findings::{
    cause, explanation, finding, position_table, summary, unproved,
};
use crate::report::text::{entry, impact, limit, parts_list, vehicle};
use crate::tui::views::{Results, Scene, Tally, section_title};
use crate::tui::widgets::outline::{Row, RowKey};
use crate::util::text::counted;

const MOST_FINDINGS: usize = 20;
const MOST_USES: usize = 60;

#[derive(Default)]
pub struct Page {
    pub title: Para,
    pub aside: Para,
    pub body: Vec<Para>,
    /// The rules that it blames, in the order of their numbers.
    pub rules: Vec<EntryId>,
}

impl Page {
    pub fn of(row: Option<&Row>, scene: Scene, insight: &Insight) -> Self {
        let mut page = Self::default();
        match row.map(|row| (row, row.key, row.key.entry())) {
            Some((
                Row {
                    line: Some(line), ..
                },
                ..,
            )) => page.line(line, scene, insight),
            Some((row, _, Some(id))) => page.entry(row, id, scene, insight),
            Some((row, RowKey::Cause(first), _)) => page.cause(row, first, scene, insight),
            Some((_, RowKey::Kind(kind), _)) => {
                page.title = Para::of(Role::Strong, kind.title());
                page.add([Para::of(Role::Plain, kind.description())]);
                page.summary(scene);
            }
            Some((_, RowKey::SuspectedGaps, _)) => {
                page.title = Para::of(Role::Strong, "Suspected gaps");
                page.add([Para::of(Role::Plain, unproved::ABOUT_SUSPECTED_GAPS)]);
                page.summary(scene);
            }
            Some((row, RowKey::UnusedList(node), _)) => {
                page.title = finding::about(scene.project(), Fault::UnusedList(node));
                if let Some(results) = scene.results {
                    results
                        .of_row(row.key)
                        .into_iter()
                        .for_each(|found| page.finding(results.project(), found, insight));
                }
            }
            Some((_, RowKey::Section(kind), _)) => {
                page.title = Para::of(Role::Strong, section_title(kind));
                page.add([Para::of(Role::Plain, entry::about_kind(kind))]);
                page.summary(scene);
            }
            _ => page.summary(scene),
        }
        page
    }

    /// Adds a group of paragraphs, set off by an empty line.
    fn add(&mut self, group: impl IntoIterator<Item = Para>) {
        let mut group = group.into_iter().peekable();
        self.body
            .extend((group.peek().is_some() && !self.body.is_empty()).then(Para::new));
        self.body.extend(group);
    }

    fn summary(&mut self, scene: Scene) {
        if let Some(results) = scene.results.filter(|_| !scene.is_out_of_date()) {
            self.add(summary::summary(&results.analysis, &results.filtered));
        }
    }

    fn line(&mut self, line: &Line, scene: Scene, insight: &Insight) {
        (self.title, self.aside) = (line.label.clone(), line.tag.clone());
        self.add(line.notes.clone());

        if let Some((shift, change)) = &line.induced {
            let paras = match insight.reason() {
                Some(Ok(why)) => why
                    .iter()
                    .flat_map(|why| impact::reason(shift, change, why, &mut self.rules))
                    .collect(),
                Some(Err(why)) => vec![Para::of(Role::Error, why.to_string())],
                None => vec![Para::of(Role::Dim, "Looking for the rule behind it…")],
            };
            self.add(paras);
        }
        match insight.because() {
            Some(Some((literal, why))) => {
                self.add(vehicle::because(scene.project(), *literal, why))
            }
            Some(None) => self.add([Para::of(
                Role::Plain,
                "With your other choices, vehicles can have it or lack it.",
            )]),
            None => {}
        }
        self.add(line.details.clone());
        self.add(
            line.option
                .map(|id| entry::uses(scene.project(), id.into(), MOST_USES))
                .unwrap_or_default(),
        );
        let (Some(date), project) = (line.date, scene.project()) else {
            return;
        };
        let Some(position) = line
            .label
            .link
            .and_then(|id| project.position_of(id))
            .or(scene.position)
        else {
            return;
        };
        self.add([Para::of(Role::Plain, "At ")
            .entry(project, position)
            .linked(position)]);
        match bars(project, position, date) {
            none if none.is_empty() => self.body.push(Para::of(
                Role::Dim,
                "None of its materials has a date. Select another node in the structure.",
            )),
            some => self.body.extend(some),
        }
    }

    fn cause(&mut self, row: &Row, first: Fault, scene: Scene, insight: &Insight) {
        let Some((project, cause)) = scene.causes.and_then(|causes| causes.find(first)) else {
            return;
        };
        self.title = Para::of(
            Role::Strong,
            format!("One cause of {}", counted(row.descendants, "finding")),
        );
        self.add([cause::title(project, cause).plain(".")]);
        match scene
            .results
            .and_then(|results| Some((results.project(), results.finding(first)?)))
        {
            Some((project, found)) if !scene.is_out_of_date() => {
                self.finding(project, found, insight)
            }
            _ => self.add(cause::entries(project, cause)),
        }
    }

    fn finding(&mut self, project: &Project, found: &Finding, insight: &Insight) {
        let headline = finding::headline(project, found)
            .plain("  ")
            .then(insight.second_opinion(found.fault));
        self.add([headline, finding::statement(project, found.fault)]);
        let blamed = self.rules.len();
        self.body.extend(match insight.explanation(found.fault) {
            Some(Ok(why)) => explanation::explanation(project, found.fault, why, &mut self.rules),
            Some(Err(why)) => vec![Para::of(Role::Error, why.to_string())],
            None => finding::formulas(project, found.fault),
        });
        let keys = Para::of(Role::Key, "r")
            .dim(" repairs  ")
            .push(Role::Key, "x")
            .dim(" waives  ");
        let numbers = match (blamed + 1, self.rules.len().min(9)) {
            (first, last) if first > last => return self.body.push(keys),
            (first, last) if first == last => format!("Alt+{first}"),
            (first, last) => format!("Alt+{first}…{last}"),
        };
        self.body
            .push(keys.push(Role::Key, numbers).dim(" edits that rule"));
    }

    fn entry(&mut self, row: &Row, id: EntryId, scene: Scene, insight: &Insight) {
        let project = scene.project();
        self.title = Para::new().entry(project, id);
        let part = project
            .part_number(id)
            .filter(|part| *part != project.code(id));
        self.aside = Para::of(Role::Dim, part.unwrap_or(id.kind().noun()));
        if let EntryId::Doubt(_) = id {
            (self.title, self.aside) =
                (Para::of(Role::Warning, "Doubt of the import"), Para::new());
            self.add([entry::gist(project, id)]);
            return self
                .add([Para::of(Role::Key, "x").dim(" settles it, once you have looked into it")]);
        }
        if let EntryId::Material(id) = id
            && !project.lists().is_empty()
        {
            (self.title, self.aside) = (
                Para::new().part(project, id),
                Para::of(Role::Dim, project.code(id)),
            );
        }
        let formula = entry::formula(project, id, insight.first_about(id));
        self.add(formula.into_iter().chain(parts_list::sharing(project, id)));

        self.add(
            project
                .entry(id)
                .doubt()
                .map(|doubt| Para::of(Role::Warning, format!("▲ {doubt}"))),
        );
        let first_verdict = self.body.len();
        match scene.results {
            Some(results) => self.verdict(row, id, results, scene, insight),
            None => self.add([Para::of(Role::Dim, "Not checked yet.")]),
        }
        if scene.results.is_some() && scene.is_out_of_date() {
            self.aside = Para::of(Role::Warning, "findings out of date");
            let stale = self.body.split_off(first_verdict);
            self.body
                .extend(stale.into_iter().map(|para| para.recast(Role::Dim)));
        }

        self.add(insight.shares());
        match (
            id,
            scene
                .results
                .and_then(|results| results.analysis.vehicles.applied_narrowing()),
        ) {
            (EntryId::Limit(id), _) => self.add(
                project[id]
                    .sums()
                    .into_iter()
                    .map(|property| limit::lacking(project, property)),
            ),
            (EntryId::Selection(id), Some(focus)) if focus.narrowing.selection == Some(id) => {
                self.add(tree::paras(&vehicle::statements(project, focus)))
            }
            (EntryId::Selection(_), _) => self.add([Para::of(Role::Key, "s")
                .dim(" applies it, and shows which statements are skipped.")]),
            _ => {}
        }
        let date = scene.bench.settings().date;
        self.add(
            project
                .position_of(id)
                .map(|position| bars(project, position, date))
                .unwrap_or_default(),
        );
        self.add(
            insight
                .table()
                .map(|each| position_table::table(project, each))
                .unwrap_or_default(),
        );
        let file = (project.main_file != FileId(0))
            .then(|| scene.bench.document().path(project.label(id).file));
        let file = file
            .and_then(|path| path.file_name())
            .map(|name| entry::labelled("file").plain(name.to_string_lossy()));
        self.add(entry::keys(project, id).into_iter().chain(file));
        self.add(entry::legend(project, id));
        if id.kind() != EntryKind::Node {
            self.add(entry::uses(project, id, MOST_USES));
        }
        self.add(entry::affected_materials(project, id, MOST_USES));
    }

    fn verdict(
        &mut self,
        row: &Row,
        id: EntryId,
        results: &Results,
        scene: Scene,
        insight: &Insight,
    ) {
        let project = results.project();
        let findings = results.of_row(row.key);
        findings
            .iter()
            .take(MOST_FINDINGS)
            .for_each(|found| self.finding(project, found, insight));
        if let Some(more @ 1..) = findings.len().checked_sub(MOST_FINDINGS) {
            self.add([Para::of(
                Role::Dim,
                format!("{} more in the Findings view", counted(more, "finding")),
            )]);
        }
        if let Some(gap) = results.suspected_gap(id) {
            self.add([unproved::headline(project, gap).dim("  not proved")]);
            self.body
                .extend(unproved::statements(project, gap, insight.holes()));
            let keys = Para::of(Role::Key, "y").dim(" a part is missing  ");
            self.body.push(if findings.is_empty() {
                keys.push(Role::Key, "x").dim(" they need nothing")
            } else {
                keys
            });
        }
        let [own, total] = scene.tallies(row);
        let waived = results
            .filtered
            .waived
            .iter()
            .filter(|(found, _)| found.fault.subject() == id);
        let waived: Vec<_> = waived
            .map(|(found, waiver)| finding::waived(project, found, *waiver))
            .collect();
        let is_checked = matches!(
            id.kind(),
            EntryKind::Node
                | EntryKind::Material
                | EntryKind::VirtualNode
                | EntryKind::Step
                | EntryKind::Limit
        );
        let absence = entry::absence(
            scene.project(),
            id,
            scene.bench.settings().date,
            scene.product_type,
        );
        if is_checked && !results.filtered.has_vehicles {
            self.add([Para::of(
                Role::Warning,
                "Not checked: there are no such vehicles.",
            )]);
        } else if total != own {
            self.add([Para::of(Role::Plain, "Here and below: ")
                .then(total.badge())
                .dim("  (n goes to the next)")]);
        } else if let Some(why) = absence {
            self.add([Para::of(Role::Dim, format!("Not in use here: {why}."))]);
        } else if is_checked
            && own == Tally::default()
            && findings.is_empty()
            && waived.is_empty()
            && !scene.is_out_of_date()
        {
            self.add([Para::of(
                Role::Good,
                if results.analysis.vehicles.applied_narrowing().is_some() {
                    "✓ No findings for these vehicles"
                } else {
                    "✓ No findings"
                },
            )]);
        }
        self.add(waived);
        let idle = results
            .filtered
            .unused_waivers
            .iter()
            .filter(|&&(waiver, _)| id == waiver.into());
        self.add(idle.map(|&(waiver, idle)| summary::unused_waiver(project, waiver, idle)));
    }
}
