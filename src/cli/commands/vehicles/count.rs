//! `bomproof count`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use crate::cli::args::common::{self, Reporting};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::{Status, output};
use crate::queries::vehicles::VehicleCounts;
use crate::report::prose::{Para, Role, number, tree};
use crate::report::text::vehicle;

/// Count the valid vehicles of each type, exactly
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof count door.toml\n  bomproof count door.toml --assume 'RH & SEAT' --type EU-RH\n\nWithout --timeout, it gives up after 60 seconds."
)]
pub struct Count {
    /// The project file
    file: PathBuf,
    /// Only this type; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    #[command(flatten)]
    only: NarrowingArgs,
    #[command(flatten)]
    reporting: Reporting,
}

impl Count {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = common::open(&self.file)?;
        let project = document.project();
        let types = common::chosen_types(project, &self.types)?
            .unwrap_or_else(|| project.product_types().iter().copied().collect());
        let narrowing = self.only.narrowing(project)?;
        let vehicles = self
            .reporting
            .vehicles(project, &control)?
            .narrowed(&narrowing, &control)?;
        let vehicle_counts = output::with_progress("Counting", &control, || {
            VehicleCounts::of(&vehicles, &types, &control)
        })?;
        let counts: Vec<_> = project
            .types_in_order(&types)
            .map(|id| (project.code(id), vehicle_counts.count(id)))
            .collect();
        let mut text = vehicles
            .applied_narrowing()
            .map_or_else(Vec::new, |applied_narrowing| {
                tree::paras(&vehicle::statements(project, applied_narrowing))
            });
        let width = counts.iter().map(|(code, _)| code.len()).max().unwrap_or(0) + 2;
        for (code, count) in &counts {
            let short = number::count(count);
            let exact = if number::is_told_in_full(count) {
                String::new()
            } else {
                format!("  {count}")
            };
            text.push(
                Para::of(Role::Strong, code)
                    .padded(width)
                    .hanging()
                    .plain(short)
                    .dim(exact),
            );
        }
        let counts = counts
            .iter()
            .map(|(code, count)| ((*code).into(), count.to_string().into()));
        let mut report = json!({ "counts": Value::Object(counts.collect()) });
        if let Some(applied_narrowing) = vehicles.applied_narrowing() {
            report["narrowed"] = vehicle::narrowing_json(project, applied_narrowing);
        }
        self.reporting.print(&text, &report)?;
        Ok(Status::Done)
    }
}
