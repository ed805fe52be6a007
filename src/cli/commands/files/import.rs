//! `bomproof import`, and opening sources in place of a project.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::args::common::{self, Format, UnusedDate, one_of};
use crate::cli::{Status, output};
use crate::document::{Document, ReimportError, Reimported, reimport};
use crate::formula::Notation;
use crate::import::sheets::cells::{DateOrder, DecimalSign, ValidTo};
use crate::import::{self, Flags, Mapping, TreeReading, Update};
use crate::queries::change::ChangeKind;
use crate::report::prose::{Para, Role, plain_text, tree};
use crate::report::text::{diff, import as report};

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
    #[arg(long, value_name = "DAY", value_parser = one_of(Flags::VALID_TO))]
    valid_to: Option<ValidTo>,
    /// What 03/04/2027 means, where other dates do not settle it
    #[arg(long, value_name = "ORDER", value_parser = one_of(Flags::DATES))]
    dates: Option<DateOrder>,
    /// What 1,250 means, where other numbers do not settle it
    #[arg(long, value_name = "SIGN", value_parser = one_of(Flags::DECIMAL))]
    decimal: Option<DecimalSign>,
    /// Whether children go into the parts list of the part above them, or below its position [default: auto]
    #[arg(long, value_name = "READING", value_parser = one_of(Flags::TREE))]
    tree: Option<TreeReading>,
}

impl Reading {
    fn flags(&self) -> Flags {
        Flags {
            notation: self.notation,
            columns: self.column.clone(),
            valid_to: self.valid_to,
            dates: self.dates,
            decimal: self.decimal,
            tree: self.tree,
        }
    }

    /// One project file, or any number of sources.
    pub fn document(&self, paths: &[PathBuf]) -> Result<Document> {
        match paths {
            [path] if !import::is_source(path) => {
                ensure!(
                    self.flags().is_empty(),
                    "{} is a project, which says for itself how it is read; such flags are for tables and rule sets",
                    path.display()
                );
                Ok(Document::open(path)?)
            }
            _ => Ok(Document::import(paths, &self.flags())?),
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
    /// Replace that file if it exists; with --update, accept sources that lack a whole kind of entry, another --tree, or a record without its flags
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
        let (text, json) = if self.update {
            self.update()?
        } else {
            self.create()?
        };
        self.format.print(&text, &json)?;
        Ok(Status::Done)
    }

    fn create(&self) -> Result<(Vec<Para>, serde_json::Value)> {
        let out = self.out.display();
        ensure!(
            !import::is_source(&self.out),
            "--out {out}: a project is a .toml file"
        );
        ensure!(
            self.force || !self.out.exists(),
            "{out} exists already; --update brings it up to date, and --force replaces it"
        );
        let mut document = Document::import(&self.sources, &self.reading.flags())?;
        let (project, notes) = (
            document.project().clone(),
            document.import_notes().unwrap_or_default().to_vec(),
        );
        if self.force {
            document.save_over(&project, &self.out)?;
        } else {
            document.save_as(&project, &self.out)?;
        }
        let mut text = report::notes(&notes);
        text.push(Para::of(
            Role::Good,
            format!("Wrote {out}: {}.", report::contents(&project)),
        ));
        Ok((text, report::json(&project, &notes)))
    }

    fn update(&self) -> Result<(Vec<Para>, serde_json::Value)> {
        let mut document = common::open(&self.out)?;
        let old = document.project().clone();
        let Reimported {
            update:
                Update {
                    project,
                    clashes,
                    still_needed,
                },
            notes,
            missing_record,
        } = reimport(
            &mut document,
            &self.sources,
            self.reading.flags(),
            self.force,
        )
        .map_err(|error| match error {
            // It is shown with its lines and marks only if it keeps its type.
            ReimportError::Load(errors) => anyhow::Error::from(errors),
            other => other.into(),
        })?;

        let changes = ChangeKind::of_all(&old, &project);
        let mut text = report::notes(&notes);
        let lines: Vec<_> = changes
            .iter()
            .map(|(id, fate)| diff::fate_line(&old, &project, *id, fate))
            .collect();
        text.extend(tree::paras(&lines));
        let mut remarks: Vec<_> = still_needed
            .iter()
            .map(|(kind, id)| {
                format!(
                    "{} {id} is kept, since the project still uses it",
                    kind.noun()
                )
            })
            .collect();
        if let Some(path) = missing_record {
            let outcome = "the sources' values replaced the project's, and nothing was removed";
            remarks.push(format!("there was no {}, so {outcome}", path.display()));
        }
        let clashes: Vec<_> = clashes
            .iter()
            .map(|clash| diff::clash(clash, "in the sources"))
            .collect();
        text.extend(remarks.iter().map(|remark| {
            Para::of(Role::Warning, "note")
                .padded(9)
                .hanging()
                .plain(remark)
        }));
        text.extend(clashes.iter().map(|clash| {
            Para::of(Role::Error, "clash")
                .padded(9)
                .hanging()
                .plain(clash)
                .dim("; the project's side is kept")
        }));
        text.push(Para::of(
            Role::Good,
            format!(
                "Updated {}: {}.",
                self.out.display(),
                diff::gist(&old, &project)
            ),
        ));
        let mut json = report::json(&project, &notes);
        json["changes"] = changes
            .iter()
            .map(|(id, fate)| diff::fate_json(&old, &project, *id, fate))
            .collect();
        (json["clashes"], json["remarks"]) = (clashes.into(), remarks.into());
        Ok((text, json))
    }
}
