//! Checks limits, which are formulas that compare numbers, such as `sum(weight) <= 1800`.
//!
//! Start with `breaking`, which makes the findings of one limit. `judgement` turns a limit's logic
//! into gates, and `equations` does so for each comparison in it, with the exact arithmetic of
//! `algebra`. `amounts` says what each material adds to a sum. `least_total` finds the vehicle for
//! which a sum is least, which settles a plain bound and also gives the range of a sum.

pub mod algebra;
pub mod amounts;
pub mod breaking;
mod equations;
mod judgement;
pub mod least_total;
