//! The inspector's Light section: effects on untextured surfaces, and the sun at a date and time.

use egui::{DragValue, Slider, Ui};
use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use crate::geo::{Frame, Geodetic, SunTime};
use crate::viewer::Viewer;

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

#[derive(Default)]
pub struct LightPanel {
    /// What was last set, for when the sun is switched on again.
    last_time: Option<SunTime>,
}

impl LightPanel {
    pub fn show(&mut self, ui: &mut Ui, viewer: &mut Viewer) {
        let (decided, look) = (viewer.look(), &mut viewer.options.look);
        for (is_on, chosen, label, hint) in [
            (
                decided.edges,
                &mut look.edges,
                "Edges",
                "Thin lines where untextured surfaces fold or end",
            ),
            (
                decided.occlusion,
                &mut look.occlusion,
                "Ambient occlusion",
                "Darkens the corners of untextured surfaces",
            ),
        ] {
            let mut is_on = is_on == Some(true);
            if ui.checkbox(&mut is_on, label).on_hover_text(hint).changed() {
                *chosen = Some(is_on);
            }
        }
        let mut has_sun = viewer.options.look.sun.is_some();
        let switch = ui.checkbox(&mut has_sun, "Sun and shadows");
        if switch.on_hover_text("The sun as it stands over this place at a date and time").changed()
        {
            let time = self.last_time.or_else(|| this_afternoon(viewer));
            viewer.options.look.sun = time.filter(|_| has_sun);
        }
        let Some(time) = viewer.options.look.sun else { return };
        let time = edit(ui, time).unwrap_or(time);
        (viewer.options.look.sun, self.last_time) = (Some(time), Some(time));
        let (azimuth, elevation) = time.azimuth_and_elevation(viewer.frame(), viewer.camera.target);
        ui.weak(format!("Azimuth {azimuth:.1}°, elevation {elevation:.1}°"));
        if let Some(why) = viewer.sun_warning() {
            ui.colored_label(ui.visuals().warn_fg_color, format!("Note: {why}"));
        }
    }
}

/// Today at 14:00, in the nautical time zone of what is looked at.
fn this_afternoon(viewer: &Viewer) -> Option<SunTime> {
    let longitude = match viewer.frame() {
        Frame::Ecef => Geodetic::from_ecef(viewer.camera.target).longitude.to_degrees(),
        Frame::Local => 0.0,
    };
    let offset = Offset::from_seconds((longitude / 15.0).round() as i32 * 3600).ok()?;
    SunTime::new(offset.to_datetime(Timestamp::now()).date().at(14, 0, 0, 0), offset)
}

/// The new time, if the user changed it.
fn edit(ui: &mut Ui, time: SunTime) -> Option<SunTime> {
    let local = time.local();
    let (mut year, mut month, mut day) = (local.year(), local.month(), local.day());
    let mut minutes = i32::from(local.hour()) * 60 + i32::from(local.minute());
    let mut zone_minutes = time.offset().seconds() / 60;
    let row = ui.horizontal(|ui| {
        let label = ui.label("Date").id;
        let month_name = |month: f64, _| MONTHS[(month as usize).clamp(1, 12) - 1].to_owned();
        let fields = [
            DragValue::new(&mut day).range(1..=local.days_in_month()).speed(0.1),
            DragValue::new(&mut month)
                .range(1..=12)
                .speed(0.05)
                .custom_formatter(month_name)
                .custom_parser(parse_month),
            DragValue::new(&mut year).range(0..=9998).speed(0.05),
        ];
        let [day, month, year] = fields.map(|field| ui.add(field).labelled_by(label));
        let zone = DragValue::new(&mut zone_minutes).range(-24 * 60..=24 * 60).prefix("UTC");
        let zone = zone.custom_formatter(|it, _| {
            format!("{}{}", if it < 0.0 { '-' } else { '+' }, clock(it.abs()))
        });
        let zone = ui.add(zone.custom_parser(parse_clock).speed(2.0));
        let zone = zone.on_hover_text("The clock's offset from UTC. Add an hour for summer time.");
        if zone.dragged() {
            zone_minutes = (f64::from(zone_minutes) / 15.0).round() as i32 * 15;
        }
        day | month | year | zone
    });
    let slider = Slider::new(&mut minutes, 0..=24 * 60 - 1).text("Time");
    let slider = ui.add(slider.custom_formatter(|it, _| clock(it)).custom_parser(parse_clock));
    if !(row.inner | slider).changed() {
        return None;
    }
    let first = Date::new(year, month, 1).ok()?;
    let (hour, minute) = ((minutes / 60) as i8, (minutes % 60) as i8);
    let local =
        DateTime::new(year, month, day.min(first.days_in_month()), hour, minute, 0, 0).ok()?;
    SunTime::new(local, Offset::from_seconds(zone_minutes * 60).ok()?)
}

fn clock(minutes: f64) -> String {
    format!("{:02}:{:02}", minutes as i32 / 60, minutes as i32 % 60)
}

/// Minutes, from `9`, `14:30` or `-03:30`.
fn parse_clock(text: &str) -> Option<f64> {
    let (hours, minutes) = text.trim().split_once(':').unwrap_or((text.trim(), "0"));
    let hours: f64 = hours.parse().ok()?;
    Some(hours * 60.0 + minutes.parse::<f64>().ok()?.copysign(hours)).filter(|it| it.is_finite())
}

/// From its number, or the start of its name.
fn parse_month(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let by_name = MONTHS.iter().position(|name| text.starts_with(&name.to_lowercase()));
    by_name.map(|index| index as f64 + 1.0).or_else(|| text.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_offsets_and_months_can_be_typed_in_the_usual_ways() {
        let typed = ["9", " 14:30", "-03:30", "+5:45", "-0:30", "noon", "inf"].map(parse_clock);
        assert_eq!(
            typed,
            [Some(540.0), Some(870.0), Some(-210.0), Some(345.0), Some(-30.0), None, None]
        );
        assert_eq!(
            ["June", "dec", "3", "?"].map(parse_month),
            [Some(6.0), Some(12.0), Some(3.0), None]
        );
    }
}
