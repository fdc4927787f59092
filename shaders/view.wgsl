// What every shader knows of the view and the layer. Positions are offsets from the eye, in world axes.

struct View {
    clip_from_offset: mat4x4f,
    up: vec3f,
    // How far the horizon lies below level, in radians.
    horizon_dip: f32,
    sun: vec3f,
    // 0 in the air, 1 in space.
    vacuum: f32,
    // The direction through the middle of the target, and its change towards the right and top edges.
    ahead: vec3f,
    // Physical pixels in a point of the user interface.
    pixel_ratio: f32,
    right: vec3f,
    sky: u32,
    top: vec3f,
    // Through the middle of the whole picture.
    forward: vec3f,
    // Linear and premultiplied.
    background: vec4f,
    size: vec2f,
    // One metre covers this many pixels, divided by the w of its clip position.
    focal_length: f32,
    // Pixels; 0 sizes points to close the gaps between them.
    point_size: f32,
    // The z and the w of a clip position, each as a factor of its depth and a constant. The depth is
    // the distance ahead of the eye.
    clip_z: vec2f,
    clip_w: vec2f,
    // Of the target, in the pixels of the whole picture.
    corner: vec2f,
    // An offset is cut away if it makes any of these positive.
    section: array<vec4f, 6>,
    // With no Earth, a point very far below.
    earth_center: vec3f,
    // Whether `sun` is the true sun.
    has_sun: u32,
    // For each shadow map, finest first: to its texels and its stored depth.
    shadow_from_offset: array<mat4x4f, 4>,
    // Its corner in the texture, its side in texels, and a texel's side in metres.
    shadow_places: array<vec4f, 4>,
}

struct Layer {
    // From the eye to the world's origin, as the nearest f32 and the rest.
    coarse_origin: vec3f,
    opacity: f32,
    fine_origin: vec3f,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> layer: Layer;

// The functions on depth hold for any projection, so that no shader need know which it is.

// Back along the line of sight. It is not of length 1.
fn towards_eye(offset: vec3f) -> vec3f {
    return -(offset * view.clip_w.x + view.forward * view.clip_w.y);
}

// The metres ahead that a value in the depth buffer stands for.
fn depth_from_stored(stored: f32) -> f32 {
    return (view.clip_z.y - stored * view.clip_w.y) / (stored * view.clip_w.x - view.clip_z.x);
}

fn metres_per_pixel(depth: f32) -> f32 {
    return (view.clip_w.x * depth + view.clip_w.y) / view.focal_length;
}

// From 0 to 1, and evenly spread over any few neighbouring pixels.
fn noise_at(pixel: vec2f) -> f32 {
    // The steps are 2^32 over the plastic number and its square, which leave no rows or columns.
    let whole = vec2u(pixel + view.corner);
    return f32((whole.x * 3242174889u + whole.y * 2447445414u) >> 8u) / 16777216.0;
}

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

const NO_FEATURE = 0xffffffffu;

// What a style, a highlight and a tint make of one feature. `paint.wgsl` looks it up.
struct Style {
    color: vec4f,
    // Whether the colour stands in for that of points, of surfaces, or of outlines. Otherwise it
    // multiplies theirs.
    replaces_points: bool,
    replaces_surfaces: bool,
    replaces_outlines: bool,
    is_shown: bool,
    is_highlighted: bool,
    // Pixels; 0 leaves it to the view.
    point_size: f32,
    // Linear, with an alpha of 0 for none.
    tint: vec4f,
}

const NO_STYLE = Style(vec4f(1.0), false, false, false, true, false, 0.0, vec4f(0.0));
