// Draws the fragments that hide what is behind them.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    let fragment = describe(in);
    if MAY_LEAVE_OUT {
        if fragment.is_left_out || fragment.is_translucent {
            discard;
        }
    }
    return shaded(fragment);
}
