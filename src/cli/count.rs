//! `bomproof count`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::common::{self, Reporting};
use super::narrowing::Only;
use super::{Status, output};
use crate::analysis::Census;
use crate::report::{Para, Role, number, tree, vehicle};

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
    only: Only,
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
        let fleet = self
            .reporting
            .fleet(project, &control)?
            .narrowed(&narrowing, &control)?;
        let census = output::with_progress("Counting", &control, || {
            Census::of(&fleet, &types, &control)
        })?;
        let counts: Vec<_> = project
            .types_in_order(&types)
            .map(|id| (project.code(id), census.count(id)))
            .collect();
        let mut text = fleet.focus().map_or_else(Vec::new, |focus| {
            tree::paras(&vehicle::statements(project, focus))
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
        if let Some(focus) = fleet.focus() {
            report["narrowed"] = vehicle::focus_json(project, focus);
        }
        self.reporting.print(&text, &report)?;
        Ok(Status::Done)
    }
}
