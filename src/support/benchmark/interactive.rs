//! The part of the benchmark that times what a user of the workbench waits for: frames, the check
//! after an edit, explanations, repairs and common causes.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{Event, KeyCode};

use super::timing::{SETTINGS, Timings, timed};
use crate::advice::causes::group_by_cause;
use crate::advice::effect::{Effect, check_after};
use crate::advice::explain::explain_finding;
use crate::advice::repair::{find_repairs, find_slips};
use crate::check::{Analysis, Control};
use crate::document::Document;
use crate::formula::Formula;
use crate::model::{Edit, EntryId, EntryKind, Level, Project, edits};
use crate::tui;
use crate::util::threads::cores;
use crate::workbench::Workbench;

/// Prints the figures for the project at `path`. `full_check` is the time of a check from scratch.
pub fn measure(path: &Path, analysis: &Analysis, full_check: &Timings) -> Result<()> {
    let mut first_frames = Vec::new();
    let mut later_frames = Vec::new();
    for _ in 0..5 {
        let frames = time_frames(path)?;
        first_frames.push(frames[0]);
        later_frames.extend(&frames[1..]);
    }
    let first_frames = Timings::from_iter(first_frames);
    let later_frames = Timings::from_iter(later_frames);
    println!("first frame                {first_frames}");
    println!("key to frame, checking     {later_frames}");

    let constraints = time_edits(path, &[EntryKind::Material, EntryKind::Node], 300)?;
    println!("edit of a constraint       {constraints}");
    let rules = time_edits(path, &[EntryKind::Rule], 60)?;
    println!(
        "edit of a rule             {rules}; the median is {:.2} of a check without reading",
        rules.ratio_to(full_check)
    );
    measure_advice(analysis);
    println!("slip behind a new error    {}", time_slips(analysis)?);
    Ok(())
}

/// Times explanations and repairs on a sample of the findings, and the causes of all of them.
fn measure_advice(analysis: &Analysis) {
    let control = Control::default();
    // Findings about options are many and easy, and would hide the rest.
    let candidates = analysis
        .findings
        .iter()
        .filter(|finding| finding.fault.subject().kind() != EntryKind::Option);
    let sample = Rng::with_seed(1).choose_multiple(candidates, 200);
    let explanations: Timings = sample
        .iter()
        .map(|finding| timed(|| explain_finding(&analysis.vehicles, finding, None, &control)))
        .collect();
    println!("explanation                {explanations}");
    let repairs: Timings = sample
        .iter()
        .take(30)
        .map(|finding| timed(|| find_repairs(analysis, finding, &[], &control)))
        .collect();
    println!("repairs of a finding       {repairs}");
    let causes = timed(|| group_by_cause(analysis, &analysis.findings, &control));
    println!("causes of all findings     {causes:.0?}");
}

/// Negates or drops one code of a random material, and times the search for the slip behind the first
/// new error. The search is not told what was edited.
fn time_slips(analysis: &Analysis) -> Result<Timings> {
    const SLIPS: usize = 200;
    let (project, control) = (analysis.project(), Control::default());
    let mut rng = Rng::with_seed(1);
    let mut materials = project.ids(EntryKind::Material);
    rng.shuffle(&mut materials);
    let mut times = Vec::new();
    for id in materials {
        let formula = project.formula_of(id).unwrap_or(&Formula::TRUE);
        let parts = formula.subformulas();
        let names = parts
            .iter()
            .filter(|part| matches!(part.formula, Formula::Atom(_)));
        let Some(name) = rng.choice(names.collect::<Vec<_>>()) else {
            continue;
        };
        let wrong = if rng.bool() {
            !name.formula.clone()
        } else {
            Formula::Const(rng.bool())
        };
        let edit = edits::set_formula(project, id, &formula.with_part(name.numbers.start, &wrong))?;
        let slipped = check_after(analysis, &edit, &control)?;
        let mut caused = Effect::between(analysis, &slipped).caused;
        caused.retain(|finding| project.level(finding.fault.kind()) == Level::Error);
        if let Some(first) = caused.first().and_then(|new| slipped.finding(new.fault)) {
            times.push(timed(|| {
                find_slips(&slipped, std::slice::from_ref(first), &[], &control)
            }));
        }
        if times.len() == SLIPS {
            break;
        }
    }
    Ok(times.into_iter().collect())
}

