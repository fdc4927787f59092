// What every shader knows of the frame. Positions are offsets from the eye, in world axes.

struct Frame {
    clip_from_offset: mat4x4f,
    up: vec3f,
    // How far the horizon lies below level, in radians.
    horizon_dip: f32,
    sun: vec3f,
    // 0 in the air, 1 in space.
    vacuum: f32,
    // The ray through the middle of the view, and its change towards the right and top edges.
    ahead: vec3f,
    // Physical pixels in a point of the user interface.
    pixel_ratio: f32,
    right: vec3f,
    sky: u32,
    top: vec3f,
    // Linear and premultiplied.
    background: vec4f,
    size: vec2f,
    // Pixels that one metre covers at one metre.
    focal_length: f32,
    // Pixels; 0 sizes points to close the gaps between them.
    point_size: f32,
    // An offset is cut away if it makes any of these positive.
    section: array<vec4f, 6>,
}

@group(0) @binding(0) var<uniform> frame: Frame;

fn linear_from_srgb(srgb: vec3f) -> vec3f {
    return select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb <= vec3f(0.04045));
}

fn srgb_from_linear(linear: vec3f) -> vec3f {
    let curved = 1.055 * pow(linear, vec3f(1.0 / 2.4)) - 0.055;
    return select(curved, linear * 12.92, linear <= vec3f(0.0031308));
}

fn linear_from_srgba(srgba: vec4f) -> vec4f {
    return vec4f(linear_from_srgb(srgba.rgb), srgba.a);
}

// The corners of one triangle that covers the target.
fn covering_corner(index: u32) -> vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}
