//! The questions beyond a check: change, orders, counts and limits.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use rust_decimal::Decimal;

use super::SETTINGS;
use super::measures::{Samples, timed};
use crate::check::{Analysis, Control, Exploder, Fault, ValidVehicles};
use crate::formula::Formula;
use crate::model::{EntryKind, Item, Key, Project, Value, all_items, project_of_items};
use crate::queries::change::{Plan, find_impact};
use crate::queries::limits::{Range, find_ranges};
use crate::queries::vehicles::{Choices, VehicleCounts, complete_vehicle};
use crate::report::prose::number::decimal;
use crate::util::text::thousands;

const WEIGHTED: usize = 200;
const COUNTING_TIME: Duration = Duration::from_secs(30);

pub fn all(analysis: &Analysis, full: &Samples) -> Result<()> {
    let (project, control) = (analysis.project(), Control::default());
    let fresh = || ValidVehicles::new(project, SETTINGS, None, &control);
    let mut plan = Plan::between(SETTINGS.date, jiff::civil::date(2028, 6, 1))?;
    let living: Vec<_> = project
        .options
        .ids()
        .iter()
        .copied()
        .filter(|&id| !analysis.vehicles.is_dead(id))
        .collect();
    plan.move_away(Formula::all(
        Rng::with_seed(1)
            .choose_multiple(living, 2)
            .into_iter()
            .map(|id| Formula::Atom(id.atom())),
    ));
    find_impact(&fresh()?, &plan, &control)?;
    let impact: Samples = (0..5)
        .map(|_| timed(|| fresh().map(|vehicles| find_impact(&vehicles, &plan, &control))))
        .collect();
    println!(
        "impact, with a plan        {impact}; {:.2} of a check without reading",
        impact.median().div_duration_f64(full.median())
    );

    let product_type = project
        .types_in_order(analysis.vehicles.live_types())
        .next()
        .context("there is no vehicle")?;
    let order = complete_vehicle(&analysis.vehicles, &Choices::none(product_type), &control)?
        .context("there is no vehicle")?;
    let exploder = Exploder::new(project, product_type, SETTINGS.date);
    let orders: Samples = (0..200)
        .map(|_| timed(|| exploder.explode(&order)))
        .collect();
    let per_second = project.materials.len() as f64 / orders.median().as_secs_f64();
    println!(
        "one order, on one core     {orders}; {} materials settled a second",
        thousands(per_second as usize)
    );

    let mut counted = None;
    let took = timed(|| {
        counted = Some(VehicleCounts::of(
            &analysis.vehicles,
            analysis.vehicles.live_types(),
            &control.at_most(COUNTING_TIME),
        ))
    });
    match counted.context("it has not run")? {
        Ok(vehicle_counts) => {
            let shares = project.materials.ids().iter().step_by(200).map(|&id| {
                timed(|| {
                    vehicle_counts.selecting(
                        &analysis.vehicles,
                        id,
                        analysis.vehicles.live_types(),
                        &control,
                    )
                })
            });
            println!(
                "count of all types         {took:.1?}; then a material's share: {}",
                shares.collect::<Samples>()
            );
        }
        Err(why) => println!("count of all types         {why}, after {took:.1?}"),
    }
    limits(project, &control)
}

/// Gives weights to the first materials of the tree, and sets limits at and just below the heaviest vehicle's.
fn limits(project: &Project, control: &Control) -> Result<()> {
    let (mut items, mut rng) = (all_items(project), Rng::with_seed(1));
    for material in items
        .iter_mut()
        .filter(|item| item.kind == EntryKind::Material)
        .take(WEIGHTED)
    {
        material.set(
            Key::Properties,
            Some(Value::Properties(vec![(
                "weight".into(),
                Decimal::new(rng.i64(5..2000), 2),
            )])),
        );
    }
    let with = |items: &[Item]| {
        project_of_items(project, items)
            .ok()
            .context("the project takes no weights")
    };
    let weighted = Analysis::run(&with(&items)?, SETTINGS, None, control)?;
    let mut ranges = Vec::new();
    let took = timed(|| {
        ranges = find_ranges(
            &weighted.vehicles,
            "weight",
            None,
            project.product_types(),
            &|_| (),
            control,
        )
        .unwrap_or_default()
    });
    ensure!(ranges.iter().all(Range::is_proven), "a range is not proven");
    println!("range of {WEIGHTED} weights       {took:.0?} for both ends in all types");
    let most = decimal(
        ranges
            .iter()
            .flat_map(|range| &range.ends[1])
            .map(|end| &end.reached)
            .max()
            .context("there is no range")?,
    );
    for (sign, is_broken) in [("<=", false), ("<", true)] {
        let limit = Item::new(EntryKind::Limit, "heaviest")
            .in_file(project.main_file)
            .with(
                Key::Formula,
                format!("std: sum(weight) {sign} {most}").as_str(),
            );
        let limited = project_of_items(weighted.project(), &[items.as_slice(), &[limit]].concat())
            .ok()
            .context("the project takes no limit")?;
        let mut found = None;
        let took =
            timed(|| found = Analysis::run(&limited, SETTINGS, Some(&weighted), control).ok());
        ensure!(
            found.is_some_and(|found| found
                .findings
                .iter()
                .any(|own| matches!(own.fault, Fault::Limit(_)))
                == is_broken),
            "the limit and the range disagree"
        );
        println!(
            "a limit {:<19}{took:.0?} in all types",
            if is_broken { "just broken" } else { "just met" }
        );
    }
    Ok(())
}
