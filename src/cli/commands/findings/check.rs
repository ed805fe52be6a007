//! `bomproof check` lists the findings of a project as text, as JSON or in a report file.
//!
//! `queries::requests::run_check` works out the result and its outcome. This file only turns the
//! flags into a request, prints the result, and maps the outcome to an exit status.

use std::mem;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::advice::suspected_gaps::unserved_vehicles_of_first;
use crate::check::{Analysis, Control};
use crate::cli::args::destination::{DestinationArgs, OutputFormat};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::source::SourceArgs;
use crate::cli::args::{orders, values};
use crate::cli::output;
use crate::cli::progress::{StageBars, with_progress};
use crate::cli::status::Status;
use crate::document::Document;
use crate::model::{FindingKind, Order, Project, why_undefined};
use crate::queries::requests::{
    CheckOutcome, CheckRequest, CheckResult, NoCheckResult, gather_report_details, run_check,
};
use crate::report::files::check_report;
use crate::report::files::data::ReportData;
use crate::report::files::format::FileFormat;
use crate::report::json::check::{CheckJson, KindsJson};
use crate::report::prose::{Para, Role, plain_text};
use crate::report::text::findings::summary;
use crate::report::text::import;
use crate::util::text::printable;

/// The most suspected gaps for which the text says which vehicles get nothing. Each one needs the
/// solver.
const MAX_DESCRIBED_GAPS: usize = 20;

/// List the findings of a project
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof check door.toml --date 2027-07-01 --type EU-LH\n  bomproof check door.toml --out door.html\n  bomproof check parts.csv rules.csv --notation code-rule"
)]
pub struct CheckCommand {
    /// The project file, or tables and rule sets as for `import`
    #[arg(required_unless_present = "kinds", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Only findings that hold in this type; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// Group the findings by common cause, the largest first
    #[arg(long)]
    by_cause: bool,
    /// Have a second solver confirm every finding that is listed; it does not look for others
    #[arg(long)]
    verify: bool,
    /// Prove the findings, and that there are no others, with an independent checker
    #[arg(long, conflicts_with_all = ["selection", "assume", "kinds"])]
    prove: bool,
    /// Describe each kind of finding instead of checking
    #[arg(long)]
    kinds: bool,
    /// Sort the findings by the share of vehicles that they hit; this counts the vehicles
    #[arg(long, conflicts_with = "by_cause")]
    by_reach: bool,
    /// Sort the findings by the orders that they hit: those in this file, or else the project's
    #[arg(long, value_name = "FILE", num_args = 0..=1, conflicts_with_all = ["by_cause", "by_reach"])]
    by_orders: Option<Option<PathBuf>>,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    reporting: ReportingArgs<CheckFormat>,
    #[command(flatten)]
    destination: DestinationArgs,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum CheckFormat {
    Text,
    Json,
    Html,
    Xlsx,
    Csv,
    Junit,
}

impl From<CheckFormat> for OutputFormat {
    fn from(format: CheckFormat) -> Self {
        match format {
            CheckFormat::Text => Self::Text,
            CheckFormat::Json => Self::Json,
            CheckFormat::Html => Self::File(FileFormat::Html),
            CheckFormat::Xlsx => Self::File(FileFormat::Xlsx),
            CheckFormat::Csv => Self::File(FileFormat::Csv),
            CheckFormat::Junit => Self::File(FileFormat::Junit),
        }
    }
}

impl CheckCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let format = self
            .destination
            .resolve_format(self.reporting.format.into())?;
        ensure!(
            !self.destination.is_one_of(&self.files),
            "--out names one of the files to check"
        );
        if self.kinds {
            return self.describe_kinds();
        }

        let document = self.source.open(&self.files)?;
        let project = document.project();
        let request = CheckRequest {
            types: values::chosen_types(project, &self.types)?,
            verify: self.verify,
            prove: self.prove,
            group_by_cause: self.by_cause,
            count_vehicles_hit: self.by_reach,
            orders: self.orders(&document)?,
        };
        let types = request.types.as_ref();
        let analysis =
            self.reporting
                .analyse_narrowed(project, &self.narrowing, types, &control)?;
        let result = match run_check(&analysis, &request, &StageBars(&control), &control) {
            Ok(result) => result,
            Err(NoCheckResult::Undecided(why)) => return Err(why.into()),
            Err(NoCheckResult::Disputed(findings)) => {
                return Ok(no_verdict(&summary::disagreement(project, &findings)));
            }
            Err(NoCheckResult::Disproved(found)) => {
                return Ok(no_verdict(&summary::disproof(project, &found)));
            }
        };

