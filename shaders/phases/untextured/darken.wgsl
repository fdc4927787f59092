// Smooths the occlusion within each surface, and darkens the scene by it.

const STRENGTH = 0.9;
const DARKEST = 0.35;

@fragment
fn darken(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let own = load_normals(pixel, 0);
    if own.a == 0.0 {
        discard;
    }
    let depth = depth_from_stored(load_depth(pixel, 0).r);
    let same_surface = 12.0 * metres_per_pixel(depth);
    var sum = vec2f(0.0);
    for (var tap = 0; tap < 16; tap++) {
        let at = pixel + vec2i(tap % 4 - 2, tap / 4 - 2);
        let is_alike = distance(load_normals(at, 0).xyz, own.xyz) < 0.25
            && abs(depth_from_stored(max(load_depth(at, 0).r, 1e-12)) - depth) <= same_surface;
        sum += select(vec2f(0.0), vec2f(load_occlusion(at, 0).r, 1.0), is_alike);
    }
    return vec4f(vec3f(max(1.0 - STRENGTH * sum.x / max(sum.y, 1.0), DARKEST)), 1.0);
}
