// Finds the style of a feature, for a content that is styled, highlighted or tinted.

// By the slot of a content: the first row of its style table, the table's last entry, the
// highlighted feature, and its tint in sRGB with these flags above it.
@group(0) @binding(2) var paint_index: texture_2d<u32>;
const HAS_TINT = 0x1000000u;
const HAS_TABLE = 0x2000000u;
const REPLACES_POINTS = 0x4000000u;
const REPLACES_SURFACES = 0x8000000u;

// An entry is a colour, then the point size in sixteenths of a pixel with these flags above it.
@group(2) @binding(0) var style_tables: texture_2d<u32>;
const HIDDEN = 0x10000u;
const REPLACES_OUTLINE = 0x20000u;

fn paint_of(slot: u32) -> vec4u {
    let width = textureDimensions(paint_index).x;
    return textureLoad(paint_index, vec2u(slot % width, slot / width), 0);
}

fn bytes_of(word: u32) -> vec4u {
    return (vec4u(word) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
}

fn style_of(paint: vec4u, feature: u32, is_outline: bool) -> Style {
    let index = min(feature, paint.y) + select(0u, paint.y + 1u, is_outline);
    let width = textureDimensions(style_tables).x;
    let stored = textureLoad(style_tables, vec2u(index % width, paint.x + index / width), 0).xy;
    let entry = select(vec2u(0xffffffffu, 0u), stored, (paint.w & HAS_TABLE) != 0u);
    let bytes = bytes_of(entry.x);
    var color = linear_from_srgba(vec4f(bytes) / 255.0);
    color.a = select(color.a, 1.0, bytes.a == 255u);
    let tint = vec3f(bytes_of(paint.w).rgb) / 255.0;
    return Style(
        color,
        (paint.w & REPLACES_POINTS) != 0u,
        (paint.w & REPLACES_SURFACES) != 0u,
        (entry.y & REPLACES_OUTLINE) != 0u,
        (entry.y & HIDDEN) == 0u,
        feature == paint.z && feature != NO_FEATURE,
        f32(entry.y & 0xffffu) / 16.0,
        // Near enough to the sRGB curve, and far cheaper.
        vec4f(tint * tint * (0.72 + 0.28 * tint), f32((paint.w & HAS_TINT) != 0u)),
    );
}
