//! A smooth way from one camera to another.

use glam::{DMat3, DQuat, DVec3};

use super::attitude::{Attitude, carry};
use super::focus;
use crate::geo::{Camera, Frame};

/// A further place is reached round the Earth, not through it.
const STRAIGHT_METRES: f64 = 10e3;

pub struct Flight {
    frame: Frame,
    from: Camera,
    to: Camera,
    /// What is looked at from each end.
    places: [DVec3; 2],
    rise: Rise,
}

impl Flight {
    pub fn new(from: Camera, to: Camera, frame: Frame) -> Self {
        let places = [focus(&from, frame), focus(&to, frame)];
        let reaches = [from.eye.distance(places[0]), to.eye.distance(places[1])];
        let rise = Rise::new(reaches.map(|it| it.max(1e-6)), places[0].distance(places[1]));
        Self { frame, from, to, places, rise }
    }

    pub fn seconds(&self) -> f64 {
        (0.5 + 0.15 * self.rise.length()).min(2.5)
    }

    /// The camera after a share of the time. From 1 on, it is exactly the one asked for.
    pub fn at(&self, time: f64) -> Camera {
        if time >= 1.0 {
            return self.to;
        }
        let eased = time * time * (3.0 - 2.0 * time);
        let (gone, reach) = self.rise.at(eased);
        let [start, end] = self.places;
        // East and north are carried along from the start, since they spin round a pole.
        let whole_turn = carry(self.frame, start, end);
        let axes = |turn| DMat3::from_quat(turn) * self.frame.enu_axes(start);
        let attitude = Attitude::of(&self.from, axes(DQuat::IDENTITY))
            .towards(Attitude::of(&self.to, axes(whole_turn)), eased);
        let turn = DQuat::IDENTITY.slerp(whole_turn, gone);
        let place = if start.distance(end) > STRAIGHT_METRES {
            turn * start.lerp(whole_turn.inverse() * end, gone)
        } else {
            start.lerp(end, gone)
        };
        let projection = self.from.projection.towards(self.to.projection, eased);
        attitude.aim(&Camera { projection, ..self.to }, axes(turn), place, reach)
    }
}

/// Backs away as far as it takes for the ground to pass at an even pace on screen: the path of
/// van Wijk and Nuij's "Smooth and efficient zooming and panning", with ρ² = 2.
struct Rise {
    reaches: [f64; 2],
    apart: f64,
    /// Where each end lies on the curve, unless the way is straight in or out.
    ends: Option<[f64; 2]>,
}

impl Rise {
    fn new(reaches: [f64; 2], apart: f64) -> Self {
        let [from, to] = reaches;
        let end = |reach: f64, side: f64| {
            -((to * to - from * from + side * 4.0 * apart * apart) / (4.0 * reach * apart)).asinh()
        };
        let ends = (apart > 1e-4 * from.min(to)).then(|| [end(from, 1.0), end(to, -1.0)]);
        Self { reaches, apart, ends }
    }

    /// In e-fold changes of scale.
    fn length(&self) -> f64 {
        let [first, last] = self.ends.unwrap_or(self.reaches.map(f64::ln));
        (last - first).abs()
    }

    /// The share of the ground covered, and the distance from it.
    fn at(&self, share: f64) -> (f64, f64) {
        let [from, to] = self.reaches;
        let Some([first, last]) = self.ends else { return (share, from * (to / from).powf(share)) };
        let along = (last - first) * share;
        let scale = from / (first + along).cosh();
        (scale * along.sinh() / (2.0 * self.apart), scale * first.cosh())
    }
}
