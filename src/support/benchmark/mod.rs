//! Measures bomproof beside the literature's loop, in one run. docs/performance.md has the method.

mod measures;
mod questions;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use self::measures::{Samples, timed};
use super::baseline::baseline;
use super::made_up_line::{Size, project_text};
use crate::check::{Analysis, Control, Settings};
use crate::document::Document;
use crate::util::text::thousands;

const SETTINGS: Settings = Settings {
    date: jiff::civil::date(2027, 1, 1),
    engine: crate::sat::EngineKind::Batsat,
};
const LINE: Size = Size {
    families: 120,
    types: 8,
    materials: 22_000,
};

pub fn main(binary: &Path) -> Result<()> {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    let file = arguments
        .iter()
        .find(|argument| !argument.starts_with("--"))
        .map(PathBuf::from);
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    if let (Some(path), true) = (&file, has("--peak-memory")) {
        Analysis::run(
            Document::open(path)?.project(),
            SETTINGS,
            None,
            &Control::default(),
        )?;
        println!("{}", own_peak_megabytes().unwrap_or(f64::NAN));
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let made_up = |name: &str, size| {
        let path = folder.path().join(name);
        std::fs::write(&path, project_text(size, 1)).map(|()| path)
    };
    let path = file
        .clone()
        .map_or_else(|| made_up("line.toml", LINE), Ok)?;
    let document = Document::open(&path)?;
    let project = document.project();
    let analysis = Analysis::run(project, SETTINGS, None, &Control::default())?;
    let counts = [
        project.options.len(),
        project.rules.len(),
        project.product_types().len(),
        project.materials.len(),
        analysis.findings.len(),
    ];
    let [options, rules, types, materials, findings] = counts.map(thousands);
    println!(
        "{options} options, {rules} rules, {types} types, {materials} materials, {findings} findings; {} cores",
        crate::util::threads::cores()
    );

    let (whole, memory) = (whole_process(binary, &path)?, peak_megabytes(&path)?);
    println!("check, whole process       {whole}");
    println!("peak memory                {memory:.0} MB");
    let full: Samples = (0..5)
        .map(|_| timed(|| Analysis::run(project, SETTINGS, None, &Control::default())))
        .collect();
    println!("check, without reading     {full}");
    measures::interactive(&path, &analysis, &full)?;
    questions::all(&analysis, &full)?;

    if file.is_none() {
        let tenfold = made_up(
            "tenfold.toml",
            Size {
                materials: 10 * LINE.materials,
                ..LINE
            },
        )?;
        let time = whole_process(binary, &tenfold)?
            .median()
            .div_duration_f64(whole.median());
        println!(
            "ten times the materials    {time:.1} times the time, {:.1} times the memory",
            peak_megabytes(&tenfold)? / memory
        );
    }
    if !has("--no-baseline") {
        let slow = baseline(project, SETTINGS)?;
        ensure!(
            slow.findings == analysis.findings,
            "the baseline has other findings"
        );
        let (inside, ratio) = (
            slow.time_in_solver,
            slow.time_in_solver.div_duration_f64(whole.median()),
        );
        println!(
            "baseline, inside batsat    {inside:.1?} for {} calls, {ratio:.0} times the whole process",
            thousands(slow.calls)
        );
    }
    Ok(())
}

fn whole_process(binary: &Path, path: &Path) -> Result<Samples> {
    let run = |_| -> Result<Duration> {
        let mut command = Command::new(binary);
        command.arg("check").arg(path).args([
            "--format",
            "json",
            "--date",
            &SETTINGS.date.to_string(),
        ]);
        let mut status = None;
        let took = timed(|| {
            status = command
                .output()
                .ok()
                .and_then(|output| output.status.code())
        });
        ensure!(matches!(status, Some(0 | 1)), "`check` failed");
        Ok(took)
    };
    (0..7).map(run).collect()
}

/// Of a fresh process that reads and checks the file.
fn peak_megabytes(path: &Path) -> Result<f64> {
    let output = Command::new(std::env::current_exe()?)
        .arg("--peak-memory")
        .arg(path)
        .output()?;
    String::from_utf8(output.stdout)?
        .trim()
        .parse()
        .context("no figure for the memory")
}

/// Only Linux says.
fn own_peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: f64 = status
        .split_once("VmHWM:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(kilobytes * 1024.0 / 1e6)
}
