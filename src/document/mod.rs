//! A project's files as they were opened, and saving a changed project back into them.

mod provenance;
mod reimport;

pub use reimport::{ReimportError, Reimported, reimport};

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use self::provenance::Provenance;
use crate::import::update::record;
use crate::import::{self, Flags, Note, export};
use crate::model::{FileId, Problem, Project, align};
use crate::project_file::{
    self, Diagnostic, LoadError, SaveError, SourceFile, Staged, TextEncoding, load, rewrite,
};

#[derive(Clone)]
pub struct Document {
    sources: Vec<SourceFile>,
    opened: Project,
    /// What each file held when it was last read or written. Empty if there are no files yet.
    on_disk: Vec<Vec<u8>>,
    pub warnings: Vec<Diagnostic>,
    /// Set if it was made of other sources, until it is saved.
    provenance: Option<Provenance>,
}

/// What to do about a file that someone else has changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnConflict {
    #[default]
    Refuse,
    KeepTheirsAside,
}

#[derive(Debug, Default)]
pub struct Saved {
    pub written: Vec<PathBuf>,
    pub kept_aside: Vec<PathBuf>,
}

impl Document {
    pub fn open(path: &Path) -> Result<Self, LoadError> {
        let interrupted = |error| {
            vec![Diagnostic::in_file(
                path,
                Problem::new(format!("an interrupted save cannot be finished: {error}")),
            )]
        };
        project_file::finish(path).map_err(interrupted)?;
        let is_named = |own: &str| {
            path.extension()
                .is_some_and(|ending| ending.eq_ignore_ascii_case(own))
        };
        if let Some(ending) = ["html", "xml", "json", "pdf", "docx", "ods"]
            .into_iter()
            .find(|own| is_named(own))
        {
            let problem = Problem::new(format!(
                "a .{ending} file is no project, and no source for import"
            ))
            .help("a project is a .toml file, and tables are read from .xlsx or .csv".to_owned());
            return Err(vec![Diagnostic::in_file(path, problem)].into());
        }
        let (sources, on_disk) = project_file::read_all(path, None)?.into_iter().unzip();
        Self::new(sources, on_disk)
    }

    /// The files as git has them at a revision. They cannot be saved.
    pub fn at_revision(path: &Path, revision: &str) -> Result<Self, LoadError> {
        if import::is_source(path) {
            let problem = Problem::new("only a project can be read at a git revision")
                .help("`bomproof import` makes one".to_owned());
            return Err(vec![Diagnostic::in_file(path, problem)].into());
        }
        let sources = project_file::read_all(path, Some(revision))?
            .into_iter()
            .map(|(source, _)| source);
        let labelled = |source: SourceFile| SourceFile {
            path: format!("{revision}:{}", source.path.display()).into(),
            ..source
        };
        Self::new(sources.map(labelled).collect(), Vec::new())
    }

    /// The project as if all its files had Unix line ends. Git and editors change those, also within texts of
    /// several lines, and that is no change of the project.
    pub fn project_with_plain_line_ends(&self) -> Result<Project, LoadError> {
        if !self
            .sources
            .iter()
            .any(|source| source.text.contains("\r\n"))
        {
            return Ok(self.opened.clone());
        }
        let plain = |source: &SourceFile| SourceFile {
            text: source.text.replace("\r\n", "\n"),
            ..source.clone()
        };
        Ok(load(&self.sources.iter().map(plain).collect::<Vec<_>>())?.0)
    }

    /// The files as they are now, if any of them has changed since it was read or written.
    pub fn reread(&self) -> Result<Option<Self>, LoadError> {
        if let Some(provenance) = &self.provenance {
            let Provenance { paths, flags, .. } = provenance;
            let again = || Self::imported(Provenance::read(paths, flags, Some(&self.opened))?);
            return provenance.has_changed().then(again).transpose();
        }
        let is_same =
            |(path, bytes): (&Path, &Vec<u8>)| std::fs::read(path).is_ok_and(|now| now == *bytes);
        (!self.files().zip(&self.on_disk).all(is_same))
            .then(|| Self::open(self.main_path()))
            .transpose()
    }

