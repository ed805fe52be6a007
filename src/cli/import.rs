//! `bomproof import`, and opening sources in place of a project.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;

use super::common::{self, Format, UnusedDate, one_of};
use super::{Status, output};
use crate::analysis::Fate;
use crate::formula::Notation;
use crate::report::{Para, Role, diff, import as report, plain_text, tree};
use crate::store::import::{
    self, DateOrder, DecimalSign, Hints, Imported, Mapping, Update, ValidTo,
};
use crate::store::{self, Document, OnConflict, export};

/// How to read tables and rule sets.
#[derive(Args, Default)]
#[command(next_help_heading = "Reading tables and rule sets")]
pub struct Reading {
    /// How the formulas are written [default: standard]
    #[arg(long, value_name = "NAME", value_parser = one_of(Notation::ALL.map(|notation| (notation.name(), notation))))]
    notation: Option<Notation>,
    /// What a column holds: a key of the file format, level, property:NAME or ignore; may be repeated
    #[arg(long, value_name = "HEADER=KEY")]
    column: Vec<Mapping>,
    /// What a "valid to" date is [default: first-day-out]
    #[arg(long, value_name = "DAY", value_parser = one_of([("first-day-out", ValidTo::FirstDayOut), ("last-day-in", ValidTo::LastDayIn)]))]
    valid_to: Option<ValidTo>,
    /// What 03/04/2027 means, where other dates do not settle it
    #[arg(long, value_name = "ORDER", value_parser = one_of([("day-first", DateOrder::DayFirst), ("month-first", DateOrder::MonthFirst)]))]
    dates: Option<DateOrder>,
    /// What 1,250 means, where other numbers do not settle it
    #[arg(long, value_name = "SIGN", value_parser = one_of([("point", DecimalSign::Point), ("comma", DecimalSign::Comma)]))]
    decimal: Option<DecimalSign>,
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
        }
    }

    /// One project file, or any number of sources.
    pub fn document(&self, paths: &[PathBuf]) -> Result<Document> {
        match paths {
            [path] if !import::is_source(path) => {
                let has_flags = self.notation.is_some()
                    || !self.column.is_empty()
                    || self.valid_to.is_some()
                    || self.dates.is_some()
                    || self.decimal.is_some();
                ensure!(
                    !has_flags,
                    "{} is a project, which says for itself how it is read; such flags are for tables and rule sets",
                    path.display()
                );
                Ok(Document::open(path)?)
            }
            _ => Ok(Document::imported(
                &paths[0].with_extension("toml"),
                import::import(paths, &self.hints())?,
            )?),
        }
    }

    /// Also prints the warnings, and what an import has to say.
    pub fn open(&self, paths: &[PathBuf]) -> Result<Document> {
        let document = self.document(paths)?;
        for warning in &document.warnings {
            output::to_stderr(&warning.render_warning(output::stderr_has_colour()));
        }
        document
            .import_notes
            .iter()
            .for_each(|notes| output::to_stderr(&plain_text(&report::notes(notes), None)));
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
    #[arg(long, conflicts_with = "force")]
    update: bool,
    /// Replace that file if it exists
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
        let baseline = import::baseline_path(&self.out);
        let (text, json) =
            if self.update { self.update(&baseline)? } else { self.create(&baseline)? };
        self.format.print(&text, &json)?;
        Ok(Status::Done)
    }

    fn create(&self, baseline: &Path) -> Result<(Vec<Para>, serde_json::Value)> {
        let out = self.out.display();
        ensure!(!import::is_source(&self.out), "--out {out}: a project is a .toml file");
        ensure!(
            self.force || !self.out.exists(),
            "{out} exists already; --update brings it up to date, and --force replaces it"
        );
        ensure!(
            self.force || !baseline.exists(),
            "{} is left from another import; remove it, or use --force",
            baseline.display()
        );
        let Imported { project, notes } = import::import(&self.sources, &self.reading.hints())?;
        let file = export::text(&project);
        store::write(&self.out, file.as_bytes(), self.force)?;
        store::write(baseline, import::baseline_text(&file).as_bytes(), true)?;
        let mut text = report::notes(&notes);
        text.push(Para::of(Role::Good, format!("Wrote {out}: {}.", report::contents(&project))));
        Ok((text, report::json(&project, &notes)))
    }

    fn update(&self, baseline_path: &Path) -> Result<(Vec<Para>, serde_json::Value)> {
        let mut document = common::open(&self.out)?;
        let old = document.project().clone();
        let baseline = baseline_path.exists().then(|| Document::open(baseline_path)).transpose()?;
        let baseline = baseline.as_ref().map(Document::project);
        let usual_notation = baseline.unwrap_or(&old).main_notation();
        let Imported { project: imported, notes } =
            import::import(&self.sources, &Hints { usual_notation, ..self.reading.hints() })?;
        let Update { project, clashes, still_needed } = Update::of(&old, baseline, &imported)?;
        document.save(&project, OnConflict::Refuse)?;
        store::write(
            baseline_path,
            import::baseline_text(&export::text(&imported)).as_bytes(),
            true,
        )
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
        remarks.extend(baseline.is_none().then(|| format!("there was no {}, so the sources' values replaced the project's, and nothing was removed", baseline_path.display())));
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
