//! `bomproof completions`, `man` and `schema` print files that describe bomproof itself, for
//! shells, for `man` and for editors. The first two are generated from the grammar of the command
//! line.

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::args::settings::UnusedDate;
use crate::cli::commands::Cli;
use crate::cli::output;
use crate::cli::status::Status;
use crate::project_file;

/// Print the script with which a shell completes commands and flags
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof completions powershell")]
pub struct CompletionsCommand {
    shell: Shell,
    #[command(flatten)]
    _date: UnusedDate,
}

impl CompletionsCommand {
    pub fn run(self) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "bomproof", &mut script);
        output::bytes(&script)?;
        Ok(Status::Done)
    }
}

/// Print the manual page, with all commands
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof man")]
pub struct ManCommand {
    #[command(flatten)]
    _date: UnusedDate,
}

impl ManCommand {
    pub fn run(self) -> Result<Status> {
        let mut cli = Cli::command().disable_help_subcommand(true);
        cli.build();
        let mut page = opening_sections(&cli)?;
        for command in cli.get_subcommands() {
            page += &command_section(command)?;
        }
        // clap_mangen calls the text below the flags "EXTRA". Here that text is the examples.
        output::bytes(page.replace(" EXTRA\n", " EXAMPLES\n").as_bytes())?;
        Ok(Status::Done)
    }
}

/// Renders the sections about bomproof as a whole, in the roff markup of manual pages.
fn opening_sections(cli: &clap::Command) -> Result<String> {
    let man = Man::new(cli.clone());
    let mut roff = Vec::new();
    man.render_title(&mut roff)?;
    man.render_name_section(&mut roff)?;
    man.render_synopsis_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    man.render_extra_section(&mut roff)?;
    Ok(String::from_utf8_lossy(&roff).into())
}

/// Renders one command as a section (`.SH`). What would be the sections of a page of its own become
/// subsections (`.SS`).
fn command_section(command: &clap::Command) -> Result<String> {
    let man = Man::new(command.clone());
    let mut roff = Vec::new();
    man.render_description_section(&mut roff)?;
    man.render_synopsis_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    man.render_extra_section(&mut roff)?;
    let name = command.get_name().to_uppercase();
    let subsections = String::from_utf8_lossy(&roff).replace(".SH ", ".SS ");
    Ok(format!(".SH \"BOMPROOF {name}\"\n{subsections}"))
}

/// Print a JSON Schema of the project file, with which editors complete and check its keys
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof schema")]
pub struct SchemaCommand {
    #[command(flatten)]
    _date: UnusedDate,
}

impl SchemaCommand {
    pub fn run(self) -> Result<Status> {
        output::bytes(format!("{:#}\n", project_file::schema()).as_bytes())?;
        Ok(Status::Done)
    }
}
