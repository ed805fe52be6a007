//! What the commands about one entry share: finding it, checking the project, and saving an edit.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::common::{self, Reporting};
use super::narrowing::NarrowingArgs;
use crate::advice::effect::effect_of;
use crate::advice::suspected_gaps::unserved_vehicles;
use crate::check::{Analysis, Control, FilteredFindings, Finding, SuspectedGap};
use crate::cli::output;
use crate::document::{Document, OnConflict};
use crate::model::{Edit, EntryId, EntryKind, Problem, WaiverId};
use crate::report::json;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::{change, finding, unproved};
use crate::util::text::listed;

#[derive(Args)]
pub struct Subject {
    /// The project file
    file: PathBuf,
    /// The id of the entry, which is the first id of its findings
    id: String,
}

pub struct Opened {
    pub document: Document,
    pub analysis: Analysis,
    /// An option and a node, say, may have the same id. There is none for an unused parts list.
    pub ids: Vec<EntryId>,
    pub listed: Vec<Finding>,
    pub waived: Vec<(Finding, WaiverId)>,
    pub suspected_gap: Option<SuspectedGap>,
}

impl Subject {
    pub fn open(
        &self,
        only: &NarrowingArgs,
        reporting: &Reporting,
        control: &Control,
    ) -> Result<Opened> {
        let document = common::open(&self.file)?;
        let project = document.project();
        let ids: Vec<_> = project.find(&self.id).collect();
        let lists = project.lists();
        if ids.is_empty()
            && !lists
                .of_part(&self.id)
                .is_some_and(|list| lists[list].uses.is_empty())
        {
            let holders = project
                .materials
                .iter()
                .filter(|(_, own)| own.part_number() == Some(&self.id));
            let holders = listed(holders.map(|(id, _)| project.code(id)), 8);
            let help = if holders.is_empty() {
                project.names().suggest(&self.id, EntryKind::ALL)
            } else {
                Some(format!("it is the part number of {holders}"))
            };
            return Err(Problem::new(format!("no entry has the id `{}`", self.id))
                .help(help)
                .into());
        }
        let analysis = reporting.check_only(project, only, None, control)?;
        let FilteredFindings {
            listed,
            mut waived,
            suspected_gaps,
            ..
        } = FilteredFindings::of(&analysis, None);
        let is_asked_for = |found: &Finding| found.fault.codes(project)[0] == self.id;
        let suspected_gap = suspected_gaps
            .into_iter()
            .find(|gap| ids.contains(&gap.position.into()));
        let listed = listed
            .into_iter()
            .map(|listed| listed.finding)
            .filter(is_asked_for)
            .collect();
        waived.retain(|(found, _)| is_asked_for(found));
        Ok(Opened {
            document,
            analysis,
            ids,
            listed,
            waived,
            suspected_gap,
        })
    }
}

impl Opened {
    /// The headline and the sentences of the entry's suspected gap, if it has one.
    pub fn suspicion(&self, control: &Control) -> Result<Vec<Para>> {
        let Some(gap) = &self.suspected_gap else {
            return Ok(Vec::new());
        };
        let (project, holes) = (
            self.analysis.project(),
            unserved_vehicles(&self.analysis.vehicles, gap, control)?,
        );
        Ok([
            vec![unproved::headline(project, gap)],
            unproved::statements(project, gap, Some(&holes)),
        ]
        .concat())
    }

    /// For an entry without findings of its own: says so, and where it takes part in others'.
    pub fn nothing_listed(&self) -> Para {
        if self.analysis.vehicles.narrowed_types().is_empty() {
            return Para::of(
                Role::Warning,
                "There are no vehicles, so this entry was not checked.",
            );
        }
        let project = self.analysis.project();
        let others = self.analysis.findings.iter().filter(|found| {
            found.fault.entries(project)[1..]
                .iter()
                .any(|id| self.ids.contains(id))
        });
        let others = listed(others.map(|found| finding::brief(project, found.fault)), 3);
        let pointer = if others.is_empty() {
            others
        } else {
            format!(" It takes part in {others}; ask for the first id there.")
        };
        Para::of(
            Role::Plain,
            format!("No finding is listed under this entry.{pointer}"),
        )
    }
}

/// Applies an edit of the document's project and writes it. Returns a line that says so.
pub fn save(document: &mut Document, edit: &Edit) -> Result<Para> {
    let saved = document.save(&document.project().after(edit), OnConflict::Refuse)?;
    let files: Vec<_> = saved
        .written
        .iter()
        .map(|path| path.display().to_string())
        .collect();
    Ok(match files.as_slice() {
        [] => Para::of(Role::Plain, "Nothing changed."),
        _ => Para::of(
            Role::Good,
            format!("{}. Saved {}.", edit.description, files.join(", ")),
        ),
    })
}

/// Prints what the edit would change, mend and cause, and saves it if it is to be applied.
pub fn try_out(
    document: &mut Document,
    analysis: &Analysis,
    edit: &Edit,
    apply: bool,
    reporting: &Reporting,
    control: &Control,
) -> Result<()> {
    let effect =
        output::with_progress("Trying it", control, || effect_of(analysis, edit, control))?;
    let mut text = change::outcome(analysis.project(), edit, &effect);
    text.push(if apply {
        save(document, edit)?
    } else {
        Para::of(Role::Dim, "Nothing was saved; --apply does that.")
    });
    reporting.print(&text, &json::outcome(analysis.project(), edit, &effect))
}
