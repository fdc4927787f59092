//! Round numbers to hang a ramp on.

/// The most intervals that the range is divided into, before its ends are rounded outwards.
const INTERVALS: f64 = 6.0;
/// The share of values at each end that may lie off the ramp.
const OUTLIERS: f64 = 0.02;

/// The range of all but the outliers. The numbers must be finite.
pub fn robust_range(numbers: &[f64]) -> Option<[f64; 2]> {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let last = sorted.len().checked_sub(1)?;
    let skipped = (sorted.len() as f64 * OUTLIERS) as usize;
    let (low, high) = (sorted[skipped], sorted[last - skipped]);
    // Where nearly all are the same, the outliers are what there is to see.
    Some(if low < high { [low, high] } else { [sorted[0], sorted[last]] })
}

/// At least two rising, evenly spaced numbers that cover a range.
pub fn covering([low, high]: [f64; 2]) -> Vec<f64> {
    // The limits keep the arithmetic finite, and the steps wider than its rounding.
    let [low, high] = [low, high].map(|end| end.clamp(-1e300, 1e300));
    let span = if high > low { high - low } else { INTERVALS };
    let least_step = (span / INTERVALS).max(low.abs().max(high.abs()) * 1e-13).max(1e-300);
    let exponent = least_step.log10().floor() as i32;
    // Parsed, because 3 × 0.1 is not 0.3.
    let scaled = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(0.0);
    let unit = [1, 2, 5].into_iter().find(|&unit| scaled(unit) >= least_step).unwrap_or(10);
    let first = (low / scaled(unit) + 1e-9).floor() as i64;
    let last = ((high / scaled(unit) - 1e-9).ceil() as i64).max(first + 1);
    (first..=last).map(|index| scaled(index * unit)).collect()
}

/// As an expression or a label has it.
pub fn written(number: f64) -> String {
    let is_moderate = number == 0.0 || (1e-6..1e15).contains(&number.abs());
    if is_moderate { format!("{number}") } else { format!("{number:e}") }
}

/// The distance between stops. It has one significant digit, whatever subtraction makes of it.
pub fn written_step(stops: &[f64]) -> String {
    let step = stops[1] - stops[0];
    written(format!("{step:.0e}").parse().unwrap_or(step))
}
