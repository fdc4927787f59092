// Draws one part of a content. A pipeline switches on only what its parts have; an attribute that
// is switched off is bound to other bytes of the vertex and never used.

override NORMALS: bool;
override COLORS: bool;
override UVS: bool;
override REGIONS: bool;
override OVERLAY: bool;
override FEATURE_ATTRIBUTE: bool;
override FEATURE_IS_VERTEX: bool;
override FEATURE_TEXTURE: bool;
override SURFACE: bool;
override SPRITES: bool;
override LINES: bool;
override LIT: bool;
override MASKED: bool;
override BLENDED: bool;
override WIRES: bool;
// There is a section.
override CUT: bool;

const NO_FEATURE: u32 = 0xffffffffu;
const LARGEST_POINT: f32 = 12.0;
const HIGHLIGHT = vec3f(0.0, 0.8, 1.0);

// What a style makes of a feature. `table_of`, `look_of` and `PAINTED` come from `painted.wgsl` or `unpainted.wgsl`.
struct Look {
    color: vec4f,
    replaces: bool,
    is_shown: bool,
    is_highlighted: bool,
    // Pixels; 0 leaves it to the viewer.
    point_size: f32,
}

// The bits of a part's flags.
const OVERLAY_IS_EMISSIVE = 1u;
// The material's own alpha is meant for blending.
const KEEPS_ALPHA = 2u;
const MARKERS = 4u;
// The style's colour stands in for that of points, or of surfaces; or else it multiplies theirs.
const REPLACES_POINTS = 8u;
const REPLACES_SURFACES = 16u;
// How the feature texture wraps along u and v, if it does not repeat.
const CLAMPS_FEATURES = vec2u(32u, 64u);
const MIRRORS_FEATURES = vec2u(128u, 256u);
// It has looks of its own.
const OUTLINE = 512u;

// What a run of draw calls shares.
struct Part {
    // For points, the rows of the transform to offsets from the eye. For meshes only the translation
    // counts, which leads to the world's origin. It is what `coarse_origin` leaves over.
    row_x: vec4f,
    row_y: vec4f,
    row_z: vec4f,
    // This and the seat are for points. A mesh has them in its instances.
    base_color: vec4f,
    coarse_origin: vec3f,
    seat: u32,
    emissive: vec3f,
    alpha_cutoff: f32,
    content: u32,
    // For points and feature textures.
    first_feature: u32,
    // In its page.
    first_vertex: u32,
    flags: u32,
    // Metres between neighbouring points.
    spacing: f32,
    highlighted: u32,
    // sRGB, or 0 for none.
    tint: u32,
    // Of the layer. Below 1, the part is in no pass but that of its layer.
    opacity: f32,
}

var<immediate> part: Part;
@group(1) @binding(0) var base_texture: Colors;
@group(1) @binding(1) var base_sampler: sampler;
@group(1) @binding(2) var overlay_texture: Colors;
@group(1) @binding(3) var overlay_sampler: sampler;
@group(1) @binding(4) var feature_texture: texture_2d<u32>;

fn has(flag: u32) -> bool {
    return (part.flags & flag) != 0u;
}

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec4f,
    @location(2) color: vec4f,
    @location(3) uv: vec2f,
    @location(4) region: vec4f,
    @location(5) overlay_uv: vec2f,
    @location(6) feature_uv: vec2f,
    @location(7) feature: u32,
}

struct Instance {
    // The rows of the transform to the world. Its translation is what `coarse_origin` leaves over.
    @location(8) row_x: vec4f,
    @location(9) row_y: vec4f,
    @location(10) row_z: vec4f,
    @location(11) color: vec4f,
    @location(12) coarse_origin: vec3f,
    // The content's seat; the layer of the base texture, with the overlay's in the upper half; the
    // instance's own feature; and the content's feature that the part counts from.
    @location(13) numbers: vec4u,
}

