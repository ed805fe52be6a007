//! `bomproof import`, and opening sources in place of a project.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, FromArgMatches};

use super::common::{self, Format, UnusedDate, one_of};
use super::{Status, output};
use crate::analysis::Fate;
use crate::formula::Notation;
use crate::report::{Para, Role, diff, import as report, plain_text, tree};
use crate::store::import::{
    self, DateOrder, DecimalSign, Hints, Imported, Mapping, TreeReading, Update, ValidTo, baseline,
};
use crate::store::{self, Document, OnConflict, export};

const VALID_TO: [(&str, ValidTo); 2] =
    [("first-day-out", ValidTo::FirstDayOut), ("last-day-in", ValidTo::LastDayIn)];
const DATES: [(&str, DateOrder); 2] =
    [("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)];
const DECIMAL: [(&str, DecimalSign); 2] =
    [("point", DecimalSign::Point), ("comma", DecimalSign::Comma)];

const TREE: [(&str, TreeReading); 3] = [
    ("auto", TreeReading::Auto),
    ("lists", TreeReading::Lists),
    ("positions", TreeReading::Positions),
];

/// How to read tables and rule sets.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading tables and rule sets")]
pub struct Reading {
    /// How the formulas are written [default: standard]
    #[arg(long, value_name = "NAME", value_parser = one_of(Notation::ALL.map(|notation| (notation.name(), notation))))]
    notation: Option<Notation>,
    /// What a column holds: a key of the file format, level, property:NAME or ignore; may be repeated
    #[arg(long, value_name = "HEADER=KEY")]
    column: Vec<Mapping>,
    /// What a "valid to" date is [default: first-day-out]
    #[arg(long, value_name = "DAY", value_parser = one_of(VALID_TO))]
    valid_to: Option<ValidTo>,
    /// What 03/04/2027 means, where other dates do not settle it
    #[arg(long, value_name = "ORDER", value_parser = one_of(DATES))]
    dates: Option<DateOrder>,
    /// What 1,250 means, where other numbers do not settle it
    #[arg(long, value_name = "SIGN", value_parser = one_of(DECIMAL))]
    decimal: Option<DecimalSign>,
    /// Whether children go into the parts list of the part above them, or below its position [default: auto]
    #[arg(long, value_name = "READING", value_parser = one_of(TREE))]
    tree: Option<TreeReading>,
}

impl Reading {
    fn hints(&self) -> Hints {
        Hints {
            notation: self.notation,
            usual_notation: Notation::Standard,
            columns: self.column.clone(),
            valid_to: self.valid_to.unwrap_or_default(),
            dates: self.dates,
            decimal: self.decimal,
            tree: self.tree.unwrap_or_default(),
        }
    }

    /// All but the notation, which a project says for itself.
    fn flags(&self) -> Vec<String> {
        fn flag<T: PartialEq, const N: usize>(
            name: &str,
            words: [(&str, T); N],
            given: Option<T>,
        ) -> Option<String> {
            let (word, _) = words.iter().find(|(_, own)| Some(own) == given.as_ref())?;
            Some(format!("--{name}={word}"))
        }
        let choices = [
            flag("valid-to", VALID_TO, self.valid_to),
            flag("dates", DATES, self.dates),
            flag("decimal", DECIMAL, self.decimal),
            // It is always there, since a record without it is of an import that knew no parts lists.
            flag("tree", TREE, Some(self.tree.unwrap_or_default())),
        ];
        let columns = self.column.iter().map(|mapping| format!("--column={}", mapping.text));
        choices.into_iter().flatten().chain(columns).collect()
    }

    /// With what the last import was told, where nothing else is said now.
    fn or_as_before(&self, project: &Path, has_lists: bool) -> Result<Self> {
        let flags = baseline::flags(project);
        let command = Self::augment_args(clap::Command::new("import").no_binary_name(true));
        let before =
            command.try_get_matches_from(flags).and_then(|found| Self::from_arg_matches(&found));
        let before = before.ok().with_context(|| {
            format!("{}: its line of flags is damaged", baseline::path(project).display())
        })?;
        Ok(Self {
            notation: self.notation,
            column: if self.column.is_empty() { before.column } else { self.column.clone() },
            valid_to: self.valid_to.or(before.valid_to),
            dates: self.dates.or(before.dates),
            decimal: self.decimal.or(before.decimal),
            tree: self
                .tree
                .or(before.tree)
                .or((!has_lists).then_some(TreeReading::AsFirstImported)),
        })
    }

    /// One project file, or any number of sources.
    pub fn document(&self, paths: &[PathBuf]) -> Result<Document> {
        match paths {
            [path] if !import::is_source(path) => {
                let has_flags = self.notation.is_some()
                    || self.tree.is_some()
                    || self.flags() != Self::default().flags();
                ensure!(
                    !has_flags,
                    "{} is a project, which says for itself how it is read; such flags are for tables and rule sets",
                    path.display()
                );
                Ok(Document::open(path)?)
            }
            _ => Ok(Document::import(paths, &self.hints(), &self.flags())?),
        }
    }

    /// Also prints the warnings, and what an import has to say.
    pub fn open(&self, paths: &[PathBuf]) -> Result<Document> {
        let document = self.document(paths)?;
        for warning in &document.warnings {
            output::to_stderr(&warning.render_warning(output::stderr_has_colour()));
        }
        if let Some(notes) = document.import_notes() {
            output::to_stderr(&plain_text(&report::notes(notes), None));
        }
        Ok(document)
    }
}

/// Make a project of tables (CSV, TSV, xlsx) and rule sets (UVL, DIMACS, one formula a line)
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof import parts.csv rules.csv --notation code-rule --out mirror.toml\n  bomproof import parts.csv rules.csv --out mirror.toml --update"
)]
pub struct Import {
    /// The files to read, in any order
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The project file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Bring that project up to these sources, and keep the edits made in it
    #[arg(long)]
    update: bool,
    /// Replace that file if it exists; with --update, accept sources that lack a whole kind of entry, or another --tree
    #[arg(long)]
    force: bool,
    /// How to print the summary
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    _date: UnusedDate,
    #[command(flatten)]
    reading: Reading,
}

