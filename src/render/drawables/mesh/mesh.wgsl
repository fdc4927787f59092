// Triangles.

// Even black paint reflects this much, which shows its shape.
const LEAST_ALBEDO = 0.0095;

@vertex
fn place_corner(vertex: Vertex, instance: Instance, @builtin(vertex_index) index: u32) -> Varyings {
    var out = place(vertex, instance, index);
    if WIREFRAME {
        out.clip = with_depth_bias(out.clip);
    }
    return out;
}

// The triangle's own normal, on the side of the eye. It is not of length 1.
fn face_normal(offset: vec3f) -> vec3f {
    let face = cross(normalize(dpdx(offset)), normalize(dpdy(offset)));
    // Far away a pixel's step is lost in rounding, and the comparison fails.
    let back = towards_eye(offset);
    return select(back, face * sign(dot(face, back)), dot(face, face) > 1e-12);
}

fn describe(in: Varyings) -> Fragment {
    var own = textured_fragment(in);
    if LIT || SUNLIT {
        let face = face_normal(in.offset);
        own.normal = shading_normal(in.normal, face);
        own.face = normalize(face);
    }
    own.is_untextured = LIT && !TEXTURED && !OVERLAY;
    let style = style_of(in.paint, own.feature, false);
    var out = styled(own, style, style.replaces_surfaces);
    if own.is_untextured && all(own.emissive == vec3f(0.0)) {
        out.color += max(LEAST_ALBEDO - max(out.color.r, max(out.color.g, out.color.b)), 0.0);
    }
    return out;
}