/// Opens the file in the UI, and moves and unfolds until the first check has ended. Returns the
/// time from opening to the first frame, followed by the time from each key to its frame.
fn time_frames(path: &Path) -> Result<Vec<Duration>> {
    let mut terminal = Terminal::new(TestBackend::new(200, 50))?;
    let mut times = Vec::new();
    let mut start = Instant::now();
    let workbench = Workbench::new(Document::open(path)?, SETTINGS, cores(), Arc::new(|| ()));
    let mut app = tui::start(workbench, true);
    let keys = [KeyCode::Right, KeyCode::Down, KeyCode::PageDown];
    for key in keys.into_iter().cycle() {
        tui::poll(&mut app);
        terminal.draw(|frame| tui::draw(&mut app, frame))?;
        times.push(start.elapsed());
        if !app.shows_progress() {
            break;
        }
        std::thread::sleep(Duration::from_millis(10));
        start = Instant::now();
        tui::handle_event(&mut app, Event::Key(key.into()));
    }
    Ok(times)
}

/// Edits the formulas of `count` random entries of these kinds, one on top of the other. Returns
/// the times from applying each edit until the findings are current again.
pub fn time_edits(path: &Path, kinds: &[EntryKind], count: usize) -> Result<Timings> {
    let (sender, woken) = channel();
    let wake = Arc::new(move || sender.send(()).unwrap_or_default());
    let mut workbench = Workbench::new(Document::open(path)?, SETTINGS, cores(), wake);
    let wait_for_check = |workbench: &mut Workbench| {
        let has_finished = woken.recv().is_ok() && workbench.poll_check();
        ensure!(has_finished, "the check has no verdict");
        Ok(())
    };
    wait_for_check(&mut workbench)?;

    let project = workbench.project();
    let mut ids: Vec<_> = kinds.iter().flat_map(|&kind| project.ids(kind)).collect();
    ids.retain(|&id| {
        let constraint = project.record(id).constraint();
        constraint.is_some_and(|constraint| constraint.formula.size() > 0)
    });
    let mut rng = Rng::with_seed(1);
    let mut times = Vec::new();
    for id in rng.choose_multiple(ids, count) {
        let edit = random_edit(&mut rng, workbench.project(), id)?;
        let start = Instant::now();
        workbench.apply(edit);
        wait_for_check(&mut workbench)?;
        times.push(start.elapsed());
    }

    let fresh = Analysis::run(workbench.project(), SETTINGS, None, &Control::default())?;
    let edited = workbench.current_analysis();
    ensure!(
        edited.is_some_and(|edited| edited.findings == fresh.findings),
        "a fresh check has other findings"
    );
    Ok(times.into_iter().collect())
}

/// Returns an edit that replaces one name in the entry's formula by true or false. If only a
/// constant would be left, the edit adds a random option as an alternative instead.
fn random_edit(rng: &mut Rng, project: &Project, id: EntryId) -> Result<Edit> {
    let formula = &project
        .record(id)
        .constraint()
        .context("no formula")?
        .formula;
    let places = formula.subformulas();
    let names: Vec<_> = places
        .iter()
        .filter(|place| matches!(place.formula, Formula::Atom(_)))
        .collect();
    let place = rng.choice(names).context("no name")?.numbers.start;
    let shortened = formula.with_constants(&[(place, rng.bool())]);
    let option = rng.choice(project.options.ids()).context("no option")?;
    let edited = if shortened.size() == 0 {
        Formula::any([formula.clone(), Formula::Atom(option.atom())])
    } else {
        shortened
    };
    Ok(edits::set_formula(project, id, &edited)?)
}
