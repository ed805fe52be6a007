//! `bomproof explain`

use anyhow::Result;
use clap::Args;
use serde_json::Value;

use crate::advice::explain::explain_finding;
use crate::advice::position_table::tabulate_position;
use crate::cli::args::common::{Format, Reporting};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::subject::Subject;
use crate::cli::{Status, output};
use crate::model::{LimitId, PositionId, TypeSet};
use crate::queries::vehicles::VehicleCounts;
use crate::report::json;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::{explanation, finding, position_table};
use crate::report::text::{entry, limit, parts_list};

/// How many vehicles pass a limit is left out if it takes longer.
const COUNTING_TIME: std::time::Duration = std::time::Duration::from_secs(5);

/// Say why an entry has its findings
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof explain door.toml 424")]
pub struct Explain {
    #[command(flatten)]
    subject: Subject,
    /// Explain for this type, where the finding holds in it
    #[arg(long = "type", value_name = "TYPE")]
    product_type: Option<String>,
    #[command(flatten)]
    only: NarrowingArgs,
    #[command(flatten)]
    reporting: Reporting,
}

impl Explain {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let opened = self.subject.open(&self.only, &self.reporting, &control)?;
        let (analysis, project) = (&opened.analysis, opened.analysis.project());
        let product_type = self
            .product_type
            .as_deref()
            .map(|code| project.names().resolve(code))
            .transpose()?;
        let explain = |found| {
            explain_finding(&analysis.vehicles, found, product_type, &control)
                .map(|why| (found, why))
        };
        let explained = opened
            .listed
            .iter()
            .map(explain)
            .collect::<Result<Vec<_>, _>>()?;
        let position = opened
            .ids
            .iter()
            .find_map(|&id| PositionId::try_from(id).ok());
        let table = position
            .map(|position| tabulate_position(analysis, position, product_type, &control))
            .transpose()?
            .flatten();

        let limit = opened.ids.iter().find_map(|&id| LimitId::try_from(id).ok());
        let counted = limit.and_then(|id| {
            let (control, types) = (
                control.at_most(COUNTING_TIME),
                product_type.map_or(analysis.vehicles.live_types().clone(), TypeSet::only),
            );
            VehicleCounts::of(&analysis.vehicles, &types, &control)
                .and_then(|vehicle_counts| {
                    vehicle_counts.judged_by(&analysis.vehicles, id, &types, &control)
                })
                .ok()
        });
        if self.reporting.format == Format::Json {
            let findings = explained.iter().map(|(found, why)| {
                let mut value = json::finding(project, found);
                value["evidence"] = json::evidence(project, found.fault, why);
                value
            });
            let mut report = serde_json::json!({
                "findings": findings.collect::<Value>(),
                "waived": json::waived(project, &opened.waived),
            });
            if let Some(gap) = &opened.suspected_gap {
                report["suspected_gap"] = json::suspected_gap(project, gap);
            }
            if let Some(table) = &table {
                report["table"] = json::table(project, table);
            }
            if let Some([passing, failing]) = &counted {
                let [passing, failing] = [passing, failing].map(|share| share.some.to_string());
                report["vehicles"] = serde_json::json!({ "passing": passing, "failing": failing });
            }
            output::json(&report)?;
            return Ok(Status::Done);
        }
        let mut text = Vec::new();
        for &id in &opened.ids {
            text.push(Para::of(Role::Dim, format!("{} ", id.kind().noun())).entry(project, id));
            text.extend(entry::formula(
                project,
                id,
                explained.first().map(|(_, why)| why),
            ));
            text.extend(parts_list::sharing(project, id));
        }
        let mut rules = Vec::new();
        for (found, why) in &explained {
            text.extend([
                Para::new(),
                finding::headline(project, found),
                finding::statement(project, found.fault),
            ]);
            text.extend(explanation::explanation(
                project,
                found.fault,
                why,
                &mut rules,
            ));
        }
        text.extend(
            opened
                .waived
                .iter()
                .map(|(found, waiver)| finding::waived(project, found, *waiver)),
        );
        text.extend(
            (explained.is_empty() && opened.waived.is_empty()).then(|| opened.nothing_listed()),
        );
        text.extend(opened.suspicion(&control)?);
        text.extend(table.iter().flat_map(|each| {
            std::iter::once(Para::new()).chain(position_table::table(project, each))
        }));
        let uncounted = || {
            Para::of(
                Role::Dim,
                "Counting the vehicles that pass and fail takes too long.",
            )
        };
        text.extend(limit.map(|_| counted.as_ref().map_or_else(uncounted, limit::passing)));
        output::prose(&text)?;
        Ok(Status::Done)
    }
}
