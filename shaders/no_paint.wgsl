// In place of `paint.wgsl`, for a content with no style, highlight or tint.

fn paint_of(slot: u32) -> vec4u {
    return vec4u(0u);
}

fn style_of(paint: vec4u, feature: u32, is_outline: bool) -> Style {
    return NO_STYLE;
}
