// Draws what is there in place of its colour: the content's slot plus 1, the feature and the depth.

@fragment
fn identify(in: Varyings) -> @location(0) vec4u {
    let fragment = describe(in);
    if fragment.is_left_out || fragment.alpha < 0.5 / 255.0 {
        discard;
    }
    // The depth buffer has the bias of lines in it.
    let depth = dot(fragment.offset, view.forward);
    return vec4u(fragment.slot + 1u, fragment.feature, bitcast<u32>(depth), 0u);
}
