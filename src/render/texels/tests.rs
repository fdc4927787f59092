use super::*;

const BLOCK_FORMATS: [Texels; 4] = [Texels::Bc1, Texels::Bc2, Texels::Bc3, Texels::Bc7];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];
/// Half the light of white.
const GREY: [u8; 4] = [188, 188, 188, 255];

fn paint((width, height): Size, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    (0..width * height).flat_map(|at| texel(at % width, at / width)).collect()
}

fn checkerboard(texels: Texels, size: Size) -> Texture {
    let rgba = paint(size, |x, y| if (x + y) % 2 == 0 { BLACK } else { WHITE });
    let levels = vec![blocks::encode(texels, &rgba, size)];
    Texture { levels, ..Texture::empty(size.0, size.1, texels) }
}

fn round_trip(texels: Texels, rgba: &[u8], size: Size) -> Vec<u8> {
    blocks::decode(texels, &blocks::encode(texels, rgba, size), size)
}

fn largest_difference(a: &[u8], b: &[u8]) -> u8 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

#[test]
fn a_flat_colour_survives_halving_exactly() {
    for value in 0..=255 {
        let texel = [value, 255 - value, value / 2, value];
        assert_eq!(halve(&texel.repeat(4), (2, 2)), texel);
        assert_eq!(halve(&texel.repeat(15), (5, 3)), texel.repeat(2));
    }
}

#[test]
fn halving_mixes_light_and_ignores_the_colour_of_clear_texels() {
    assert_eq!(halve(&[BLACK, WHITE, WHITE, BLACK].concat(), (2, 2)), GREY);
    let (red, clear_green) = ([200, 0, 0, 255], [0, 255, 0, 0]);
    let texels = [red, clear_green, clear_green, clear_green].concat();
    assert_eq!(halve(&texels, (2, 2)), [200, 0, 0, 64]);
}

#[test]
fn every_texel_of_an_odd_side_counts_by_its_area() {
    // The shares are 1/5 and 3/5 of white.
    let line = [BLACK, BLACK, WHITE, BLACK, WHITE].concat();
    for size in [(5, 1), (1, 5)] {
        assert_eq!(halve(&line, size), [124, 124, 124, 255, 203, 203, 203, 255]);
    }
}

#[test]
fn every_format_gets_a_full_chain_of_the_right_grey() {
    for texels in BLOCK_FORMATS.into_iter().chain([Texels::Rgba8]) {
        let texture = checkerboard(texels, (24, 8));
        let prepared = prepare(&texture, true, 4096);
        assert_eq!((prepared.texels, prepared.levels.len()), (texels, 5));
        assert!(matches!(prepared.levels[0], Cow::Borrowed(top) if top == texture.levels[0]));
        for (level, bytes) in (1..).zip(&prepared.levels[1..]) {
            let size = texture.level_size(level);
            assert_eq!(bytes.len(), texels.level_bytes(size.0, size.1));
            let rgba = blocks::decode(texels, bytes, size);
            assert!(largest_difference(&rgba, &paint(size, |_, _| GREY)) <= 2, "{texels:?}");
        }
    }
}

#[test]
fn stored_levels_are_kept_and_the_smallest_is_continued() {
    let mut texture = checkerboard(Texels::Rgba8, (4, 4));
    texture.levels.push([9, 8, 7, 255].repeat(4));
    let levels = prepare(&texture, true, 4096).levels;
    assert_eq!(levels[1..], [[9, 8, 7, 255].repeat(4), vec![9, 8, 7, 255]]);
}

#[test]
fn blocks_are_decoded_when_the_adapter_or_the_size_demands_it() {
    for (size, block_compression) in [((8, 8), false), ((6, 10), true), ((8, 3), true)] {
        let (blocks, plain) = (checkerboard(Texels::Bc1, size), checkerboard(Texels::Rgba8, size));
        let prepared = prepare(&blocks, block_compression, 4096);
        assert_eq!(prepared.texels, Texels::Rgba8);
        assert_eq!(prepared.levels, prepare(&plain, true, 4096).levels);
    }
}

#[test]
fn levels_above_the_largest_side_are_dropped() {
    let texture = checkerboard(Texels::Bc3, (32, 8));
    let outline = |max_side| {
        let prepared = prepare(&texture, true, max_side);
        (prepared.width, prepared.height, prepared.texels, prepared.levels.len())
    };
    assert_eq!([outline(u32::MAX), outline(32)], [(32, 8, Texels::Bc3, 6); 2]);
    assert_eq!([outline(31), outline(16)], [(16, 4, Texels::Bc3, 5); 2]);
    assert_eq!(outline(15), (8, 2, Texels::Rgba8, 4));
    assert_eq!(outline(0), (1, 1, Texels::Rgba8, 1));
}

#[test]
fn encoders_follow_gradients_in_any_direction() {
    let mut random = fastrand::Rng::with_seed(3);
    for (texels, tolerance) in BLOCK_FORMATS.into_iter().zip([10, 10, 10, 3]) {
        for _ in 0..50 {
            let ramps = [(); 4].map(|()| (random.i32(70..180), random.i32(-6..=6)));
            let rgba = paint((7, 5), |x, y| {
                let mut texel = ramps.map(|(base, slope)| (base + slope * (x + y) as i32) as u8);
                texel[3] |= if texels == Texels::Bc1 { 255 } else { 0 };
                texel
            });
            let difference = largest_difference(&round_trip(texels, &rgba, (7, 5)), &rgba);
            assert!(difference <= tolerance, "{texels:?} is {difference} out");
        }
    }
}

#[test]
fn bc1_keeps_its_holes() {
    let rgba = paint((8, 4), |x, y| match (x + y) % 3 {
        _ if x >= 4 => [0; 4],
        0 => [0; 4],
        1 => [255, 0, 0, 255],
        _ => [0, 0, 255, 255],
    });
    assert_eq!(round_trip(Texels::Bc1, &rgba, (8, 4)), rgba);
}

#[test]
fn a_large_photograph_is_compressed_closely_and_stays_opaque() {
    let (width, height) = (260, 256);
    let mut random = fastrand::Rng::with_seed(1);
    // Red rises as green falls, with some grain and the strongest of edges.
    let texel = |at: u32| match (at % width, at / width) {
        (x, y) if y < 8 => [[0, 0, 0, 255], [255; 4]][x as usize % 2],
        (x, y) => [(x % 32 * 7) as u8, 240 - (x % 32 * 7) as u8, y as u8 / 2 + random.u8(..4), 255],
    };
    let rgba: Vec<u8> = (0..width * height).flat_map(texel).collect();
    let plain = Texture::rgba(width, height, rgba.clone());
    assert!(compact(&plain, 4096).is_none());
    let photo = Texture { is_photo: true, ..plain };
    let levels = compact(&photo, 4096).unwrap().levels;
    assert_eq!((levels.len(), levels[8].len()), (9, 8));
    let decoded = blocks::decode(Texels::Bc1, &levels[0], (width, height));
    let errors = || decoded.iter().zip(&rgba).map(|(a, b)| u32::from(a.abs_diff(*b)));
    assert!(errors().max() <= Some(18) && errors().skip(3).step_by(4).all(|alpha| alpha == 0));
    assert!(errors().sum::<u32>() < 2 * rgba.len() as u32);
}