struct Fragment {
    // A see-through layer is drawn twice, and must meet its own depths.
    @builtin(position) @invariant clip: vec4f,
    @location(0) offset: vec3f,
    @location(1) normal: vec3f,
    @location(2) color: vec4f,
    // For a sprite, the position within it, from -1 to 1.
    @location(3) uv: vec2f,
    @location(4) @interpolate(flat, either) region: vec4f,
    @location(5) other_uvs: vec4f,
    @location(6) @interpolate(flat, either) feature: u32,
    @location(7) @interpolate(flat, either) layers: u32,
    // The first row of the content's looks, and the entry for what belongs to no feature.
    @location(8) @interpolate(flat, either) table: vec2u,
}

// Turns normals as `linear` turns surfaces, whatever it scales.
fn cofactors(linear: mat3x3f) -> mat3x3f {
    return mat3x3f(cross(linear[1], linear[2]), cross(linear[2], linear[0]), cross(linear[0], linear[1]));
}

fn fine_origin() -> vec3f {
    return vec3f(part.row_x.w, part.row_y.w, part.row_z.w);
}

// `turn` has the rows of the transform without its translation.
fn place(vertex: Vertex, index: u32, offset: vec3f, turn: mat3x3f, color: vec4f, seat: u32, first_feature: u32) -> Fragment {
    var out: Fragment;
    out.clip = frame.clip_from_offset * vec4f(offset, 1.0);
    if LINES || WIRES {
        // Outlines lie in the surfaces that they bound, and must win over them.
        out.clip.z *= 1.002;
    }
    out.color = color;
    out.table = table_of(seat);
    out.feature = NO_FEATURE;
    if LIT || CUT {
        out.offset = offset;
    }
    if NORMALS {
        let normal = vertex.normal.xyz * cofactors(turn);
        out.normal = normal / max(length(normal), 1e-30);
    }
    if COLORS {
        out.color *= linear_from_srgba(vertex.color);
    }
    if UVS {
        out.uv = vertex.uv;
    }
    if REGIONS {
        out.region = vertex.region;
    }
    if OVERLAY || FEATURE_TEXTURE {
        out.other_uvs = vec4f(vertex.overlay_uv, vertex.feature_uv);
    }
    if FEATURE_ATTRIBUTE && vertex.feature != NO_FEATURE {
        out.feature = vertex.feature + first_feature;
    }
    if FEATURE_IS_VERTEX {
        out.feature = index - part.first_vertex + first_feature;
    }
    return out;
}

@vertex
fn mesh(vertex: Vertex, instance: Instance, @builtin(vertex_index) index: u32) -> Fragment {
    // Near the eye this sum is exact, which is what keeps parts steady. The clamp only stops
    // compilers from adding in another order.
    let coarse = clamp(instance.coarse_origin + part.coarse_origin, vec3f(-1e38), vec3f(1e38));
    let fine = vec3f(instance.row_x.w, instance.row_y.w, instance.row_z.w) + fine_origin();
    let turn = mat3x3f(instance.row_x.xyz, instance.row_y.xyz, instance.row_z.xyz);
    let offset = vertex.position * turn + (coarse + fine);
    var out = place(vertex, index, offset, turn, instance.color, instance.numbers.x, instance.numbers.w);
    out.layers = instance.numbers.y;
    if instance.numbers.z != NO_FEATURE {
        out.feature = instance.numbers.z + instance.numbers.w;
    }
    return out;
}

// Whether the line of sight passes deep through the Earth on its way to a point. Places
// underground on the near side do not count.
fn beyond_the_earth(offset: vec3f) -> bool {
    const RADIUS = 6378137.0;
    // Well inside the ellipsoid at every latitude.
    const CORE = RADIUS - 60000.0;
    let center = -frame.up * RADIUS / cos(frame.horizon_dip);
    let nearest = dot(center, offset) / dot(offset, offset);
    return nearest > 0.0 && nearest < 1.0 && distance(offset * nearest, center) < CORE;
}

