//! `bomproof diff` compares two versions of a project, each of which is a file, a git revision or a
//! recorded release.

use std::path::Path;

use anyhow::{Result, bail};
use clap::Args;

use crate::cli::args::destination::{DestinationArgs, OutputFormat, TableFormat};
use crate::cli::args::induced::InducedArgs;
use crate::cli::args::orders::OrdersArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::source;
use crate::cli::output;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::document::{Document, Release};
use crate::import::orders::OrderFiles;
use crate::model::{Project, align};
use crate::queries::change::Comparison;
use crate::release::versions_since;
use crate::report::files::diff_table;
use crate::report::json::change::DiffJson;
use crate::report::prose::tree;
use crate::report::text::{diff, release};

/// Compare two versions of a project: entries, formulas, parts and findings
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof diff old.toml door.toml\n  bomproof diff HEAD door.toml --fail-on-new-errors\n  bomproof diff v1:door.toml v2:door.toml\n  bomproof diff door.toml --since last"
)]
pub struct DiffCommand {
    /// A file, REVISION:FILE, or a git revision of the other side's file
    old: String,
    /// The same for the new version
    #[arg(required_unless_present = "since", conflicts_with = "since")]
    new: Option<String>,
    /// Compare just one file with this recorded release of it, or with the latest with `last`
    #[arg(long, value_name = "RELEASE")]
    since: Option<String>,
    /// Exit with status 1 if the new version has an error that the old one lacks
    #[arg(long)]
    fail_on_new_errors: bool,
    #[command(flatten)]
    induced: InducedArgs,
    #[command(flatten)]
    orders: OrdersArgs,
    #[command(flatten)]
    reporting: ReportingArgs<TableFormat>,
    #[command(flatten)]
    destination: DestinationArgs,
}

impl DiffCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let format = self
            .destination
            .resolve_table_format(self.reporting.format)?;
        let Versions {
            old,
            new,
            orders,
            release,
        } = self.open_versions()?;
        let analysis = self.reporting.analyse(&new, &control)?;
        let comparison = with_progress("Comparing", &control, || {
            Comparison::since(&old, &analysis, orders.as_ref(), &control)
        })?;

        // The text has this warning as its last line.
        if !comparison.has_vehicles && format != OutputFormat::Text {
            output::to_stderr(&format!("warning: {}", diff::NO_VEHICLES));
        }
        let vehicles = &analysis.vehicles;
        match format {
            OutputFormat::Text => {
                let mut lines = diff::lines(&comparison, self.induced.shown());
                self.induced.add_reasons(&mut lines, vehicles, &control)?;
                let mut text = Vec::from_iter(release.as_ref().map(release::starting_from));
                text.extend(tree::paras(&lines));
                text.extend(diff::conclusion(&comparison, analysis.settings().date));
                output::prose(&text)?;
            }
            OutputFormat::Json => {
                let lines = diff::lines(&comparison, self.induced.shown());
                let reasons = self.induced.reasons_for_json(&lines, vehicles, &control)?;
                output::json(&DiffJson::new(&comparison, reasons.as_deref()))?;
            }
            OutputFormat::File(format) => {
                self.destination
                    .write(&diff_table::render(&comparison, format)?)?;
            }
        }
        if self.fail_on_new_errors && comparison.findings.new_errors() > 0 {
            Ok(Status::FoundErrors)
        } else {
            Ok(Status::Done)
        }
    }

    fn open_versions(&self) -> Result<Versions> {
        let Some(new) = &self.new else {
            let document = source::open(Path::new(&self.old))?;
            let name = self.since.as_deref().unwrap_or_default();
            let (release, [old, new]) = versions_since(&document, name)?;
            return Ok(Versions {
                old,
                new,
                orders: self.orders.read(&document)?,
                release: Some(release),
            });
        };
        let old_document = open_version(&self.old, new)?;
        let new_document = open_version(new, &self.old)?;
        let old = old_document.project_with_plain_line_ends()?;
        let new = align(&old, &new_document.project_with_plain_line_ends()?)?;
        // The paths in a project's `orders` are relative to its file, which a version from git lacks.
        // If both versions are from git, only `--orders` can name any.
        let on_disk = [&new_document, &old_document]
            .into_iter()
            .find(|document| document.has_files());
        let orders = match on_disk {
            Some(document) => self.orders.read(document)?,
            None if self.orders.is_given() => self.orders.read(&new_document)?,
            None => None,
        };
        Ok(Versions {
            old,
            new,
            orders,
            release: None,
        })
    }
}

/// The two versions, with the same typed ids.
struct Versions {
    old: Project,
    new: Project,
    orders: Option<OrderFiles>,
    /// This is set if the old version is a recorded release.
    release: Option<Release>,
}

/// Opens the version that `argument` names. A bare revision takes its file from `other`, which is
/// the argument for the other version.
fn open_version(argument: &str, other: &str) -> Result<Document> {
    let (file, revision) = match VersionArg::parse(argument) {
        VersionArg::File(file) => return source::open(file),
        VersionArg::FileAtRevision(file, revision) => (file, revision),
        VersionArg::Revision => match VersionArg::parse(other) {
            VersionArg::File(file) | VersionArg::FileAtRevision(file, _) => (file, argument),
            VersionArg::Revision => bail!(
                "neither `{argument}` nor `{other}` is a file; for two revisions, write REVISION:FILE"
            ),
        },
    };
    Ok(Document::at_revision(file, revision)?)
}

/// What the argument for one of the two versions stands for.
enum VersionArg<'a> {
    File(&'a Path),
    FileAtRevision(&'a Path, &'a str),
    /// The whole argument is a git revision.
    Revision,
}

impl<'a> VersionArg<'a> {
    fn parse(argument: &'a str) -> Self {
        let path = Path::new(argument);
        if path.is_file() {
            Self::File(path)
        } else if let Some((revision, file)) = split_revision(argument) {
            Self::FileAtRevision(Path::new(file), revision)
        } else if path
            .extension()
            .is_some_and(|extension| extension == "toml")
        {
            // Opening it will say that the file is missing.
            Self::File(path)
        } else {
            Self::Revision
        }
    }
}

/// Splits `REVISION:FILE` into its two parts, or returns `None` if the argument has another form.
fn split_revision(argument: &str) -> Option<(&str, &str)> {
    let colon = first_colon_outside_braces(argument)?;
    let revision = &argument[..colon];
    let file = &argument[colon + 1..];
    let is_drive =
        cfg!(windows) && matches!(revision.as_bytes(), [letter] if letter.is_ascii_alphabetic());
    if is_drive || Path::new(argument).is_absolute() || revision.is_empty() || file.is_empty() {
        return None;
    }
    Some((revision, file))
}

/// Returns the byte offset of the colon that ends a revision. One in braces belongs to the
/// revision, as in `HEAD@{10:30}`.
fn first_colon_outside_braces(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    for (offset, c) in text.char_indices() {
        match c {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            ':' if depth == 0 => return Some(offset),
            _ => {}
        }
    }
    None
}
