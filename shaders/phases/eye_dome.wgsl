// Eye-dome lighting: darkens a point by how far its neighbours on screen stand in front of it.

const STRENGTH: f32 = 0.4;

@fragment
fn darken(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let stored = load_depth(pixel, 0).r;
    if stored == 0.0 {
        discard;
    }
    let depth = depth_from_stored(stored);
    let reach = i32(round(view.pixel_ratio));
    var steps = array(vec2i(reach, 0), vec2i(-reach, 0), vec2i(0, reach), vec2i(0, -reach));
    var behind = 0.0;
    for (var side = 0; side < 4; side++) {
        let neighbour = load_depth(pixel + steps[side], 0).r;
        behind += depth - depth_from_stored(max(neighbour, stored));
    }
    // In pixels, so that the relief does not depend on the size of the view.
    let relief = behind / 4.0 / metres_per_pixel(depth) / f32(reach);
    // A surface that faces the eye keeps its true colour.
    return vec4f(vec3f(0.25 + 0.75 * exp(-STRENGTH * max(relief - 0.1, 0.0))), 1.0);
}
