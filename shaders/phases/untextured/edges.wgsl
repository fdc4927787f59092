// Darkens the pixels where a surface folds, ends, or meets another feature.

const STRENGTH = 0.55;
// Stored normals this far apart differ by 30°. Gentler folds are taken for the facets of a curve.
const FOLD = 0.26;

// How much of an edge lies at one sample, going by its two neighbours along `step`.
fn edge_along(pixel: vec2i, sample: i32, step: vec2i, own: vec4f, stored: f32) -> f32 {
    let before = pixel - step;
    let after = pixel + step;
    if any(before < vec2i(0)) || any(after >= vec2i(view.size)) {
        return 0.0;
    }
    // Stored depth changes evenly across a plane, so each side tells what to expect of the other.
    let drops = stored - vec2f(load_depth(before, sample).r, load_depth(after, sample).r);
    // How much the stored depth falls over the width of a pixel.
    let per_pixel = (stored * view.clip_w.x - view.clip_z.x) / view.focal_length;
    let least_step = 3.0 * (per_pixel + min(abs(drops.x), abs(drops.y))) + 1e-6 * stored;
    // The line goes on the nearer side of a step, and on the first side of a fold: it is one pixel wide.
    let ends = drops > vec2f(least_step);
    let next = load_normals(after, sample);
    let is_joined = next.a != 0.0 && abs(drops.y) <= least_step;
    let folds = is_joined && distance(next.xyz, own.xyz) > FOLD;
    let meets = is_joined && next.a != own.a;
    // What is only a pixel wide would be nothing but edge, and from afar all would turn dark.
    let previous = load_normals(before, sample);
    let is_thin = (ends.x || distance(previous.xyz, own.xyz) > FOLD) && (ends.y || folds);
    let strength = select(select(0.0, 0.6, meets), 1.0, any(ends) || folds);
    return strength * select(1.0, 0.3, is_thin);
}

@fragment
fn darken(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(position.xy);
    var edge = 0.0;
    for (var sample = 0; sample < SAMPLES; sample++) {
        let own = load_normals(pixel, sample);
        let stored = load_depth(pixel, sample).r;
        if own.a != 0.0 {
            let across = edge_along(pixel, sample, vec2i(1, 0), own, stored);
            edge += max(across, edge_along(pixel, sample, vec2i(0, 1), own, stored));
        }
    }
    return vec4f(vec3f(1.0 - STRENGTH * edge / f32(SAMPLES)), 1.0);
}
