//! The files of orders that an open project names. They are read when they are first needed, on the
//! thread that needs them, and again once they have changed.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use crate::import::orders::OrderFiles;
use crate::model::{Problem, Project};

/// Clones share what has been read.
#[derive(Clone, Default)]
pub struct ProjectOrders {
    paths: Vec<PathBuf>,
    last_read: Arc<Mutex<Option<Reading>>>,
}

struct Reading {
    /// Each path with the time at which its file was last written.
    versions: Vec<(PathBuf, Option<SystemTime>)>,
    files: Arc<OrderFiles>,
}

impl ProjectOrders {
    /// Returns the orders at these paths, which take over what has been read if it still holds.
    pub(super) fn at(&self, paths: Vec<PathBuf>) -> Self {
        Self {
            paths,
            last_read: self.last_read.clone(),
        }
    }

    pub fn are_named(&self) -> bool {
        !self.paths.is_empty()
    }

    /// Returns the files, or `None` if the project names none.
    pub fn read(&self, project: &Project) -> Result<Option<Arc<OrderFiles>>, Problem> {
        if !self.are_named() {
            return Ok(None);
        }
        let version = |path: &PathBuf| {
            (
                path.clone(),
                path.metadata().and_then(|file| file.modified()).ok(),
            )
        };
        let versions: Vec<_> = self.paths.iter().map(version).collect();
        let mut last_read = self
            .last_read
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if last_read
            .as_ref()
            .is_none_or(|reading| reading.versions != versions)
        {
            let files = OrderFiles::read(&self.paths, project).map_err(|error| {
                let why = error.to_string();
                let why = why
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches("error: ");
                Problem::new(format!("the orders cannot be read: {why}"))
            })?;
            *last_read = Some(Reading {
                versions,
                files: files.into(),
            });
        }
        Ok(last_read.as_ref().map(|reading| reading.files.clone()))
    }
}
