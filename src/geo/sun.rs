//! Where the sun is at a given time.

use std::fmt;
use std::str::FromStr;

use glam::{DQuat, DVec3};
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use super::{Frame, Geodetic};

/// A moment, with the offset from UTC that it was stated in. As text it is RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SunTime {
    moment: Timestamp,
    offset: Offset,
}

impl SunTime {
    /// Where data with no place on Earth is taken to be, in degrees north.
    pub const ASSUMED_LATITUDE: f64 = 45.0;

    /// `None` for a year that RFC 3339 cannot write.
    pub fn new(local: DateTime, offset: Offset) -> Option<Self> {
        let moment = offset.to_timestamp(local).ok().filter(|_| local.year() >= 0)?;
        Some(Self { moment, offset })
    }

    /// What a clock with that offset shows.
    pub fn local(self) -> DateTime {
        self.offset.to_datetime(self.moment)
    }

    pub fn offset(self) -> Offset {
        self.offset
    }

    /// Towards the sun, in the world frame. A local frame is taken to lie on the meridian of the
    /// offset, so that noon is at about 12:00, with +y to the north.
    pub fn direction(self, frame: Frame) -> DVec3 {
        let in_ecef = direction_in_ecef(self.moment.as_second() as f64);
        match frame {
            Frame::Ecef => in_ecef,
            Frame::Local => {
                let longitude = f64::from(self.offset.seconds()) / 240.0;
                Geodetic::from_degrees(longitude, Self::ASSUMED_LATITUDE, 0.0)
                    .enu_axes()
                    .transpose()
                    * in_ecef
            }
        }
    }

    /// In degrees as seen from a point: clockwise from north, and above the horizon.
    pub fn azimuth_and_elevation(self, frame: Frame, point: DVec3) -> (f64, f64) {
        let seen = frame.enu_axes(point).transpose() * self.direction(frame);
        (
            seen.x.atan2(seen.y).to_degrees().rem_euclid(360.0),
            seen.z.clamp(-1.0, 1.0).asin().to_degrees(),
        )
    }
}

/// The Astronomical Almanac's short formulas, which hold to about 0.01° from 1950 to 2050.
/// Refraction is left out: it lifts the sun by up to half a degree at the horizon.
fn direction_in_ecef(unix_seconds: f64) -> DVec3 {
    let days = unix_seconds / 86_400.0 - 10_957.5;
    let mean_anomaly = (357.528 + 0.985_600_3 * days).to_radians();
    let longitude = 280.460
        + 0.985_647_4 * days
        + 1.915 * mean_anomaly.sin()
        + 0.020 * (2.0 * mean_anomaly).sin();
    let obliquity = 23.439 - 4e-7 * days;
    let sidereal_time = 280.460_618_37 + 360.985_647_366_29 * days;
    DQuat::from_rotation_z(-sidereal_time.to_radians())
        * DQuat::from_rotation_x(obliquity.to_radians())
        * DQuat::from_rotation_z(longitude.to_radians())
        * DVec3::X
}

impl FromStr for SunTime {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = Pieces::parse(text.trim()).ok().and_then(|pieces| {
            Self::new(pieces.date().to_datetime(pieces.time()?), pieces.to_numeric_offset()?)
        });
        parsed.ok_or(
            "expected a date, a time and an offset from UTC, such as 2026-06-21T15:30:00+02:00",
        )
    }
}

impl fmt::Display for SunTime {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.moment.display_with_offset(self.offset).fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seen(time: &str, frame: Frame, longitude: f64, latitude: f64) -> glam::DVec2 {
        let place = Geodetic::from_degrees(longitude, latitude, 0.0).to_ecef();
        time.parse::<SunTime>().unwrap().azimuth_and_elevation(frame, place).into()
    }

    #[test]
    fn the_sun_is_where_the_worked_example_of_nrel_puts_it() {
        // Reda and Andreas, "Solar Position Algorithm for Solar Radiation Applications", before refraction.
        let found = seen("2003-10-17T12:30:30-07:00", Frame::Ecef, -105.1786, 39.742_476);
        assert!(found.distance([194.340, 39.872].into()) < 0.02, "{found}");
    }

    #[test]
    fn with_no_place_noon_is_in_the_south_whatever_the_offset() {
        for time in ["2026-06-21T12:00:00Z", "2026-06-21T12:00:00+08:00"] {
            let found = seen(time, Frame::Local, 0.0, 0.0);
            assert!((found.x - 180.0).abs() < 2.0 && (found.y - 68.44).abs() < 0.05, "{found}");
        }
    }

    #[test]
    fn a_time_keeps_its_offset_and_must_have_one() {
        let text = "2026-06-21T15:30:00+05:45";
        assert_eq!(text.parse::<SunTime>().unwrap().to_string(), text);
        assert_eq!("2026-06-21 09:45z".parse::<SunTime>().unwrap().moment, text.parse().unwrap());
        for bad in ["2026-06-21T15:30:00", "2026-06-21", "2026-02-30T10:00:00Z", "noon", ""] {
            assert!(bad.parse::<SunTime>().is_err(), "{bad}");
        }
    }
}
