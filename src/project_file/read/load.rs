//! Turns the text of a project's files into a [`Project`], or into all that is wrong with it.
//!
//! Entries may name each other in any order, so all ids are declared before any key is read.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use toml::de::DeTable;

use super::layout::{self, TomlItem};
use super::pieces;
use super::values::{plain, unusable, whole_number};
use crate::formula::Notation;
use crate::model::{
    Entry, EntryId, EntryKind, FileId, Key, Names, NodeId, OptionId, Problem, Project, Shape,
    Value, find_cycles,
};
use crate::project_file::diagnostic::{Diagnostic, LoadError, MOST_SHOWN};
use crate::project_file::source::SourceFile;
use crate::util::text::did_you_mean;
use crate::util::threads;

pub const FORMAT: i64 = 1;
const ENTRIES_PER_THREAD: usize = 1000;
/// Only the record of an import has this key.
pub const IMPORT_FLAGS: &str = "import_flags";
const SETTINGS: [&str; 5] = ["format", "name", "include", "notation", IMPORT_FLAGS];

/// The project and any warnings. The last source is the main file.
pub fn load(sources: &[SourceFile]) -> Result<(Project, Vec<Diagnostic>), LoadError> {
    let main_file = FileId(sources.len() - 1);
    let mut loader = Loader {
        sources,
        errors: Vec::new(),
        warnings: Vec::new(),
    };
    let pieces: Vec<_> = sources
        .iter()
        .map(|source| pieces::cut(&source.text))
        .collect();
    let tables: Vec<_> = pieces
        .iter()
        .enumerate()
        .map(|(file, pieces)| loader.parse(FileId(file), pieces))
        .collect();
    // Entries lost to a syntax error would make every use of them look wrong.
    loader.refuse_if_wrong()?;

    let name = tables[main_file.0][0]
        .get("name")
        .and_then(|name| name.get_ref().as_str());
    let notation =
        |pieces: &Vec<DeTable>| Notation::named(pieces[0].get("notation")?.get_ref().as_str()?);
    let empty = Project::new(
        name.map(Arc::from),
        tables
            .iter()
            .map(|pieces| notation(pieces).unwrap_or_default())
            .collect(),
    );
    let raw = loader.collect(&tables, &empty);
    let mut names = loader.declare(&raw);
    let values = loader.declare_values(&raw, &mut names);
    let suggesting = names.suggesting(2 * MOST_SHOWN);
    let readers: Vec<_> = empty
        .notations
        .iter()
        .map(|&notation| suggesting.reading(notation))
        .collect();
    let read = threads::map(raw.chunks(ENTRIES_PER_THREAD), |chunk| {
        let mut own = Loader {
            sources,
            errors: Vec::new(),
            warnings: Vec::new(),
        };
        (
            chunk
                .iter()
                .map(|raw| own.read(raw, &readers[raw.file.0]))
                .collect::<Vec<_>>(),
            own,
        )
    });
    let entries = read.into_iter().flat_map(|(entries, own)| {
        loader.errors.extend(own.errors);
        loader.warnings.extend(own.warnings);
        entries
    });
    let project = empty.filled(names, entries.chain(values));
    for (id, problem) in find_cycles(&project) {
        if let Some(raw) = raw.iter().find(|raw| raw.id == id) {
            loader.errors.push(loader.placed(raw, problem));
        }
    }
    loader.refuse_if_wrong()?;
    let warnings = std::mem::take(&mut loader.warnings);
    Ok((project, loader.diagnostics(warnings)))
}

/// An entry as the file has it.
struct Raw<'t, 'a> {
    id: EntryId,
    file: FileId,
    header: Range<usize>,
    table: &'t DeTable<'a>,
    node: Option<NodeId>,
}

type Placed = (FileId, Range<usize>, Problem);

struct Loader<'a> {
    sources: &'a [SourceFile],
    errors: Vec<Placed>,
    warnings: Vec<Placed>,
}

