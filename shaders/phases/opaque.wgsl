// Draws the fragments that hide what is behind them.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    var fragment = describe(in);
    if MAY_LEAVE_OUT {
        if fragment.is_left_out || !is_solid(fragment) {
            discard;
        }
    }
    fragment.alpha = 1.0;
    return shaded(fragment);
}
