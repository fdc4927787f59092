// Guides drawn over the scene, such as bounding volumes.

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) color: vec4f,
}

@vertex
fn place(@location(0) offset: vec3f, @location(1) color: vec4f) -> Varyings {
    return Varyings(view.clip_from_offset * vec4f(offset, 1.0), linear_from_srgba(color));
}

@fragment
fn shade(in: Varyings) -> @location(0) vec4f {
    return vec4f(in.color.rgb * in.color.a, in.color.a);
}
