// In place of `texture_arrays.wgsl` on GL, where a texture of one layer cannot be viewed as an array.

alias Colors = texture_2d<f32>;

fn sample_layer(colors: Colors, sampling: sampler, uv: vec2f, index: u32) -> vec4f {
    return textureSample(colors, sampling, uv);
}

fn sample_layer_along(colors: Colors, sampling: sampler, uv: vec2f, index: u32, x: vec2f, y: vec2f) -> vec4f {
    return textureSampleGrad(colors, sampling, uv, x, y);
}
