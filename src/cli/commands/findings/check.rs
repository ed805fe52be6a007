//! `bomproof check`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::advice::causes::group_by_cause;
use crate::advice::suspected_gaps::unserved_vehicles_of_first;
use crate::check::{Analysis, Control, Fault, FilteredFindings, disputed_findings};
use crate::cli::args::common::{self, Destination, Format, Reporting};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::commands::files::import::Reading;
use crate::cli::{Status, output};
use crate::model::{FindingKind, Level, why_undefined};
use crate::queries::vehicles::VehicleCounts;
use crate::report::files::data::{FileFormat, ReportData};
use crate::report::json;
use crate::report::prose::{Para, Role, plain_text};
use crate::report::text::findings::{cause, finding, summary, unproved};
use crate::report::text::import;
use crate::util::text::printable;

/// List the findings of a project
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof check door.toml --date 2027-07-01 --type EU-LH\n  bomproof check door.toml --out door.html\n  bomproof check parts.csv rules.csv --notation code-rule"
)]
pub struct Check {
    /// The project file, or tables and rule sets as for `import`
    #[arg(required_unless_present = "kinds", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Only findings that hold in this type; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// Group the findings by common cause, the largest first
    #[arg(long)]
    by_cause: bool,
    /// Have the other engine confirm every finding that is listed; it does not look for others
    #[arg(long)]
    verify: bool,
    /// Describe each kind of finding instead of checking
    #[arg(long)]
    kinds: bool,
    /// Sort the findings by the share of vehicles that they hit; this counts the vehicles
    #[arg(long, conflicts_with = "by_cause")]
    by_reach: bool,
    #[command(flatten)]
    only: NarrowingArgs,
    #[command(flatten)]
    reporting: Reporting<Output>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Output {
    Text,
    Json,
    Html,
    Xlsx,
    Csv,
    Junit,
}

impl Output {
    fn as_file(self) -> Option<FileFormat> {
        match self {
            Self::Text | Self::Json => None,
            Self::Html => Some(FileFormat::Html),
            Self::Xlsx => Some(FileFormat::Xlsx),
            Self::Csv => Some(FileFormat::Csv),
            Self::Junit => Some(FileFormat::Junit),
        }
    }
}

impl Check {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let is_json = self.reporting.format == Output::Json;
        let as_file = self
            .destination
            .format(self.reporting.format.as_file(), is_json)?;
        let out = self
            .destination
            .out
            .as_ref()
            .and_then(|out| out.canonicalize().ok());
        let is_source = out.is_some()
            && self
                .files
                .iter()
                .any(|file| file.canonicalize().ok() == out);
        ensure!(!is_source, "--out names one of the files to check");
        let document = (!self.files.is_empty())
            .then(|| self.reading.open(&self.files))
            .transpose()?;
        let (project, title) = match &document {
            Some(document) if !self.kinds => (document.project(), document.title()),
            _ => {
                let level = |kind: FindingKind| {
                    document
                        .as_ref()
                        .map_or(kind.default_level(), |d| d.project().level(kind))
                };
                if is_json { Format::Json } else { Format::Text }
                    .print(&summary::kinds(level), &json::kinds(level))?;
                return Ok(Status::Done);
            }
        };
        let notes = document
            .as_ref()
            .and_then(crate::document::Document::import_notes);
        let types = common::chosen_types(project, &self.types)?;
        let settings = self.reporting.common.settings();
        let analysis = self
            .reporting
            .check_only(project, &self.only, types.as_ref(), &control)?;
        let filtered = FilteredFindings::of(&analysis, types.as_ref());
        let second = self.verify.then(|| settings.engine.other().name());
        if self.verify && !is_confirmed(&analysis, &filtered, &control)? {
            return Ok(Status::Undecided);
        }
        let verified = filtered.listed.len() + filtered.waived.len();
        let confirmation = second.map(|engine| summary::confirmation(engine, verified));
        let causes = self
            .by_cause
            .then(|| {
                output::with_progress("Finding causes", &control, || {
                    group_by_cause(&analysis, &filtered.findings(), &control)
                })
            })
            .transpose()?;
        let vehicles_hit = self
            .by_reach
            .then(|| {
                output::with_progress("Counting", &control, || {
                    let types = types.as_ref().unwrap_or(analysis.vehicles.live_types());
                    VehicleCounts::of(&analysis.vehicles, types, &control)?.vehicles_hit(
                        &analysis.vehicles,
                        &filtered.findings(),
                        types,
                        &control,
                    )
                })
            })
            .transpose()?;
        match as_file {
            Some(format) => {
                let report = output::with_progress("Explaining", &control, || {
                    ReportData::gather(&title, &analysis, &filtered, format, &control)
                })?;
                let report = report.with_caveats(
                    import::caveats(notes)
                        .into_iter()
                        .chain(confirmation)
                        .collect(),
                );
                self.destination.write(&report.render(format)?)?;
                if let Some(path) = &self.destination.out {
                    output::prose(
                        &[
                            report.summary,
                            vec![Para::of(Role::Good, format!("Wrote {}.", path.display()))],
                        ]
                        .concat(),
                    )?;
                }
            }
            None if !is_json => {
                let findings = match (&causes, &vehicles_hit) {
                    (Some(causes), _) => cause::list(project, causes),
                    (_, Some(vehicles_hit)) => {
                        summary::by_vehicles_hit(project, &filtered, vehicles_hit)
                    }
                    _ => summary::findings(project, &filtered),
                };
                let holes = unserved_vehicles_of_first(
                    &analysis.vehicles,
                    &filtered.suspected_gaps,
                    unproved::MAX_DESCRIBED,
                    &control,
                )?;
                let listed = [unproved::list(project, &filtered, &holes), findings].concat();
                let mut text = summary::check(listed, &analysis, &filtered);
                text.extend(confirmation);
                output::prose(&text)?;
            }
            None => {
                let mut report = json::check(&analysis, &filtered);
                if let Some(causes) = &causes {
                    report["causes"] = json::causes(project, causes);
                }
                for (index, listed) in filtered
                    .listed
                    .iter()
                    .enumerate()
                    .filter(|_| vehicles_hit.is_some())
                {
                    let share = vehicles_hit
                        .as_ref()
                        .and_then(|vehicles_hit| vehicles_hit.get(&listed.finding.fault));
                    report["findings"][index]["vehicles_hit"] =
                        share.map(|share| share.some.to_string()).into();
                }
                if let Some(notes) = notes {
                    report["import"] = import::json(project, notes);
                }
                if let Some(engine) = second {
                    report["verified_by"] = engine.into();
                    report["verified"] =
                        serde_json::json!({ "findings": verified, "absence_of_others": false });
                }
                output::json(&report)?;
            }
        }
        let mut status = if filtered.count(Level::Error) > 0 {
            Status::FoundErrors
        } else {
            Status::Done
        };
        for listed in filtered
            .listed
            .iter()
            .filter(|listed| listed.level == Level::Error)
        {
            if let Fault::LimitUndefined(id, lacking) = listed.finding.fault {
                output::to_stderr(&format!(
                    "error: {}",
                    printable(&why_undefined(project, id, lacking))
                ));
                status = Status::BadInput;
            }
        }
        // The process ends now, and freeing a large project piece by piece takes a tenth of a check.
        std::mem::forget((analysis, document));
        Ok(status)
    }
}

/// Prints any disagreement.
fn is_confirmed(
    analysis: &Analysis,
    filtered: &FilteredFindings,
    control: &Control,
) -> Result<bool> {
    let (project, engine) = (analysis.project(), analysis.settings().engine);
    let mut findings = filtered.findings();
    findings.extend(filtered.waived.iter().map(|(finding, _)| finding.clone()));
    let (first, second) = (engine.name(), engine.other().name());
    let disputed = output::with_progress(&format!("Confirming with {second}"), control, || {
        disputed_findings(analysis, &findings, control)
    })?;
    for denied in &disputed {
        let text = format!(
            "error: the engines disagree: {first} finds {}",
            finding::brief(project, denied.fault)
        );
        let para = Para::of(Role::Plain, text)
            .in_types(project, &denied.types)
            .plain(format!(", and {second} does not"));
        output::to_stderr(&plain_text(&[para], None));
    }
    if !disputed.is_empty() {
        output::to_stderr("There is no verdict. This is a fault in bomproof or in an engine.");
    }
    Ok(disputed.is_empty())
}
