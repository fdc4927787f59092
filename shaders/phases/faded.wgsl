// Draws the fragments of a faded layer, opaque and translucent alike.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    let fragment = describe(in);
    if MAY_LEAVE_OUT {
        if fragment.is_left_out {
            discard;
        }
    }
    return shaded(fragment);
}
