//! The grammar of the command line, with the table of all commands.
//!
//! Each command is a struct of flags with a method `run`, mostly in a file of its own. Its doc
//! comments are the text of `--help`. The folders follow the groups of the table: `findings`,
//! `change`, `vehicles` and `files`. To add a command, write its file and give it a line in the
//! table below. `findings::check` is a good one to read first.

mod change;
pub mod files;
mod findings;
mod vehicles;

use std::path::PathBuf;

use clap::builder::FalseyValueParser;
use clap::{Parser, Subcommand};

use super::args::settings::SettingsArgs;
use super::args::source::SourceArgs;
use super::status::Status;

/// Proves that a configurable product's parts list has no orphans, gaps or overlaps.
#[derive(Parser)]
#[command(
    version,
    args_conflicts_with_subcommands = true,
    after_help = "\
Examples:
  bomproof demo               Try the workbench on a sample door
  bomproof door.toml          Open a project in the workbench
  bomproof check door.toml    List its findings

Exit status: 0 done, 1 an error was found or a release is not ready, 2 bad input or usage, 3 no verdict."
)]
pub struct Cli {
    /// The project to open in the workbench, or tables and rule sets as for `import`
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Show the import screen first, even for tables that need no answer
    #[arg(long)]
    pub ask: bool,
    #[command(flatten)]
    pub settings: SettingsArgs,
    #[command(flatten)]
    pub source: SourceArgs,
    /// Draw with plain ASCII signs, for fonts that lack the others
    #[arg(long, global = true, help_heading = None, env = "BOMPROOF_ASCII", value_parser = FalseyValueParser::new())]
    pub ascii: bool,
    #[command(subcommand)]
    pub command: Option<CliCommand>,
}

/// The names of the commands that `--help` lists under one heading.
pub struct CommandGroup {
    pub heading: &'static str,
    pub commands: &'static [&'static str],
}

/// Makes the enum that clap parses, its dispatch, and the groups of the help from one table, so
/// that no command can be missing from any of them.
macro_rules! commands {
    ($($heading:literal { $($name:literal => $variant:ident($flags:ty),)* })*) => {
        #[derive(Subcommand)]
        pub enum CliCommand {
            $($(#[command(name = $name)] $variant($flags),)*)*
        }

        impl CliCommand {
            pub fn run(self) -> anyhow::Result<Status> {
                match self {
                    $($(Self::$variant(command) => command.run(),)*)*
                }
            }
        }

        pub const COMMAND_GROUPS: &[CommandGroup] = &[
            $(CommandGroup { heading: $heading, commands: &[$($name),*] },)*
        ];
    };
}

commands! {
    "Find and mend" {
        "check" => Check(findings::check::CheckCommand),
        "explain" => Explain(findings::explain::ExplainCommand),
        "repair" => Repair(findings::repair::RepairCommand),
        "edit" => Edit(findings::edit::EditCommand),
        "propose" => Propose(findings::propose::ProposeCommand),
        "waive" => Waive(findings::waive::WaiveCommand),
        "level" => Level(findings::level::LevelCommand),
    }
    "Change over time" {
        "impact" => Impact(change::impact::ImpactCommand),
        "timeline" => Timeline(change::timeline::TimelineCommand),
        "exchange" => Exchange(change::exchange::ExchangeCommand),
        "where-used" => WhereUsed(change::where_used::WhereUsedCommand),
        "diff" => Diff(change::diff::DiffCommand),
        "release" => Release(change::release::ReleaseCommand),
    }
    "Vehicles and numbers" {
        "explode" => Explode(vehicles::explode::ExplodeCommand),
        "combinations" => Combinations(vehicles::combinations::CombinationsCommand),
        "cover" => Cover(vehicles::cover::CoverCommand),
        "count" => Count(vehicles::count::CountCommand),
        "range" => Range(vehicles::range::RangeCommand),
        "select" => Select(vehicles::select::SelectCommand),
    }
    "Files and set-up" {
        "import" => Import(files::import::ImportCommand),
        "export" => Export(files::export::ExportCommand),
        "init" => Init(files::init::InitCommand),
        "demo" => Demo(files::open::DemoCommand),
        "completions" => Completions(files::generate::CompletionsCommand),
        "man" => Man(files::generate::ManCommand),
        "schema" => Schema(files::generate::SchemaCommand),
    }
}
