//! Writes a report or an export of the open project to a file, in the background. The UI's
//! "Write a report" form makes the request.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::configurator::CompletedVehicle;
use super::open_project::Workbench;
use super::task::Task;
use crate::check::{Analysis, FilteredFindings};
use crate::document::{CopyError, SourceCopies};
use crate::import::{export, sheets};
use crate::model::{Problem, TypeSet};
use crate::project_file;
use crate::queries::change::Comparison;
use crate::queries::cover::Cover;
use crate::queries::requests::gather_report_details;
use crate::report::files::data::ReportData;
use crate::report::files::format::FileFormat;
use crate::report::files::vehicle_tables;
use crate::report::files::{check_report, diff_table};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::summary;
use crate::report::text::{import, parts_list, write_back};

/// What an export contains.
#[derive(Clone, Debug)]
pub enum ExportContents {
    Findings,
    /// The whole project as tables.
    Project,
    /// The differences between the saved files and the edited project.
    UnsavedEdits,
    PartsList(CompletedVehicle),
    /// The vehicles as a file of orders.
    TestVehicles(Arc<Cover>),
}

/// What to write into which file or folder.
#[derive(Clone, Debug)]
pub struct ExportRequest {
    job: ExportJob,
    pub path: PathBuf,
}

#[derive(Clone, Debug)]
enum ExportJob {
    /// A file of bomproof's own, in a format that suits the contents.
    Report(ExportContents, FileFormat),
    SourceCopies(SourceCopies),
}

/// The lines that say what an export has written, or why it has failed.
pub type ExportResult = Result<Vec<Para>, Problem>;

impl ExportRequest {
    /// Takes the format from the file's extension. Fails if the contents have no such format.
    pub fn new(contents: ExportContents, path: &Path) -> Result<Self, Problem> {
        use FileFormat::{Csv, Html, Junit, Xlsx};
        let (allowed, extensions): (&[FileFormat], &str) = match &contents {
            ExportContents::Findings => (
                &[Html, Xlsx, Csv, Junit],
                ".html, .xlsx, .csv or, for JUnit, .xml",
            ),
            ExportContents::Project => (&[Xlsx], ".xlsx"),
            ExportContents::UnsavedEdits
            | ExportContents::PartsList(_)
            | ExportContents::TestVehicles(_) => (&[Xlsx, Csv], ".xlsx or .csv"),
        };
        let format = FileFormat::of_path(path)
            .filter(|format| allowed.contains(format))
            .ok_or_else(|| Problem::new(format!("the file's name must end in {extensions}")))?;
        Ok(Self {
            job: ExportJob::Report(contents, format),
            path: path.into(),
        })
    }

    /// Asks for copies of the sources that have the project's edits, saved or not.
    pub fn source_copies(sources: &[PathBuf], path: &Path) -> Result<Self, Problem> {
        Ok(Self {
            job: ExportJob::SourceCopies(SourceCopies::new(sources, path)?),
            path: path.into(),
        })
    }

    /// Returns all files that will be written.
    pub fn files(&self) -> Vec<&Path> {
        match &self.job {
            ExportJob::Report(..) => vec![&self.path],
            ExportJob::SourceCopies(copies) => copies.paths().collect(),
        }
    }
}

/// Starts to write the files, replacing those that exist. `types` limits a report of findings to
/// those types. Returns `None` while a report has no current analysis to start from.
pub fn start_export(
    workbench: &Workbench,
    request: ExportRequest,
    types: Option<TypeSet>,
) -> Option<Task<ExportResult>> {
    let (contents, format) = match request.job {
        ExportJob::Report(contents, format) => (contents, format),
        ExportJob::SourceCopies(copies) => return Some(start_copying(workbench, copies)),
    };
    let document = workbench.document().clone();
    let saved = workbench.saved().clone();
    let title = workbench.document().title();
    let proofs = workbench.proofs().clone();
    let mut caveats = import::caveats(workbench.document().import_notes());
    workbench.ask(move |analysis, control| {
        if let Err(problem) = document.check_is_no_origin(&request.path) {
            return Ok(Err(problem));
        }
        let bytes = match contents {
            ExportContents::Findings => {
                let findings = FilteredFindings::of(analysis, types.as_ref());
                let details =
                    gather_report_details(analysis, &findings, format.details_shown(), control)?;
                match proofs.verdict(analysis) {
                    Some(true) if analysis.types_after_narrowing.is_none() => {
                        caveats.push(summary::proved());
                    }
                    // This says that there is no verdict, and where to look.
                    Some(false) => proofs.prove(analysis, control)?,
                    _ => {}
                }
                let report = ReportData::new(&title, analysis, &findings, &details, caveats);
                check_report::render(&report, format)
            }
            ExportContents::PartsList(vehicle) => render_parts_list(analysis, &vehicle, format),
            ExportContents::TestVehicles(cover) => {
                vehicle_tables::cover(analysis.project(), &cover, format)
            }
            ExportContents::Project => sheets::xlsx(&export::tables(analysis.project())),
            ExportContents::UnsavedEdits => {
                diff_table::render(&Comparison::since(&saved, analysis, None, control)?, format)
            }
        };
        Ok(bytes.and_then(|bytes| write_file(&request.path, &bytes)))
    })
}

fn start_copying(workbench: &Workbench, copies: SourceCopies) -> Task<ExportResult> {
    let document = workbench.document().clone();
    let project = workbench.project().clone();
    workbench.start(move |_| {
        Ok(
            match copies.write(&document, &project, write_back::list, true) {
                Ok(changes) => Ok(write_back::summary(&changes, &copies)),
                Err(CopyError::Load(error)) => Err(Problem::new(error.first())),
                Err(error) => Err(Problem::new(error.to_string())),
            },
        )
    })
}

/// Renders the vehicle's parts list. A CSV file has room for only the first of its tables.
fn render_parts_list(
    analysis: &Analysis,
    vehicle: &CompletedVehicle,
    format: FileFormat,
) -> Result<Vec<u8>, Problem> {
    let project = analysis.project();
    let date = analysis.settings().date;
    let tables = parts_list::tables(project, &vehicle.explode(project, date), date);
    if format == FileFormat::Csv {
        sheets::csv(&tables[0])
    } else {
        sheets::xlsx(&tables)
    }
}

fn write_file(path: &Path, bytes: &[u8]) -> ExportResult {
    project_file::write(path, bytes, true).map_err(|error| Problem::new(error.to_string()))?;
    Ok(vec![Para::of(
        Role::Good,
        format!("Wrote {}", path.display()),
    )])
}
