//! Writes copies of a project's sources that have its edits, for `bomproof export --source` and the
//! workbench.
//!
//! What goes into a copy is decided in `import::write_back`. This file finds the record of the
//! import, names the files to write, and sees to it that none of them is a source.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Document;
use crate::import::sheets::{self, OutputTable};
use crate::import::update::record;
use crate::import::write_back::{CHANGES_SHEET, Change, WriteBack};
use crate::import::{self, Hints};
use crate::model::{Problem, Project};
use crate::project_file::{self, LoadError, SaveError};

/// Why the copies were not written.
#[derive(Debug, thiserror::Error)]
pub enum CopyError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Refused(#[from] Problem),
    #[error(transparent)]
    Save(#[from] SaveError),
}

/// The sources of a project, and the files that their copies go into.
#[derive(Clone, Debug)]
pub struct SourceCopies {
    sources: Vec<PathBuf>,
    /// Each source that is copied, with the path of its copy.
    copies: Vec<(PathBuf, PathBuf)>,
    /// The file for the list of changes, unless all copies are workbooks and have it as a sheet.
    pub list_file: Option<PathBuf>,
    /// The folder that all goes into, if one was named. It may not exist yet.
    folder: Option<PathBuf>,
}

impl SourceCopies {
    /// If `out` is a folder or has no extension, it gets a copy of each source. Otherwise it is the
    /// copy of the one source that has its extension.
    pub fn new(sources: &[PathBuf], out: &Path) -> Result<Self, Problem> {
        if sources.is_empty() {
            return Err(Problem::new(
                "name the files that the project was imported from",
            ));
        }
        let is_folder = out.is_dir() || out.extension().is_none();
        let (copies, list_file) = if is_folder {
            (
                copies_in_folder(sources, out)?,
                out.join(format!("{CHANGES_SHEET}.csv")),
            )
        } else {
            let copy = (source_like(out, sources)?.into(), out.into());
            (vec![copy], out.with_extension("changes.csv"))
        };
        let has_text_file = copies.iter().any(|(source, _)| !is_workbook(source));
        if has_text_file && copies.iter().any(|(_, copy)| *copy == list_file) {
            return Err(Problem::new(format!(
                "`{CHANGES_SHEET}.csv` is a list of changes, and no source"
            )));
        }
        let copies = Self {
            sources: sources.into(),
            copies,
            list_file: has_text_file.then_some(list_file),
            folder: is_folder.then(|| out.into()),
        };
        copies.check_sources_are_spared()?;
        Ok(copies)
    }

    /// Returns all files that will be written.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let copies = self.copies.iter().map(|(_, copy)| copy.as_path());
        copies.chain(self.list_file.as_deref())
    }

    /// Writes the copies, and returns what has become of each edit. `project` must come from the
    /// document's by edits, and `describe` puts the changes into words.
    pub fn write(
        &self,
        document: &Document,
        project: &Project,
        describe: impl Fn(&[Change]) -> OutputTable,
        may_replace: bool,
    ) -> Result<Vec<Change>, CopyError> {
        let (baseline, hints) = last_import(document)?;
        let sources = import::read_files(&self.sources)?;
        let is_copied = |path: &Path| self.copies.iter().any(|(source, _)| source == path);
        let write_back = WriteBack::new(&sources, is_copied, &hints, &baseline, project)?;
        let list = describe(&write_back.changes);

        // The list comes first, so that a failure leaves no copy that lacks edits without a word.
        let mut files = Vec::new();
        if let Some(path) = &self.list_file {
            files.push((path, sheets::csv(&list)?));
        }
        for (source, copy) in &self.copies {
            let bytes = write_back
                .copy_of(source, &list)
                .map_err(|problem| Problem {
                    message: format!("{}: {}", source.display(), problem.message),
                    ..problem
                })?;
            files.push((copy, bytes));
        }
        if let Some(folder) = &self.folder {
            fs::create_dir_all(folder).map_err(SaveError::io(folder))?;
        }
        // A path such as `new/../bike.csv` leads to the source only now that the folder exists.
        self.check_sources_are_spared()?;
        for path in self.paths() {
            document.check_is_no_origin(path)?;
        }
        for (path, bytes) in files {
            project_file::write(path, &bytes, may_replace)?;
        }
        Ok(write_back.changes)
    }

    fn check_sources_are_spared(&self) -> Result<(), Problem> {
        self.paths()
            .try_for_each(|path| check_is_none_of(path, self.sources.iter().map(PathBuf::as_path)))
    }
}

