//! The command line. A command parses its flags, asks the library, and prints the answer.
//!
//! Start with `commands`, which has the table of all commands and a file for each. `args` has the
//! flags that several commands share, and `saving` the last steps of those that edit a project.
//! `asking` runs the import screen. `output` and `progress` write to the terminal, `help` groups the commands in `--help`, and
//! `status` lists the exit statuses. This file runs the command and reports its error.

mod args;
mod asking;
mod commands;
mod help;
mod output;
mod progress;
mod saving;
mod status;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use self::commands::Cli;
use self::commands::files::open::open_files;
use self::status::Status;
use crate::project_file::LoadError;
use crate::report::prose::look;
use crate::sat::Undecided;
use crate::util::text::{did_you_mean, printable};
use crate::util::threads;

/// Runs bomproof with the arguments of this process.
pub fn main() -> ExitCode {
    threads::with_large_stack(|| {
        let status = run().unwrap_or_else(report_error);
        ExitCode::from(status as u8)
    })
}

fn run() -> anyhow::Result<Status> {
    if let Some(message) = misspelt_command() {
        anyhow::bail!(message);
    }
    let cli = parse_or_exit();
    look::set_ascii(cli.ascii);
    if let Some(command) = cli.command {
        command.run()
    } else if cli.files.is_empty() {
        output::to_stderr(&help::grouped_help().to_string());
        Ok(Status::BadInput)
    } else {
        open_files(&cli.files, &cli.source, cli.ask, &cli.settings)
    }
}

/// Parses the arguments. If they are wrong, or ask for help or the version, it prints the answer
/// and ends the process.
fn parse_or_exit() -> Cli {
    Cli::try_parse().unwrap_or_else(|error| {
        if error.kind() == ErrorKind::DisplayHelp {
            // The grouped help is laid out only when it may be needed. Parsing again prints it, or
            // the help of the command that was asked about.
            Cli::command()
                .override_help(help::grouped_help())
                .get_matches();
        }
        error.exit()
    })
}

/// Prints the error, and returns the exit status that goes with it.
fn report_error(error: anyhow::Error) -> Status {
    match error.downcast_ref::<LoadError>() {
        Some(errors) => output::to_stderr(&errors.render(output::stderr_has_colour())),
        None => output::to_stderr(&format!("error: {}", printable(&format!("{error:#}")))),
    }
    if error.is::<Undecided>() {
        Status::Undecided
    } else {
        Status::BadInput
    }
}

/// Returns a message if the first argument is no file and is close to the name of a command. Left
/// to itself, clap would take it for the file to open.
fn misspelt_command() -> Option<String> {
    let word = env::args_os().nth(1)?.into_string().ok()?;
    let cli = Cli::command();
    let is_command = word == "help" || cli.find_subcommand(&word).is_some();
    if is_command || word.starts_with('-') || Path::new(&word).exists() {
        return None;
    }
    let suggestion = did_you_mean(&word, cli.get_subcommands().map(clap::Command::get_name))?;
    Some(format!("`{word}` is no file and no command; {suggestion}"))
}
