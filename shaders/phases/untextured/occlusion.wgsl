// Estimates how much of the sky is hidden from a point, by what stands above its surface nearby on screen.

const TAPS = 12;
// In points of the user interface. A radius on screen suits a room and a city alike.
const RADIUS = 40.0;
const LARGEST_RADIUS = 96.0;
// Gentler slopes than this sine are the facets of a curve, or rounding.
const LEAST_RISE = 0.12;

fn offset_at(pixel: vec2i, stored: f32) -> vec3f {
    let depth = depth_from_stored(stored);
    let across = (vec2f(pixel) + 0.5) / view.size * 2.0 - 1.0;
    let aside = view.ahead - view.forward + view.right * across.x - view.top * across.y;
    return view.forward * depth + aside * metres_per_pixel(depth) * view.focal_length;
}

@fragment
fn occlude(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    let surface = load_normals(pixel, 0);
    if surface.a == 0.0 {
        discard;
    }
    let normal = normalize(surface.xyz * 2.0 - 1.0);
    let own = offset_at(pixel, load_depth(pixel, 0).r);
    let radius = min(RADIUS * view.pixel_ratio, LARGEST_RADIUS);
    let metres = radius * metres_per_pixel(dot(own, view.forward));
    // Each pixel of a square of sixteen turns and shifts the spiral of taps in its own way.
    let cell = vec2u(position.xy + view.corner) & vec2u(3u);
    let turn = f32(cell.x + 4u * cell.y) / 16.0 * 6.2831853;
    var direction = vec2f(cos(turn), sin(turn));
    let shift = (f32((cell.x * 5u + cell.y * 12u + cell.y / 2u * 2u) % 16u) + 0.5) / 16.0;
    var hidden = 0.0;
    for (var tap = 0; tap < TAPS; tap++) {
        let along = (f32(tap) + shift) / f32(TAPS);
        let at = pixel + vec2i(round(direction * (1.5 + (radius - 1.5) * along * along)));
        // By the golden angle.
        direction = mat2x2f(-0.7373688, 0.6754903, -0.6754903, -0.7373688) * direction;
        let within = clamp(at, vec2i(0), vec2i(view.size) - 1);
        let stored = load_depth(within, 0).r;
        let towards = offset_at(within, max(stored, 1e-12)) - own;
        let apart = max(length(towards), 1e-4 * metres);
        let rise = max(dot(towards, normal) / apart - LEAST_RISE, 0.0);
        // What is far in front hides none of the sky, and would only leave a halo.
        hidden += select(0.0, rise * (1.0 - smoothstep(metres, 2.5 * metres, apart)), stored > 0.0);
    }
    return vec4f(2.0 * hidden / f32(TAPS));
}
