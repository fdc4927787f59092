// Puts the sky behind the scene, and encodes the result for its target.

const ZENITH = vec3f(0.10, 0.27, 0.66);
const HORIZON = vec3f(0.68, 0.78, 0.88);
const GROUND = vec3f(0.20, 0.24, 0.29);
const SPACE = vec3f(0.002, 0.003, 0.008);
const PLANET = vec3f(0.035, 0.07, 0.13);

fn sky(pixel: vec2f) -> vec3f {
    let across = pixel / view.size * 2.0 - 1.0;
    let ray = normalize(view.ahead + view.right * across.x - view.top * across.y);
    let elevation = asin(clamp(dot(ray, view.up), -1.0, 1.0)) + view.horizon_dip;
    // Seen from space, the air is a thin rim.
    let clearness = 1.0 - exp(-abs(elevation) * mix(3.5, 150.0, view.vacuum));
    let clear = select(mix(GROUND, PLANET, view.vacuum), mix(ZENITH, SPACE, view.vacuum), elevation > 0.0);
    let by_day = mix(HORIZON, clear, clearness);
    if view.has_sun == 0u {
        return by_day;
    }
    let sun_height = dot(view.sun, view.up) + view.horizon_dip;
    let day = smoothstep(-0.2, 0.15, sun_height);
    // A glow round the sun, which reddens as it sinks, and its disc of half a degree.
    let apart = distance(ray, view.sun);
    let glow = 0.5 * exp(-5.0 * apart) * (1.0 - view.vacuum) + 4.0 * (1.0 - smoothstep(0.004, 0.006, apart));
    let sun_color = mix(vec3f(1.0, 0.4, 0.12), vec3f(1.0, 0.95, 0.85), smoothstep(0.0, 0.3, sun_height));
    return by_day * mix(0.03, 1.0, day) + sun_color * glow * day * step(0.0, elevation);
}

@fragment
fn present(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let drawn = load_scene(vec2i(pixel.xy), 0);
    var behind = view.background;
    if view.sky != 0u && drawn.a < 1.0 {
        behind = vec4f(sky(pixel.xy), 1.0);
    }
    let mixed = drawn + behind * (1.0 - drawn.a);
    let straight = mixed.rgb / max(mixed.a, 1e-6);
    // An sRGB target does the encoding itself.
    return vec4f(select(srgb_from_linear(straight), straight, SCREEN_IS_SRGB), mixed.a);
}
