// The light of the sun and the sky, for the phases that give colour.

// Even black paint reflects this much, which shows its shape.
const LEAST_ALBEDO = 0.0095;

// Level ground gets 0.9, so that white looks white, and yet a slope that faces the sun is brighter.
fn daylight(normal: vec3f) -> f32 {
    let sky = 0.31 + 0.19 * dot(normal, view.up);
    let sun = 0.52 * max(dot(normal, view.sun), 0.0);
    // Keeps the two shaded walls of a box apart.
    let bounce = 0.09 * dot(normal, cross(view.up, view.sun));
    return sky + sun + bounce;
}

// The colour that reaches the eye, premultiplied.
fn shaded(fragment: Fragment) -> vec4f {
    var color = fragment.color;
    if LIT {
        color += max(LEAST_ALBEDO - max(color.r, max(color.g, color.b)), 0.0);
        color *= daylight(fragment.normal);
    }
    let alpha = fragment.alpha * layer.opacity;
    return vec4f((color + fragment.emissive) * alpha, alpha);
}
