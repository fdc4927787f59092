//! Unrolls strips, fans and loops of indices into plain lists.

/// Keeps every triangle facing the same way, and drops those without area that join strips.
pub fn triangles_from_strip(strip: &[u32]) -> Vec<u32> {
    let triangles = strip.array_windows().enumerate();
    let wound = triangles.map(|(at, &[a, b, c])| if at % 2 == 0 { [a, b, c] } else { [b, a, c] });
    wound.filter(|[a, b, c]| a != b && b != c && a != c).flatten().collect()
}

pub fn triangles_from_fan(fan: &[u32]) -> Vec<u32> {
    let Some((&hub, rim)) = fan.split_first() else { return Vec::new() };
    rim.array_windows().flat_map(|&[a, b]| [hub, a, b]).collect()
}

pub fn lines_from_strip(strip: &[u32]) -> Vec<u32> {
    strip.windows(2).flatten().copied().collect()
}

pub fn lines_from_loop(ring: &[u32]) -> Vec<u32> {
    let mut lines = lines_from_strip(ring);
    if let &[first, _, .., last] = ring {
        lines.extend([last, first]);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joined_strips_keep_their_winding() {
        assert_eq!(triangles_from_strip(&[0, 1, 2, 3, 3, 4, 4, 5, 6]), [0, 1, 2, 2, 1, 3, 4, 5, 6]);
    }

    #[test]
    fn too_few_indices_make_nothing() {
        for unroll in [triangles_from_strip, triangles_from_fan, lines_from_strip, lines_from_loop]
        {
            assert!(unroll(&[]).is_empty() && unroll(&[7]).is_empty());
        }
    }
}
