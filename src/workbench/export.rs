//! Writes a report or an export of the open project to a file, in the background. The UI's
//! "Write a report" form makes the request.

use std::path::{Path, PathBuf};

use super::configurator::CompletedVehicle;
use super::open_project::Workbench;
use super::task::Task;
use crate::check::{Analysis, FilteredFindings};
use crate::import::{export, sheets};
use crate::model::{Problem, TypeSet};
use crate::project_file;
use crate::queries::change::Comparison;
use crate::queries::requests::gather_report_details;
use crate::report::files::data::ReportData;
use crate::report::files::format::FileFormat;
use crate::report::files::{check_report, diff_table};
use crate::report::text::{import, parts_list};

/// What an export contains.
#[derive(Clone, Debug)]
pub enum ExportContents {
    Findings,
    /// The whole project as tables.
    Project,
    /// The differences between the saved files and the edited project.
    UnsavedEdits,
    PartsList(CompletedVehicle),
}

/// What to write into which file. The format is known to suit the contents.
#[derive(Clone, Debug)]
pub struct ExportRequest {
    contents: ExportContents,
    format: FileFormat,
    pub path: PathBuf,
}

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
            ExportContents::UnsavedEdits | ExportContents::PartsList(_) => {
                (&[Xlsx, Csv], ".xlsx or .csv")
            }
        };
        let format = FileFormat::of_path(path)
            .filter(|format| allowed.contains(format))
            .ok_or_else(|| Problem::new(format!("the file's name must end in {extensions}")))?;
        Ok(Self {
            contents,
            format,
            path: path.into(),
        })
    }
}

/// Starts to write the file, replacing one that exists. The task's result is the file's path.
/// `types` limits a report of findings to those types. Returns `None` while there is no current
/// analysis.
pub fn start_export(
    workbench: &Workbench,
    request: ExportRequest,
    types: Option<TypeSet>,
) -> Option<Task<Result<PathBuf, Problem>>> {
    let saved = workbench.saved().clone();
    let title = workbench.document().title();
    let caveats = import::caveats(workbench.document().import_notes());
    workbench.ask(move |analysis, control| {
        let format = request.format;
        let bytes = match request.contents {
            ExportContents::Findings => {
                let findings = FilteredFindings::of(analysis, types.as_ref());
                let details =
                    gather_report_details(analysis, &findings, format.details_shown(), control)?;
                let report = ReportData::new(&title, analysis, &findings, &details, caveats);
                check_report::render(&report, format)
            }
            ExportContents::PartsList(vehicle) => render_parts_list(analysis, &vehicle, format),
            ExportContents::Project => sheets::xlsx(&export::tables(analysis.project())),
            ExportContents::UnsavedEdits => {
                diff_table::render(&Comparison::since(&saved, analysis, control)?, format)
            }
        };
        Ok(bytes.and_then(|bytes| write_file(request.path, &bytes)))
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

fn write_file(path: PathBuf, bytes: &[u8]) -> Result<PathBuf, Problem> {
    project_file::write(&path, bytes, true).map_err(|error| Problem::new(error.to_string()))?;
    Ok(path)
}
