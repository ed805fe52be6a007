//! The flag that names files of orders, in place of those that the project names.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::output;
use crate::document::Document;
use crate::import::orders::OrderFiles;
use crate::model::Project;
use crate::util::text::printable;

#[derive(Args, Default)]
pub struct OrdersArgs {
    /// A table of orders, in place of those that the project names; may be repeated
    #[arg(long = "orders", value_name = "FILE")]
    paths: Vec<PathBuf>,
}

impl OrdersArgs {
    pub fn is_given(&self) -> bool {
        !self.paths.is_empty()
    }

    /// Reads the files of the flag, or else those of the project. Returns `None` if there are none.
    pub fn read(&self, document: &Document) -> Result<Option<OrderFiles>> {
        let named = document.order_paths();
        match if self.is_given() { &self.paths } else { &named } {
            paths if paths.is_empty() => Ok(None),
            paths => read(paths, document.project()).map(Some),
        }
    }
}

/// Reads files of orders, and warns of the columns that are left out.
pub fn read(paths: &[PathBuf], project: &Project) -> Result<OrderFiles> {
    let files = OrderFiles::read(paths, project)?;
    for warning in files.warnings(project) {
        output::to_stderr(&format!("warning: {}", printable(&warning)));
    }
    Ok(files)
}