impl Import {
    pub fn run(self) -> Result<Status> {
        let (text, json) = if self.update { self.update()? } else { self.create()? };
        self.format.print(&text, &json)?;
        Ok(Status::Done)
    }

    fn create(&self) -> Result<(Vec<Para>, serde_json::Value)> {
        let (out, leftover) = (self.out.display(), baseline::path(&self.out));
        ensure!(!import::is_source(&self.out), "--out {out}: a project is a .toml file");
        ensure!(
            self.force || !self.out.exists(),
            "{out} exists already; --update brings it up to date, and --force replaces it"
        );
        ensure!(
            self.force || !leftover.exists(),
            "{} is left from another import; remove it, or use --force",
            leftover.display()
        );
        let Imported { project, notes, .. } = import::import(&self.sources, &self.reading.hints())?;
        store::write(&self.out, export::text(&project).as_bytes(), self.force)?;
        baseline::write(&self.out, &project, &self.reading.flags(), true)?;
        let mut text = report::notes(&notes);
        text.push(Para::of(Role::Good, format!("Wrote {out}: {}.", report::contents(&project))));
        Ok((text, report::json(&project, &notes)))
    }

    fn update(&self) -> Result<(Vec<Para>, serde_json::Value)> {
        let mut document = common::open(&self.out)?;
        let old = document.project().clone();
        let last = baseline::read(&self.out)?;
        let last = last.as_ref();
        let usual_notation = last.unwrap_or(&old).main_notation();
        let has_lists = !last.unwrap_or(&old).lists().is_empty();
        let reading = self.reading.or_as_before(&self.out, has_lists)?;
        let read = import::import(&self.sources, &Hints { usual_notation, ..reading.hints() })?;
        let (imported, notes) = (read.numbered_like(last.unwrap_or(&old), &old), read.notes);
        if let Some(kind) = last.and_then(|last| import::missing_kind(last, &imported)) {
            ensure!(
                self.force,
                "the last import had {}s and these sources have none; name the missing file, or remove them all with --force",
                kind.noun()
            );
        }
        // The other reading has other ids, so the project's edits would lose their entries.
        ensure!(
            self.force || self.reading.tree.is_none() || has_lists != imported.lists().is_empty(),
            "with this --tree the project would get another shape, which its edits do not fit; import into a new file, or use --force"
        );
        let Update { project, clashes, still_needed } = Update::of(&old, last, &imported)?;
        document.save(&project, OnConflict::Refuse)?;
        baseline::write(&self.out, &imported, &reading.flags(), true)
            .context("the project was updated, but not its record of the import")?;

        let changes = Fate::of_all(&old, &project);
        let mut text = report::notes(&notes);
        let lines: Vec<_> =
            changes.iter().map(|(id, fate)| diff::fate_line(&old, &project, *id, fate)).collect();
        text.extend(tree::paras(&lines));
        let mut remarks: Vec<_> = still_needed
            .iter()
            .map(|(kind, id)| {
                format!("{} {id} is kept, since the project still uses it", kind.noun())
            })
            .collect();
        if last.is_none() {
            let path = baseline::path(&self.out);
            let outcome = "the sources' values replaced the project's, and nothing was removed";
            remarks.push(format!("there was no {}, so {outcome}", path.display()));
        }
        let clashes: Vec<_> =
            clashes.iter().map(|clash| diff::clash(clash, "in the sources")).collect();
        text.extend(
            remarks
                .iter()
                .map(|remark| Para::of(Role::Warning, "note").padded(9).hanging().plain(remark)),
        );
        text.extend(clashes.iter().map(|clash| {
            Para::of(Role::Error, "clash")
                .padded(9)
                .hanging()
                .plain(clash)
                .dim("; the project's side is kept")
        }));
        text.push(Para::of(
            Role::Good,
            format!("Updated {}: {}.", self.out.display(), diff::gist(&old, &project)),
        ));
        let mut json = report::json(&project, &notes);
        json["changes"] =
            changes.iter().map(|(id, fate)| diff::fate_json(&old, &project, *id, fate)).collect();
        (json["clashes"], json["remarks"]) = (clashes.into(), remarks.into());
        Ok((text, json))
    }
}