// Each point is an instance of a square.
@vertex
fn sprite(vertex: Vertex, @builtin(vertex_index) corner: u32, @builtin(instance_index) index: u32) -> Fragment {
    let turn = mat3x3f(part.row_x.xyz, part.row_y.xyz, part.row_z.xyz);
    let offset = vertex.position * turn + (part.coarse_origin + fine_origin());
    var out = place(vertex, index, offset, turn, part.base_color, part.seat, part.first_feature);
    let look = look_of(out.feature, out.table);
    var pixels = select(frame.point_size, look.point_size * frame.pixel_ratio, look.point_size > 0.0);
    if pixels == 0.0 {
        let closing = 1.6 * part.spacing * frame.focal_length / out.clip.w;
        pixels = clamp(closing, 1.5 * frame.pixel_ratio, LARGEST_POINT * frame.pixel_ratio);
    }
    if look.is_highlighted {
        pixels = max(pixels, 9.0 * frame.pixel_ratio);
    }
    // No ground is drawn that would hide them.
    if has(MARKERS) && beyond_the_earth(offset) {
        pixels = 0.0;
    }
    let side = vec2f(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0;
    out.clip += vec4f(side * pixels / frame.size * out.clip.w, 0.0, 0.0);
    // Rounding a small point could leave it no pixel at all.
    out.uv = select(vec2f(0.0), side, pixels > 2.5);
    return out;
}

fn texel(in: Fragment) -> vec4f {
    let layer = in.layers & 0xffffu;
    if !REGIONS {
        return sample_layer(base_texture, base_sampler, in.uv, layer);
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
    return sample_layer_along(base_texture, base_sampler, uv, layer, along_x * shrink, along_y * shrink);
}

// A level surface gets exactly 1, so that white looks white.
fn daylight(normal: vec3f) -> f32 {
    let sky = 0.32 + 0.24 * dot(normal, frame.up);
    let sun = max(dot(normal, frame.sun), 0.0) * 0.44 / dot(frame.up, frame.sun);
    // Keeps the two shaded walls of a box apart.
    let bounce = 0.09 * dot(normal, cross(frame.up, frame.sun));
    return min(sky + sun + bounce, 1.0);
}

fn lighting(in: Fragment) -> f32 {
    var towards_eye = -in.offset;
    if SURFACE {
        let face = cross(normalize(dpdx(in.offset)), normalize(dpdy(in.offset)));
        // Far away a pixel's step is lost in rounding, and the comparison fails.
        if dot(face, face) > 1e-12 {
            towards_eye = face * sign(dot(face, -in.offset));
        }
    }
    var normal = towards_eye;
    if NORMALS && dot(in.normal, in.normal) > 0.01 {
        normal = select(in.normal, -in.normal, dot(in.normal, towards_eye) < 0.0);
    }
    return daylight(normalize(normal));
}

fn feature_of(in: Fragment) -> u32 {
    if !FEATURE_TEXTURE {
        return in.feature;
    }
    let size = vec2f(textureDimensions(feature_texture));
    let uv = in.other_uvs.zw;
    var within = select(fract(uv), uv, uv == saturate(uv));
    within = select(within, saturate(uv), (vec2u(part.flags) & CLAMPS_FEATURES) != vec2u(0u));
    let mirrored = 1.0 - abs(2.0 * fract(uv / 2.0) - 1.0);
    within = select(within, mirrored, (vec2u(part.flags) & MIRRORS_FEATURES) != vec2u(0u));
    let bytes = textureLoad(feature_texture, vec2u(min(within * size, size - 1.0)), 0);
    let stored = bytes.r | (bytes.g << 8u) | (bytes.b << 16u) | (bytes.a << 24u);
    return select(stored + part.first_feature, NO_FEATURE, stored == NO_FEATURE);
}

// The surface's own colour, and an alpha of 1 unless its material blends.
struct Surface {
    color: vec4f,
    is_cut_away: bool,
}

fn is_beyond_section(offset: vec3f) -> bool {
    var beyond = false;
    for (var plane = 0; plane < 6; plane++) {
        beyond = beyond || dot(frame.section[plane], vec4f(offset, 1.0)) > 0.0;
    }
    return beyond;
}

fn surface(in: Fragment) -> Surface {
    var color = in.color;
    if UVS {
        color *= texel(in);
    }
    let is_cut_away = (MASKED && color.a < part.alpha_cutoff)
        || (SPRITES && dot(in.uv, in.uv) > 1.0)
        || (CUT && is_beyond_section(in.offset));
    return Surface(vec4f(color.rgb, select(1.0, color.a, has(KEEPS_ALPHA))), is_cut_away);
}

// An outline's colour replaces its alpha too.
fn painted_alpha(own: Surface, look: Look) -> f32 {
    return select(own.color.a, 1.0, LINES && look.replaces) * look.color.a;
}

@fragment
fn shade(in: Fragment) -> @location(0) vec4f {
    let own = surface(in);
    var color = own.color.rgb;
    var emissive = part.emissive;
    if OVERLAY {
        let overlay = sample_layer(overlay_texture, overlay_sampler, in.other_uvs.xy, in.layers >> 16u).rgb;
        color *= select(overlay, vec3f(1.0), has(OVERLAY_IS_EMISSIVE));
        emissive *= select(vec3f(1.0), overlay, has(OVERLAY_IS_EMISSIVE));
    }
    var alpha = own.color.a * part.opacity;
    var is_left_out = own.is_cut_away;
    if PAINTED {
        let look = look_of(feature_of(in), in.table);
        color = select(color * look.color.rgb, look.color.rgb, look.replaces);
        color = select(color, mix(color, HIGHLIGHT, 0.8), look.is_highlighted);
        emissive *= look.color.rgb;
        alpha = painted_alpha(own, look) * part.opacity;
        // An opaque part is drawn in both passes if a style makes some of its features translucent.
        let is_for_other_pass = !WIRES && !has(KEEPS_ALPHA) && part.opacity == 1.0 && (look.color.a < 1.0) != BLENDED;
        is_left_out = is_left_out || !look.is_shown || is_for_other_pass;
    }
    if part.tint != 0u {
        // Keeps enough of the surface's own brightness to tell what it shows.
        let brightness = 0.45 + 0.55 * sqrt(saturate(dot(color, vec3f(0.3, 0.6, 0.1))));
        let bytes = (vec3u(part.tint) >> vec3u(0u, 8u, 16u)) & vec3u(255u);
        let tint = vec3f(bytes) / 255.0;
        // Near enough to the sRGB curve, and far cheaper.
        color = tint * tint * (0.72 + 0.28 * tint) * brightness;
    }
    if WIRES {
        color = select(vec3f(0.0), vec3f(1.0), dot(color, vec3f(1.0)) < 0.06);
        emissive = vec3f(0.0);
        alpha = 0.75 * part.opacity;
    }
    if LIT {
        color *= lighting(in);
    }
    // Guarded by constants, so that other pipelines keep the early depth test.
    if MASKED || SPRITES || PAINTED || CUT {
        if is_left_out {
            discard;
        }
    }
    return vec4f((color + emissive) * alpha, alpha);
}

// The content, the feature and the depth.
@fragment
fn identify(in: Fragment) -> @location(0) vec4u {
    let own = surface(in);
    let feature = feature_of(in);
    let look = look_of(feature, in.table);
    if own.is_cut_away || !look.is_shown || painted_alpha(own, look) < 0.5 / 255.0 {
        discard;
    }
    return vec4u(part.content, feature, bitcast<u32>(in.clip.z), 0u);
}
