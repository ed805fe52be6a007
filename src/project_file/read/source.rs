//! Reads the texts of a project's files from disk or from git, following `include`.
//!
//! The limits on a project's size are enforced here, so that no file can exhaust the memory.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::git;
use crate::model::Problem;
use crate::project_file::diagnostic::Diagnostic;
use crate::project_file::disk::paths::{folder_of, without_dots};
use crate::project_file::encoding::TextEncoding;
use crate::util::text::did_you_mean;

const MAX_INCLUDE_DEPTH: usize = 64;
const MAX_FILES: usize = 1000;
const MAX_MEGABYTES: usize = 50;
const MAX_BYTES: usize = MAX_MEGABYTES << 20;
/// The most punctuation marks and line ends in all files. The parser's memory goes by these rather
/// than by the size. A material has about 25.
const MAX_DELIMITERS: usize = 8_000_000;

/// The text of one file of a project.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    pub encoding: TextEncoding,
}

impl SourceFile {
    /// Places a problem at these bytes of the text.
    pub fn diagnostic(&self, span: Range<usize>, problem: Problem) -> Diagnostic {
        Diagnostic::at(&self.path, &self.text, span, problem)
    }

    /// Returns the files that this one includes, each with the place where it is named. Anything
    /// malformed is left for the loader to report.
    pub fn includes(&self) -> Vec<(String, Range<usize>)> {
        // Top-level keys come before the first table, so the rest need not be parsed here.
        let head = self
            .text
            .find("\n[")
            .map_or(&*self.text, |newline| &self.text[..=newline]);
        let table =
            DeTable::parse(head).unwrap_or_else(|_| DeTable::parse_recoverable(&self.text).0);
        let names = table
            .get_ref()
            .get("include")
            .and_then(|value| value.get_ref().as_array());
        let names = names.into_iter().flatten();
        names
            .filter_map(|name| Some((name.get_ref().as_str()?.to_owned(), name.span())))
            .collect()
    }
}

/// Reads a main file and all that it includes, from git if a revision is given. Returns each file
/// with the bytes that it was decoded from. A file comes after those that it includes.
pub fn read_all(
    path: &Path,
    revision: Option<&str>,
) -> Result<Vec<(SourceFile, Vec<u8>)>, Vec<Diagnostic>> {
    let mut reader = IncludeReader {
        revision,
        ..IncludeReader::default()
    };
    if let Err(problem) = reader.read(path) {
        reader.errors.push(Diagnostic::in_file(path, problem));
    }
    if reader.errors.is_empty() {
        Ok(reader.files)
    } else {
        Err(reader.errors)
    }
}

/// A depth-first walk through the includes.
#[derive(Default)]
struct IncludeReader<'a> {
    /// The git revision that the files come from, if they do not come from disk.
    revision: Option<&'a str>,
    files: Vec<(SourceFile, Vec<u8>)>,
    errors: Vec<Diagnostic>,
    /// The real paths of the files whose includes are being read, from the main file down.
    open: Vec<PathBuf>,
    /// The real paths of `files`.
    done: Vec<PathBuf>,
    total_bytes: usize,
    total_delimiters: usize,
}

