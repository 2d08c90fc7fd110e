//! The signal that a Swerling 1 target must give, by Swerling's own formula.

/// In dB, for each of some pulses.
pub(super) fn needed(pulses: f64, detection: f64, false_alarm: f64) -> f64 {
    let threshold = solve([0.0, 3.0 * pulses + 150.0], |at| {
        at >= pulses - 1.0 && upper(pulses, at) <= false_alarm.ln()
    });
    let chance = |decibels: f64| {
        let sum = pulses * 10f64.powf(decibels / 10.0);
        let (rest, inflation) = (pulses - 1.0, 1.0 + 1.0 / sum);
        if rest == 0.0 {
            return (-threshold / (1.0 + sum)).exp();
        }
        let with_target = rest * inflation.ln() + lower(rest, threshold / inflation);
        upper(rest, threshold).exp() + (with_target - threshold / (1.0 + sum)).exp()
    };
    solve([-100.0, 150.0], |decibels| chance(decibels) >= detection)
}

/// The logarithm of the regularised upper incomplete gamma function, of a whole order below `x` + 1.
fn upper(order: f64, x: f64) -> f64 {
    let (mut sum, mut term, mut count) = (0.0, 1.0, order - 1.0);
    while term > 1e-18 {
        sum += term;
        term *= count / x;
        count -= 1.0;
    }
    (order - 1.0) * x.ln() - x - log_factorial(order - 1.0) + f64::ln(sum)
}

/// The same of the lower one, for any `x`.
fn lower(order: f64, x: f64) -> f64 {
    if x > order {
        return (-upper(order, x).exp()).ln_1p();
    }
    let (mut sum, mut term, mut count) = (0.0, 1.0, order);
    while term > 1e-18 {
        sum += term;
        count += 1.0;
        term *= x / count;
    }
    order * x.ln() - x - log_factorial(order) + f64::ln(sum)
}

fn log_factorial(n: f64) -> f64 {
    if n < 100.0 {
        return (2..=n as u32).map(|factor| f64::from(factor).ln()).sum();
    }
    // Stirling's series, whose next term is below 1e-13.
    n * n.ln() - n
        + (std::f64::consts::TAU * n).ln() / 2.0
        + (1.0 - 1.0 / (30.0 * n * n)) / (12.0 * n)
}

/// Where a test turns from false to true.
fn solve(mut ends: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    while ends[1] - ends[0] > 1e-13 * ends[1].abs().max(1.0) {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(holds(middle))] = middle;
    }
    ends[1]
}
