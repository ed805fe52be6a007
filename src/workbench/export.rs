//! Writes a report or an export of the open project in the background.

use std::path::{Path, PathBuf};

use super::configurator::Completed;
use super::open_project::Workbench;
use super::task::Task;
use crate::check::FilteredFindings;
use crate::import::{export, sheets};
use crate::model::{Problem, TypeSet};
use crate::project_file;
use crate::queries::change::Comparison;
use crate::report::files::data::{FileFormat, ReportData};
use crate::report::files::diff_table;
use crate::report::text::parts_list;

#[derive(Clone, Debug)]
pub enum Contents {
    Findings,
    Project,
    UnsavedEdits,
    PartsList(Completed),
}

#[derive(Clone, Debug)]
pub struct Sending {
    contents: Contents,
    format: FileFormat,
    pub path: PathBuf,
}

impl Sending {
    /// The file's name says which format.
    pub fn new(contents: Contents, path: &Path) -> Result<Self, Problem> {
        let (allowed, names): (&[_], _) = match &contents {
            Contents::Findings => (
                &[
                    FileFormat::Html,
                    FileFormat::Xlsx,
                    FileFormat::Csv,
                    FileFormat::Junit,
                ],
                ".html, .xlsx, .csv or, for JUnit, .xml",
            ),
            Contents::Project => (&[FileFormat::Xlsx], ".xlsx"),
            Contents::UnsavedEdits | Contents::PartsList(_) => {
                (&[FileFormat::Xlsx, FileFormat::Csv], ".xlsx or .csv")
            }
        };
        let format = FileFormat::of_path(path).filter(|format| allowed.contains(format));
        Ok(Self {
            contents,
            path: path.into(),
            format: format
                .ok_or_else(|| Problem::new(format!("the file's name must end in {names}")))?,
        })
    }
}

impl Workbench {
    /// It replaces a file that exists. `None` while there is no current check.
    pub fn send(
        &self,
        Sending {
            contents,
            format,
            path,
        }: Sending,
        types: Option<TypeSet>,
    ) -> Option<Task<Result<PathBuf, Problem>>> {
        let (saved, title) = (self.saved().clone(), self.document().title());
        let caveats = crate::report::text::import::caveats(self.document().import_notes());
        self.ask(move |now, control| {
            let bytes = match contents {
                Contents::Findings => ReportData::gather(
                    &title,
                    now,
                    &FilteredFindings::of(now, types.as_ref()),
                    format,
                    control,
                )?
                .with_caveats(caveats)
                .render(format),
                Contents::PartsList(vehicle) => {
                    let date = now.settings().date;
                    let sheets = parts_list::tables(
                        now.project(),
                        &vehicle.explode(now.project(), date),
                        date,
                    );
                    if format == FileFormat::Csv {
                        sheets::csv(&sheets[0])
                    } else {
                        sheets::xlsx(&sheets)
                    }
                }
                Contents::Project => sheets::xlsx(&export::tables(now.project())),
                Contents::UnsavedEdits => {
                    diff_table::render(&Comparison::since(&saved, now, control)?, format)
                }
            };
            Ok(bytes
                .and_then(|bytes| {
                    project_file::write(&path, &bytes, true)
                        .map_err(|error| Problem::new(error.to_string()))
                })
                .map(|()| path))
        })
    }
}
