//! Lays out `bomproof --help` with the commands grouped by task.
//!
//! clap can only list all commands under one heading. So it renders the help as usual, with its
//! alignment and line breaks, and the headings from the table in `commands` are put in afterwards.

use clap::CommandFactory;
use clap::builder::StyledStr;

use super::commands::{COMMAND_GROUPS, Cli};

/// Returns the top-level help, with a heading above the first command of each group.
pub fn grouped_help() -> StyledStr {
    let mut cli = Cli::command();
    let style = *cli.get_styles().get_header();
    let help = cli.render_help();
    let plain = help.to_string();
    let styled = help.ansi().to_string();

    let mut groups = COMMAND_GROUPS.iter().peekable();
    let mut text = String::new();
    for (plain_line, styled_line) in plain.lines().zip(styled.lines()) {
        if plain_line == "Commands:" {
            continue;
        }
        let command = command_listed_in(plain_line);
        if let Some(group) = groups.next_if(|group| command == Some(group.commands[0])) {
            if !text.ends_with("\n\n") {
                text.push('\n');
            }
            text += &format!("{style}{}:{style:#}\n", group.heading);
        }
        text += styled_line;
        text.push('\n');
    }
    text.into()
}

/// Returns the first word of a line that is indented by two blanks, as those of the commands are.
fn command_listed_in(line: &str) -> Option<&str> {
    let word = line.strip_prefix("  ")?.split(' ').next()?;
    (!word.is_empty()).then_some(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_command_is_listed_once_under_the_heading_of_its_group() {
        let help = grouped_help().to_string();
        let mut listed = Vec::new();
        for group in COMMAND_GROUPS {
            let (_, below) = help
                .split_once(&format!("\n\n{}:\n", group.heading))
                .unwrap();
            let section = below.lines().take_while(|line| !line.is_empty());
            let mut commands: Vec<_> = section.filter_map(command_listed_in).collect();
            // clap adds `help` at the very end.
            commands.retain(|&name| name != "help");
            assert_eq!(commands, group.commands);
            listed.extend(commands);
        }
        let cli = Cli::command();
        let all: Vec<_> = cli.get_subcommands().map(clap::Command::get_name).collect();
        assert_eq!(listed, all);
        for name in all.into_iter().chain(["help"]) {
            let lines = help
                .lines()
                .filter(|line| command_listed_in(line) == Some(name));
            assert_eq!(lines.count(), 1, "{name}");
        }
    }
}
