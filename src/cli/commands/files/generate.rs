//! `bomproof completions`, `man` and `schema`: files for shells, for `man` and for editors.

use anyhow::Result;
use clap::{Args, CommandFactory};

use crate::cli::args::common::UnusedDate;
use crate::cli::{Cli, Status, output};

/// Print the script with which a shell completes commands and flags
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof completions powershell")]
pub struct Completions {
    shell: clap_complete::Shell,
    #[command(flatten)]
    _date: UnusedDate,
}

impl Completions {
    pub fn run(self) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "bomproof", &mut script);
        output::bytes(&script).map(|()| Status::Done)
    }
}

/// Print the manual page, with all commands
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof man")]
pub struct Man {
    #[command(flatten)]
    _date: UnusedDate,
}

impl Man {
    pub fn run(self) -> Result<Status> {
        let (mut page, mut top) = (Vec::new(), Cli::command().disable_help_subcommand(true));
        top.build();
        let own = clap_mangen::Man::new(top.clone());
        own.render_title(&mut page)?;
        own.render_name_section(&mut page)?;
        own.render_synopsis_section(&mut page)?;
        own.render_options_section(&mut page)?;
        own.render_extra_section(&mut page)?;
        for command in top.get_subcommands() {
            let (own, mut part) = (clap_mangen::Man::new(command.clone()), Vec::new());
            own.render_description_section(&mut part)?;
            own.render_synopsis_section(&mut part)?;
            own.render_options_section(&mut part)?;
            own.render_extra_section(&mut part)?;
            let part = String::from_utf8_lossy(&part).replace(".SH ", ".SS ");
            page.extend(
                format!(
                    ".SH \"BOMPROOF {}\"\n{part}",
                    command.get_name().to_uppercase()
                )
                .bytes(),
            );
        }
        output::bytes(
            String::from_utf8_lossy(&page)
                .replace(" EXTRA\n", " EXAMPLES\n")
                .as_bytes(),
        )
        .map(|()| Status::Done)
    }
}

/// Print a JSON Schema of the project file, with which editors complete and check its keys
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof schema")]
pub struct Schema {
    #[command(flatten)]
    _date: UnusedDate,
}

impl Schema {
    pub fn run(self) -> Result<Status> {
        output::bytes(format!("{:#}\n", crate::project_file::schema()).as_bytes())
            .map(|()| Status::Done)
    }
}