impl Document {
    /// Refuses a path that leads to one of the files that the document was read from.
    pub fn check_is_no_origin(&self, path: &Path) -> Result<(), Problem> {
        check_is_none_of(path, self.origins())
    }

    /// Returns the sources that it was imported from, as far as they can be told, or `None` if it
    /// comes from no import. A record does not name them, so for a saved project this is the
    /// table beside it that has its name.
    pub fn likely_sources(&self) -> Option<Vec<PathBuf>> {
        if let Some(provenance) = &self.provenance {
            return Some(provenance.paths.clone());
        }
        let beside = ["xlsx", "xlsm", "csv", "tsv", "txt"]
            .map(|extension| self.main_path().with_extension(extension));
        let has_record = self.has_files() && record::path(self.main_path()).exists();
        has_record.then(|| {
            beside
                .into_iter()
                .filter(|path| path.is_file())
                .take(1)
                .collect()
        })
    }
}

/// Returns what the last import read, and how it read that.
fn last_import(document: &Document) -> Result<(Project, Hints), CopyError> {
    if let Some(provenance) = &document.provenance {
        return Ok((document.project().clone(), provenance.flags.hints()));
    }
    let path = record::path(document.main_path());
    if !document.has_files() || !path.exists() {
        let message = format!(
            "there is no {}, which tells your edits from what was imported",
            path.display()
        );
        let help = "without it, the project can only be exported as tables of its own";
        return Err(Problem::new(message).help(help.to_owned()).into());
    }
    let baseline = Document::open(&path)?.project().clone();
    let Some(flags) = record::flags(document.main_path()) else {
        let message = format!(
            "{} no longer says with which flags the sources were read",
            path.display()
        );
        let help = "give them again, to `bomproof import --update --force`";
        return Err(Problem::new(message).help(help.to_owned()).into());
    };
    let (_, hints) = record::reading_again(flags, &baseline);
    Ok((baseline, hints))
}

fn copies_in_folder(
    sources: &[PathBuf],
    folder: &Path,
) -> Result<Vec<(PathBuf, PathBuf)>, Problem> {
    let mut copies: Vec<(PathBuf, PathBuf)> = Vec::new();
    for source in sources {
        let copy = folder.join(source.file_name().unwrap_or_default());
        // Windows and macOS do not tell names apart by their case.
        let is_same = |other: &Path| other.as_os_str().eq_ignore_ascii_case(&copy);
        if let Some((other, _)) = copies.iter().find(|(_, other)| is_same(other)) {
            let (first, second) = (other.display(), source.display());
            let message = format!("the copies of {first} and {second} would have the same name");
            return Err(Problem::new(message));
        }
        copies.push((source.clone(), copy));
    }
    Ok(copies)
}

/// Returns the one source that has the extension of `copy`. Excel opens no workbook under another.
fn source_like<'a>(copy: &Path, sources: &'a [PathBuf]) -> Result<&'a Path, Problem> {
    let extension = |path: &Path| path.extension().unwrap_or_default().to_ascii_lowercase();
    let alike: Vec<_> = sources
        .iter()
        .filter(|source| extension(source) == extension(copy))
        .collect();
    let message = match (alike.as_slice(), sources) {
        ([only], _) => return Ok(only),
        (_, [only])
            if ["xls", "xlsb", "ods"]
                .iter()
                .any(|old| extension(only) == *old) =>
        {
            // Reading it gives the refusal that says what to do.
            return Ok(only);
        }
        (_, [only]) => {
            let ending = extension(only);
            format!(
                "the name of a copy of {} must end in .{}",
                only.display(),
                ending.display()
            )
        }
        _ => "several sources need a folder for their copies; give a name without an ending".into(),
    };
    Err(Problem::new(message))
}

/// Tells by its first bytes whether the file is a workbook.
fn is_workbook(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file: File| file.take(8).read_to_end(&mut start);
    path.is_file() && File::open(path).and_then(read).is_ok() && sheets::is_workbook(&start)
}

fn check_is_none_of<'a>(
    path: &Path,
    mut sources: impl Iterator<Item = &'a Path>,
) -> Result<(), Problem> {
    match sources.find(|source| is_same_file(path, source)) {
        Some(source) => {
            let message = format!("{} is a source, and is never overwritten", source.display());
            Err(Problem::new(message).help("choose another name or folder".to_owned()))
        }
        None => Ok(()),
    }
}

/// Tells whether both paths lead to one file, by whichever spelling or link.
fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|file| (file.dev(), file.ino()))
    };
    // This misses a hard link. But a file is replaced by renaming, which spares its other names.
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    identity(a).is_some_and(|file| Some(file) == identity(b))
}
