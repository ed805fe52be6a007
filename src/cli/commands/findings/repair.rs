//! `bomproof repair`

use std::num::NonZeroUsize;

use anyhow::{Context, Result};
use clap::Args;
use serde_json::Value;

use crate::advice::repair::find_repairs;
use crate::advice::suspected_gaps::offer_answers;
use crate::cli::args::common::Reporting;
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::subject::{self, Subject};
use crate::cli::{Status, output};
use crate::report::json;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::{change, finding};
use crate::util::text::counted;

/// List the repairs for an entry's findings or its suspected gap, each with what it mends and causes
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof repair door.toml 424\n  bomproof repair door.toml 424 --apply 1"
)]
pub struct Repair {
    #[command(flatten)]
    subject: Subject,
    /// Apply the repair with this number, and save
    #[arg(long, value_name = "NUMBER")]
    apply: Option<NonZeroUsize>,
    #[command(flatten)]
    only: NarrowingArgs,
    #[command(flatten)]
    reporting: Reporting,
}

impl Repair {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let mut opened = self.subject.open(&self.only, &self.reporting, &control)?;
        let project = opened.analysis.project();
        let (mut text, mut repairs, mut values) = (Vec::new(), Vec::new(), Vec::new());
        // Each subject has its heading, its JSON field and its offers.
        let mut subjects = Vec::new();
        for found in &opened.listed {
            let offered = output::with_progress("Trying repairs", &control, || {
                find_repairs(&opened.analysis, found, &control)
            })?;
            let heading = vec![
                finding::headline(project, found),
                finding::statement(project, found.fault),
            ];
            subjects.push((heading, ("finding", json::finding(project, found)), offered));
        }
        if let Some(gap) = &opened.suspected_gap {
            let field = ("suspected_gap", json::suspected_gap(project, gap));
            subjects.push((
                opened.suspicion(&control)?,
                field,
                offer_answers(&opened.analysis, gap, &control)?,
            ));
        }
        text.extend(subjects.is_empty().then(|| opened.nothing_listed()));
        for (heading, (field, subject), offered) in subjects {
            text.extend(heading.into_iter().chain([Para::new()]));
            text.extend(
                offered
                    .is_empty()
                    .then(|| Para::of(Role::Plain, finding::NO_REPAIR)),
            );
            for repair in offered {
                let number = repairs.len() + 1;
                text.push(
                    Para::of(Role::Key, format!("{number:>2} "))
                        .hanging()
                        .push(Role::Strong, &repair.title),
                );
                let outcome = change::outcome(project, &repair.edit, &repair.effect);
                text.extend(
                    outcome
                        .into_iter()
                        .map(|para| para.indented(5))
                        .chain([Para::new()]),
                );
                let mut value = json::outcome(project, &repair.edit, &repair.effect);
                value["number"] = number.to_string().into();
                value["title"] = repair.title.as_str().into();
                value[field] = subject.clone();
                values.push(value);
                repairs.push(repair);
            }
        }

        let mut report = serde_json::json!({ "repairs": Value::from(values) });
        if let Some(number) = self.apply {
            let repair = repairs.get(number.get() - 1);
            let repair = repair.with_context(|| {
                format!(
                    "--apply {number}: the entry has {}",
                    counted(repairs.len(), "repair")
                )
            })?;
            text = change::outcome(project, &repair.edit, &repair.effect);
            text.push(subject::save(&mut opened.document, &repair.edit)?);
            report["applied"] = number.to_string().into();
        }
        self.reporting.print(&text, &report)?;
        Ok(Status::Done)
    }
}