impl<'a> Loader<'a> {
    /// One table for each piece, or else one for the whole file.
    fn parse(&mut self, file: FileId, pieces: &'a [String]) -> Vec<DeTable<'a>> {
        if let Some(tables) = pieces::parse(pieces) {
            self.check_format(file, &tables[0]);
            return tables;
        }
        let text = &self.sources[file.0].text;
        let (table, errors) = DeTable::parse_recoverable(text);
        let table = table.into_inner();
        let mut last_line = None;
        for error in &errors {
            let span = error.span().unwrap_or_default();
            let line = layout::line_start(text, text.floor_char_boundary(span.start));
            if last_line.replace(line) != Some(line) {
                self.errors
                    .push((file, span, Problem::new(error.message())));
            }
        }
        if errors.is_empty() {
            self.check_format(file, &table);
        }
        vec![table]
    }

    fn check_format(&mut self, file: FileId, table: &DeTable) {
        let Some(item) = table.get("format") else {
            if file.0 == self.sources.len() - 1 {
                let problem = Problem::new("this is no bomproof project: it has no `format`");
                let help = format!("a project starts with `format = {FORMAT}`");
                self.errors.push((file, 0..0, problem.help(help)));
            }
            return;
        };
        let problem = match whole_number(item.get_ref()) {
            Some(FORMAT) => return,
            Some(newer) if newer > FORMAT => Problem::new(format!(
                "this file has format {newer}, and this bomproof reads format {FORMAT}"
            ))
            .help("open it with a newer bomproof".to_owned()),
            _ => Problem::new(format!("expected `format = {FORMAT}`")),
        };
        self.errors.push((file, item.span(), problem));
    }

    fn collect<'t>(&mut self, tables: &'t [Vec<DeTable<'a>>], empty: &Project) -> Vec<Raw<'t, 'a>> {
        let mut slots = FxHashMap::default();
        let mut next_id = |kind: EntryKind| {
            let slot = slots.entry(kind).or_insert(empty.next_id(kind).slot());
            *slot += 1;
            kind.id_at(*slot - 1)
        };
        let mut all = Vec::new();
        for (file, top) in tables
            .iter()
            .enumerate()
            .flat_map(|(file, pieces)| pieces.iter().map(move |top| (FileId(file), top)))
        {
            self.check_settings(file, top);
            for kind in EntryKind::top_level() {
                for (header, table) in self.tables(file, top, kind) {
                    let id = next_id(kind);
                    all.push(Raw {
                        id,
                        file,
                        header,
                        table,
                        node: None,
                    });
                    let Ok(node) = NodeId::try_from(id) else {
                        continue;
                    };
                    for (header, table) in self.tables(file, table, EntryKind::Material) {
                        let id = next_id(EntryKind::Material);
                        all.push(Raw {
                            id,
                            file,
                            header,
                            table,
                            node: Some(node),
                        });
                    }
                }
            }
        }
        all
    }

    fn check_settings(&mut self, file: FileId, top: &DeTable) {
        let known = || {
            SETTINGS
                .into_iter()
                .chain(EntryKind::top_level().map(EntryKind::table))
        };
        for (key, item) in top {
            let problem = match (&**key.get_ref(), item.get_ref()) {
                ("name", value) if !value.is_str() => Problem::new("expected text in quotes"),
                ("notation", value) if value.as_str().and_then(Notation::named).is_none() => {
                    Problem::new("unknown notation").help(format!(
                        "there are {}",
                        Notation::ALL.map(Notation::name).join(", ")
                    ))
                }
                ("include", value)
                    if !matches!(plain(value, || Shape::Texts), Some(Value::List(_))) =>
                {
                    Problem::new("expected a list of files, such as [\"rules.toml\"]")
                }
                (name, _) if known().any(|known| known == name) => continue,
                (name, _) => {
                    let nested =
                        (name == "material").then(|| "write `[[node.material]]`".to_owned());
                    let problem = Problem::new(format!("unknown key `{name}`"));
                    let help = nested.or_else(|| did_you_mean(name, known()));
                    self.errors.push((file, key.span(), problem.help(help)));
                    continue;
                }
            };
            self.errors.push((file, item.span(), problem));
        }
    }

    fn tables<'t>(
        &mut self,
        file: FileId,
        within: &'t DeTable<'a>,
        kind: EntryKind,
    ) -> Vec<(Range<usize>, &'t DeTable<'a>)> {
        let Some(list) = within.get(kind.table()) else {
            return Vec::new();
        };
        let table = |item: &'t TomlItem<'a>| Some((item.span(), item.get_ref().as_table()?));
        let tables = list
            .get_ref()
            .as_array()
            .and_then(|items| items.iter().map(table).collect());
        tables.unwrap_or_else(|| {
            let message = format!(
                "each {} needs a line `{}` above it",
                kind.noun(),
                kind.header()
            );
            self.errors.push((file, list.span(), Problem::new(message)));
            Vec::new()
        })
    }

