//! `bomproof diff`

use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};

use crate::cli::args::common::{self, Destination, Format, Reporting};
use crate::cli::args::detail::Detail;
use crate::cli::{Status, output};
use crate::document::Document;
use crate::model::align;
use crate::queries::change::Comparison;
use crate::report::files::data::FileFormat;
use crate::report::files::diff_table;
use crate::report::prose::{Para, Role, tree};
use crate::report::text::diff;

/// Compare two versions of a project: entries, formulas, parts and findings
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof diff old.toml door.toml\n  bomproof diff HEAD door.toml --fail-on-new-errors\n  bomproof diff v1:door.toml v2:door.toml"
)]
pub struct Diff {
    /// A file, REVISION:FILE, or a git revision of the other side's file
    old: String,
    /// The same for the new version
    new: String,
    /// Exit with status 1 if the new version has an error that the old one lacks
    #[arg(long)]
    fail_on_new_errors: bool,
    #[command(flatten)]
    detail: Detail,
    #[command(flatten)]
    reporting: Reporting<Output>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Output {
    Text,
    Json,
    Csv,
    Xlsx,
}

impl Diff {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let asked = self.reporting.format;
        let as_table = [
            (Output::Csv, FileFormat::Csv),
            (Output::Xlsx, FileFormat::Xlsx),
        ]
        .into_iter()
        .find(|&(own, _)| own == asked);
        let as_table = self
            .destination
            .format(as_table.map(|(_, format)| format), asked == Output::Json)?;
        ensure!(
            matches!(as_table, None | Some(FileFormat::Csv | FileFormat::Xlsx)),
            "--out must end in .csv or .xlsx"
        );
        let (old, new) = (open(&self.old, &self.new)?, open(&self.new, &self.old)?);
        let old = old.project_with_plain_line_ends()?;
        let new = align(&old, &new.project_with_plain_line_ends()?)?;
        let now = self.reporting.check(&new, &control)?;
        let comparison = output::with_progress("Comparing", &control, || {
            Comparison::since(&old, &now, &control)
        })?;
        let fails = self.fail_on_new_errors && comparison.findings.new_errors() > 0;
        let status = if fails {
            Status::FoundErrors
        } else {
            Status::Done
        };
        if !comparison.has_vehicles && (as_table.is_some() || asked == Output::Json) {
            output::to_stderr(&format!("warning: {}", diff::NO_VEHICLES));
        }
        if let Some(format) = as_table {
            self.destination
                .write(&diff_table::render(&comparison, format)?)?;
            return Ok(status);
        }
        let mut lines = diff::lines(&comparison, self.detail.shown());
        let reasons =
            self.detail
                .explain(&mut lines, &now.vehicles, asked == Output::Text, &control)?;
        let mut text = tree::paras(&lines);
        text.push(
            Para::new()
                .plain(format!("On {}: ", now.settings().date))
                .then(diff::balance(&comparison))
                .plain("."),
        );
        text.extend((!comparison.has_vehicles).then(|| Para::of(Role::Warning, diff::NO_VEHICLES)));
        let mut report = diff::json(&comparison);
        report["has_vehicles"] = comparison.has_vehicles.into();
        self.detail
            .add_reasons(&mut report["parts"], &comparison.parts, &reasons);
        if asked == Output::Text {
            Format::Text
        } else {
            Format::Json
        }
        .print(&text, &report)?;
        Ok(status)
    }
}

/// The revision, if any, and the file that a side names by itself.
fn named(side: &str) -> Option<(Option<&str>, &Path)> {
    let is_project = Path::new(side)
        .extension()
        .is_some_and(|extension| extension == "toml");
    match split_revision(side) {
        _ if Path::new(side).is_file() => Some((None, Path::new(side))),
        Some((revision, file)) => Some((Some(revision), Path::new(file))),
        None => is_project.then_some((None, Path::new(side))),
    }
}

/// Splits `REVISION:FILE`. A colon in braces belongs to the revision, as in `HEAD@{10:30}`.
fn split_revision(side: &str) -> Option<(&str, &str)> {
    let mut depth = 0usize;
    let colon = side.find(|sign| {
        match sign {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        sign == ':' && depth == 0
    })?;
    let (revision, file) = (&side[..colon], &side[colon + 1..]);
    // On Windows, a path can start with a drive.
    let is_path = Path::new(side).is_absolute()
        || cfg!(windows) && matches!(revision.as_bytes(), [letter] if letter.is_ascii_alphabetic());
    (!is_path && !revision.is_empty() && !file.is_empty()).then_some((revision, file))
}

fn open(side: &str, other: &str) -> Result<Document> {
    match (named(side), named(other)) {
        (Some((None, file)), _) => common::open(file),
        (Some((Some(revision), file)), _) => Ok(Document::at_revision(file, revision)?),
        (None, Some((_, file))) => Ok(Document::at_revision(file, side)?),
        (None, None) => bail!(
            "neither `{side}` nor `{other}` is a file; for two revisions, write REVISION:FILE"
        ),
    }
}
