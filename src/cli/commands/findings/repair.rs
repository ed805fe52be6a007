//! `bomproof repair` lists numbered repairs for the findings under one id, and can apply one.

use std::num::NonZeroUsize;

use anyhow::{Context, Result};
use clap::Args;

use crate::advice::effect::Repair;
use crate::cli::args::entry::{CheckedEntry, EntryArgs};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::progress::StageBars;
use crate::cli::saving;
use crate::cli::status::Status;
use crate::queries::requests::{RepairGroup, repairs_for_entry};
use crate::report::json::mend::RepairsJson;
use crate::report::text::findings::{change, for_entry};
use crate::report::text::order_changes;
use crate::util::text::counted;

/// List the repairs for an entry's findings or its suspected gap, each with what it mends and causes
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof repair door.toml 424\n  bomproof repair door.toml 424 --apply 1"
)]
pub struct RepairCommand {
    #[command(flatten)]
    entry: EntryArgs,
    /// Apply the repair with this number, and save
    #[arg(long, value_name = "NUMBER")]
    apply: Option<NonZeroUsize>,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl RepairCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let CheckedEntry {
            mut document,
            analysis,
            findings,
        } = self
            .entry
            .open_and_check(&self.narrowing, &self.reporting, &control)?;
        let project = analysis.project();
        let groups = repairs_for_entry(&analysis, &findings, &StageBars(&control), &control)?;
        let json = || RepairsJson::new(project, &groups, self.apply);
        if let Some(number) = self.apply {
            let repair = repair_numbered(&groups, number)?;
            let mut text = change::outcome(project, &repair.edit, &repair.effect);
            let orders = saving::orders_after(&document, &analysis, &repair.edit, &control)?;
            text.extend(orders.iter().flat_map(order_changes::preview));
            text.push(saving::save(&mut document, &repair.edit)?);
            self.reporting.format.print(|| text, json)?;
        } else {
            let text = || for_entry::repairs(&analysis, &findings, &groups);
            self.reporting.format.print(text, json)?;
        }
        Ok(Status::Done)
    }
}

/// Returns the repair with this number, counting from 1 through all groups.
fn repair_numbered<'a>(groups: &'a [RepairGroup], number: NonZeroUsize) -> Result<&'a Repair> {
    let repairs: Vec<_> = groups.iter().flat_map(|group| &group.repairs).collect();
    repairs.get(number.get() - 1).copied().with_context(|| {
        let count = counted(repairs.len(), "repair");
        format!("--apply {number}: the entry has {count}")
    })
}
