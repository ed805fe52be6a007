//! `bomproof import` makes a project of sources, which are tables and rule sets from other systems.
//! With `--update`, it merges newer sources into such a project and keeps the edits made in it.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::args::reporting::TextOrJson;
use crate::cli::args::settings::UnusedDate;
use crate::cli::args::source::{self, SourceArgs};
use crate::cli::status::Status;
use crate::cli::{asking, output};
use crate::document::{Document, ReimportError, reimport};
use crate::import::update::record;
use crate::import::{Flags, is_source};
use crate::project_file::{Diagnostic, LoadError};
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
    /// Show the tables on the import screen first, and let me say what their columns hold
    #[arg(long)]
    ask: bool,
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
        let mut flags = self.source.import_flags();
        if !self.update {
            self.check_destination()?;
        }
        if !self.ask {
            return self
                .import(flags)
                .inspect_err(|error| self.offer_screen(error));
        }
        if self.update {
            flags = flags.or(record::flags(&self.out).unwrap_or_default());
        }
        asking::ask_then(&self.sources, flags, |console, flags| {
            drop(console);
            self.import(flags.clone())
        })
    }

    fn import(&self, flags: Flags) -> Result<Status> {
        if self.update {
            self.update_project(flags)?;
        } else {
            self.create_project(&flags)?;
        }
        Ok(Status::Done)
    }

    /// Points to the import screen, if the error is one that a flag settles.
    fn offer_screen(&self, error: &anyhow::Error) {
        let asks_for_flag =
            |error: &Diagnostic| error.help.as_ref().is_some_and(|help| help.contains("--"));
        let errors = error.downcast_ref::<LoadError>();
        if asking::has_terminal()
            && errors.is_some_and(|errors| errors.shown.iter().any(asks_for_flag))
        {
            output::to_stderr("With --ask, you can see the tables and answer on screen.\n");
        }
    }

    fn check_destination(&self) -> Result<()> {
        let out = self.out.display();
        ensure!(
            !is_source(&self.out),
            "--out {out}: a project is a .toml file"
        );
        ensure!(
            self.force || !self.out.exists(),
            "{out} exists already; --update brings it up to date, and --force replaces it"
        );
        Ok(())
    }

    fn create_project(&self, flags: &Flags) -> Result<()> {
        let out = self.out.display();
        let mut document = Document::import(&self.sources, flags)?;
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

    fn update_project(&self, flags: Flags) -> Result<()> {
        let mut document = source::open(&self.out)?;
        let old = document.project().clone();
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
