// What triangles and lines share: placing by instances, and textures.

const DISCARDS = MASKED || BLENDED;

struct Call {
    run: RunData,
    material: Material,
}

var<immediate> call: Call;
@group(1) @binding(0) var base_texture: Colors;
@group(1) @binding(1) var base_sampler: sampler;
@group(1) @binding(2) var overlay_texture: Colors;
@group(1) @binding(3) var overlay_sampler: sampler;
@group(1) @binding(4) var feature_texture: texture_2d<u32>;

struct Instance {
    // The rows of the transform to the world. Its translation is what `coarse_origin` leaves over.
    @location(8) row_x: vec4f,
    @location(9) row_y: vec4f,
    @location(10) row_z: vec4f,
    @location(11) color: vec4f,
    @location(12) coarse_origin: vec3f,
    // The content's slot; the layer of the base texture, with the overlay's in the upper half; the
    // instance's own feature; and the content's feature that the part counts from.
    @location(13) numbers: vec4u,
}

struct Varyings {
    // Some phases draw a surface twice, and it must meet its own depths.
    @builtin(position) @invariant clip: vec4f,
    @location(0) offset: vec3f,
    // With several samples to a pixel, its centre may lie outside a thin triangle. Values taken there
    // would be far out of range, and sparkle.
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    @location(2) @interpolate(perspective, centroid) color: vec4f,
    @location(3) @interpolate(perspective, centroid) uv: vec2f,
    @location(4) @interpolate(flat, either) region: vec4f,
    // For the overlay, and for the feature texture.
    @location(5) other_uvs: vec4f,
    // As in the instance, but with the vertex's feature if the instance has none.
    @location(6) @interpolate(flat, either) numbers: vec4u,
    @location(7) @interpolate(flat, either) paint: vec4u,
    // For derivatives, which need even steps.
    @location(8) uv_at_center: vec2f,
    // Differs from one triangle to the next.
    @location(9) @interpolate(flat, either) seed: f32,
}

fn place(vertex: Vertex, instance: Instance, index: u32) -> Varyings {
    // Near the eye this sum is exact, which is what keeps parts steady. The clamp only stops
    // compilers from adding in another order.
    let coarse = clamp(instance.coarse_origin + layer.coarse_origin, vec3f(-1e38), vec3f(1e38));
    let fine = vec3f(instance.row_x.w, instance.row_y.w, instance.row_z.w) + layer.fine_origin;
    let linear = mat3x3f(instance.row_x.xyz, instance.row_y.xyz, instance.row_z.xyz);
    var out: Varyings;
    out.offset = vertex.position * linear + (coarse + fine);
    out.clip = view.clip_from_offset * vec4f(out.offset, 1.0);
    out.normal = normal_of(vertex, linear);
    out.color = color_of(vertex, instance.color);
    if TEXTURED {
        out.uv = vertex.uv;
        out.uv_at_center = vertex.uv;
    }
    if MASKED {
        let origin = vec3f(instance.row_x.w, instance.row_y.w, instance.row_z.w) + fract(instance.coarse_origin);
        out.seed = fract(dot(fract(vertex.position) + origin, vec3f(17.31, 29.77, 43.19)));
    }
    if REGIONS {
        out.region = vertex.region;
    }
    if OVERLAY || FEATURE_TEXTURE {
        out.other_uvs = vec4f(vertex.overlay_uv, vertex.feature_uv);
    }
    let own_feature = instance.numbers.z;
    let first_feature = instance.numbers.w;
    out.numbers = instance.numbers;
    out.numbers.z = select(own_feature + first_feature, feature_of(vertex, index, first_feature), own_feature == NO_FEATURE);
    out.paint = paint_of(instance.numbers.x);
    return out;
}

// How the place in the base texture changes from one pixel to the next, across and down. It comes
// from the unwrapped coordinates, which do not jump at the seams of a region.
fn uv_steps(in: Varyings) -> mat2x2f {
    let extent = select(vec2f(1.0), in.region.zw - in.region.xy, REGIONS);
    return mat2x2f(dpdx(in.uv_at_center) * extent, dpdy(in.uv_at_center) * extent);
}

