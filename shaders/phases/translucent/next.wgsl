// Leaves the depth and the alpha of the nearest translucent fragment behind the last peel.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    let fragment = describe(in);
    let is_behind = load_nearer(vec2i(in.clip.xy), 0).r > depth_in_front_of(in.clip.z);
    if is_not_translucent(fragment) || !is_behind {
        discard;
    }
    return vec4f(fragment.alpha);
}
