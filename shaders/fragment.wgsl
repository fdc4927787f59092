// Where a drawable meets a phase. The drawable's shader has a vertex stage that gives `Varyings`,
// a function `describe(in: Varyings) -> Fragment`, and the constants `LIT` and `DISCARDS`. The
// phase's fragment stage calls `describe`, and decides what to write.

const HIGHLIGHT = vec3f(0.0, 0.8, 1.0);

// Every drawable's immediate data starts with this, which is set for each run of calls.
struct RunData {
    // From the eye to the batch's origin, if it has one.
    origin: vec3f,
    // Metres between neighbouring points.
    spacing: f32,
}

struct Fragment {
    offset: vec3f,
    // Linear, before any light falls on it.
    color: vec3f,
    alpha: f32,
    emissive: vec3f,
    // Of length 1, on the side of the eye. Only read if `LIT`.
    normal: vec3f,
    // The same of the flat surface that shadows fall on, or zero if none do. Only read if `SUNLIT`.
    face: vec3f,
    // How many metres its neighbours may stand above that surface without shading it.
    shadow_bias: f32,
    // As for the role of that name.
    is_untextured: bool,
    is_left_out: bool,
    slot: u32,
    feature: u32,
}

// A phase discards only under this constant, so that other pipelines keep the early depth test.
const MAY_LEAVE_OUT = DISCARDS || PAINTED || CUT;

// Whether it hides what is behind it. `Coverage::SOLID` is the same limit.
fn is_solid(fragment: Fragment) -> bool {
    return fragment.alpha > 249.5 / 255.0;
}

// Brings a position nearer by the width of two pixels, and leaves its place on screen. That is for
// what lies in a surface and must win over it, as an outline does.
fn with_depth_bias(clip: vec4f) -> vec4f {
    let share = min(2.0 / view.focal_length, 0.1);
    let z = (clip.z - view.clip_z.x * share * clip.w) / (1.0 - view.clip_w.x * share);
    return vec4f(clip.xy, z, clip.w);
}

fn is_beyond_section(offset: vec3f) -> bool {
    var beyond = false;
    for (var plane = 0; plane < 6; plane++) {
        beyond = beyond || dot(view.section[plane], vec4f(offset, 1.0)) > 0.0;
    }
    return beyond;
}

// Applies the style and the section. With `replaces`, the style's colour stands in for its own.
fn styled(own: Fragment, style: Style, replaces: bool) -> Fragment {
    var out = own;
    if PAINTED {
        out.color = select(own.color * style.color.rgb, style.color.rgb, replaces);
        out.color = select(out.color, mix(out.color, HIGHLIGHT, 0.8), style.is_highlighted);
        // A tint keeps enough of the surface's own brightness to tell what it shows.
        let brightness = 0.45 + 0.55 * sqrt(saturate(dot(out.color, vec3f(0.3, 0.6, 0.1))));
        out.color = select(out.color, style.tint.rgb * brightness, style.tint.a > 0.0);
        out.emissive *= style.color.rgb;
        out.alpha *= style.color.a;
        out.is_left_out = own.is_left_out || !style.is_shown;
    }
    if CUT {
        out.is_left_out = out.is_left_out || is_beyond_section(own.offset);
    }
    return out;
}
