// The colour that reaches the eye, premultiplied. `light_on` is the daylight's or the sun's.
fn shaded(fragment: Fragment) -> vec4f {
    let alpha = fragment.alpha * layer.opacity;
    return vec4f((fragment.color * light_on(fragment) + fragment.emissive) * alpha, alpha);
}
