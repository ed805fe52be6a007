//! The forms that ask for a file to write: "Save as", and a report or an export.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::form::Form;
use super::line::FormLine;
use crate::model::{Problem, Shape, TypeId, TypeSet};
use crate::queries::cover::Cover;
use crate::report::prose::{Para, Role};
use crate::tui::popups::export_progress::ExportProgress;
use crate::tui::popups::popup::{Action, SaveRequest};
use crate::tui::popups::question::Question;
use crate::tui::views::view::View;
use crate::util::text::listed;
use crate::workbench::{CompletedVehicle, ExportContents, ExportRequest, Workbench};

// The choices of what to export.
const FINDINGS: &str = "the findings";
const PROJECT: &str = "the project as tables";
const UNSAVED_EDITS: &str = "the unsaved edits";
const PARTS_LIST: &str = "the vehicle's parts list";
const TEST_VEHICLES: &str = "the test vehicles, as orders";
const SOURCE_COPY: &str = "your own sheet, with the edits";

/// What stands between the names of several sources.
const SOURCE_SEPARATOR: &str = ";";

/// Returns the form that asks for a new path for the request, and adds `.toml` if that is missing.
/// `failure` says why the request's present path did not work.
pub fn save_as(workbench: &Workbench, request: SaveRequest, failure: Option<String>) -> Form {
    let main_path = workbench.document().main_path();
    let path = request.path.as_deref().unwrap_or(main_path);
    let line = FormLine::new(
        "file",
        "A file that does not exist yet. Included files are copied along, so they need another \
         folder.",
        Shape::Text,
        path.display().to_string(),
    );
    let title = Para::of(Role::Strong, "Save as");
    let form = Form::with_fixed_lines(title, [line], move |[file], _| {
        let name = file
            .filled()
            .ok_or_else(|| Problem::new("type a file name"))?;
        let mut path = PathBuf::from(name);
        let extension = path.extension();
        if !extension.is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            path.add_extension("toml");
        }
        Ok(Action::Save(SaveRequest {
            path: Some(path),
            ..request.clone()
        }))
    });
    form.with_refusal(failure.map(Problem::new))
}

/// Returns the form that asks what to write into which file. It starts with the parts list in the
/// Vehicle view, and with the findings in any other.
///
/// `product_type` limits a report of findings to that type. `vehicle` is the configured vehicle if
/// it is complete.
pub fn export(
    workbench: &Workbench,
    product_type: Option<TypeId>,
    vehicle: Option<CompletedVehicle>,
    cover: Option<Arc<Cover>>,
    view: View,
) -> Form {
    let (extension, contents) = match view {
        View::Vehicle if cover.is_some() && vehicle.is_none() => ("tests.xlsx", TEST_VEHICLES),
        View::Vehicle => ("parts.xlsx", PARTS_LIST),
        _ => ("html", FINDINGS),
    };
    let path = workbench.document().main_path().with_extension(extension);
    let sources = workbench.document().likely_sources();
    let mut choices = vec![FINDINGS, PROJECT, UNSAVED_EDITS, PARTS_LIST];
    choices.extend(cover.is_some().then_some(TEST_VEHICLES));
    choices.extend(sources.is_some().then_some(SOURCE_COPY));
    let mut lines = vec![
        FormLine::new(
            "file",
            "Its ending says which format: .html, .xlsx, .csv, or .xml for JUnit.",
            Shape::Text,
            path.display().to_string(),
        ),
        FormLine::new(
            "contents",
            "All but the findings go into a spreadsheet.",
            Shape::Choice(choices),
            contents.into(),
        ),
    ];
    lines.extend(sources.as_deref().map(source_line));
    let title = Para::of(Role::Strong, "Write a report");
    Form::new(title, lines, move |lines, _| {
        let text = |index: usize| {
            lines
                .get(index)
                .and_then(FormLine::filled)
                .unwrap_or_default()
        };
        let (file, contents, sources) = (Path::new(text(0)), text(1), text(2));
        let request = match contents {
            SOURCE_COPY => copy_request(sources, file, &path),
            PROJECT => ExportRequest::new(ExportContents::Project, file),
            UNSAVED_EDITS => ExportRequest::new(ExportContents::UnsavedEdits, file),
            TEST_VEHICLES if let Some(cover) = &cover => {
                ExportRequest::new(ExportContents::TestVehicles(cover.clone()), file)
            }
            PARTS_LIST => {
                let vehicle = vehicle.clone().ok_or_else(|| {
                    Problem::new("the vehicle has open options; C in the Vehicle view completes it")
                })?;
                ExportRequest::new(ExportContents::PartsList(vehicle), file)
            }
            _ => ExportRequest::new(ExportContents::Findings, file),
        }?;
        let existing: Vec<String> = request
            .files()
            .into_iter()
            .filter(|file| file.exists())
            .map(|file| file.display().to_string())
            .collect();
        let write = Action::open(ExportProgress::new(
            request,
            product_type.map(TypeSet::only),
        ));
        let (title, answer, verb) = match existing.len() {
            0 => return Ok(write),
            1 => ("Replace it?", "Replace it", "exists"),
            _ => ("Replace them?", "Replace them", "exist"),
        };
        let question = Question::new(title, format!("{} {verb} already.", listed(existing, 5)));
        Ok(Action::open(question.answer('y', answer, write)))
    })
}

fn source_line(sources: &[PathBuf]) -> FormLine {
    let names: Vec<_> = sources
        .iter()
        .map(|path| path.display().to_string())
        .collect();
    FormLine::new(
        "source",
        "For your own sheet: the files that were imported, with ; between them. Unless you change \
         the file above, the copy is NAME-edited.",
        Shape::Text,
        names.join(&format!("{SOURCE_SEPARATOR} ")),
    )
}

/// Returns the request for copies of the sources that were typed. If the file is still the one that
/// the form `suggested` for a report, the copy is named after the first source.
fn copy_request(sources: &str, file: &Path, suggested: &Path) -> Result<ExportRequest, Problem> {
    let sources: Vec<PathBuf> = sources
        .split(SOURCE_SEPARATOR)
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .map(PathBuf::from)
        .collect();
    let is_unnamed = file == suggested || file == Path::new("");
    let Some(first) = sources.first().filter(|_| is_unnamed) else {
        return ExportRequest::source_copies(&sources, file);
    };
    let stem = first.file_stem().unwrap_or_default().to_string_lossy();
    let copy = match first.extension() {
        Some(extension) if sources.len() == 1 => format!("{stem}-edited.{}", extension.display()),
        // Several sources get a folder, whose name must have no ending.
        _ => format!("{}-edited", stem.replace('.', "-")),
    };
    ExportRequest::source_copies(&sources, &first.with_file_name(copy))
}
