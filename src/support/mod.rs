//! Code that only tests, benchmarks and fuzzers use. None of it is in a normal build.
//!
//! - `testing` has random projects, and an oracle that finds faults by looking at every vehicle.
//!   Start there.
//! - `made_up_line` generates large product lines.
//! - `baseline` is the check as the literature does it, to compare results and times with.
//! - `benchmark` takes the measurements, and `fuzzing` holds the bodies of the fuzz targets.

#[cfg(any(test, feature = "benchmark"))]
pub mod baseline;
#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub mod benchmark;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(any(test, feature = "benchmark"))]
pub mod made_up_line;
#[cfg(test)]
pub mod testing;
