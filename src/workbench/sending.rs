//! Writes a report or an export of the open project in the background.

use std::path::{Path, PathBuf};

use super::{Completed, Task, Workbench};
use crate::analysis::{Comparison, Standing};
use crate::model::{Problem, TypeSet};
use crate::report::files::{Dossier, FileFormat};
use crate::report::{diff_table, parts_list};
use crate::store::{self, export, tables};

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
        let caveats = crate::report::import::caveats(self.document().import_notes());
        self.ask(move |now, control| {
            let bytes = match contents {
                Contents::Findings => Dossier::gather(
                    &title,
                    now,
                    &Standing::of(now, types.as_ref()),
                    format,
                    control,
                )?
                .with_caveats(caveats)
                .render(format),
                Contents::PartsList(vehicle) => {
                    let date = now.settings.date;
                    let sheets = parts_list::tables(
                        &now.project,
                        &vehicle.explode(&now.project, date),
                        date,
                    );
                    if format == FileFormat::Csv {
                        tables::csv(&sheets[0])
                    } else {
                        tables::xlsx(&sheets)
                    }
                }
                Contents::Project => tables::xlsx(&export::tables(&now.project)),
                Contents::UnsavedEdits => {
                    diff_table::render(&Comparison::since(&saved, now, control)?, format)
                }
            };
            Ok(bytes
                .and_then(|bytes| {
                    store::write(&path, &bytes, true)
                        .map_err(|error| Problem::new(error.to_string()))
                })
                .map(|()| path))
        })
    }
}
