//! Turns the texts of a project's files into a [`Project`], or into all that is wrong with them.
//!
//! The model's [`ProjectBuilder`] does the building. This file feeds it from TOML, on several
//! threads where that pays, and gives each problem its place. It goes on after an error for as long
//! as further errors would be real ones.

use std::sync::Arc;

use toml::de::DeTable;

use super::problem_log::ProblemLog;
use super::raw_entry::{RawEntry, find_entries, read_entries};
use super::source::SourceFile;
use super::values::plain_value;
use super::{layout, pieces, settings};
use crate::model::{
    EntryId, EntryKind, FileId, Key, Problem, Project, ProjectBuilder, Shape, Value,
};
use crate::project_file::diagnostic::{Diagnostic, LoadError, MAX_SHOWN};
use crate::util::threads;

/// A thread takes this many entries at a time.
const ENTRIES_PER_CHUNK: usize = 1000;

/// The top-level tables of one file: one for each piece that it was parsed in, and at least one.
/// The first has the file's settings.
type ParsedFile<'a> = Vec<DeTable<'a>>;

/// Returns the project and any warnings. The last source is the main file.
pub fn load(sources: &[SourceFile]) -> Result<(Project, Vec<Diagnostic>), LoadError> {
    let mut log = ProblemLog::default();
    let pieces: Vec<_> = sources
        .iter()
        .map(|source| pieces::cut(&source.text))
        .collect();
    let mut parsed = Vec::new();
    for (file, pieces) in pieces.iter().enumerate() {
        parsed.push(parse(sources, FileId(file), pieces, &mut log));
    }
    // Entries lost to a syntax error would make every use of them look wrong.
    log.fail_on_errors(sources)?;

    let project = build(sources, &parsed, &mut log);
    log.fail_on_errors(sources)?;
    Ok((project, log.into_warnings(sources)))
}

/// Parses one file, in its pieces if that works and else as a whole. Logs its syntax errors, or
/// else checks its format.
fn parse<'a>(
    sources: &'a [SourceFile],
    file: FileId,
    pieces: &'a [String],
    log: &mut ProblemLog,
) -> ParsedFile<'a> {
    let main_file = FileId(sources.len() - 1);
    if let Some(tables) = pieces::parse(pieces) {
        settings::check_format(&tables[0], file, main_file, log);
        return tables;
    }
    let text = &sources[file.0].text;
    let (table, errors) = DeTable::parse_recoverable(text);
    let table = table.into_inner();
    // Further errors on a line tend to follow from the first, and are left out.
    let mut last_line = None;
    for error in &errors {
        let span = error.span().unwrap_or_default();
        let line = layout::line_start(text, text.floor_char_boundary(span.start));
        if last_line != Some(line) {
            last_line = Some(line);
            log.error(file, span, Problem::new(error.message()));
        }
    }
    if errors.is_empty() {
        settings::check_format(&table, file, main_file, log);
    }
    vec![table]
}

/// Builds the project from its parsed files. It must not be used if any error was logged.
fn build(sources: &[SourceFile], parsed: &[ParsedFile], log: &mut ProblemLog) -> Project {
    let name = parsed.last().and_then(|tables| settings::name(&tables[0]));
    let notations = parsed
        .iter()
        .map(|tables| settings::notation(&tables[0]).unwrap_or_default());
    let mut empty = Project::new(name.map(Arc::from), notations.collect());
    if let Some(main) = parsed.last() {
        empty.order_files = settings::order_files(&main[0]).into();
    }
    let mut builder = ProjectBuilder::new(&empty);

    let mut raw_entries = Vec::new();
    for (index, tables) in parsed.iter().enumerate() {
        let file = FileId(index);
        let text = &sources[index].text;
        for top in tables {
            settings::check_keys(top, file, log);
            find_entries(top, file, text, &mut builder, log, &mut raw_entries);
        }
    }
    declare_codes(&raw_entries, sources, &mut builder, log);
    declare_values(&raw_entries, &mut builder, log);

    let (groups, others): (Vec<_>, Vec<_>) = raw_entries
        .iter()
        .partition(|raw| raw.id.kind() == EntryKind::Group);
    for raw_entries in [groups, others] {
        let reader = builder.entry_reader();
        let chunks = || raw_entries.chunks(ENTRIES_PER_CHUNK);
        let results = threads::map(chunks(), |chunk| read_entries(chunk, &reader));
        for (chunk, (entries, log_of_chunk)) in chunks().zip(results) {
            log.append(log_of_chunk);
            for (raw, entry) in chunk.iter().zip(entries) {
                builder.add(raw.id, entry);
            }
        }
    }

    let (project, cycles) = builder.finish();
    for (id, problem) in cycles {
        if let Some(raw) = raw_entries.iter().find(|raw| raw.id == id) {
            log.errors.push(raw.placed(problem));
        }
    }
    project
}

/// Declares the id of each entry that has one, and logs those that are used twice.
fn declare_codes(
    raw_entries: &[RawEntry],
    sources: &[SourceFile],
    builder: &mut ProjectBuilder,
    log: &mut ProblemLog,
) {
    for raw in raw_entries {
        let Some(item) = raw.get(Key::Id) else {
            continue;
        };
        let code = raw.code();
        let Err(holder) = builder.declare(code, raw.id) else {
            continue;
        };
        let mut problem = Problem::new(format!("the id `{code}` is used twice"));
        // Finding the first use is slow, so it is not done for a flood of errors.
        if log.errors.len() < MAX_SHOWN
            && let Some(first) = raw_entries.iter().find(|raw| raw.id == holder)
        {
            let noun = holder.kind().a_noun();
            let path = sources[first.file.0].path.display();
            let line = first.text[..first.header.start].matches('\n').count() + 1;
            problem = problem.help(format!("{noun} at {path}:{line} has it first"));
        }
        log.error(raw.file, item.span(), problem);
    }
}

/// Declares the values of each variable. A malformed list is reported later, with the other keys.
fn declare_values(raw_entries: &[RawEntry], builder: &mut ProjectBuilder, log: &mut ProblemLog) {
    for raw in raw_entries {
        if let EntryId::Variable(variable) = raw.id
            && let Some(item) = raw.get(Key::Values)
            && let Some(Value::Scalars(values)) = plain_value(item.get_ref(), || Shape::Scalars)
            && let Err(problem) = builder.declare_values(variable, raw.code(), &values)
        {
            log.errors.push(raw.placed(problem));
        }
    }
}
