// Points. Each is an instance of a square, from which a disc is cut.

const DISCARDS = true;
// In points of the user interface.
const SMALLEST = 1.5;
const LARGEST = 12.0;
const SMALLEST_HIGHLIGHT = 9.0;

struct Call {
    run: RunData,
    material: Material,
    // The rows of the transform to the world, without its translation.
    row_x: vec3f,
    slot: u32,
    row_y: vec3f,
    first_feature: u32,
    row_z: vec3f,
    color: vec4f,
}

var<immediate> call: Call;

struct Varyings {
    // Some phases draw a point twice, and it must meet its own depth.
    @builtin(position) @invariant clip: vec4f,
    @location(0) offset: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec4f,
    // The position within the square, from -1 to 1.
    @location(3) across: vec2f,
    @location(4) @interpolate(flat, either) feature: u32,
    @location(5) @interpolate(flat, either) paint: vec4u,
}

// Whether the line of sight passes deep through the Earth on its way to a point. Places
// underground on the near side do not count.
fn is_beyond_the_earth(offset: vec3f) -> bool {
    const RADIUS = 6378137.0;
    // Well inside the ellipsoid at every latitude.
    const CORE = RADIUS - 60000.0;
    let center = -view.up * RADIUS / cos(view.horizon_dip);
    let back = towards_eye(offset);
    let nearest = dot(center - offset, back) / dot(back, back);
    let deepest = offset + back * nearest;
    return nearest > 0.0 && dot(deepest, view.forward) > 0.0 && distance(deepest, center) < CORE;
}

// In pixels.
fn diameter(point: Varyings) -> f32 {
    let style = style_of(point.paint, point.feature, false);
    var pixels = select(view.point_size, style.point_size * view.pixel_ratio, style.point_size > 0.0);
    if pixels == 0.0 {
        let closing_gaps = 1.6 * call.run.spacing * view.focal_length / point.clip.w;
        pixels = clamp(closing_gaps, SMALLEST * view.pixel_ratio, LARGEST * view.pixel_ratio);
    }
    if style.is_highlighted {
        pixels = max(pixels, SMALLEST_HIGHLIGHT * view.pixel_ratio);
    }
    // No ground is drawn that would hide them.
    return select(pixels, 0.0, has(MARKERS) && is_beyond_the_earth(point.offset));
}

@vertex
fn place_corner(vertex: Vertex, @builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Varyings {
    let linear = mat3x3f(call.row_x, call.row_y, call.row_z);
    var out: Varyings;
    out.offset = vertex.position * linear + call.run.origin;
    out.clip = view.clip_from_offset * vec4f(out.offset, 1.0);
    out.normal = normal_of(vertex, linear);
    out.color = color_of(vertex, call.color);
    out.feature = feature_of(vertex, index, call.first_feature);
    out.paint = paint_of(call.slot);
    let pixels = diameter(out);
    let side = vec2f(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0;
    out.clip += vec4f(side * pixels / view.size * out.clip.w, 0.0, 0.0);
    // Rounding a small point could leave it no pixel at all.
    out.across = select(vec2f(0.0), side, pixels > 2.5);
    return out;
}

fn describe(in: Varyings) -> Fragment {
    var own = fragment_of(in.offset, in.color, call.slot, in.feature);
    own.is_left_out = own.is_left_out || dot(in.across, in.across) > 1.0;
    if LIT {
        own.normal = shading_normal(in.normal, towards_eye(in.offset));
    }
    if SUNLIT && !has(MARKERS) {
        own.face = view.up;
        own.shadow_bias = call.run.spacing;
    }
    let style = style_of(in.paint, in.feature, false);
    return styled(own, style, style.replaces_points);
}
