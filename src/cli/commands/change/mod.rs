//! The commands about change over time. Start with `impact`, which compares the parts that are
//! needed on two dates; `timeline` does so for every date, and `diff` for two versions of a
//! project. `exchange` replaces a part by its successor, and `where_used` shows what a change would
//! touch.

pub mod diff;
pub mod exchange;
pub mod impact;
pub mod release;
pub mod timeline;
pub mod where_used;
