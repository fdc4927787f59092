// Lines.

@vertex
fn place_end(vertex: Vertex, instance: Instance, @builtin(vertex_index) index: u32) -> Varyings {
    var out = place(vertex, instance, index);
    out.clip = with_depth_bias(out.clip);
    return out;
}

fn describe(in: Varyings) -> Fragment {
    var own = textured_fragment(in);
    if LIT {
        own.normal = shading_normal(in.normal, towards_eye(in.offset));
    }
    // Lines that are data keep their own colour. The colour of an outline replaces its alpha too.
    let style = style_of(in.paint, own.feature, has(OUTLINE));
    own.alpha = select(own.alpha, 1.0, style.replaces_outlines);
    return styled(own, style, style.replaces_outlines);
}
