// The vertices and the material that meshes, lines and points share. A pipeline switches on only
// what its parts have; an attribute that is off is bound to other bytes of the vertex, and never used.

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

struct Material {
    emissive: vec3f,
    alpha_cutoff: f32,
    flags: u32,
    // In its page. Only set where each vertex is a feature.
    first_vertex: u32,
}

// The bits of a material's flags. The second texture multiplies its glow, not its colour.
const OVERLAY_IS_EMISSIVE = 1u;
// From afar, the alpha of its texture is the share of it that is solid.
const KEEPS_COVERAGE = 2u;
// Points each mark a thing, rather than sample a surface.
const MARKERS = 4u;
// Lines trace a surface, and have styles of their own.
const OUTLINE = 8u;
// How the feature texture wraps along u and v, if it does not repeat.
const CLAMPS_FEATURES = vec2u(16u, 32u);
const MIRRORS_FEATURES = vec2u(64u, 128u);

fn has(flag: u32) -> bool {
    return (call.material.flags & flag) != 0u;
}

// `linear` has the rows of the transform to the world. Its cofactors turn a normal rightly, whatever it scales.
fn normal_of(vertex: Vertex, linear: mat3x3f) -> vec3f {
    if !NORMALS {
        return vec3f(0.0);
    }
    let cofactors = mat3x3f(cross(linear[1], linear[2]), cross(linear[2], linear[0]), cross(linear[0], linear[1]));
    let normal = vertex.normal.xyz * cofactors;
    return normal / max(length(normal), 1e-30);
}

fn color_of(vertex: Vertex, base_color: vec4f) -> vec4f {
    if COLORS {
        return base_color * linear_from_srgba(vertex.color);
    }
    return base_color;
}

fn feature_of(vertex: Vertex, index: u32, first_feature: u32) -> u32 {
    if FEATURE_IS_VERTEX {
        return index - call.material.first_vertex + first_feature;
    }
    if FEATURE_ATTRIBUTE && vertex.feature != NO_FEATURE {
        return vertex.feature + first_feature;
    }
    return NO_FEATURE;
}

// The stored normal, turned to the side that `facing` points to. `facing` stands in for a broken one.
fn shading_normal(stored: vec3f, facing: vec3f) -> vec3f {
    if NORMALS && dot(stored, stored) > 0.01 {
        return normalize(select(stored, -stored, dot(stored, facing) < 0.0));
    }
    return normalize(facing);
}

// A fragment of this colour, before any style, and with no normal yet.
fn fragment_of(offset: vec3f, color: vec4f, slot: u32, feature: u32) -> Fragment {
    var out: Fragment;
    out.offset = offset;
    out.color = color.rgb;
    out.alpha = select(1.0, color.a, BLENDED);
    out.emissive = call.material.emissive;
    out.is_left_out = MASKED && color.a < call.material.alpha_cutoff;
    out.slot = slot;
    out.feature = feature;
    return out;
}
