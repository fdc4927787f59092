// The looks of a content that is styled or holds the highlighted feature.

const PAINTED = true;

const HIDDEN = 0x10000u;
const REPLACES_OUTLINE = 0x20000u;

// For each content, where its looks are, and those of its outlines.
@group(2) @binding(0) var seating: texture_2d<u32>;
// A colour; then the point size in sixteenths of a pixel, and above that the two bits.
@group(3) @binding(0) var looks: texture_2d<u32>;

fn table_of(seat: u32) -> vec2u {
    let width = textureDimensions(seating).x;
    let tables = textureLoad(seating, vec2u(seat % width, seat / width), 0);
    return select(tables.xy, tables.zw, has(OUTLINE));
}

fn look_of(feature: u32, table: vec2u) -> Look {
    let index = min(feature, table.y);
    let width = textureDimensions(looks).x;
    let entry = textureLoad(looks, vec2u(index % width, table.x + index / width), 0);
    let bytes = (vec4u(entry.x) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
    var color = linear_from_srgba(vec4f(bytes) / 255.0);
    color.a = select(color.a, 1.0, bytes.a == 255u);
    // Lines that are data keep their own colour, and outlines have a table to themselves.
    let replaces = select(has(select(REPLACES_SURFACES, REPLACES_POINTS, SPRITES)), (entry.y & REPLACES_OUTLINE) != 0u, LINES);
    let is_highlighted = feature == part.highlighted && feature != NO_FEATURE;
    return Look(color, replaces, (entry.y & HIDDEN) == 0u, is_highlighted, f32(entry.y & 0xffffu) / 16.0);
}
