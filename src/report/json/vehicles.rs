//! The JSON of the commands about vehicles and their numbers: `count`, `range`, `select`,
//! `combinations` and `cover`.

use serde::Serialize;

use super::shared::{NarrowingJson, OrderedObject, QuotedCount};
use crate::check::{ValidVehicles, ValidityRule};
use crate::formula::Formula;
use crate::model::{Family, Project, TableCell, TypeSet, materials_lacking};
use crate::queries::cover::{Cover, Covered};
use crate::queries::limits::{End, Range, VariantSelection};
use crate::queries::vehicles::{Combinations, Share, VehicleCounts};
use crate::report::codes::{codes, sorted_codes};
use crate::report::prose::number;
use crate::report::text::cover;

/// The output of `bomproof count`.
#[derive(Serialize)]
pub struct CountsJson {
    /// The number of valid vehicles of each type.
    counts: OrderedObject<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    narrowed: Option<NarrowingJson>,
}

impl CountsJson {
    pub fn new(vehicles: &ValidVehicles, types: &TypeSet, counts: &VehicleCounts) -> Self {
        let project = &vehicles.project;
        let types = project.types_in_order(types);
        let counts = types.map(|id| (project.code(id), counts.count(id).to_string()));
        let narrowing = vehicles.applied_narrowing();
        Self {
            counts: counts.collect(),
            narrowed: narrowing.map(|applied| NarrowingJson::new(project, applied)),
        }
    }
}

/// The output of `bomproof range`.
#[derive(Serialize)]
pub struct RangesJson {
    /// The range of the property's sum in each type.
    ranges: OrderedObject<RangeJson>,
    /// The number of variants that lack the property.
    counted_as_zero: QuotedCount,
}

/// An end is `null` if the time ran out before a first vehicle was found.
#[derive(Serialize)]
struct RangeJson {
    min: Option<RangeEndJson>,
    max: Option<RangeEndJson>,
}

#[derive(Serialize)]
struct RangeEndJson {
    /// The sum in the vehicle that has `options`.
    value: String,
    proven: bool,
    /// No vehicle's sum lies beyond this.
    bound: String,
    options: Vec<String>,
}

impl RangesJson {
    pub fn new(project: &Project, property: &str, ranges: &[Range]) -> Self {
        let end_json = |end: &End| RangeEndJson {
            value: number::decimal(&end.reached),
            proven: end.is_proven(),
            bound: number::decimal(&end.bound),
            options: sorted_codes(project, &end.vehicle.options),
        };
        let ranges = ranges.iter().map(|range| {
            let [min, max] = range.ends.each_ref().map(|end| end.as_ref().map(end_json));
            (project.code(range.product_type), RangeJson { min, max })
        });
        let [lacking, _] = materials_lacking(project, property);
        Self {
            ranges: ranges.collect(),
            counted_as_zero: QuotedCount(lacking),
        }
    }
}

/// The output of `bomproof select`.
#[derive(Serialize)]
pub struct VariantSelectionJson {
    /// The vehicles that get each candidate, by the id of its material.
    choices: OrderedObject<VehicleSetJson>,
    /// The vehicles that no candidates fit.
    infeasible: Option<VehicleSetJson>,
}

#[derive(Serialize)]
struct VehicleSetJson {
    when: String,
    /// This is `null` if the vehicles could not be counted.
    count: Option<String>,
}

impl VariantSelectionJson {
    /// Builds the output. `counts` has one element for each choice, and a last one for the vehicles
    /// that nothing fits.
    pub fn new(project: &Project, selection: &VariantSelection, counts: &[Option<Share>]) -> Self {
        let vehicle_set = |when: &Formula, count: &Option<Share>| VehicleSetJson {
            when: project.print_standard(when),
            count: count.as_ref().map(|share| share.some.to_string()),
        };
        let choices = selection.choices.iter().zip(counts).map(|(choice, count)| {
            (
                project.code(choice.material),
                vehicle_set(&choice.when, count),
            )
        });
        Self {
            choices: choices.collect(),
            infeasible: counts
                .last()
                .map(|count| vehicle_set(&selection.infeasible, count)),
        }
    }
}

/// The output of `bomproof combinations`.
#[derive(Serialize)]
pub struct CombinationsJson {
    columns: Vec<String>,
    buildable: Vec<CombinationJson>,
    missing: Vec<CombinationJson>,
}

#[derive(Serialize)]
struct CombinationJson {
    /// For each column, the options of which a vehicle has one. `null` stands for none of the column's.
    cells: Vec<Vec<Option<String>>>,
    types: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reasons: Option<Vec<ReasonJson>>,
}

#[derive(Serialize)]
struct ReasonJson {
    types: Vec<String>,
    rules: Vec<String>,
}

impl CombinationsJson {
    pub fn new(project: &Project, found: &Combinations) -> Self {
        let type_codes = |types: &TypeSet| codes(project, project.types_in_order(types));
        let row = |cells: &mut dyn Iterator<Item = &TableCell>, types, reasons| {
            let values = |(family, cell): (&Family, &TableCell)| {
                let values = family.values().filter(|&value| cell.admits(value));
                values
                    .map(|value| Some(project.code(value?).to_owned()))
                    .collect()
            };
            CombinationJson {
                cells: found.columns.iter().zip(cells).map(values).collect(),
                types: type_codes(types),
                reasons,
            }
        };
        let buildable = found.buildable.iter().flat_map(|(types, table)| {
            (0..table.row_count()).map(|index| row(&mut table.row(index), types, None))
        });
        let missing = found.missing.iter().map(|missing| {
            let reasons = missing.reasons.iter().map(|(types, rules)| ReasonJson {
                types: type_codes(types),
                rules: codes(project, rules.iter().flat_map(ValidityRule::entries)),
            });
            row(
                &mut missing.cells.iter(),
                &missing.types,
                Some(reasons.collect()),
            )
        });
        Self {
            columns: codes(project, found.columns.iter().map(|family| family.entry)),
            buildable: buildable.collect(),
            missing: missing.collect(),
        }
    }
}

/// The output of `bomproof cover`. With `--options`, its lists have options in place of parts.
#[derive(Serialize)]
pub struct CoverJson {
    vehicles: Vec<TestVehicleJson>,
    never_together: Vec<String>,
    /// What none of the vehicles has, for lack of vehicles or of time.
    left: Vec<String>,
    /// What no valid vehicle has.
    impossible: Vec<String>,
}

#[derive(Serialize)]
struct TestVehicleJson {
    #[serde(rename = "type")]
    product_type: String,
    options: Vec<String>,
    /// What it has and no vehicle before it does.
    adds: Vec<String>,
}

impl CoverJson {
    pub fn new(project: &Project, found: &Cover) -> Self {
        let named = |items: &[Covered]| {
            items
                .iter()
                .map(|&item| cover::code(project, item).to_owned())
                .collect()
        };
        let vehicles = found.vehicles.iter().map(|each| TestVehicleJson {
            product_type: project.code(each.vehicle.product_type).into(),
            options: sorted_codes(project, &each.vehicle.options),
            adds: named(&each.adds),
        });
        Self {
            vehicles: vehicles.collect(),
            never_together: named(&found.never_together),
            left: named(&found.left),
            impossible: named(&found.impossible),
        }
    }
}
