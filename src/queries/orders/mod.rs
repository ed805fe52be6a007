//! Works on the orders that have been taken: which can be built, what a change does to them, and
//! which findings they suffer from.
//!
//! Start with `verdict.rs`, which judges one order. `delta.rs` compares two such verdicts, and
//! `hits.rs` counts the orders of each finding. `explosions.rs` adds up the demand of valid orders,
//! and corrects an invalid one.

mod delta;
mod explosions;
mod hits;
mod verdict;

pub use delta::{ChangedOrder, OrderChange, OrdersDelta};
pub use explosions::{demand, fewest_changes};
pub use hits::{OrdersHit, orders_hit, sorted_by_orders_hit};
pub use verdict::{OpenOrder, OrderJudge, OrderState, Verdict, judge_all};
