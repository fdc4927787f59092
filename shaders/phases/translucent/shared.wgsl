// What the passes over translucent fragments share. `phases/translucent.rs` explains them.

// Whether a fragment is left to the opaque phase, or would show nothing.
fn is_not_translucent(fragment: Fragment) -> bool {
    return fragment.is_left_out || is_solid(fragment) || fragment.alpha < 0.5 / 255.0;
}

// A stored depth above this is that of a nearer peel. The margin is for rounding, which may
// differ between passes and grows with the slope. It also puts surfaces that coincide in one peel.
fn depth_in_front_of(stored: f32) -> f32 {
    return stored * (1.0 + 4e-6) + 0.02 * fwidth(stored);
}

// Unlike alphas, these can be added.
fn optical_depth(alpha: f32) -> f32 {
    return -log(1.0 - alpha);
}
