// The light of the sun and the sky, for the phases that give colour.

// A level surface gets exactly 1, so that white looks white.
fn daylight(normal: vec3f) -> f32 {
    let sky = 0.32 + 0.24 * dot(normal, view.up);
    let sun = max(dot(normal, view.sun), 0.0) * 0.44 / dot(view.up, view.sun);
    // Keeps the two shaded walls of a box apart.
    let bounce = 0.09 * dot(normal, cross(view.up, view.sun));
    return min(sky + sun + bounce, 1.0);
}

// The colour that reaches the eye, premultiplied.
fn shaded(fragment: Fragment) -> vec4f {
    var color = fragment.color;
    if LIT {
        color *= daylight(fragment.normal);
    }
    let alpha = fragment.alpha * layer.opacity;
    return vec4f((color + fragment.emissive) * alpha, alpha);
}
