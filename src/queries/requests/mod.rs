//! What a command works out when it needs several steps, apart from its flags and its output.
//!
//! Each function here takes a request, asks the solver, and returns a plain result that `report`
//! can put into words or JSON without solving anything. Start with `check`, which decides the
//! outcome of `bomproof check`. `report_details` gathers what a report file says beyond the
//! findings, `entry` serves `explain` and `repair`, `order` serves `explode`, and `induced` finds
//! the reasons that `impact`, `timeline` and `diff` give.

mod check;
mod entry;
mod induced;
mod order;
mod report_details;
mod stage;

pub use check::{
    CheckOutcome, CheckRequest, CheckResult, NoCheckResult, Verification, run_check,
    types_emptied_by_narrowing,
};
pub use entry::{
    EntryExplanation, EntryFindings, LimitCount, RepairGroup, RepairSubject, explain_entry,
    find_entries, repairs_for_entry,
};
pub use induced::{InducedChange, explain_induced_changes};
pub use order::{ChangesToValid, CheckedOrder, OrderRequest, check_order};
pub use report_details::{ReportDetails, ReportDetailsRequest, gather_report_details};
pub use stage::{Stage, StageRunner};
