// Draws an opaque fragment. One of an untextured surface also leaves its normal and feature.

struct Drawn {
    @location(0) color: vec4f,
    @location(1) normal: vec4f,
}

@fragment
fn draw(in: Varyings) -> Drawn {
    var fragment = describe(in);
    if MAY_LEAVE_OUT {
        if fragment.is_left_out || !is_solid(fragment) {
            discard;
        }
    }
    fragment.alpha = 1.0;
    let feature = f32(fragment.feature % 251u + 1u) / 255.0;
    return Drawn(shaded(fragment), vec4f(0.5 + 0.5 * fragment.normal, feature) * f32(fragment.is_untextured));
}