fn texels_per_pixel(steps: mat2x2f) -> f32 {
    let size = vec2f(textureDimensions(base_texture));
    return max(max(length(steps[0] * size), length(steps[1] * size)), 1.0);
}

// From afar a pixel holds both leaves and gaps, and a cutoff would make all of it the one or the
// other. Such pixels are kept by chance instead, as often as the texture is solid there.
fn is_in_a_gap(in: Varyings, texel_alpha: f32) -> bool {
    let cutoff = call.material.alpha_cutoff;
    let near = step(cutoff, texel_alpha * in.color.a);
    // A little more than is due, or a solid part of an atlas would get holes from the gaps beside it.
    let far = saturate(1.12 * texel_alpha) * step(cutoff, in.color.a);
    let distance = smoothstep(1.5, 4.0, texels_per_pixel(uv_steps(in)));
    let coverage = mix(near, far, select(0.0, distance, has(KEEPS_COVERAGE)));
    return coverage <= fract(noise_at(in.clip.xy) + in.seed);
}

fn base_texel(in: Varyings) -> vec4f {
    let array_layer = in.numbers.y & 0xffffu;
    // Stated gradients are slower, and lavapipe's anisotropic filter makes specks of them.
    if !REGIONS {
        return sample_layer(base_texture, base_sampler, in.uv, array_layer);
    }
    let steps = uv_steps(in);
    let size = vec2f(textureDimensions(base_texture));
    let extent = in.region.zw - in.region.xy;
    let footprint = texels_per_pixel(steps);
    // Coarser levels would mix in the region's neighbours.
    let usable = clamp(min(extent.x * size.x, extent.y * size.y) / 4.0, 1.0, footprint);
    let inset = min(0.5 * usable / size, extent / 2.0);
    let uv = clamp(in.region.xy + fract(in.uv) * extent, in.region.xy + inset, in.region.zw - inset);
    let shrink = usable / footprint;
    return sample_layer_along(base_texture, base_sampler, uv, array_layer, steps[0] * shrink, steps[1] * shrink);
}

fn feature_at(in: Varyings) -> u32 {
    if !FEATURE_TEXTURE {
        return in.numbers.z;
    }
    let size = vec2f(textureDimensions(feature_texture));
    let uv = in.other_uvs.zw;
    let flags = vec2u(call.material.flags);
    var within = select(fract(uv), uv, uv == saturate(uv));
    within = select(within, saturate(uv), (flags & CLAMPS_FEATURES) != vec2u(0u));
    let mirrored = 1.0 - abs(2.0 * fract(uv / 2.0) - 1.0);
    within = select(within, mirrored, (flags & MIRRORS_FEATURES) != vec2u(0u));
    let bytes = textureLoad(feature_texture, vec2u(min(within * size, size - 1.0)), 0);
    let stored = bytes.r | (bytes.g << 8u) | (bytes.b << 16u) | (bytes.a << 24u);
    return select(stored + in.numbers.w, NO_FEATURE, stored == NO_FEATURE);
}

// Before any style, and with no normal yet.
fn textured_fragment(in: Varyings) -> Fragment {
    var texel = vec4f(1.0);
    if TEXTURED {
        texel = base_texel(in);
    }
    var out = fragment_of(in.offset, in.color * texel, in.numbers.x, feature_at(in));
    if MASKED && TEXTURED {
        out.is_left_out = is_in_a_gap(in, texel.a);
    }
    if OVERLAY {
        let overlay = sample_layer(overlay_texture, overlay_sampler, in.other_uvs.xy, in.numbers.y >> 16u).rgb;
        out.color *= select(overlay, vec3f(1.0), has(OVERLAY_IS_EMISSIVE));
        out.emissive *= select(vec3f(1.0), overlay, has(OVERLAY_IS_EMISSIVE));
    }
    return out;
}
