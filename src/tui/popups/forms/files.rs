//! The forms that ask for a file to write: "Save as", and a report or an export.

use std::path::{Path, PathBuf};

use super::form::Form;
use super::line::FormLine;
use crate::model::{Problem, Shape, TypeId, TypeSet};
use crate::report::prose::{Para, Role};
use crate::tui::popups::export_progress::ExportProgress;
use crate::tui::popups::popup::{Action, SaveRequest};
use crate::tui::popups::question::Question;
use crate::tui::views::view::View;
use crate::workbench::{CompletedVehicle, ExportContents, ExportRequest, Workbench};

// The choices of what to export.
const FINDINGS: &str = "the findings";
const PROJECT: &str = "the project as tables";
const UNSAVED_EDITS: &str = "the unsaved edits";
const PARTS_LIST: &str = "the vehicle's parts list";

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
    view: View,
) -> Form {
    let (extension, contents) = match view {
        View::Vehicle => ("parts.xlsx", PARTS_LIST),
        _ => ("html", FINDINGS),
    };
    let path = workbench.document().main_path().with_extension(extension);
    let lines = [
        FormLine::new(
            "file",
            "Its ending says which format: .html, .xlsx, .csv, or .xml for JUnit.",
            Shape::Text,
            path.display().to_string(),
        ),
        FormLine::new(
            "contents",
            "All but the findings go into a spreadsheet.",
            Shape::Choice(vec![FINDINGS, PROJECT, UNSAVED_EDITS, PARTS_LIST]),
            contents.into(),
        ),
    ];
    let title = Para::of(Role::Strong, "Write a report");
    Form::with_fixed_lines(title, lines, move |[file, contents], _| {
        let contents = match contents.field.text() {
            PROJECT => ExportContents::Project,
            UNSAVED_EDITS => ExportContents::UnsavedEdits,
            PARTS_LIST => ExportContents::PartsList(vehicle.clone().ok_or_else(|| {
                Problem::new("the vehicle has open options; C in the Vehicle view completes it")
            })?),
            _ => ExportContents::Findings,
        };
        let path = Path::new(file.field.text().trim());
        let request = ExportRequest::new(contents, path)?;
        let write = Action::open(ExportProgress::new(
            request,
            product_type.map(TypeSet::only),
        ));
        if !path.exists() {
            return Ok(write);
        }
        let question = Question::new("Replace it?", format!("{} exists already.", path.display()));
        Ok(Action::open(question.answer('y', "Replace it", write)))
    })
}
