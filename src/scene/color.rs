//! Between sRGB, in which colours are stored, and linear light, in which they are mixed.

pub fn linear_from_srgb(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}

pub fn srgb_from_linear(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

/// Converts the colour and leaves alpha alone.
pub fn linear_from_srgba([red, green, blue, alpha]: [f32; 4]) -> glam::Vec4 {
    glam::Vec3::from([red, green, blue].map(linear_from_srgb)).extend(alpha)
}
