//! TODO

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
