//! The part of the benchmark that times the questions beyond a check: the impact of a plan, the
//! parts of one order, counting vehicles, and ranges and limits of a sum.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use jiff::civil::date;
use rust_decimal::Decimal;

use super::timing::{SETTINGS, Timings, timed, timed_with_result};
use crate::check::{Analysis, Control, Exploder, Fault, ValidVehicles};
use crate::formula::Formula;
use crate::model::{EntryKind, Item, Key, Project, Value, all_items, project_of_items};
use crate::queries::change::{Plan, find_impact};
use crate::queries::limits::{Range, find_ranges};
use crate::queries::vehicles::{Choices, VehicleCounts, complete_vehicle};
use crate::report::prose::number::decimal;
use crate::util::text::thousands;

/// The number of materials that get a weight, for ranges and limits.
const WEIGHTED_MATERIALS: usize = 200;
const MAX_COUNTING_TIME: Duration = Duration::from_secs(30);

/// Prints the figures for the analysed project. `full_check` is the time of a check from scratch.
pub fn measure(analysis: &Analysis, full_check: &Timings) -> Result<()> {
    let control = Control::default();
    measure_impact(analysis, full_check, &control)?;
    measure_order(analysis, &control)?;
    measure_counting(analysis, &control);
    measure_limits(analysis.project(), &control)
}

/// Times the impact of a plan in which the vehicles with two random options move away.
fn measure_impact(analysis: &Analysis, full_check: &Timings, control: &Control) -> Result<()> {
    let project = analysis.project();
    let mut live_options = project.options.ids().to_vec();
    live_options.retain(|&id| !analysis.vehicles.is_dead(id));
    let options = Rng::with_seed(1).choose_multiple(live_options, 2);
    let mut plan = Plan::between(SETTINGS.date, date(2028, 6, 1))?;
    plan.move_away(Formula::all(
        options.into_iter().map(|id| Formula::Atom(id.atom())),
    ));

    let fresh_vehicles = || ValidVehicles::new(project, SETTINGS, None, control);
    // The timed runs ignore their results, so this run makes sure that there is one.
    find_impact(&fresh_vehicles()?, &plan, None, control)?;
    let run = || fresh_vehicles().map(|vehicles| find_impact(&vehicles, &plan, None, control));
    let impact: Timings = (0..5).map(|_| timed(run)).collect();
    println!(
        "impact, with a plan        {impact}; {:.2} of a check without reading",
        impact.ratio_to(full_check)
    );
    Ok(())
}

/// Times the parts list of one complete vehicle.
fn measure_order(analysis: &Analysis, control: &Control) -> Result<()> {
    let project = analysis.project();
    let product_type = project
        .types_in_order(analysis.vehicles.live_types())
        .next()
        .context("there is no vehicle")?;
    let order = complete_vehicle(&analysis.vehicles, &Choices::none(product_type), control)?
        .context("there is no vehicle")?;
    let exploder = Exploder::new(project, product_type, SETTINGS.date);
    let orders: Timings = (0..200)
        .map(|_| timed(|| exploder.explode(&order)))
        .collect();
    let per_second = project.materials.len() as f64 / orders.median().as_secs_f64();
    println!(
        "one order, on one core     {orders}; {} materials settled a second",
        thousands(per_second as usize)
    );
    Ok(())
}

/// Times the count of all vehicles, and then the share that selects each 200th material.
fn measure_counting(analysis: &Analysis, control: &Control) {
    let vehicles = &analysis.vehicles;
    let types = vehicles.live_types();
    let (time, counts) = timed_with_result(|| {
        VehicleCounts::of(
            vehicles,
            types,
            &control.with_default_time_limit(MAX_COUNTING_TIME),
        )
    });
    match counts {
        Ok(counts) => {
            let materials = analysis.project().materials.ids().iter().step_by(200);
            let shares: Timings = materials
                .map(|&id| timed(|| counts.selecting(vehicles, id, types, control)))
                .collect();
            println!("count of all types         {time:.1?}; then a material's share: {shares}");
        }
        Err(why) => println!("count of all types         {why}, after {time:.1?}"),
    }
}

/// Gives weights to some materials and times the range of their sum. Then it times two limits: one
/// that the heaviest vehicle just meets, and one that it just breaks.
fn measure_limits(project: &Project, control: &Control) -> Result<()> {
    let items = items_with_weights(project);
    let weighted = project_of_items(project, &items)
        .ok()
        .context("the project takes no weights")?;
    let weighted = Analysis::run(&weighted, SETTINGS, None, control)?;

    let types = project.product_types();
    let (time, ranges) = timed_with_result(|| {
        find_ranges(&weighted.vehicles, "weight", None, types, &|_| (), control).unwrap_or_default()
    });
    ensure!(ranges.iter().all(Range::is_proven), "a range is not proven");
    println!("range of {WEIGHTED_MATERIALS} weights       {time:.0?} for both ends in all types");
    let upper_ends = ranges.iter().flat_map(|range| &range.ends[1]);
    let heaviest = upper_ends.map(|end| &end.reached).max();
    let heaviest = decimal(heaviest.context("there is no range")?);

    for (comparison, must_break) in [("<=", false), ("<", true)] {
        let formula = format!("std: sum(weight) {comparison} {heaviest}");
        let limit = Item::new(EntryKind::Limit, "heaviest")
            .in_file(project.main_file)
            .with(Key::Formula, formula.as_str());
        let limited = project_of_items(weighted.project(), &[items.as_slice(), &[limit]].concat())
            .ok()
            .context("the project takes no limit")?;
        let (time, analysis) =
            timed_with_result(|| Analysis::run(&limited, SETTINGS, Some(&weighted), control));
        ensure!(
            analysis.is_ok_and(|analysis| has_broken_limit(&analysis) == must_break),
            "the limit and the range disagree"
        );
        let case = if must_break {
            "just broken"
        } else {
            "just met"
        };
        println!("a limit {case:<19}{time:.0?} in all types");
    }
    Ok(())
}

/// Returns the project's items, with a random weight on the first materials of the tree.
fn items_with_weights(project: &Project) -> Vec<Item> {
    let mut items = all_items(project);
    let mut rng = Rng::with_seed(1);
    let materials = items
        .iter_mut()
        .filter(|item| item.kind == EntryKind::Material);
    for material in materials.take(WEIGHTED_MATERIALS) {
        let weight = Decimal::new(rng.i64(5..2000), 2);
        let properties = Value::Properties(vec![("weight".into(), weight)]);
        material.set(Key::Properties, Some(properties));
    }
    items
}

fn has_broken_limit(analysis: &Analysis) -> bool {
    let mut findings = analysis.findings.iter();
    findings.any(|finding| matches!(finding.fault, Fault::Limit(_)))
}
