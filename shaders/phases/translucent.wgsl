// Draws the fragments that let what is behind them show through.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    let fragment = describe(in);
    if MAY_LEAVE_OUT {
        if fragment.is_left_out || !fragment.is_translucent {
            discard;
        }
    }
    return shaded(fragment);
}
