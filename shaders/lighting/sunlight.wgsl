// The true sun and its shadows. A phase that is lit must read the shadow maps.

// The share of the sun that reaches a fragment, from the finest shadow map that holds it.
fn sun_share(fragment: Fragment) -> f32 {
    let facing = dot(fragment.face, view.sun);
    let slant = sqrt(saturate(1.0 - facing * facing));
    for (var map = 0; map < 4; map++) {
        let place = view.shadow_places[map];
        // Far enough off its surface that none of the texels which are read shades it. No point is
        // more than 12 texels wide.
        let lift = 2.0 * place.w * slant + min(fragment.shadow_bias, 7.0 * place.w);
        let moved = fragment.offset + fragment.face * lift + view.sun * place.w;
        let at = (view.shadow_from_offset[map] * vec4f(moved, 1.0)).xyz;
        if all(at.xy > vec2f(2.0)) && all(at.xy < vec2f(place.z - 2.0)) {
            return filtered_share(at.xy + place.xy, max(at.z, 0.0));
        }
    }
    return 1.0;
}

// Compares with three by three texels, weighted by a quadratic spline so that edges are smooth.
fn filtered_share(texel: vec2f, stored_depth: f32) -> f32 {
    let within = fract(texel);
    let before = 0.5 * (1.0 - within) * (1.0 - within);
    let after = 0.5 * within * within;
    let across = vec3f(before.x, 1.0 - before.x - after.x, after.x);
    let down = vec3f(before.y, 1.0 - before.y - after.y, after.y);
    var share = 0.0;
    for (var row = 0; row < 3; row++) {
        let first = vec2i(texel) + vec2i(-1, row - 1);
        let depths = vec3f(load_shadows(first, 0).r, load_shadows(first + vec2i(1, 0), 0).r, load_shadows(first + vec2i(2, 0), 0).r);
        share += down[row] * dot(across, step(depths, vec3f(stored_depth)));
    }
    return share;
}

// The light of the true sun, and of the sky at that time.
fn light_on(fragment: Fragment) -> vec3f {
    const SKY = vec3f(0.9, 0.98, 1.12);
    let up = normalize(fragment.offset - view.earth_center);
    let elevation = dot(up, view.sun);
    let dusk = mix(0.3, 1.0, smoothstep(-0.15, 0.1, elevation));
    var sun = smoothstep(-0.015, 0.03, elevation);
    let takes_shadows = any(fragment.face != vec3f(0.0));
    if takes_shadows && sun > 0.0 {
        sun *= sun_share(fragment);
    }
    if !LIT {
        // A photograph holds its own light. In the sun it keeps its colours, and shade darkens it.
        let facing = smoothstep(0.0, 0.1, dot(fragment.face, view.sun));
        return select(vec3f(1.0), mix(0.36 * SKY * dusk, vec3f(1.0), sun * facing), takes_shadows);
    }
    let sky = 0.22 + 0.08 * dot(fragment.normal, up) + 0.04 * dot(fragment.normal, cross(up, view.sun));
    // Flatter than the cosine, as eyes adapt: under a low sun, ground would hardly differ from its shadows.
    let facing = pow(saturate(dot(fragment.normal, view.sun)), 0.65);
    let color = mix(vec3f(0.8, 0.6, 0.4), vec3f(0.73, 0.7, 0.65), smoothstep(0.0, 0.35, elevation));
    return SKY * sky * dusk + color * facing * sun;
}
