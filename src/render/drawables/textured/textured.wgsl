// What triangles and lines share: placing by instances, and textures.

const DISCARDS = MASKED;

struct Call {
    run: Run,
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
    @location(1) normal: vec3f,
    @location(2) color: vec4f,
    @location(3) uv: vec2f,
    @location(4) @interpolate(flat, either) region: vec4f,
    // For the overlay, and for the feature texture.
    @location(5) other_uvs: vec4f,
    // As in the instance, but with the vertex's feature if the instance has none.
    @location(6) @interpolate(flat, either) numbers: vec4u,
    @location(7) @interpolate(flat, either) paint: vec4u,
}

fn place(vertex: Vertex, instance: Instance, index: u32) -> Varyings {
    // Near the eye this sum is exact, which is what keeps parts steady. The clamp only stops
    // compilers from adding in another order.
    let coarse = clamp(instance.coarse_origin + layer.coarse_origin, vec3f(-1e38), vec3f(1e38));
    let fine = vec3f(instance.row_x.w, instance.row_y.w, instance.row_z.w) + layer.fine_origin;
    let turn = mat3x3f(instance.row_x.xyz, instance.row_y.xyz, instance.row_z.xyz);
    var out: Varyings;
    out.offset = vertex.position * turn + (coarse + fine);
    out.clip = view.clip_from_offset * vec4f(out.offset, 1.0);
    out.normal = normal_of(vertex, turn);
    out.color = color_of(vertex, instance.color);
    if TEXTURED {
        out.uv = vertex.uv;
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

fn base_texel(in: Varyings) -> vec4f {
    let array_layer = in.numbers.y & 0xffffu;
    if !REGIONS {
        return sample_layer(base_texture, base_sampler, in.uv, array_layer);
    }
    // The level comes from the unwrapped coordinates, which do not jump at the seams.
    let size = vec2f(textureDimensions(base_texture));
    let extent = in.region.zw - in.region.xy;
    let along_x = dpdx(in.uv) * extent;
    let along_y = dpdy(in.uv) * extent;
    let footprint = max(max(length(along_x * size), length(along_y * size)), 1.0);
    // Coarser levels would mix in the region's neighbours.
    let usable = clamp(min(extent.x * size.x, extent.y * size.y) / 4.0, 1.0, footprint);
    let inset = min(0.5 * usable / size, extent / 2.0);
    let uv = clamp(in.region.xy + fract(in.uv) * extent, in.region.xy + inset, in.region.zw - inset);
    let shrink = usable / footprint;
    return sample_layer_along(base_texture, base_sampler, uv, array_layer, along_x * shrink, along_y * shrink);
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
    var color = in.color;
    if TEXTURED {
        color *= base_texel(in);
    }
    var out = fragment_of(in.offset, color, in.numbers.x, feature_at(in));
    if OVERLAY {
        let overlay = sample_layer(overlay_texture, overlay_sampler, in.other_uvs.xy, in.numbers.y >> 16u).rgb;
        out.color *= select(overlay, vec3f(1.0), has(OVERLAY_IS_EMISSIVE));
        out.emissive *= select(vec3f(1.0), overlay, has(OVERLAY_IS_EMISSIVE));
    }
    return out;
}
