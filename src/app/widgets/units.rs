//! Lengths and areas in the metric unit that suits them.

use super::format;

/// With thousands separators, and no minus sign on a number that rounds to zero.
pub fn decimal(number: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", number.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let is_negative = number < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
    let whole = whole.parse().map_or_else(|_| whole.to_owned(), format::count);
    format!("{}{whole}{fraction}", if is_negative { "-" } else { "" })
}

/// For a length that is a whole number of some unit.
pub fn round_length(metres: f64) -> String {
    let units = [(1e3, "km"), (1.0, "m"), (1e-2, "cm"), (1e-3, "mm")];
    let (size, unit) = units.into_iter().find(|it| metres > 0.99 * it.0).unwrap_or((1e-6, "µm"));
    format!("{} {unit}", decimal(metres / size, 0))
}

pub fn length(metres: f64) -> String {
    match metres.abs() {
        ..1.0 => format!("{} mm", decimal(metres * 1e3, 1)),
        ..10.0 => format!("{} m", decimal(metres, 3)),
        ..1e4 => format!("{} m", decimal(metres, 2)),
        ..1e6 => format!("{} km", decimal(metres / 1e3, 3)),
        _ => format!("{} km", decimal(metres / 1e3, 1)),
    }
}

pub fn area(square_metres: f64) -> String {
    match square_metres {
        ..1.0 => format!("{} cm²", decimal(square_metres * 1e4, 1)),
        ..1e4 => format!("{} m²", decimal(square_metres, 2)),
        ..1e6 => format!("{} m²", decimal(square_metres, 0)),
        ..1e10 => format!("{} km²", decimal(square_metres / 1e6, 3)),
        _ => format!("{} km²", decimal(square_metres / 1e6, 0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_unit_suits_the_size() {
        let lengths = ["0.0 mm", "12.3 mm", "-2.500 m", "1,234.57 m", "20.000 km", "5,551.8 km"];
        assert_eq!([-1e-9, 0.0123, -2.5, 1234.567, 2e4, 5_551_759.4].map(length), lengths);
        let areas = ["25.0 cm²", "12.00 m²", "54,321 m²", "2.500 km²", "12,309 km²"];
        assert_eq!([0.0025, 12.0, 54_321.0, 2.5e6, 12_308.778e6].map(area), areas);
    }
}
