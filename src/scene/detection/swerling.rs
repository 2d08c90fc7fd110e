//! The signal that a square-law detector needs of a Swerling 1 target.

/// Terms this far below the largest of a Poisson sum cannot reach the smallest chance allowed.
const NEGLIGIBLE: f64 = 1e-40;

/// The ratio of signal to noise that each of `pulses` needs, for these chances of detection and of
/// a false alarm. The first chance must be the greater.
pub(super) fn required_ratio(pulses: f64, detection: f64, false_alarm: f64) -> f64 {
    let highest = 2.0 * pulses + 200.0;
    let threshold = bisect([0.0, highest], |at| chance(pulses, at, 0.0) <= false_alarm);
    let is_enough = |log: f64| chance(pulses, threshold, log.exp()) >= detection;
    bisect([-40.0, 40.0], is_enough).exp()
}

/// The chance that the sum of the pulses passes a threshold, in units of one pulse's noise.
///
/// The sum is that of n - 1 noises and one exponential of mean 1 + n × ratio. So the chance is the
/// mean of b^max(0, k - n + 1), with b = n × ratio / (1 + n × ratio) and k Poisson about the threshold.
fn chance(pulses: f64, threshold: f64, ratio: f64) -> f64 {
    let decay = pulses * ratio / (1.0 + pulses * ratio);
    let (mut passed, mut all) = (0.0, 0.0);
    let mut add = |count: f64, weight: f64| {
        passed += weight * decay.powf((count - pulses + 1.0).max(0.0));
        all += weight;
    };
    let (mut count, mut weight) = (threshold.floor(), 1.0);
    while weight > NEGLIGIBLE {
        add(count, weight);
        count += 1.0;
        weight *= threshold / count;
    }
    (count, weight) = (threshold.floor(), 1.0);
    while weight > NEGLIGIBLE && count > 0.0 {
        weight *= count / threshold;
        count -= 1.0;
        add(count, weight);
    }
    passed / all
}

/// The least value between two that is enough.
pub(super) fn bisect([mut low, mut high]: [f64; 2], is_enough: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = low.midpoint(high);
        *(if is_enough(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}
