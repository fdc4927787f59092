//! The points that were clicked, and the lengths and areas that they give, as text.

use glam::DVec3;

use crate::app::widgets::units;
use crate::geo::{Area, Frame, Geodetic, Leg};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Distance,
    Height,
    Area,
}

#[derive(Clone)]
pub struct Measurement {
    pub tool: Tool,
    pub frame: Frame,
    pub points: Vec<DVec3>,
}

impl Measurement {
    pub fn emptied(&self) -> Self {
        Self { points: Vec::new(), ..*self }
    }

    pub fn has_enough_points(&self) -> bool {
        self.points.len() >= if self.tool == Tool::Area { 3 } else { 2 }
    }

    /// The segments between the points. For an area, the last one closes the outline.
    pub fn legs(&self) -> Vec<Leg> {
        let closing =
            self.points.first().filter(|_| self.tool == Tool::Area && self.has_enough_points());
        let ends = self.points.iter().zip(self.points.iter().skip(1).chain(closing));
        ends.map(|(&from, &to)| Leg { frame: self.frame, from, to }).collect()
    }

    pub fn length(&self) -> f64 {
        self.legs().iter().map(Leg::length).sum()
    }

    /// Names and values, with the main one first.
    pub fn figures(&self) -> Vec<(String, String)> {
        if !self.has_enough_points() {
            return Vec::new();
        }
        let legs = self.legs();
        let level: f64 = legs.iter().map(Leg::level_length).sum();
        let length = |name: &str, metres| (name.to_owned(), units::length(metres));
        let area = |name: &str, square_metres| (name.to_owned(), units::area(square_metres));
        let slope = |radians: f64| ("Slope".to_owned(), format!("{:.1}°", radians.to_degrees()));
        match self.tool {
            Tool::Distance => {
                let each = (1..).zip(&legs).filter(|_| legs.len() > 1);
                let each = each.map(|(number, leg)| length(&format!("Leg {number}"), leg.length()));
                let totals = [length("Total", self.length()), length("Level distance", level)];
                totals.into_iter().chain(each).collect()
            }
            Tool::Height => vec![
                length("Height difference", legs[0].rise()),
                length("Level distance", level),
                length("Direct distance", self.length()),
                slope(legs[0].rise().atan2(level)),
            ],
            Tool::Area => {
                let mut figures = match Area::of(self.frame, &self.points) {
                    Some(Area::Flat { level, own, slope: radians }) => {
                        vec![
                            area("Level area", level),
                            area("In its own plane", own),
                            slope(radians),
                        ]
                    }
                    Some(Area::OnEllipsoid(size)) => vec![area("On the ellipsoid", size)],
                    Some(Area::Crossed) | None => {
                        vec![("No area".to_owned(), "The outline crosses itself".to_owned())]
                    }
                };
                figures.push(length("Perimeter", self.length()));
                figures
            }
        }
    }

    /// The figures, then the points, with tabs between columns.
    pub fn table(&self) -> String {
        let figures = self.figures().into_iter().map(|(name, value)| format!("{name}\t{value}\n"));
        let heading = match self.frame {
            Frame::Ecef => "\nLongitude\tLatitude\tMetres above the ellipsoid\n",
            Frame::Local => "\nx\ty\tz\n",
        };
        let points = self.points.iter().map(|&point| match self.frame {
            Frame::Ecef => {
                let Geodetic { longitude, latitude, height } = Geodetic::from_ecef(point);
                format!(
                    "{:.9}\t{:.9}\t{height:.4}\n",
                    longitude.to_degrees(),
                    latitude.to_degrees()
                )
            }
            Frame::Local => format!("{:.4}\t{:.4}\t{:.4}\n", point.x, point.y, point.z),
        });
        figures.chain([heading.to_owned()]).chain(points).collect()
    }
}
