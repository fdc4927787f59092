// Draws the edges of triangles: black, or white on what is nearly black.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    var fragment = describe(in);
    if MAY_LEAVE_OUT {
        if fragment.is_left_out {
            discard;
        }
    }
    fragment.color = select(vec3f(0.0), vec3f(1.0), dot(fragment.color, vec3f(1.0)) < 0.06);
    fragment.emissive = vec3f(0.0);
    fragment.alpha = 0.75;
    return shaded(fragment);
}
