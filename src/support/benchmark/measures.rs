//! What an expert waits for in the workbench.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{Event, KeyCode};

use super::SETTINGS;
use crate::advice::causes::group_by_cause;
use crate::advice::explain::explain_finding;
use crate::advice::repair::find_repairs;
use crate::check::{Analysis, Control};
use crate::document::Document;
use crate::formula::Formula;
use crate::model::{Edit, EntryId, EntryKind, Project, edits};
use crate::tui::App;
use crate::util::threads::cores;
use crate::workbench::Workbench;

/// Sorted, and never none.
pub struct Samples(Vec<Duration>);

impl FromIterator<Duration> for Samples {
    fn from_iter<I: IntoIterator<Item = Duration>>(times: I) -> Self {
        let mut times: Vec<_> = times.into_iter().collect();
        times.sort_unstable();
        times.resize(times.len().max(1), Duration::ZERO);
        Self(times)
    }
}

impl Samples {
    fn percentile(&self, percent: usize) -> Duration {
        self.0[(self.0.len() * percent).div_ceil(100) - 1]
    }

    pub fn median(&self) -> Duration {
        self.percentile(50)
    }
}

impl std::fmt::Display for Samples {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ms = |percent| self.percentile(percent).as_secs_f64() * 1e3;
        write!(f, "median {:.1} ms", ms(50))?;
        for percent in [90, 99]
            .into_iter()
            .filter(|percent| self.0.len() * (100 - percent) >= 100)
        {
            write!(f, ", {percent}% {:.1}", ms(percent))?;
        }
        write!(f, ", most {:.1} (of {})", ms(100), self.0.len())
    }
}

pub fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let took = start.elapsed();
    drop(result);
    took
}

pub fn interactive(path: &Path, analysis: &Analysis, full: &Samples) -> Result<()> {
    let (mut first, mut keys) = (Vec::new(), Vec::new());
    for _ in 0..5 {
        frames(path, &mut first, &mut keys)?;
    }
    println!("first frame                {}", Samples::from_iter(first));
    println!("key to frame, checking     {}", Samples::from_iter(keys));
    println!(
        "edit of a constraint       {}",
        edits(path, &[EntryKind::Material, EntryKind::Node], 300)?
    );
    let rules = edits(path, &[EntryKind::Rule], 60)?;
    println!(
        "edit of a rule             {rules}; the median is {:.2} of a check without reading",
        rules.median().div_duration_f64(full.median())
    );

    // Dead options are many and easy, and would hide the rest.
    let others = analysis
        .findings
        .iter()
        .filter(|found| found.fault.subject().kind() != EntryKind::Option);
    let (some, control) = (
        Rng::with_seed(1).choose_multiple(others, 200),
        Control::default(),
    );
    let explained: Samples = some
        .iter()
        .map(|found| timed(|| explain_finding(&analysis.vehicles, found, None, &control)))
        .collect();
    println!("explanation                {explained}");
    let repaired: Samples = some
        .iter()
        .take(30)
        .map(|found| timed(|| find_repairs(analysis, found, &control)))
        .collect();
    println!("repairs of a finding       {repaired}");
    println!(
        "causes of all findings     {:.0?}",
        timed(|| group_by_cause(analysis, &analysis.findings, &control))
    );
    Ok(())
}

/// Opens the file, then moves and unfolds until the first check has ended.
fn frames(path: &Path, first: &mut Vec<Duration>, keys: &mut Vec<Duration>) -> Result<()> {
    let mut terminal = Terminal::new(TestBackend::new(200, 50))?;
    let mut start = Instant::now();
    let mut app = App::new(
        Workbench::new(Document::open(path)?, SETTINGS, cores(), Arc::new(|| ())),
        true,
    );
    for (index, key) in [KeyCode::Right, KeyCode::Down, KeyCode::PageDown]
        .into_iter()
        .cycle()
        .enumerate()
    {
        app.poll();
        terminal.draw(|frame| app.draw(frame))?;
        if index == 0 { &mut *first } else { &mut *keys }.push(start.elapsed());
        if !app.shows_progress() {
            break;
        }
        std::thread::sleep(Duration::from_millis(10));
        start = Instant::now();
        app.handle(Event::Key(key.into()));
    }
    Ok(())
}

/// From applying an edit until the findings are current. The edits build on each other.
fn edits(path: &Path, kinds: &[EntryKind], count: usize) -> Result<Samples> {
    let (sender, woken) = channel();
    let wake = Arc::new(move || sender.send(()).unwrap_or_default());
    let mut bench = Workbench::new(Document::open(path)?, SETTINGS, cores(), wake);
    let settle = |bench: &mut Workbench| woken.recv().is_ok() && bench.poll();
    ensure!(settle(&mut bench), "the check has no verdict");
    let mut ids: Vec<_> = kinds
        .iter()
        .flat_map(|&kind| bench.project().ids(kind))
        .collect();
    ids.retain(|&id| {
        bench
            .project()
            .record(id)
            .constraint()
            .is_some_and(|own| own.formula.size() > 0)
    });
    let (mut rng, mut times) = (Rng::with_seed(1), Vec::new());
    for id in rng.choose_multiple(ids, count) {
        let edit = slip(&mut rng, bench.project(), id)?;
        let start = Instant::now();
        bench.apply(edit);
        ensure!(settle(&mut bench), "the check has no verdict");
        times.push(start.elapsed());
    }
    let fresh = Analysis::run(bench.project(), SETTINGS, None, &Control::default())?;
    ensure!(
        bench
            .current()
            .is_some_and(|edited| edited.findings == fresh.findings),
        "a fresh check has other findings"
    );
    Ok(times.into_iter().collect())
}

/// Drops one name from the entry's formula, which widens or narrows it, or adds an exception.
fn slip(rng: &mut Rng, project: &Project, id: EntryId) -> Result<Edit> {
    let own = project.record(id).constraint().context("no formula")?;
    let places = own.formula.places();
    let names = places
        .iter()
        .filter(|place| matches!(place.formula, Formula::Atom(_)));
    let place = rng
        .choice(names.collect::<Vec<_>>())
        .context("no name")?
        .numbers
        .start;
    let dropped = own.formula.with_constants(&[(place, rng.bool())]);
    let exception = Formula::Atom(
        rng.choice(project.options.ids())
            .context("no option")?
            .atom(),
    );
    let formula = if dropped.size() == 0 {
        Formula::any([own.formula.clone(), exception])
    } else {
        dropped
    };
    Ok(edits::set_formula(project, id, &formula)?)
}
