//! The command line. Each command has a file, and only presents what the library works out.

mod args;
mod commands;
mod output;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::args::common;
use self::commands::change::{diff, exchange, impact, timeline, where_used};
use self::commands::files::{export, import, init};
use self::commands::findings::{check, edit, explain, level, propose, repair, waive};
use self::commands::vehicles::{count, explode, range, select};
use self::commands::{generate, open};
use crate::project_file::LoadError;
use crate::sat::Undecided;
use crate::util::text::{did_you_mean, printable};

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

Exit status: 0 done, 1 `check` or a gating `diff` found an error, 2 bad input or usage, 3 no verdict."
)]
struct Cli {
    /// The project to open in the workbench, or tables and rule sets as for `import`
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    common: common::Common,
    #[command(flatten)]
    reading: import::Reading,
    /// Draw with plain ASCII signs, for fonts that lack the others
    #[arg(long, global = true, help_heading = None, env = "BOMPROOF_ASCII", value_parser = clap::builder::FalseyValueParser::new())]
    ascii: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

macro_rules! commands {
    ($($name:ident($arguments:ty),)*) => {
        #[derive(Subcommand)]
        enum Command { $($name($arguments)),* }

        impl Command {
            fn run(self) -> anyhow::Result<Status> {
                match self { $(Self::$name(command) => command.run()),* }
            }
        }
    };
}

commands! {
    Check(check::Check),
    Explain(explain::Explain),
    Repair(repair::Repair),
    Edit(edit::Edit),
    Propose(propose::Propose),
    Waive(waive::Waive),
    Level(level::Level),
    Impact(impact::Impact),
    Timeline(timeline::Timeline),
    Exchange(exchange::Exchange),
    WhereUsed(where_used::WhereUsed),
    Diff(diff::Diff),
    Explode(explode::Explode),
    Count(count::Count),
    Range(range::Range),
    Select(select::Select),
    Import(import::Import),
    Export(export::Export),
    Init(init::Init),
    Demo(open::Demo),
    Completions(generate::Completions),
    Man(generate::Man),
    Schema(generate::Schema),
}

#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    FoundErrors = 1,
    BadInput = 2,
    Undecided = 3,
}

/// Runs bomproof with the arguments of this process.
pub fn main() -> ExitCode {
    crate::util::threads::with_large_stack(run)
}

fn run() -> ExitCode {
    if let Some(message) = misspelt_command() {
        output::to_stderr(&format!("error: {}", printable(&message)));
        return ExitCode::from(Status::BadInput as u8);
    }
    let cli = Cli::parse();
    crate::report::prose::look::set_ascii(cli.ascii);
    let result = match (cli.command, cli.files.as_slice()) {
        (Some(command), _) => command.run(),
        (None, files @ [_, ..]) => cli
            .reading
            .document(files)
            .and_then(|document| open::workbench(document, &cli.common)),
        (None, []) => {
            output::to_stderr(&Cli::command().render_help().to_string());
            Ok(Status::BadInput)
        }
    };
    let status = result.unwrap_or_else(|error| {
        output::to_stderr(&match error.downcast_ref::<LoadError>() {
            Some(errors) => errors.render(output::stderr_has_colour()),
            None => format!("error: {}", printable(&format!("{error:#}"))),
        });
        if error.is::<Undecided>() {
            Status::Undecided
        } else {
            Status::BadInput
        }
    });
    ExitCode::from(status as u8)
}

/// clap would take it for the file to open.
fn misspelt_command() -> Option<String> {
    let (word, cli) = (
        std::env::args_os().nth(1)?.into_string().ok()?,
        Cli::command(),
    );
    let is_known = word.starts_with('-')
        || word == "help"
        || cli.find_subcommand(&word).is_some()
        || std::path::Path::new(&word).exists();
    let help = did_you_mean(&word, cli.get_subcommands().map(clap::Command::get_name))
        .filter(|_| !is_known)?;
    Some(format!("`{word}` is no file and no command; {help}"))
}
