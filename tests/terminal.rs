//! Drives the workbench of the real binary through a pseudo-terminal.
//!
//! These tests cover what the screen tests in `src/tui` cannot: raw key codes, signals, and leaving
//! the terminal as it was found. In the keys, `\r` is Enter, `\x03` is Ctrl+C, `\x13` is Ctrl+S,
//! and `\x15` is Ctrl+U, which clears a field.
#![cfg(unix)]

mod support;

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use support::{BOMPROOF, DATE};
use tempfile::TempDir;

/// How long to wait for more output. Only a failing test waits this long.
const OUTPUT_TIMEOUT: Duration = Duration::from_secs(60);

/// A running workbench, with the keyboard and the 80×24 screen of its terminal.
struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    /// The bytes that the workbench writes, which a thread reads so that waiting can time out.
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    /// Keeps the terminal open.
    _master: Box<dyn MasterPty>,
    /// Keeps the folder for the journal of unsaved edits, unless the test has its own.
    _state_folder: Option<TempDir>,
}

impl Terminal {
    /// Starts the binary with an empty state folder, so that it finds no unsaved edits.
    fn start(args: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Self::start_with_state_in(folder.path(), args);
        terminal._state_folder = Some(folder);
        terminal
    }

    /// Starts the binary so that it keeps its journal of unsaved edits under `folder`.
    fn start_with_state_in(folder: &Path, args: &[&str]) -> Self {
        let pty = native_pty_system()
            .openpty(PtySize {
                rows: 24,
                cols: 80,
                ..PtySize::default()
            })
            .unwrap();
        let mut command = CommandBuilder::new(BOMPROOF);
        command.env("XDG_STATE_HOME", folder);
        command.args(args.iter().chain(&["--date", DATE]));
        let child = pty.slave.spawn_command(command).unwrap();
        let mut reader = pty.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                drop(sender.send(bytes[..count].to_vec()));
            }
        });
        let keyboard = pty.master.take_writer().unwrap();
        Self {
            child,
            keyboard,
            output,
            screen: vt100::Parser::default(),
            _master: pty.master,
            _state_folder: None,
        }
    }

    /// Sends the process a signal, given by its name for `kill`.
    fn signal(&mut self, signal: &str) -> &mut Self {
        let kill = format!("kill -{signal} {}", self.child.process_id().unwrap());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
        self
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits until the text is on the screen, and panics if it does not come.
    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        while !self.screen.screen().contents().contains(text) {
            let Ok(bytes) = self.output.recv_timeout(OUTPUT_TIMEOUT) else {
                panic!("no {text:?} in\n{}", self.screen.screen().contents());
            };
            self.screen.process(&bytes);
        }
        self
    }

    /// Waits for the process to end, and asserts that it has undone its changes to the terminal.
    fn ends_and_restores_terminal(&mut self) {
        while let Ok(bytes) = self.output.recv_timeout(OUTPUT_TIMEOUT) {
            self.screen.process(&bytes);
        }
        let screen = self.screen.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        self.child.wait().unwrap();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        drop(self.child.kill());
    }
}

#[test]
fn mends_orphans_accepts_a_proposal_and_saves() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    let original = fs::read_to_string("sample-data/orphans.toml").unwrap();
    fs::write(&path, &original).unwrap();

    let mut terminal = Terminal::start(&[path.to_str().unwrap()]);
    terminal
        .sees("2 errors")
        .types("n")
        .sees("Vehicles select 503");
    terminal
        .types("/402\re\x15!SE\t\r")
        .sees("mended 2")
        .sees("0 errors");
    terminal.types("/40\rp\r").sees("Changed 40:");
    terminal
        .types("q")
        .sees("unsaved edits")
        .types("\x03\x13")
        .sees("Saved door.toml")
        .types("q")
        .ends_and_restores_terminal();

    let expected = original
        .replacen("\"!SEAT & !MEM\"", "\"!SEAT\"", 1)
        .replace("\"Door\"\n", "\"Door\"\ncomplete_when = \"true\"\n");
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
}

/// The escape sequences are a click on the tab of the rules, and a bracketed paste.
#[test]
fn the_demo_takes_the_mouse_and_a_paste() {
    let mut terminal = Terminal::start(&["demo"]);
    terminal
        .sees("23 errors")
        .types("\x1b[<0;28;2M\x1b[<0;28;2m")
        .sees("Groups");
    terminal
        .types("/\x1b[200~puddle\x1b[201~\r")
        .sees("gaps are not checked here")
        .types("q")
        .ends_and_restores_terminal();
}

#[test]
fn a_signal_gives_the_terminal_back() {
    for signal in ["TERM", "HUP"] {
        Terminal::start(&["demo"])
            .sees("23 errors")
            .signal(signal)
            .ends_and_restores_terminal();
    }
}

#[test]
fn unsaved_edits_are_offered_back_after_a_kill_or_a_hangup() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    fs::copy("sample-data/orphans.toml", &path).unwrap();
    let start = || Terminal::start_with_state_in(folder.path(), &[path.to_str().unwrap()]);
    for (signal, formula) in [("KILL", "!SEAT"), ("HUP", "!MEM")] {
        let mut terminal = start();
        terminal
            .sees("errors")
            .types(&format!("/402\re\x15{formula}\r"))
            .sees("Changed 402")
            .signal(signal);
        terminal.child.wait().unwrap();
        start()
            .sees("changed 402")
            .types("r")
            .sees("unsaved")
            .types("\x13")
            .sees("Saved")
            .types("q")
            .ends_and_restores_terminal();
        assert!(
            fs::read_to_string(&path)
                .unwrap()
                .contains(&format!("\"{formula}\""))
        );
    }

    // Quitting without saving discards the journal.
    start()
        .sees("errors")
        .types("/402\rd")
        .sees("unsaved")
        .types("qn")
        .ends_and_restores_terminal();
    assert_eq!(
        folder.path().join("bomproof").read_dir().unwrap().count(),
        0
    );
}

#[test]
fn tables_open_directly_and_are_saved_as_a_project() {
    let folder = tempfile::tempdir().unwrap();
    let [table, project, page] =
        ["parts.csv", "parts.toml", "parts.html"].map(|name| folder.path().join(name));
    fs::copy("sample-data/mirror/parts.csv", &table).unwrap();
    let mut terminal = Terminal::start(&[
        table.to_str().unwrap(),
        "--notation",
        "code-rule",
        "--ascii",
    ]);
    terminal
        .sees("9 materials")
        .types("s\r")
        .sees("Saved parts.toml")
        .sees("500-234;");
    // `--ascii` replaces the workbench's own signs, but not the letters of a part's name.
    let contents = terminal.screen.screen().contents();
    assert!(contents.replace('ü', "").is_ascii());
    terminal
        .types("O\r")
        .sees("Wrote")
        .types("\rq")
        .ends_and_restores_terminal();
    assert!(project.exists() && page.exists());
}

/// Some terminals send a paste as plain keys. A line end in it must not act as Enter, or the rest
/// of the paste would run as commands.
#[test]
fn a_paste_that_arrives_as_keys_stays_in_the_editor() {
    let mut terminal = Terminal::start(&["demo"]);
    terminal
        .sees("23 errors")
        .types("/413\re\x15")
        .sees("Esc cancel");
    terminal.types("SEAT\r& diesel").sees("SEAT & diesel");
    assert!(!terminal.screen.screen().contents().contains("unsaved"));
}