        match format {
            OutputFormat::Text => print_text(&analysis, &result, &control)?,
            OutputFormat::Json => {
                output::json(&CheckJson::new(&analysis, &result, document.import_notes()))?
            }
            OutputFormat::File(format) => {
                self.write_report(&document, &analysis, &result, format, &control)?
            }
        }
        let status = report_outcome(project, result.outcome());
        // The process ends now. Freeing a large project piece by piece would take a tenth as long
        // as its check.
        mem::forget((analysis, document));
        Ok(status)
    }

    /// Returns the orders by which the findings are to be sorted, if they are.
    fn orders(&self, document: &Document) -> Result<Option<Vec<Order>>> {
        let paths = match &self.by_orders {
            None => return Ok(None),
            Some(Some(path)) => vec![path.clone()],
            Some(None) => document.order_paths(),
        };
        ensure!(
            !paths.is_empty(),
            "--by-orders needs a file, since the project has no `orders = [...]`"
        );
        let project = document.project();
        Ok(Some(orders::read(&paths, project)?.orders(project, None)))
    }

    /// Prints the kinds of finding with their levels in the project, if one is named, and otherwise
    /// with their default levels.
    fn describe_kinds(&self) -> Result<Status> {
        let document = if self.files.is_empty() {
            None
        } else {
            Some(self.source.open(&self.files)?)
        };
        let level_of = |kind: FindingKind| match &document {
            Some(document) => document.project().level(kind),
            None => kind.default_level(),
        };
        if self.reporting.format == CheckFormat::Json {
            output::json(&KindsJson::new(level_of))?;
        } else {
            output::prose(&summary::kinds(level_of))?;
        }
        Ok(Status::Done)
    }

    /// Writes the report file. If that does not go to stdout, the summary is printed there.
    fn write_report(
        &self,
        document: &Document,
        analysis: &Analysis,
        result: &CheckResult,
        format: FileFormat,
        control: &Control,
    ) -> Result<()> {
        let filtered = &result.filtered;
        let details = with_progress("Explaining", control, || {
            gather_report_details(analysis, filtered, format.details_shown(), control)
        })?;
        let mut caveats = import::caveats(document.import_notes());
        caveats.extend(summary::assurance(result));
        let report = ReportData::new(&document.title(), analysis, filtered, &details, caveats);
        self.destination
            .write(&check_report::render(&report, format)?)?;
        if let Some(path) = &self.destination.out {
            let mut text = report.summary;
            text.push(Para::of(Role::Good, format!("Wrote {}.", path.display())));
            output::prose(&text)?;
        }
        Ok(())
    }
}

fn no_verdict(why: &[Para]) -> Status {
    output::to_stderr(&plain_text(why, None));
    Status::Undecided
}

fn print_text(analysis: &Analysis, result: &CheckResult, control: &Control) -> Result<()> {
    let gaps = &result.filtered.suspected_gaps;
    let unserved =
        unserved_vehicles_of_first(&analysis.vehicles, gaps, MAX_DESCRIBED_GAPS, control)?;
    output::prose(&summary::check(analysis, result, &unserved))
}

/// Returns the exit status for the outcome, and says on stderr why any limit cannot be judged.
fn report_outcome(project: &Project, outcome: CheckOutcome) -> Status {
    match outcome {
        CheckOutcome::Passed => Status::Done,
        CheckOutcome::FoundErrors => Status::FoundErrors,
        CheckOutcome::UndefinedLimits(limits) => {
            for (limit, lacking) in limits {
                let why = why_undefined(project, limit, lacking);
                output::to_stderr(&format!("error: {}", printable(&why)));
            }
            Status::BadInput
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::cli::commands::Cli;
    use crate::sat::sabotage::{self, Shortcut};

    #[test]
    fn a_wrong_all_clear_ends_with_status_3_once_it_is_to_be_proved() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("overlap.toml");
        let text = "format = 1
            option = [{ id = 'A' }, { id = 'B' }, { id = 'C' }]
            [[node]]
            id = 'n'
            material = [{ id = 'a', when = 'B' }, { id = 'b', when = 'C & !(A & B)' }]";
        std::fs::write(&path, text).unwrap();
        let status = |flags: &[&str]| {
            let start = ["bomproof", "check", path.to_str().unwrap(), "--jobs", "1"];
            let command = Cli::parse_from([&start, flags].concat()).command;
            command.unwrap().run().unwrap() as u8
        };
        assert_eq!(status(&["--prove"]), Status::FoundErrors as u8);
        sabotage::with(Shortcut::Backbone, || {
            assert_eq!(status(&[]), Status::Done as u8);
            assert_eq!(status(&["--prove"]), Status::Undecided as u8);
        });
    }
}
