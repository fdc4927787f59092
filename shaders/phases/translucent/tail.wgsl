// Adds up the translucent fragments behind the last peel.

@fragment
fn draw(in: Varyings) -> @location(0) vec4f {
    let fragment = describe(in);
    let is_behind = load_nearer(vec2i(in.clip.xy), 0).r > depth_in_front_of(in.clip.z);
    // What a wall hides must not take a share from what is seen.
    let is_hidden = load_depth(vec2i(in.clip.xy), 0).r > in.clip.z;
    if is_not_translucent(fragment) || !is_behind || is_hidden {
        discard;
    }
    return vec4f(optical_depth(fragment.alpha));
}