    /// `id = 40` is refused when its key is read. Taking it as "40" here spares its users an error.
    fn code<'t>(&'t self, raw: &Raw<'t, '_>) -> Option<&'t str> {
        let item = raw.table.get(Key::Id.name())?;
        Some(
            item.get_ref()
                .as_str()
                .unwrap_or(&self.sources[raw.file.0].text[item.span()]),
        )
    }

    fn declare(&mut self, all: &[Raw]) -> Names {
        let mut names = Names::default();
        for raw in all {
            let Some(item) = raw.table.get(Key::Id.name()) else {
                continue;
            };
            let code = self.code(raw).unwrap_or_default();
            if let Err(holder) = names.declare(code.into(), raw.id) {
                let searched = if self.errors.len() < MOST_SHOWN {
                    all
                } else {
                    &[]
                };
                let help = searched.iter().find(|raw| raw.id == holder).map(|first| {
                    let source = &self.sources[first.file.0];
                    let line = source.text[..first.header.start].matches('\n').count() + 1;
                    format!(
                        "{} at {}:{line} has it first",
                        holder.kind().a_noun(),
                        source.path.display()
                    )
                });
                let problem = Problem::new(format!("the id `{code}` is used twice")).help(help);
                self.errors.push((raw.file, item.span(), problem));
            }
        }
        names
    }

    /// Their options get the slots after those of all declared ones.
    fn declare_values(&mut self, all: &[Raw], names: &mut Names) -> Vec<Entry> {
        let mut slots = all
            .iter()
            .filter(|raw| raw.id.kind() == EntryKind::Option)
            .count()..;
        let mut entries = Vec::new();
        for raw in all {
            let values = raw
                .table
                .get(Key::Values.name())
                .and_then(|item| plain(item.get_ref(), || Shape::Scalars));
            let (EntryId::Variable(id), Some(Value::Scalars(values))) = (raw.id, values) else {
                continue;
            };
            match names.declare_values(id, self.code(raw).unwrap_or_default(), &values, |_| {
                OptionId::at(slots.next().unwrap_or_default())
            }) {
                Ok(own) => entries.extend(own.into_iter().map(|(_, entry)| entry)),
                Err(problem) => self.errors.push(self.placed(raw, problem)),
            }
        }
        entries
    }

    fn read(&mut self, raw: &Raw, names: &Names) -> Entry {
        let kind = raw.id.kind();
        let mut entry = kind.blank();
        entry.label_mut().file = raw.file;
        if let (Entry::Material(material), Some(node)) = (&mut entry, raw.node) {
            Arc::make_mut(material).node = node;
        }
        let errors_before = self.errors.len();
        let record = &mut *entry;
        for (name, item) in raw.table {
            let Some(key) = Key::named(name.get_ref()).filter(|&key| record.field(key).is_some())
            else {
                if kind != EntryKind::Node || name.get_ref() != EntryKind::Material.table() {
                    self.errors
                        .push((raw.file, name.span(), unknown_key(name.get_ref(), kind)));
                }
                continue;
            };
            let written = match plain(item.get_ref(), || kind.shape(key)) {
                Some(value) => record.set(key, Some(value), names),
                None => Err(vec![unusable(item.get_ref(), &kind.shape(key)).at(key)]),
            };
            for problem in written.err().into_iter().flatten() {
                self.errors.push(self.placed(raw, problem));
            }
        }
        if self.errors.len() == errors_before {
            let absent = |key: &&Key| kind.requires(**key) && !raw.table.contains_key(key.name());
            let verdict = match kind.keys().iter().find(absent) {
                Some(&key) => Err(Problem::missing(kind, key)),
                None => entry.validate(),
            };
            self.errors
                .extend(verdict.err().map(|problem| self.placed(raw, problem)));
            self.warnings
                .extend(entry.doubt().map(|problem| self.placed(raw, problem)));
        } else {
            entry.label_mut().id = self.code(raw).unwrap_or_default().into();
        }
        entry
    }

    fn placed(&self, raw: &Raw, problem: Problem) -> Placed {
        let span = match problem.key.and_then(|key| raw.table.get(key.name())) {
            Some(item) => layout::locate(&self.sources[raw.file.0].text, item, &problem.part),
            None => raw.header.clone(),
        };
        (raw.file, span, problem)
    }

    fn refuse_if_wrong(&mut self) -> Result<(), LoadError> {
        match std::mem::take(&mut self.errors) {
            errors if errors.is_empty() => Ok(()),
            errors => Err(LoadError {
                total: errors.len(),
                shown: self.diagnostics(errors),
            }),
        }
    }

    fn diagnostics(&self, mut all: Vec<Placed>) -> Vec<Diagnostic> {
        all.sort_by_key(|(file, span, _)| (*file, span.start));
        let first = all.into_iter().take(MOST_SHOWN);
        first
            .map(|(file, span, problem)| self.sources[file.0].diagnostic(span, problem))
            .collect()
    }
}

fn unknown_key(name: &str, kind: EntryKind) -> Problem {
    let nested = (kind == EntryKind::Node).then_some(EntryKind::Material.table());
    let known = || kind.keys().iter().map(|key| key.name());
    let help = did_you_mean(name, known().chain(nested)).unwrap_or_else(|| match name {
        "format" | "include" | "notation" => "it belongs above the file's first `[[...]]`".into(),
        _ => format!("its keys are {}", known().collect::<Vec<_>>().join(", ")),
    });
    Problem::new(format!("unknown key `{name}` in {}", kind.a_noun())).help(help)
}
