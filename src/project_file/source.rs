//! Reads a project's files from disk, following `include`.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::diagnostic::Diagnostic;
use super::encoding::TextEncoding;
use crate::model::Problem;
use crate::util::text::did_you_mean;

const MAX_INCLUDE_DEPTH: usize = 64;
const MAX_FILES: usize = 1000;
const MAX_MEGABYTES: usize = 50;
/// The parser's memory goes by these rather than by the size. A material takes about 25.
const MAX_SIGNS: usize = 8_000_000;

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    pub encoding: TextEncoding,
}

impl SourceFile {
    pub fn diagnostic(&self, span: Range<usize>, problem: Problem) -> Diagnostic {
        Diagnostic::at(&self.path, &self.text, span, problem)
    }

    /// The files that this one includes. Anything malformed is left for the loader to report.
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

/// Each file with the bytes that it was decoded from; included files come first.
pub fn read_all(
    path: &Path,
    revision: Option<&str>,
) -> Result<Vec<(SourceFile, Vec<u8>)>, Vec<Diagnostic>> {
    let mut reader = Reader {
        revision,
        ..Reader::default()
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

#[derive(Default)]
struct Reader<'a> {
    /// Set if the files come from git.
    revision: Option<&'a str>,
    files: Vec<(SourceFile, Vec<u8>)>,
    errors: Vec<Diagnostic>,
    open: Vec<PathBuf>,
    done: Vec<PathBuf>,
    /// Bytes and signs, of all files so far.
    totals: [usize; 2],
}

impl Reader<'_> {
    fn read(&mut self, path: &Path) -> Result<(), Problem> {
        check_size(self.totals[0])?;
        let real = match self.revision {
            // The file may be gone today.
            Some(_) => path
                .canonicalize()
                .unwrap_or_else(|_| super::git::without_dots(path)),
            None => path
                .canonicalize()
                .map_err(|error| unreadable(path, &error))?,
        };
        if let Some(first) = self.open.iter().position(|open| *open == real) {
            let ring = self.open[first..]
                .iter()
                .chain([&real])
                .filter_map(|path| path.file_name());
            let ring: Vec<_> = ring.map(|name| name.to_string_lossy()).collect();
            return Err(Problem::new(format!(
                "a cycle of includes: {}",
                ring.join(" includes ")
            )));
        }
        if self.open.len() == MAX_INCLUDE_DEPTH {
            return Err(Problem::new(format!(
                "includes are nested more than {MAX_INCLUDE_DEPTH} deep"
            )));
        }
        // Two files may both include a third, such as the options.
        if self.done.contains(&real) {
            return Ok(());
        }
        let bytes = match self.revision {
            // Only a link needs its real path, which on Windows has a prefix that git may refuse.
            Some(revision) if path.is_symlink() => super::git::read(&real, revision)?,
            Some(revision) => super::git::read(path, revision)?,
            None => read_file(path)?,
        };
        self.totals[0] += bytes.len();
        self.totals[1] += signs(&bytes);
        check_size(self.totals[0])?;
        if self.totals[1] > MAX_SIGNS || self.done.len() + self.open.len() >= MAX_FILES {
            return Err(
                Problem::new("the project has too many values, lines or files")
                    .help("the manual's page on the file format states the limits".to_owned()),
            );
        }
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
            if let Err(problem) = self.read(&included(path, &name)) {
                self.errors.extend(
                    (self.errors.len() < MAX_FILES).then(|| source.diagnostic(span, problem)),
                );
            }
        }
        self.done.extend(self.open.pop());
        self.files.push((source, bytes));
        Ok(())
    }
}

/// A project that was written on Windows may have backslashes, and is often checked on another system.
fn included(from: &Path, name: &str) -> PathBuf {
    let folder = from.parent().unwrap_or(from);
    let as_written = folder.join(name);
    if as_written.exists() {
        as_written
    } else {
        folder.join(name.replace('\\', "/"))
    }
}

/// Counted in bytes and without branches, which the compiler turns into vector instructions.
fn signs(bytes: &[u8]) -> usize {
    let is_sign = |byte: &u8| {
        b",.=[]{}\n"
            .iter()
            .fold(false, |is, sign| is | (sign == byte))
    };
    let count = |chunk: &[u8]| chunk.iter().map(|byte| u8::from(is_sign(byte))).sum::<u8>();
    bytes
        .chunks(128)
        .map(|chunk| usize::from(count(chunk)))
        .sum()
}

pub fn read_file(path: &Path) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| {
        bytes.reserve(file.metadata()?.len().min((MAX_MEGABYTES as u64) << 20) as usize);
        file.take((MAX_MEGABYTES as u64) << 20 | 1)
            .read_to_end(&mut bytes)
    });
    read.map_err(|error| unreadable(path, &error))?;
    check_size(bytes.len()).map(|()| bytes)
}

fn check_size(bytes: usize) -> Result<(), Problem> {
    if bytes > MAX_MEGABYTES << 20 {
        Err(Problem::new(format!(
            "there is more than {MAX_MEGABYTES} MB to read"
        )))
    } else {
        Ok(())
    }
}

/// The folder that a file is in; never the empty path, which the system refuses.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."))
}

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
