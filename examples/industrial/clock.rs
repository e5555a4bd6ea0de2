//! Timing that other work on the machine does not disturb.

use std::time::Instant;

/// The seconds that a call took.
#[derive(Clone, Copy)]
pub struct Seconds {
    pub elapsed: f64,
    /// On all threads together, in steps of 0.01. Where the system does not tell, it is the elapsed
    /// time.
    pub cpu: f64,
}

/// The CPU time of the process so far. Linux lists it in hundredths, in the twelfth and thirteenth
/// field after the process's name.
pub fn cpu_seconds() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let fields = status
        .rsplit_once(')')?
        .1
        .split_whitespace()
        .skip(11)
        .take(2);
    fields
        .map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0))
        .sum()
}

pub fn timed<T>(call: impl FnOnce() -> T) -> (T, Seconds) {
    let (before, start) = (cpu_seconds(), Instant::now());
    let result = call();
    let elapsed = start.elapsed().as_secs_f64();
    let cpu = cpu_seconds()
        .zip(before)
        .map_or(elapsed, |(after, before)| after - before);
    (result, Seconds { elapsed, cpu })
}
