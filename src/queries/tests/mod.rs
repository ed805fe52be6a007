//! Tests of the queries. Nearly all of them run a query on many small random projects, and compare
//! its answer with what a look at every single vehicle gives.

mod changes;
mod cover;
mod limits;
mod orders;
mod tables;
mod vehicles;
mod where_used;

use crate::formula::Formula;
use crate::model::OptionId;
use crate::support::testing::enumeration::Options;

fn meets(vehicle: &Options, formula: &Formula) -> bool {
    formula.holds(&|atom| vehicle.contains(&OptionId::of(atom)))
}
