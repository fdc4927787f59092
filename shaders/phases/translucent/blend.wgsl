// Lays the translucent surfaces over the scene.

@fragment
fn blend(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let sum = load_sum(vec2i(position.xy), 0);
    let opacity = load_opacity(vec2i(position.xy), 0).r;
    // The weights add up to the opacity, except where surfaces coincide.
    return vec4f(sum.rgb / max(sum.a, 1e-5) * opacity, opacity);
}
