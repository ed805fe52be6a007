//! Takes over the terminal, runs the event loop, and gives the terminal back whatever happens.

use std::io::{self, stdout};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::crossterm::event::{self, Event, MouseEventKind};
use ratatui::crossterm::{cursor, execute, terminal};

use super::app::App;
use super::keys::keyboard::{HeldKeys, Pastes, character};
use crate::check::Settings;
use crate::document::Document;
use crate::project_file::journal;
use crate::report::prose::look::wants_colour;
use crate::workbench::Workbench;

/// How often a progress figure is redrawn. With no work running, nothing is.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// A long paste arrives in pieces, with pauses that are shorter than this.
const PASTE_PAUSE: Duration = Duration::from_millis(15);

enum Message {
    /// Events that have arrived in one go.
    Input(Vec<Event>),
    WorkDone,
    /// The terminal is gone, or the system wants the process to end.
    End,
}

pub fn run(document: Document, settings: Settings, jobs: usize) -> io::Result<()> {
    let (sender, messages) = channel();
    let waker = sender.clone();
    let wake = Arc::new(move || drop(waker.send(Message::WorkDone)));
    let mut bench = Workbench::new(document, settings, jobs, wake);
    journal::usual_folder()
        .into_iter()
        .for_each(|folder| bench.keep_edits_in(folder));
    let mut app = App::new(bench, wants_colour());

    #[cfg(unix)]
    forward_signals(sender.clone())?;
    let _screen = Screen::enter()?;
    std::thread::spawn(move || forward_input(&sender));
    event_loop(&mut app, &messages)
}

fn event_loop(app: &mut App, messages: &Receiver<Message>) -> io::Result<()> {
    let mut terminal = Terminal::new(CrosstermBackend::new(io::BufWriter::new(stdout())))?;
    while !app.has_quit() {
        app.poll();
        terminal.draw(|frame| app.draw(frame))?;
        let first = if app.shows_progress() {
            messages.recv_timeout(PROGRESS_INTERVAL).ok()
        } else {
            messages.recv().ok()
        };
        // Everything that has piled up is handled before the next frame.
        for message in first.into_iter().chain(messages.try_iter()) {
            match message {
                Message::Input(events) => app.handle_burst(events, Pastes::HERE),
                Message::WorkDone => app.poll(),
                Message::End => return Ok(()),
            }
        }
    }
    Ok(())
}

fn forward_input(sender: &Sender<Message>) {
    let mut held = HeldKeys::default();
    while let Ok(events) = read_burst(&mut held) {
        if !events.is_empty() && sender.send(Message::Input(events)).is_err() {
            return;
        }
    }
    drop(sender.send(Message::End));
}

/// Waits for an event, and takes all that follow it at once. A single key is never held back.
fn read_burst(held: &mut HeldKeys) -> io::Result<Vec<Event>> {
    let is_idle =
        |event: &Event| matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved);
    let (mut events, mut characters) = (Vec::new(), 0);
    loop {
        if let Some(event) = held.filter(event::read()?).filter(|event| {
            !is_idle(event) && !matches!(event, Event::FocusGained | Event::FocusLost)
        }) {
            characters += usize::from(character(&event).is_some());
            events.push(event);
        }
        if !event::poll(if characters > 1 {
            PASTE_PAUSE
        } else {
            Duration::ZERO
        })? {
            return Ok(events);
        }
    }
}

#[cfg(unix)]
fn forward_signals(sender: Sender<Message>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT])?;
    std::thread::spawn(move || {
        signals
            .forever()
            .try_for_each(|_| sender.send(Message::End).ok())
    });
    Ok(())
}

/// The terminal in the UI's mode, until this is dropped.
struct Screen;

impl Screen {
    fn enter() -> io::Result<Self> {
        let (report, ui_thread) = (std::panic::take_hook(), std::thread::current().id());
        std::panic::set_hook(Box::new(move |panic| {
            // A task's panic is caught and shown in the UI; printing it would only garble that.
            if std::thread::current().id() == ui_thread {
                Self::leave();
                report(panic);
            }
        }));
        terminal::enable_raw_mode()?;
        let screen = Self;
        execute!(
            stdout(),
            terminal::EnterAlternateScreen,
            event::EnableMouseCapture
        )?;
        // Old Windows consoles lack it, and pasting works there as typing.
        drop(execute!(stdout(), event::EnableBracketedPaste));
        Ok(screen)
    }

    /// Failures are ignored: the terminal may be gone, and each step is worth trying.
    fn leave() {
        if terminal::is_raw_mode_enabled().unwrap_or(true) {
            drop(execute!(stdout(), event::DisableBracketedPaste));
            drop(execute!(
                stdout(),
                event::DisableMouseCapture,
                terminal::LeaveAlternateScreen,
                cursor::Show
            ));
            drop(terminal::disable_raw_mode());
        }
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        Self::leave();
    }
}
