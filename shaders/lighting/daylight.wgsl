// The light when no time is given.

// Level ground gets 0.9, so that white looks white, and yet a slope that faces the sun is brighter.
fn light_on(fragment: Fragment) -> vec3f {
    if !LIT {
        return vec3f(1.0);
    }
    let sky = 0.31 + 0.19 * dot(fragment.normal, view.up);
    let sun = 0.52 * max(dot(fragment.normal, view.sun), 0.0);
    // Keeps the two shaded walls of a box apart.
    let bounce = 0.09 * dot(fragment.normal, cross(view.up, view.sun));
    return vec3f(sky + sun + bounce);
}
