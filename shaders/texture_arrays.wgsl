// Colour textures are layers of arrays, so that many parts can share a bind group.

alias Colors = texture_2d_array<f32>;

fn sample_layer(colors: Colors, sampling: sampler, uv: vec2f, index: u32) -> vec4f {
    return textureSample(colors, sampling, uv, index);
}

fn sample_layer_along(colors: Colors, sampling: sampler, uv: vec2f, index: u32, x: vec2f, y: vec2f) -> vec4f {
    return textureSampleGrad(colors, sampling, uv, index, x, y);
}
