//! `bomproof edit` tries out a new formula for one entry, and saves it with `--apply`.

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};

use crate::advice::tidy::shortenings;
use crate::check::{Analysis, Control};
use crate::cli::args::entry::{CheckedEntry, EntryArgs};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::output;
use crate::cli::saving;
use crate::cli::status::Status;
use crate::formula::Formula;
use crate::model::{Edit, EditAction, EntryId, Equivalence, edits};
use crate::report::json::mend::EditJson;
use crate::report::prose::{Para, Role};
use crate::report::text::action::describe_edit;
use crate::report::text::tidying::NOTHING_SHORTER;

/// Show what a new formula for an entry would mend and cause
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof edit door.toml 413 '!SEAT'\n  bomproof edit door.toml 680 AMB --apply"
)]
pub struct EditCommand {
    #[command(flatten)]
    entry: EntryArgs,
    /// The usage constraint, completeness constraint or rule, in the notation of its file
    #[arg(allow_hyphen_values = true, required_unless_present = "shorten")]
    formula: Option<String>,
    /// Shorten the entry's formula instead
    #[arg(long, value_name = "SAME", conflicts_with = "formula")]
    shorten: Option<Shorten>,
    /// Also make the change, and save
    #[arg(long)]
    apply: bool,
    #[command(flatten)]
    reporting: ReportingArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Shorten {
    /// To one that means the same for any options
    ByItself,
    /// To one that means the same for the vehicles that the rules allow
    UnderRules,
}

impl EditCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let all_vehicles = NarrowingArgs::default();
        let CheckedEntry {
            mut document,
            analysis,
            findings: named,
        } = self
            .entry
            .open_and_check(&all_vehicles, &self.reporting, &control)?;
        // An option and a node, say, may have the same id, so there can be several entries. The
        // first that can have a formula is the one to edit.
        let ids = named.ids;
        let (id, key) = ids
            .iter()
            .find_map(|&id| Some((id, id.kind().formula_key()?)))
            .with_context(|| format!("{} has no formula", ids[0].kind().a_noun()))?;
        ensure!(
            analysis.project().table_of(id).is_none(),
            "this rule is a variant table; edit its rows in the workbench or in the file"
        );
        let edit = match &self.formula {
            Some(text) => {
                let formula = id.kind().shape(key).parse(text)?;
                edits::set_keys(analysis.project(), id, &[(key, formula)])?
            }
            None => match self.shortest(&analysis, id, &control)? {
                Some(edit) => edit,
                None => {
                    let text = || vec![Para::of(Role::Plain, NOTHING_SHORTER)];
                    self.reporting.format.print(text, EditJson::default)?;
                    return Ok(Status::Done);
                }
            },
        };
        saving::preview_or_apply(
            &analysis,
            &edit,
            &mut document,
            self.apply,
            &self.reporting,
            &control,
        )?;
        Ok(Status::Done)
    }

    /// Returns the edit to the shortest formula that `--shorten` allows, and says how that is the same.
    fn shortest(
        &self,
        analysis: &Analysis,
        id: EntryId,
        control: &Control,
    ) -> Result<Option<Edit>> {
        let formula = analysis.project().formula_of(id).unwrap_or(&Formula::TRUE);
        let offers = shortenings(analysis, id, formula, control)?.into_iter();
        let is_allowed = |edit: &Edit| {
            self.shorten == Some(Shorten::UnderRules)
                || matches!(
                    edit.action,
                    EditAction::Shorten {
                        equivalence: Equivalence::ByItself,
                        ..
                    }
                )
        };
        let edit = offers.map(|offer| offer.edit).rfind(is_allowed);
        if let Some(edit) = &edit {
            output::to_stderr(&describe_edit(edit));
        }
        Ok(edit)
    }
}
