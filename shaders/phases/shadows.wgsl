// Leaves the depth of what stops most of the sun's light.

@fragment
fn draw(in: Varyings) {
    let fragment = describe(in);
    if MAY_LEAVE_OUT {
        if fragment.is_left_out || fragment.alpha < 0.5 {
            discard;
        }
    }
}
