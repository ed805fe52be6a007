//! What all measurements of the benchmark share: the settings of the check, a stopwatch, and the
//! way in which repeated timings are summed up.

use std::fmt;
use std::time::{Duration, Instant};

use jiff::civil::date;

use crate::check::Settings;
use crate::sat::EngineKind;

/// The date is fixed, so that runs on different days can be compared.
pub const SETTINGS: Settings = Settings {
    date: date(2027, 1, 1),
    engine: EngineKind::Batsat,
};

/// Returns how long `work` takes, without the time to drop its result.
pub fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    timed_with_result(work).0
}

/// Returns how long `work` takes, and its result.
pub fn timed_with_result<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed(), result)
}

/// Repeated timings of one thing, sorted. Collecting no timings gives a single one of zero.
pub struct Timings(Vec<Duration>);

impl FromIterator<Duration> for Timings {
    fn from_iter<I: IntoIterator<Item = Duration>>(times: I) -> Self {
        let mut times: Vec<_> = times.into_iter().collect();
        times.sort_unstable();
        if times.is_empty() {
            times.push(Duration::ZERO);
        }
        Self(times)
    }
}

impl Timings {
    fn percentile(&self, percent: usize) -> Duration {
        self.0[(self.0.len() * percent).div_ceil(100) - 1]
    }

    pub fn median(&self) -> Duration {
        self.percentile(50)
    }

    /// Returns this median divided by the other's.
    pub fn ratio_to(&self, other: &Self) -> f64 {
        self.median().div_duration_f64(other.median())
    }
}

impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ms = |percent| self.percentile(percent).as_secs_f64() * 1e3;
        write!(f, "median {:.1} ms", ms(50))?;
        for percent in [90, 99] {
            // With too few timings, the percentile would only repeat the maximum.
            if self.0.len() * (100 - percent) >= 100 {
                write!(f, ", {percent}% {:.1}", ms(percent))?;
            }
        }
        write!(f, ", most {:.1} (of {})", ms(100), self.0.len())
    }
}
