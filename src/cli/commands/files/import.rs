//! `bomproof import` makes a project of sources, which are tables and rule sets from other systems.
//! With `--update`, it merges newer sources into such a project and keeps the edits made in it.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::args::reporting::TextOrJson;
use crate::cli::args::settings::UnusedDate;
use crate::cli::args::source::{self, SourceArgs};
use crate::cli::status::Status;
use crate::document::{Document, ReimportError, reimport};
use crate::import::is_source;
use crate::report::json::import::{ImportJson, UpdateJson};
use crate::report::prose::{Para, Role};
use crate::report::text::{diff, import};

/// Make a project of tables (CSV, TSV, xlsx, xlsb, xls, ods) and rule sets (UVL, DIMACS, one formula a line)
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof import parts.csv rules.csv --notation code-rule --out mirror.toml\n  bomproof import parts.csv rules.csv --out mirror.toml --update"
)]
pub struct ImportCommand {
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
    #[arg(long, value_enum, default_value_t = TextOrJson::Text)]
    format: TextOrJson,
    #[command(flatten)]
    _date: UnusedDate,
    #[command(flatten)]
    source: SourceArgs,
}

impl ImportCommand {
    pub fn run(self) -> Result<Status> {
        if self.update {
            self.update_project()?;
        } else {
            self.create_project()?;
        }
        Ok(Status::Done)
    }

    fn create_project(&self) -> Result<()> {
        let out = self.out.display();
        ensure!(
            !is_source(&self.out),
            "--out {out}: a project is a .toml file"
        );
        ensure!(
            self.force || !self.out.exists(),
            "{out} exists already; --update brings it up to date, and --force replaces it"
        );
        let mut document = Document::import(&self.sources, &self.source.import_flags())?;
        let project = document.project().clone();
        let notes = document.import_notes().unwrap_or_default().to_vec();
        if self.force {
            document.save_over(&project, &self.out)?;
        } else {
            document.save_as(&project, &self.out)?;
        }
        let text = || {
            let contents = import::contents(&project);
            let mut text = import::notes(&notes);
            text.push(Para::of(Role::Good, format!("Wrote {out}: {contents}.")));
            text
        };
        self.format
            .print(text, || ImportJson::new(&project, &notes))
    }

    fn update_project(&self) -> Result<()> {
        let mut document = source::open(&self.out)?;
        let old = document.project().clone();
        let flags = self.source.import_flags();
        let reimported = match reimport(&mut document, &self.sources, flags, self.force) {
            Ok(reimported) => reimported,
            // A load error is shown with its source lines only if it keeps its type.
            Err(ReimportError::Load(errors)) => return Err(errors.into()),
            Err(other) => return Err(other.into()),
        };
        let text = || {
            let out = self.out.display();
            let changes = diff::changed_ids(&old, &reimported.update.project);
            let mut text = import::update(&old, &reimported);
            text.push(Para::of(Role::Good, format!("Updated {out}: {changes}.")));
            text
        };
        self.format
            .print(text, || UpdateJson::new(&old, &reimported))
    }
}
