//! The entry point of the UI. It takes over the terminal, runs the event loop, and gives the
//! terminal back whatever happens.
//!
//! The loop waits on a single channel. Three kinds of thread send to it: one that reads the
//! terminal, one that waits for signals, and the workbench's background tasks.

use std::io::{self, stdout};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::crossterm::event::{self, Event, MouseEventKind};
use ratatui::crossterm::{cursor, execute, terminal};

use super::import_screen::{ImportScreen, Outcome};
use super::keys::keyboard::{HeldKeys, Pastes, typed_character};
use super::{events, screen};
use crate::check::Settings;
use crate::document::Document;
use crate::project_file::journal;
use crate::report::prose::look::wants_colour;
use crate::workbench::{ImportDraft, Wake, Workbench};

/// How often the screen is redrawn while it shows progress. Otherwise only a message redraws it.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// A long paste arrives in pieces, with pauses that are shorter than this.
const MAX_PASTE_PAUSE: Duration = Duration::from_millis(15);

/// What wakes the event loop.
enum LoopMessage {
    /// These events have arrived in one go.
    Input(Vec<Event>),
    /// A background task has ended, or a file has changed.
    WorkDone,
    /// The terminal is gone, or the system wants the process to end.
    End,
}

/// The terminal while the UI has it. The import screen and the workbench can run in it in turn.
pub struct Console {
    terminal: Terminal<CrosstermBackend<io::BufWriter<io::Stdout>>>,
    messages: Receiver<LoopMessage>,
    wake: Wake,
    _guard: TerminalGuard,
}

impl Console {
    /// Takes over the terminal until this is dropped. A process can do so only once, since the
    /// thread that reads the keys cannot be stopped.
    pub fn open() -> io::Result<Self> {
        let (sender, messages) = channel();
        let waker = sender.clone();
        #[cfg(unix)]
        forward_signals(sender.clone())?;
        let guard = TerminalGuard::enter()?;
        std::thread::spawn(move || forward_input(&sender));
        Ok(Self {
            terminal: Terminal::new(CrosstermBackend::new(io::BufWriter::new(stdout())))?,
            messages,
            wake: Arc::new(move || drop(waker.send(LoopMessage::WorkDone))),
            _guard: guard,
        })
    }

    /// Runs the import screen until the user leaves it. Returns the draft with the answers.
    pub fn run_import(&mut self, draft: ImportDraft) -> io::Result<(ImportDraft, Outcome)> {
        let mut screen = ImportScreen::new(draft, self.wake.clone(), wants_colour());
        loop {
            if let Some(outcome) = screen.outcome {
                return Ok((screen.draft, outcome));
            }
            self.terminal.draw(|frame| screen.draw(frame))?;
            match self.messages.recv() {
                Ok(LoopMessage::Input(burst)) => burst
                    .into_iter()
                    .for_each(|event| screen.handle_event(event)),
                Ok(LoopMessage::WorkDone) => screen.poll(),
                Ok(LoopMessage::End) | Err(_) => screen.outcome = Some(Outcome::Cancelled),
            }
        }
    }

    /// Runs the workbench on the document until the user quits. Each background task uses up to
    /// `jobs` threads.
    pub fn run_workbench(
        &mut self,
        document: Document,
        settings: Settings,
        jobs: usize,
    ) -> io::Result<()> {
        let mut workbench = Workbench::new(document, settings, jobs, self.wake.clone());
        if let Some(folder) = journal::usual_folder() {
            workbench.keep_journal_in(folder);
        }
        let app = &mut events::start(workbench, wants_colour());
        while !app.has_quit {
            events::poll(app);
            self.terminal.draw(|frame| screen::draw(app, frame))?;
            let first = if app.shows_progress() {
                self.messages.recv_timeout(PROGRESS_INTERVAL).ok()
            } else {
                self.messages.recv().ok()
            };
            // Everything that has piled up is handled before the next frame.
            for message in first.into_iter().chain(self.messages.try_iter()) {
                match message {
                    LoopMessage::Input(burst) => {
                        events::handle_burst(app, burst, Pastes::THIS_SYSTEM)
                    }
                    LoopMessage::WorkDone => events::poll(app),
                    LoopMessage::End => return Ok(()),
                }
            }
        }
        Ok(())
    }
}

/// Sends the terminal's events to the event loop, until one of the two is gone.
fn forward_input(sender: &Sender<LoopMessage>) {
    let mut held_keys = HeldKeys::default();
    while let Ok(events) = read_burst(&mut held_keys) {
        if !events.is_empty() && sender.send(LoopMessage::Input(events)).is_err() {
            return;
        }
    }
    let _ = sender.send(LoopMessage::End);
}

/// Waits for an event, and returns it with all that follow it at once.
fn read_burst(held_keys: &mut HeldKeys) -> io::Result<Vec<Event>> {
    let mut events = Vec::new();
    let mut characters = 0;
    loop {
        if let Some(event) = held_keys.filter(event::read()?)
            && !is_irrelevant(&event)
        {
            characters += usize::from(typed_character(&event).is_some());
            events.push(event);
        }
        // Several characters may be the start of a paste. A single key is never held back.
        let timeout = if characters > 1 {
            MAX_PASTE_PAUSE
        } else {
            Duration::ZERO
        };
        if !event::poll(timeout)? {
            return Ok(events);
        }
    }
}

/// Returns whether the event is not even worth a redraw.
fn is_irrelevant(event: &Event) -> bool {
    match event {
        Event::Mouse(mouse) => mouse.kind == MouseEventKind::Moved,
        Event::FocusGained | Event::FocusLost => true,
        _ => false,
    }
}

/// Makes the signals that end a process end the event loop, so that the terminal is restored.
#[cfg(unix)]
fn forward_signals(sender: Sender<LoopMessage>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    let mut signals = Signals::new([SIGTERM, SIGHUP, SIGINT])?;
    std::thread::spawn(move || {
        for _ in signals.forever() {
            if sender.send(LoopMessage::End).is_err() {
                break;
            }
        }
    });
    Ok(())
}

/// Keeps the terminal in raw mode and on its alternate screen, until it is dropped or the UI's
/// thread panics.
struct TerminalGuard;

impl TerminalGuard {
    fn enter() -> io::Result<Self> {
        let previous_hook = std::panic::take_hook();
        let ui_thread = std::thread::current().id();
        std::panic::set_hook(Box::new(move |panic| {
            // A task's panic is caught and shown in the UI. Printing it would only garble that.
            if std::thread::current().id() == ui_thread {
                Self::restore();
                previous_hook(panic);
            }
        }));
        terminal::enable_raw_mode()?;
        let guard = Self;
        execute!(
            stdout(),
            terminal::EnterAlternateScreen,
            event::EnableMouseCapture
        )?;
        // Old Windows consoles lack bracketed paste, and pasting works there as typing.
        let _ = execute!(stdout(), event::EnableBracketedPaste);
        Ok(guard)
    }

    /// Restores the terminal. Failures are ignored: it may be gone, and each step is worth trying.
    fn restore() {
        if terminal::is_raw_mode_enabled().unwrap_or(true) {
            let _ = execute!(stdout(), event::DisableBracketedPaste);
            let _ = execute!(
                stdout(),
                event::DisableMouseCapture,
                terminal::LeaveAlternateScreen,
                cursor::Show
            );
            let _ = terminal::disable_raw_mode();
        }
    }
}

impl Drop for TerminalGuard {
    fn drop(&mut self) {
        Self::restore();
    }
}
