// The looks of a content that is styled or holds the highlighted feature.

const PAINTED = true;

// A colour; then the point size in sixteenths of a pixel, and above that a bit that hides.
@group(2) @binding(0) var looks: texture_2d<u32>;

fn look_of(feature: u32) -> Look {
    let index = min(feature, part.last_look);
    let width = textureDimensions(looks).x;
    let entry = textureLoad(looks, vec2u(index % width, part.first_row + index / width), 0);
    let bytes = (vec4u(entry.x) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
    var color = linear_from_srgba(vec4f(bytes) / 255.0);
    color.a = select(color.a, 1.0, bytes.a == 255u);
    // Outlines keep their own colour.
    let replaces = has(select(REPLACES_SURFACES, REPLACES_POINTS, SPRITES)) && !LINES;
    let is_highlighted = feature == part.highlighted && feature != NO_FEATURE;
    return Look(color, replaces, (entry.y >> 16u) == 0u, is_highlighted, f32(entry.y & 0xffffu) / 16.0);
}
