//! The things that a style decides about a feature.

use super::lanes::Lanes;
use super::value::{Fault, Value};
use crate::scene::FeatureLook;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aspect {
    Show,
    Color,
    PointSize,
    OutlineColor,
}

impl Aspect {
    pub const ALL: [Self; 4] = [Self::Show, Self::Color, Self::PointSize, Self::OutlineColor];

    pub fn key(self) -> &'static str {
        match self {
            Self::Show => "show",
            Self::Color => "color",
            Self::PointSize => "pointSize",
            Self::OutlineColor => "outlineColor",
        }
    }

    /// It is not in the standard, so its key is within `extras`.
    pub fn is_extra(self) -> bool {
        self == Self::OutlineColor
    }

    /// Undefined and null leave the look as it is.
    pub fn set(self, look: &mut FeatureLook, value: &Value) -> Result<(), Fault> {
        match (self, value) {
            (_, Value::Undefined | Value::Null) => {}
            (Self::Show, _) => look.is_shown = value.condition()?,
            (Self::Color, Value::Vector(4, color)) => look.color = color.map(byte),
            (Self::OutlineColor, Value::Vector(4, color)) => {
                look.outline_color = Some(color.map(byte))
            }
            (Self::Color | Self::OutlineColor, _) => {
                return Err(Fault::expected("a colour", value));
            }
            (Self::PointSize, Value::Number(size)) => {
                look.point_size =
                    Some(*size as f32).filter(|it| it.is_finite()).map(|it| it.max(0.0));
            }
            (Self::PointSize, _) => return Err(Fault::expected("a number", value)),
        }
        Ok(())
    }

    /// Returns the first lane that fails.
    pub fn set_all(self, looks: &mut [FeatureLook], lanes: &Lanes) -> Option<(usize, Fault)> {
        let mut first_fault = None;
        match (self, lanes) {
            (Self::Show, Lanes::Booleans(booleans)) => {
                looks.iter_mut().zip(booleans).for_each(|(look, it)| look.is_shown = *it);
            }
            (Self::Color, Lanes::Numbers(4, numbers)) => {
                let pairs = looks.iter_mut().zip(numbers.as_chunks::<4>().0);
                pairs.for_each(|(look, color)| look.color = color.map(byte));
            }
            _ => {
                for (lane, look) in looks.iter_mut().enumerate() {
                    if let Err(fault) = lanes.get(lane).and_then(|value| self.set(look, &value)) {
                        first_fault.get_or_insert((lane, fault));
                    }
                }
            }
        }
        first_fault
    }
}

pub fn byte(channel: f64) -> u8 {
    (channel * 255.0 + 0.5) as u8
}
