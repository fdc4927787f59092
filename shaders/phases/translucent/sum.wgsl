// Adds each translucent fragment's colour, weighted by how much of it reaches the eye.

struct Sums {
    @location(0) weighted: vec4f,
    @location(1) opacity: vec4f,
}

@fragment
fn draw(in: Varyings) -> Sums {
    let fragment = describe(in);
    let color = shaded(fragment);
    let pixel = vec2i(in.clip.xy);
    let depths = vec3f(load_depth_1(pixel, 0).r, load_depth_2(pixel, 0).r, load_depth_3(pixel, 0).r);
    let alphas = vec3f(load_alpha_1(pixel, 0).r, load_alpha_2(pixel, 0).r, load_alpha_3(pixel, 0).r);
    let is_nearer = depths > vec3f(depth_in_front_of(in.clip.z));
    if is_not_translucent(fragment) {
        discard;
    }
    let passed = select(vec3f(1.0), 1.0 - alphas, is_nearer);
    var weight = passed.x * passed.y * passed.z;
    if is_nearer.z {
        // Those behind the third peel divide what they hide together among themselves.
        let own = optical_depth(color.a);
        let together = max(load_tail(pixel, 0).r, own);
        weight *= own / together * (1.0 - exp(-together)) / color.a;
    }
    return Sums(color * weight, vec4f(color.a));
}
