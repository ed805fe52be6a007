//! The benchmark that `benches/speed.rs` runs. It times bomproof on a generated product line or on
//! a given file, and in the same run the baseline: the loop of solver calls from the literature.
//! docs/performance.md describes the method.
//!
//! Start reading at [`main`], which measures a whole check. `interactive.rs` measures what a user
//! of the workbench waits for, `queries.rs` the questions beyond a check, and `sweep.rs` how a
//! check grows with the project.

mod interactive;
mod queries;
mod sweep;
mod timing;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use self::timing::{SETTINGS, Timings, timed, timed_with_result};
use super::baseline::baseline;
use super::made_up_line::{Size, project_text};
use crate::check::{Analysis, Control};
use crate::document::Document;
use crate::util::text::thousands;
use crate::util::threads::cores;

const JSON_CHECK: [&str; 3] = ["check", "--format", "json"];

/// Runs the benchmark and prints its figures. `binary` is the path of the `bomproof` program.
///
/// The command line may name a project file, and `--no-baseline` skips the slow baseline.
/// `--sweep` measures how time and memory grow with each dimension of a project instead.
/// `--peak-memory` is what the benchmark passes to a child process of its own.
pub fn main(binary: &Path) -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let has_flag = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let given_file = arguments
        .iter()
        .find(|argument| !argument.starts_with("--"))
        .map(PathBuf::from);
    if let Some(path) = &given_file
        && has_flag("--peak-memory")
    {
        return check_and_print_peak_memory(path);
    }

    let folder = tempfile::tempdir()?;
    if has_flag("--sweep") {
        return sweep::measure(binary, folder.path());
    }
    let path = match &given_file {
        Some(path) => path.clone(),
        None => {
            let path = folder.path().join("line.toml");
            std::fs::write(&path, project_text(Size::USUAL, 1))?;
            path
        }
    };
    let document = Document::open(&path)?;
    let project = document.project();
    let analysis = Analysis::run(project, SETTINGS, None, &Control::default())?;
    print_size(&analysis);

    let whole_process = time_whole_process(binary, &JSON_CHECK, &path, 7)?;
    let memory = peak_megabytes_of_check(&path)?;
    println!("check, whole process       {whole_process}");
    println!("peak memory                {memory:.0} MB");
    for (label, command) in [
        ("HTML report", &["check", "--format", "html"][..]),
        ("check --prove", &["check", "--prove", "--format", "json"]),
        ("proposals for all nodes", &["propose"]),
    ] {
        let time = time_whole_process(binary, command, &path, 3)?;
        println!(
            "{label:26} {time}; {:.1} checks",
            time.ratio_to(&whole_process)
        );
    }
    let full_check: Timings = (0..5)
        .map(|_| timed(|| Analysis::run(project, SETTINGS, None, &Control::default())))
        .collect();
    println!("check, without reading     {full_check}");
    interactive::measure(&path, &analysis, &full_check)?;
    queries::measure(&analysis, &full_check)?;

    if !has_flag("--no-baseline") {
        measure_baseline(&analysis, &whole_process)?;
    }
    Ok(())
}

fn print_size(analysis: &Analysis) {
    let project = analysis.project();
    println!(
        "{} options, {} rules, {} types, {} materials, {} findings; {} cores",
        thousands(project.options.len()),
        thousands(project.rules.len()),
        thousands(project.product_types().len()),
        thousands(project.materials.len()),
        thousands(analysis.findings.len()),
        cores()
    );
}

/// Times the baseline, and makes sure that it has the same findings.
fn measure_baseline(analysis: &Analysis, whole_process: &Timings) -> Result<()> {
    let baseline = baseline(analysis.project(), SETTINGS)?;
    ensure!(
        baseline.findings == analysis.findings,
        "the baseline has other findings"
    );
    let in_solver = baseline.time_in_solver;
    let ratio = in_solver.div_duration_f64(whole_process.median());
    println!(
        "baseline, inside batsat    {in_solver:.1?} for {} calls, {ratio:.0} times the whole process",
        thousands(baseline.calls)
    );
    Ok(())
}

/// Times a command from the start of its process to the end.
fn time_whole_process(
    binary: &Path,
    arguments: &[&str],
    path: &Path,
    runs: usize,
) -> Result<Timings> {
    let mut times = Vec::new();
    for _ in 0..runs {
        let mut command = Command::new(binary);
        command.args(arguments).arg(path);
        command.arg("--date").arg(SETTINGS.date.to_string());
        let (time, exit_code) = timed_with_result(|| command.output().ok()?.status.code());
        // The exit code 1 only means that there are findings.
        ensure!(matches!(exit_code, Some(0 | 1)), "{arguments:?} failed");
        times.push(time);
    }
    Ok(times.into_iter().collect())
}

/// Returns the peak memory of a fresh process that reads and checks the file.
fn peak_megabytes_of_check(path: &Path) -> Result<f64> {
    let output = Command::new(std::env::current_exe()?)
        .arg("--peak-memory")
        .arg(path)
        .output()?;
    String::from_utf8(output.stdout)?
        .trim()
        .parse()
        .context("no figure for the memory")
}

/// Does the work of the process that [`peak_megabytes_of_check`] starts.
fn check_and_print_peak_memory(path: &Path) -> Result<()> {
    let document = Document::open(path)?;
    Analysis::run(document.project(), SETTINGS, None, &Control::default())?;
    println!("{}", peak_megabytes_of_this_process().unwrap_or(f64::NAN));
    Ok(())
}

/// Returns `None` on any system but Linux.
fn peak_megabytes_of_this_process() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let (_, after_label) = status.split_once("VmHWM:")?;
    let kilobytes: f64 = after_label.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes * 1024.0 / 1e6)
}