impl IncludeReader<'_> {
    /// Reads a file and all that it includes. A problem with the file itself is returned, so that
    /// the caller can place it where the file is named.
    fn read(&mut self, path: &Path) -> Result<(), Problem> {
        check_size(self.total_bytes)?;
        let real = match (path.canonicalize(), self.revision) {
            (Ok(real), _) => real,
            // A file of a revision may be gone today.
            (Err(_), Some(_)) => without_dots(path),
            (Err(error), None) => return Err(unreadable(path, &error)),
        };
        self.check_nesting(&real)?;
        // Two files may both include a third, such as the options.
        if self.done.contains(&real) {
            return Ok(());
        }
        let bytes = match self.revision {
            // Only a link needs its real path, which on Windows has a prefix that git may refuse.
            Some(revision) if path.is_symlink() => git::read(&real, revision)?,
            Some(revision) => git::read(path, revision)?,
            None => read_file(path)?,
        };
        self.count_towards_limits(&bytes)?;
        let (text, encoding) = TextEncoding::decode(&bytes).map_err(|error| {
            Problem::new(format!("cannot read {}: {error}", path.display()))
                .help("save the file as UTF-8".to_owned())
        })?;
        let source = SourceFile {
            path: path.into(),
            text,
            encoding,
        };

        self.open.push(real);
        for (name, span) in source.includes() {
            if let Err(problem) = self.read(&included_path(path, &name))
                && self.errors.len() < MAX_FILES
            {
                self.errors.push(source.diagnostic(span, problem));
            }
        }
        self.done.extend(self.open.pop());
        self.files.push((source, bytes));
        Ok(())
    }

    /// Refuses a file that includes itself, or that is included too deeply.
    fn check_nesting(&self, real: &PathBuf) -> Result<(), Problem> {
        if let Some(first) = self.open.iter().position(|open| open == real) {
            let cycle = self.open[first..].iter().chain([real]);
            let names: Vec<_> = cycle
                .filter_map(|path| Some(path.file_name()?.to_string_lossy()))
                .collect();
            return Err(Problem::new(format!(
                "a cycle of includes: {}",
                names.join(" includes ")
            )));
        }
        if self.open.len() == MAX_INCLUDE_DEPTH {
            return Err(Problem::new(format!(
                "includes are nested more than {MAX_INCLUDE_DEPTH} deep"
            )));
        }
        Ok(())
    }

    /// Adds a file to the totals, and refuses it if the project is then too large.
    fn count_towards_limits(&mut self, bytes: &[u8]) -> Result<(), Problem> {
        self.total_bytes += bytes.len();
        self.total_delimiters += count_delimiters(bytes);
        check_size(self.total_bytes)?;
        if self.total_delimiters > MAX_DELIMITERS || self.done.len() + self.open.len() >= MAX_FILES
        {
            return Err(
                Problem::new("the project has too many values, lines or files")
                    .help("the manual's page on the file format states the limits".to_owned()),
            );
        }
        Ok(())
    }
}

/// Returns the path of the file that `from` includes as `name`. A project that was written on
/// Windows may have backslashes, and is often checked on another system.
fn included_path(from: &Path, name: &str) -> PathBuf {
    let folder = from.parent().unwrap_or(from);
    let as_written = folder.join(name);
    if as_written.exists() {
        as_written
    } else {
        folder.join(name.replace('\\', "/"))
    }
}

/// Counts TOML's punctuation marks and line ends. It sums in single bytes and has no branches, so
/// that the compiler can use vector instructions.
fn count_delimiters(bytes: &[u8]) -> usize {
    let is_delimiter = |byte: &u8| {
        b",.=[]{}\n"
            .iter()
            .fold(false, |is, delimiter| is | (delimiter == byte))
    };
    let count = |chunk: &[u8]| {
        chunk
            .iter()
            .map(|byte| u8::from(is_delimiter(byte)))
            .sum::<u8>()
    };
    bytes
        .chunks(128)
        .map(|chunk| usize::from(count(chunk)))
        .sum()
}

/// Reads a whole file, unless it is larger than a project may be.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| {
        bytes.reserve(file.metadata()?.len().min(MAX_BYTES as u64) as usize);
        // One byte more shows that the limit is exceeded, even by a file without an end.
        file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)
    });
    read.map_err(|error| unreadable(path, &error))?;
    check_size(bytes.len())?;
    Ok(bytes)
}

fn check_size(bytes: usize) -> Result<(), Problem> {
    if bytes > MAX_BYTES {
        Err(Problem::new(format!(
            "there is more than {MAX_MEGABYTES} MB to read"
        )))
    } else {
        Ok(())
    }
}

/// Returns the problem of a file that cannot be read. For a missing one, it suggests a similar name
/// from the same folder.
fn unreadable(path: &Path, error: &std::io::Error) -> Problem {
    if error.kind() != std::io::ErrorKind::NotFound {
        return Problem::new(format!("cannot read {}: {error}", path.display()));
    }
    let neighbours = std::fs::read_dir(folder_of(path))
        .into_iter()
        .flatten()
        .flatten();
    let neighbours: Vec<_> = neighbours
        .filter_map(|file| file.file_name().into_string().ok())
        .collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Problem::new(format!("there is no file {}", path.display()))
        .help(did_you_mean(&name, neighbours.iter().map(String::as_str)))
}
