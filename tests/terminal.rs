//! The real binary in a pseudo-terminal.
#![cfg(unix)]

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only reached when a test fails.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    _master: Box<dyn MasterPty>,
    _state: Option<tempfile::TempDir>,
}

impl Terminal {
    fn start(args: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Self::keeping_state_in(folder.path(), args);
        terminal._state = Some(folder);
        terminal
    }

    fn signal(&mut self, signal: &str) -> &mut Self {
        let kill = format!("kill -{signal} {}", self.child.process_id().unwrap());
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap();
        self
    }

    fn keeping_state_in(folder: &std::path::Path, args: &[&str]) -> Self {
        let pty = native_pty_system()
            .openpty(PtySize {
                rows: 24,
                cols: 80,
                ..PtySize::default()
            })
            .unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_bomproof"));
        command.env("XDG_STATE_HOME", folder);
        command.args(args.iter().chain(&["--date", "2027-01-01"]));
        let child = pty.slave.spawn_command(command).unwrap();
        let mut reader = pty.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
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
            _state: None,
        }
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        while !self.screen.screen().contents().contains(text) {
            let Ok(bytes) = self.output.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in\n{}", self.screen.screen().contents());
            };
            self.screen.process(&bytes);
        }
        self
    }

    /// Waits for the end, and holds the terminal against how it was found.
    fn ends_tidily(&mut self) {
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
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
    let original = std::fs::read_to_string("sample-data/orphans.toml").unwrap();
    std::fs::write(&path, &original).unwrap();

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
        .ends_tidily();

    let expected = original
        .replacen("\"!SEAT & !MEM\"", "\"!SEAT\"", 1)
        .replace("\"Door\"\n", "\"Door\"\ncomplete_when = \"true\"\n");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);
}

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
        .ends_tidily();
}

#[test]
fn a_signal_gives_the_terminal_back() {
    for signal in ["TERM", "HUP"] {
        Terminal::start(&["demo"])
            .sees("23 errors")
            .signal(signal)
            .ends_tidily();
    }
}

#[test]
fn unsaved_edits_are_offered_back_after_a_kill_or_a_hangup() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("door.toml");
    std::fs::copy("sample-data/orphans.toml", &path).unwrap();
    let start = || Terminal::keeping_state_in(folder.path(), &[path.to_str().unwrap()]);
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
            .ends_tidily();
        assert!(
            std::fs::read_to_string(&path)
                .unwrap()
                .contains(&format!("\"{formula}\""))
        );
    }
    start()
        .sees("errors")
        .types("/402\rd")
        .sees("unsaved")
        .types("qn")
        .ends_tidily();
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
    std::fs::copy("sample-data/mirror/parts.csv", &table).unwrap();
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
    assert!(
        terminal
            .screen
            .screen()
            .contents()
            .replace('ü', "")
            .is_ascii()
    );
    terminal
        .types("O\r")
        .sees("Wrote")
        .types("\rq")
        .ends_tidily();
    assert!(project.exists() && page.exists());
}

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
