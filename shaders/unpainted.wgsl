// The looks of a content with no style and no highlight.

const PAINTED = false;

fn look_of(feature: u32, table: vec2u) -> Look {
    return Look(vec4f(1.0), false, true, false, 0.0);
}
