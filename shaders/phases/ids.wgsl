// Draws what is there in place of its colour: the content's slot plus 1, the feature and the depth.

@fragment
fn identify(in: Varyings) -> @location(0) vec4u {
    let fragment = describe(in);
    if fragment.is_left_out || fragment.alpha < 0.5 / 255.0 {
        discard;
    }
    return vec4u(fragment.slot + 1u, fragment.feature, bitcast<u32>(in.clip.z), 0u);
}
