// The looks of a content with no style and no highlight.

const PAINTED = false;

fn table_of(seat: u32) -> vec2u {
    return vec2u(0u);
}

fn look_of(feature: u32, table: vec2u) -> Look {
    return Look(vec4f(1.0), false, true, false, 0.0);
}
