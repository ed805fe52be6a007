//! The one table of commands, with the keys and the title of each.
//!
//! The key bindings, the command palette and the help are all made from this table, and a test
//! compares docs/keys.md with it. To add a command, add a line here, and its arm in `dispatch.rs`.

use ratatui::crossterm::event::KeyCode::{Backspace, Delete, End, Home};

use crate::tui::keys::chord::Chord;
use crate::tui::keys::chord::Chord::{Char, Ctrl, Key};

/// Defines [`Command`] from titled groups of lines of the form `Variant [keys] "title",`.
macro_rules! commands {
    ($($group:literal { $($command:ident [$($key:expr),*] $title:literal,)* })*) => {
        /// Something that the user can do outside a popup.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Command { $($($command,)*)* }

        impl Command {
            /// All commands, under the headings that the help shows.
            pub const GROUPS: &[(&str, &[Self])] = &[$(($group, &[$(Self::$command),*])),*];

            /// Returns the keys that run the command. One without keys is run from the palette.
            pub fn keys(self) -> &'static [Chord] {
                match self { $($(Self::$command => &[$($key),*],)*)* }
            }

            pub fn title(self) -> &'static str {
                match self { $($(Self::$command => $title,)*)* }
            }
        }
    };
}

commands! {
    "Find" {
        NextFinding [Char('n')] "Next finding",
        PreviousFinding [Char('N')] "Previous finding",
        GoTo [Char('/')] "Go to id, name or part",
        WhereUsed [Char('w')] "Where is this used",
        Back [Key(Backspace)] "Jump back",
        Filter [Char('f')] "Filter the findings",
        GroupByCause [Char('b')] "Group by cause, or by kind",
        PickType [Char('t')] "Choose the type",
        PickDate [Char('D')] "Choose the date",
    }
    "Mend" {
        Repair [Char('r')] "Repair the finding",
        Propose [Char('p')] "Propose completeness",
        Review [Char('P')] "Review all unchecked nodes",
        Suggest [Char('V')] "Suggest virtual nodes",
        ConfirmGap [Char('y')] "Confirm a suspected gap",
        Waive [Char('x')] "Waive, or say all is well",
        SetLevel [Char('L')] "Set the level of a kind",
    }
    "Change" {
        EditFormula [Char('e')] "Edit the formula",
        EditKeys [Char('E')] "Edit all keys in a form",
        EditTable [Char('T')] "Table, or combinations",
        Add [Char('a')] "Add an entry or a part",
        Duplicate [Char('c')] "Duplicate, or copy a list",
        Rename [Char('R')] "Rename everywhere",
        Remove [Char('d'), Key(Delete)] "Remove",
        MoveTo [Char('m')] "Move to a node or a list",
        MoveUp [Char('K')] "Move up",
        MoveDown [Char('J')] "Move down",
        Mark [Char(' ')] "Mark, or choose an option",
        MakeVirtual [Char('v')] "Virtual node from marked",
        Undo [Char('u')] "Undo",
        Redo [Ctrl('r')] "Redo",
    }
    "Over time" {
        NextDate [Char(']')] "To the next date of change",
        PreviousDate [Char('[')] "To the date before",
        Plan [Char('i')] "Impact of dates or a plan",
        HideObvious [Char('o')] "Hide or show obvious changes",
        Exchange [Char('X')] "Replace a part on a date",
        Trace [Char('W')] "Where is it built in",
    }
    "Vehicles" {
        Narrow [Char('s')] "Look at only some vehicles",
        CompleteVehicle [Char('C')] "Complete the vehicle",
        LoadVehicle [Char('F')] "Load the finding's vehicle",
        KeepChoices [Char('Y')] "Keep choices as a selection",
        SortByVehiclesHit [Char('%')] "Sort findings by reach",
        Range [Char('=')] "Least and most of a sum",
        SelectComponents [Char('S')] "Select components by limits",
    }
    "Move" {
        Up [Chord::UP, Char('k')] "Up",
        Down [Chord::DOWN, Char('j')] "Down",
        Fold [Chord::LEFT, Char('h')] "Fold, or to the parent",
        Unfold [Chord::RIGHT, Char('l')] "Unfold",
        Open [Chord::ENTER] "Fold, open or follow",
        PageUp [Chord::PAGE_UP, Ctrl('u')] "A page up",
        PageDown [Chord::PAGE_DOWN, Ctrl('d')] "A page down",
        First [Key(Home), Char('g')] "To the first row",
        Last [Key(End), Char('G')] "To the last row",
        FoldAll [Char('-')] "Fold all",
        UnfoldAll [Char('+')] "Unfold all",
        SwitchPane [Chord::TAB] "Between list and details",
    }
    "Views" {
        ShowStructure [Char('1')] "Structure",
        ShowFindings [Char('2')] "Findings",
        ShowRules [Char('3')] "Rules and groups",
        ShowOptions [Char('4')] "Options and types",
        ShowVehicle [Char('5')] "Vehicle",
        ShowChanges [Char('6')] "Changes",
        ShowRelease [Char('7')] "Release and proof",
    }
    "General" {
        Save [Ctrl('s')] "Save",
        SaveAs [] "Save under another name",
        Export [Char('O')] "Write a report or export",
        StopCheck [] "Stop the running check",
        CheckAgain [] "Check again",
        Dismiss [Chord::ESC] "Drop marks, filter, choices",
        Palette [Char(':')] "All commands",
        Help [Char('?')] "Help",
        Quit [Char('q'), Ctrl('c')] "Quit",
    }
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::GROUPS
            .iter()
            .flat_map(|(_, commands)| commands.iter().copied())
    }

    /// Returns the command that the key runs.
    pub fn bound_to(chord: Chord) -> Option<Self> {
        Self::all().find(|command| command.keys().contains(&chord))
    }

    /// Returns the names of the command's keys, separated by blanks.
    pub fn key_names(self) -> String {
        self.keys()
            .iter()
            .map(Chord::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    }
}
