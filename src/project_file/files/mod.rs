//! A project's files as they were opened, and saving a changed project back into them.
//!
//! This file has the type and the ways to open one. `save.rs` saves in place, and `copy.rs` under
//! another name.

mod copy;
mod save;

pub use copy::{CompanionFile, OnExisting};
pub use save::{OnConflict, Saved};

use std::path::Path;

use super::diagnostic::{Diagnostic, LoadError};
use super::disk::commit;
use super::encoding::TextEncoding;
use super::read::load::load;
use super::read::source::{SourceFile, read_all};
use crate::model::{FileId, Problem, Project, align};

/// People may take these for projects or tables, and a TOML syntax error would not help them.
const FOREIGN_EXTENSIONS: [&str; 6] = ["html", "xml", "json", "pdf", "docx", "ods"];

/// The main file of a project and all that it includes. Each way to open one also returns the
/// warnings about its files.
#[derive(Clone)]
pub struct ProjectFiles {
    /// The texts as they were opened, indexed by [`FileId`]. Every save starts from these, however
    /// often the project has been saved since.
    sources: Vec<SourceFile>,
    /// The project that `sources` describe.
    opened: Project,
    /// What each file held when it was last read or written, by which a save notices changes by
    /// others. It is empty if there are no files to save into.
    on_disk: Vec<Vec<u8>>,
}

impl ProjectFiles {
    /// Reads a project from disk, after finishing any save of it that was interrupted.
    pub fn open(path: &Path) -> Result<(Self, Vec<Diagnostic>), LoadError> {
        if let Err(error) = commit::finish_interrupted(path) {
            let problem = Problem::new(format!("an interrupted save cannot be finished: {error}"));
            return Err(Diagnostic::in_file(path, problem).into());
        }
        for ending in FOREIGN_EXTENSIONS {
            if path
                .extension()
                .is_some_and(|actual| actual.eq_ignore_ascii_case(ending))
            {
                let message = format!("a .{ending} file is no project, and no source for import");
                let help = "a project is a .toml file, and tables are read from .xlsx or .csv";
                let problem = Problem::new(message).help(help.to_owned());
                return Err(Diagnostic::in_file(path, problem).into());
            }
        }
        let (sources, on_disk) = read_all(path, None)?.into_iter().unzip();
        Self::of_sources(sources, on_disk)
    }

    /// Reads the files as git has them at a revision. They cannot be saved in place.
    pub fn at_revision(path: &Path, revision: &str) -> Result<(Self, Vec<Diagnostic>), LoadError> {
        let mut sources = Vec::new();
        for (mut source, _) in read_all(path, Some(revision))? {
            source.path = format!("{revision}:{}", source.path.display()).into();
            sources.push(source);
        }
        Self::of_sources(sources, Vec::new())
    }

    /// Reads a project that has no file until a copy of it is written. `path` only names it.
    pub fn from_text(path: &Path, text: String) -> Result<(Self, Vec<Diagnostic>), LoadError> {
        let source = SourceFile {
            path: path.into(),
            text,
            encoding: TextEncoding::PLAIN,
        };
        if let Some((_, span)) = source.includes().pop() {
            let problem = Problem::new("only a file can include others");
            return Err(source.diagnostic(span, problem).into());
        }
        Self::of_sources(vec![source], Vec::new())
    }

    fn of_sources(
        sources: Vec<SourceFile>,
        on_disk: Vec<Vec<u8>>,
    ) -> Result<(Self, Vec<Diagnostic>), LoadError> {
        let (opened, mut warnings) = load(&sources)?;
        for source in &sources {
            if let Some(code_page) = source.encoding.code_page() {
                let problem =
                    Problem::new(format!("the file is not UTF-8; it was read as {code_page}"));
                let help = "if names look wrong, save the file as UTF-8".to_owned();
                warnings.push(Diagnostic::in_file(&source.path, problem.help(help)));
            }
        }
        let files = Self {
            sources,
            opened,
            on_disk,
        };
        Ok((files, warnings))
    }

    /// Returns the project as it was opened.
    pub fn project(&self) -> &Project {
        &self.opened
    }

    /// Returns the project as if all its files had Unix line ends. Git and editors change line
    /// ends, also within texts of several lines, and that is no change of the project.
    pub fn project_with_plain_line_ends(&self) -> Result<Project, LoadError> {
        if !self
            .sources
            .iter()
            .any(|source| source.text.contains("\r\n"))
        {
            return Ok(self.opened.clone());
        }
        let mut sources = self.sources.clone();
        for source in &mut sources {
            source.text = source.text.replace("\r\n", "\n");
        }
        let (project, _) = load(&sources)?;
        Ok(project)
    }

    /// Gives the project's entries the typed ids that they have in another version of it.
    pub fn align(&mut self, other: &Project) -> Result<(), Problem> {
        self.opened = align(other, &self.opened)?;
        Ok(())
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.sources[file.0].path
    }

    pub fn main_path(&self) -> &Path {
        self.path(self.opened.main_file)
    }

    /// Whether the project has files that it can be saved into.
    pub fn is_on_disk(&self) -> bool {
        !self.on_disk.is_empty()
    }

    /// Returns the paths of the files that it can be saved into, which are all or none.
    pub fn paths_on_disk(&self) -> impl Iterator<Item = &Path> {
        let sources = self.sources.iter().take(self.on_disk.len());
        sources.map(|source| source.path.as_path())
    }

    /// Whether any file has changed, or become unreadable, since it was last read or written.
    pub fn has_changed_on_disk(&self) -> bool {
        let mut files = self.paths_on_disk().zip(&self.on_disk);
        files.any(|(path, known)| !std::fs::read(path).is_ok_and(|now| now == *known))
    }
}
