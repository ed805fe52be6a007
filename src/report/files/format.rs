//! The formats in which a report can be written, and the file names that stand for them.

use std::path::Path;

use crate::queries::requests::ReportDetailsRequest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileFormat {
    Html,
    Xlsx,
    Csv,
    Junit,
}

impl FileFormat {
    /// Returns the format that the path's extension stands for, in upper or lower case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "html" => Some(Self::Html),
            "xlsx" => Some(Self::Xlsx),
            "csv" => Some(Self::Csv),
            "xml" => Some(Self::Junit),
            _ => None,
        }
    }

    /// Returns the details that a check report in this format shows, and so must be gathered.
    pub fn details_shown(self) -> ReportDetailsRequest {
        ReportDetailsRequest {
            causes: self != Self::Junit,
            explanations: self == Self::Html,
        }
    }
}
