//! Renders the result of a check as a file for someone else: a web page, a spreadsheet or a CI
//! report. `bomproof check --out` and the workbench's export call it.

use super::data::ReportData;
use super::format::FileFormat;
use super::{html, junit, spreadsheet};
use crate::model::Problem;

/// Returns the bytes of the file. The report's details must be those that `format` shows.
pub fn render(report: &ReportData, format: FileFormat) -> Result<Vec<u8>, Problem> {
    match format {
        FileFormat::Html => Ok(html::page(report)?.into_bytes()),
        FileFormat::Junit => Ok(junit::document(report).into_bytes()),
        FileFormat::Csv => spreadsheet::csv(report),
        FileFormat::Xlsx => spreadsheet::xlsx(report),
    }
}
