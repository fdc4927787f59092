// Leaves the depth and the alpha of the nearest translucent fragment.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    let fragment = describe(in);
    if is_not_translucent(fragment) {
        discard;
    }
    return vec4f(fragment.alpha);
}