    /// Gives its entries the typed ids that they have in another version of the project.
    pub fn align(&mut self, other: &Project) -> Result<(), Problem> {
        align(other, &self.opened).map(|aligned| self.opened = aligned)
    }

    /// Whether both have the same files, in the same notations.
    pub fn has_frame_of(&self, other: &Self) -> bool {
        self.files().eq(other.files()) && self.opened.notations == other.opened.notations
    }

    pub fn has_files(&self) -> bool {
        !self.on_disk.is_empty()
    }

    /// None, until a project without files is saved.
    fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources
            .iter()
            .take(self.on_disk.len())
            .map(|source| source.path.as_path())
    }

    /// A project that has no file until [`Self::save_as`].
    pub fn from_text(name: &str, text: &str) -> Result<Self, LoadError> {
        let source = SourceFile {
            path: name.into(),
            text: text.into(),
            encoding: TextEncoding::PLAIN,
        };
        if let Some((_, span)) = source.includes().pop() {
            return Err(vec![
                source.diagnostic(span, Problem::new("only a file can include others")),
            ]
            .into());
        }
        Self::new(vec![source], Vec::new())
    }

    /// Made of tables and rule sets, of which there must be one.
    pub fn import(paths: &[PathBuf], flags: &Flags) -> Result<Self, LoadError> {
        Self::imported(Provenance::read(paths, flags, None)?)
    }

    fn imported((project, provenance): (Project, Provenance)) -> Result<Self, LoadError> {
        let source = SourceFile {
            path: provenance.paths[0].with_extension("toml"),
            text: export::text(&project),
            encoding: TextEncoding::PLAIN,
        };
        Ok(Self {
            provenance: Some(provenance),
            warnings: Vec::new(),
            ..Self::new(vec![source], Vec::new())?
        })
    }

    /// What the import had to say, until it is saved as a project.
    pub fn import_notes(&self) -> Option<&[Note]> {
        self.provenance
            .as_ref()
            .map(|provenance| provenance.notes.as_slice())
    }

    /// The files that it was read from: its own, or the sources of an import.
    pub fn origins(&self) -> impl Iterator<Item = &Path> {
        let sources = self
            .provenance
            .iter()
            .flat_map(|provenance| &provenance.paths);
        self.files().chain(sources.map(PathBuf::as_path))
    }

    /// Tells it from other documents, also from the file whose name it only suggests.
    pub fn identity(&self) -> PathBuf {
        match &self.provenance {
            Some(provenance) => provenance.paths[0].clone(),
            None if self.on_disk.is_empty() => self.main_path().with_added_extension("unsaved"),
            None => self.main_path().into(),
        }
    }

    /// The project's name, or else its file's.
    pub fn title(&self) -> String {
        let path = self
            .provenance
            .as_ref()
            .map_or(self.main_path(), |own| &own.paths[0]);
        let file = || {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into()
        };
        self.opened.name.as_deref().map_or_else(file, String::from)
    }

    fn new(sources: Vec<SourceFile>, on_disk: Vec<Vec<u8>>) -> Result<Self, LoadError> {
        let (opened, mut warnings) = load(&sources)?;
        for source in &sources {
            if let Some(code_page) = source.encoding.code_page() {
                let problem =
                    Problem::new(format!("the file is not UTF-8; it was read as {code_page}"));
                let help = "if names look wrong, save the file as UTF-8".to_owned();
                warnings.push(Diagnostic::in_file(&source.path, problem.help(help)));
            }
        }
        Ok(Self {
            sources,
            opened,
            on_disk,
            warnings,
            provenance: None,
        })
    }

    /// The project as it was opened.
    pub fn project(&self) -> &Project {
        &self.opened
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.sources[file.0].path
    }

    pub fn main_path(&self) -> &Path {
        self.path(self.opened.main_file)
    }

    /// The files' texts for `project`, which must come from this document's by edits.
    pub fn rewritten(&self, project: &Project) -> Result<Vec<SourceFile>, SaveError> {
        let sources = self.sources.iter().enumerate().map(|(file, source)| {
            let text =
                |encoding| rewrite(&source.text, encoding, FileId(file), &self.opened, project);
            let text = Some(text(source.encoding))
                .filter(|text| source.encoding.reads_back(text))
                .unwrap_or_else(|| text(source.encoding.escaping()));
            SourceFile {
                text,
                path: source.path.clone(),
                encoding: source.encoding,
            }
        });
        let sources: Vec<_> = sources.collect();
        if let Some(source) = sources
            .iter()
            .find(|source| !source.encoding.reads_back(&source.text))
        {
            return Err(SaveError::CodePageWouldChange(source.path.clone()));
        }
        // A lost edit is too costly to trust the patching blindly.
        let difference = match load(&sources) {
            Ok((read_back, _)) => project.first_difference(&read_back),
            Err(error) => Some(error.first()),
        };
        difference.map_or(Ok(sources), |place| Err(SaveError::WouldNotReadBack(place)))
    }

    #[cfg(any(test, feature = "fuzzing"))]
    pub fn text_of(&self, project: &Project) -> String {
        self.rewritten(project).unwrap().pop().unwrap().text
    }

    /// Writes the files that differ. No file is touched until all are ready.
    pub fn save(&mut self, project: &Project, on_conflict: OnConflict) -> Result<Saved, SaveError> {
        if self.on_disk.is_empty() {
            return Err(SaveError::Unnamed);
        }
        let ours = self.rewritten(project)?;
        let is_edited = |file: usize| {
            let held = TextEncoding::decode(&self.on_disk[file]).map(|(text, _)| text);
            held.ok().as_ref() != Some(&ours[file].text)
        };
        let (mut files, others): (Vec<_>, Vec<_>) =
            (0..ours.len()).partition(|&file| is_edited(file));
        if !files.is_empty() {
            files.extend(self.misfits(&ours, &others));
        }
        let mut staged = Vec::new();
        for file in files {
            let bytes = ours[file].encoding.encode(&ours[file].text);
            staged.push((file, Staged::new(&ours[file].path, &bytes)?, bytes));
        }
        let _locks = staged
            .iter()
            .map(|(_, file, _)| project_file::for_saving(file.paths().1))
            .collect::<Result<Vec<_>, _>>()?;
        project_file::finish(self.main_path())?;
        let mut saved = Saved::default();
        for (file, _, new) in &staged {
            let path = &self.sources[*file].path;
            let theirs = match std::fs::read(path) {
                Ok(bytes) if bytes == self.on_disk[*file] || bytes == *new => continue,
                Ok(bytes) => Some(bytes),
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                Err(error) => return Err(SaveError::io(path)(error)),
            };
            if on_conflict == OnConflict::Refuse {
                return Err(SaveError::ChangedOnDisk(path.clone()));
            }
            saved.kept_aside.extend(
                theirs
                    .map(|bytes| project_file::keep_aside(path, &bytes))
                    .transpose()?,
            );
        }
        let (staged, contents): (Vec<_>, Vec<_>) = staged
            .into_iter()
            .map(|(file, staged, bytes)| (staged, (file, bytes)))
            .unzip();
        project_file::replace_all(self.main_path(), staged)?;
        for (file, bytes) in contents {
            self.on_disk[file] = bytes;
            saved.written.push(self.sources[file].path.clone());
        }
        Ok(saved)
    }

    /// Those of the `unedited` files that others have changed, if the project would not open with them.
    fn misfits(&self, ours: &[SourceFile], unedited: &[usize]) -> Vec<usize> {
        let theirs = |&file: &usize| {
            let bytes = std::fs::read(&ours[file].path)
                .ok()
                .filter(|now| *now != self.on_disk[file])?;
            Some((file, TextEncoding::decode(&bytes).ok()?.0))
        };
        let changed: Vec<_> = unedited.iter().filter_map(theirs).collect();
        if changed.is_empty() {
            return Vec::new();
        }
        let mut mixed = ours.to_vec();
        changed
            .iter()
            .for_each(|(file, text)| mixed[*file].text.clone_from(text));
        if load(&mixed).is_ok() {
            Vec::new()
        } else {
            changed.into_iter().map(|(file, _)| file).collect()
        }
    }

    /// Writes the project into a new folder or under a new name, and goes on working there.
    /// Included files keep their place relative to the main file.
    pub fn save_as(&mut self, project: &Project, path: &Path) -> Result<Saved, SaveError> {
        self.write_copy(project, path, false)
    }

    /// [`Self::save_as`] over any project that is there.
    pub fn save_over(&mut self, project: &Project, path: &Path) -> Result<Saved, SaveError> {
        self.write_copy(project, path, true)
    }

    fn write_copy(
        &mut self,
        project: &Project,
        path: &Path,
        may_replace: bool,
    ) -> Result<Saved, SaveError> {
        let folder = |path: &Path| path.parent().unwrap_or(path).to_owned();
        let (from, to) = (folder(self.main_path()), folder(path));
        let mut copies = self.rewritten(project)?;
        for (file, copy) in copies.iter_mut().enumerate() {
            if copy
                .includes()
                .iter()
                .any(|(name, _)| Path::new(name).is_absolute())
            {
                return Err(SaveError::AbsoluteInclude(copy.path.clone()));
            }
            copy.path = match copy.path.strip_prefix(&from) {
                _ if FileId(file) == project.main_file => path.to_owned(),
                relative => to.join(relative.unwrap_or(&copy.path)),
            };
            if copy.path.exists() && !may_replace {
                return Err(SaveError::Exists(copy.path.clone()));
            }
        }
        // An update would merge against the record of another project.
        let record = record::path(path);
        if record.exists() && !may_replace {
            return Err(SaveError::LeftoverRecord(record));
        }

        let on_disk: Vec<_> = copies
            .iter()
            .map(|copy| copy.encoding.encode(&copy.text))
            .collect();
        let record_bytes = self.record()?;
        let files = copies.iter().map(|copy| &copy.path).zip(&on_disk);
        // All is on disk under other names first, so that a full disk leaves no project without its record.
        let mut staged = Vec::new();
        for (path, bytes) in files.chain(record_bytes.iter().map(|bytes| (&record, bytes))) {
            std::fs::create_dir_all(folder(path)).map_err(SaveError::io(path))?;
            staged.push(Staged::new(path, bytes)?);
        }
        staged.into_iter().try_for_each(if may_replace {
            Staged::replace
        } else {
            Staged::create
        })?;

        (self.on_disk, self.provenance) = (on_disk, None);
        for (source, copy) in self.sources.iter_mut().zip(&copies) {
            source.path.clone_from(&copy.path);
        }
        Ok(Saved {
            written: copies.into_iter().map(|copy| copy.path).collect(),
            kept_aside: Vec::new(),
        })
    }

    /// The record of the import that the project comes from, if it comes from one.
    fn record(&self) -> Result<Option<Vec<u8>>, SaveError> {
        if let Some(provenance) = &self.provenance {
            return Ok(Some(
                record::text(&self.opened, &provenance.flags).into_bytes(),
            ));
        }
        let path = record::path(self.main_path());
        let is_there = !self.on_disk.is_empty() && path.exists();
        is_there
            .then(|| std::fs::read(&path).map_err(SaveError::io(&path)))
            .transpose()
    }
}
