//! Compares pictures, and leaves the evidence when they differ.

use std::path::{Path, PathBuf};
use std::{env, fs};

use image::{Rgba, RgbaImage};

/// How far a channel may be out, since adapters round differently.
const TOLERANCE: u8 = 2;
/// The share of pixels that may be further out, since adapters may differ on an edge.
const OUTLIER_SHARE: f64 = 0.002;
/// GL also has another rule for the pixels of a line, and rounds depth more coarsely.
const OUTLIER_SHARE_ON_GL: f64 = 0.005;

fn reference_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/screenshots/{name}.png"))
}

fn reference(name: &str) -> image::ImageResult<RgbaImage> {
    image::open(reference_file(name)).map(|image| image.into_rgba8())
}

#[track_caller]
pub fn assert_matches_reference(name: &str, actual: &RgbaImage) {
    let (file, reference) = (reference_file(name), reference(name));
    let fault = match &reference {
        Ok(reference) => mismatch(actual, reference, OUTLIER_SHARE),
        Err(why) => Some(format!("the reference cannot be read: {why}")),
    };
    let Some(fault) = fault else { return };
    if env::var_os("TILESCOPE_ACCEPT").is_some_and(|value| value == "1") {
        return save(actual, &file);
    }
    panic!(
        "{name}: {fault}\n  reference: {}\n{}\
         If the new picture is right, accept it with: TILESCOPE_ACCEPT=1 scripts/test",
        file.display(),
        leave_evidence(name, actual, reference.ok().as_ref()),
    );
}

#[track_caller]
pub fn assert_matches_reference_on_gl(name: &str, actual: &RgbaImage) {
    assert_within(&format!("{name}-on-gl"), actual, &reference(name).unwrap(), OUTLIER_SHARE_ON_GL);
}

#[track_caller]
pub fn assert_alike(name: &str, actual: &RgbaImage, expected: &RgbaImage) {
    assert_within(name, actual, expected, OUTLIER_SHARE);
}

#[track_caller]
fn assert_within(name: &str, actual: &RgbaImage, expected: &RgbaImage, outlier_share: f64) {
    if let Some(fault) = mismatch(actual, expected, outlier_share) {
        panic!("{name}: {fault}\n{}", leave_evidence(name, actual, Some(expected)));
    }
}

fn mismatch(actual: &RgbaImage, expected: &RgbaImage, outlier_share: f64) -> Option<String> {
    let (size, expected_size) = (actual.dimensions(), expected.dimensions());
    if size != expected_size {
        return Some(format!("the picture measures {size:?}, not {expected_size:?}"));
    }
    let outliers = actual.pixels().zip(expected.pixels()).filter(|(a, b)| differ(a, b)).count();
    let allowed = (f64::from(size.0 * size.1) * outlier_share) as usize;
    (outliers > allowed).then(|| format!("{outliers} pixels differ, and at most {allowed} may"))
}

fn differ(a: &Rgba<u8>, b: &Rgba<u8>) -> bool {
    a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > TOLERANCE)
}

/// Magenta where they differ, over a dim copy of what was expected.
fn difference(actual: &RgbaImage, expected: &RgbaImage) -> RgbaImage {
    RgbaImage::from_fn(actual.width(), actual.height(), |x, y| {
        match expected.get_pixel_checked(x, y).filter(|it| !differ(it, &actual[(x, y)])) {
            Some(Rgba([red, green, blue, _])) => Rgba([red / 4, green / 4, blue / 4, 255]),
            None => Rgba([255, 0, 255, 255]),
        }
    })
}

/// Saves the pictures and gives a line for each.
fn leave_evidence(name: &str, actual: &RgbaImage, expected: Option<&RgbaImage>) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots");
    let difference = expected.map(|expected| difference(actual, expected));
    let pictures =
        [("actual", Some(actual)), ("expected", expected), ("difference", difference.as_ref())];
    let lines = pictures.into_iter().filter_map(|(kind, picture)| {
        let file = folder.join(format!("{name}.{kind}.png"));
        save(picture?, &file);
        Some(format!("  {kind}: {}\n", file.display()))
    });
    lines.collect()
}

fn save(picture: &RgbaImage, file: &Path) {
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    picture.save(file).unwrap();
}

#[test]
fn rounding_and_a_few_stray_pixels_pass_but_no_more() {
    let with_pixels = |count: u32, blue: u8| {
        let color = |x, y| Rgba([9, 9, if y * 100 + x < count { blue } else { 100 }, 255]);
        RgbaImage::from_fn(100, 100, color)
    };
    let expected = with_pixels(0, 0);
    let mismatch = |actual: &_, expected| mismatch(actual, expected, OUTLIER_SHARE);
    assert_eq!(mismatch(&with_pixels(10_000, 102), &expected), None);
    assert_eq!(mismatch(&with_pixels(20, 255), &expected), None);
    assert!(mismatch(&with_pixels(21, 103), &expected).unwrap().starts_with("21 pixels"));
    assert!(mismatch(&RgbaImage::new(100, 99), &expected).unwrap().contains("measures"));
    let marked = difference(&with_pixels(1, 0), &expected);
    assert_eq!([marked[(0, 0)].0, marked[(1, 0)].0], [[255, 0, 255, 255], [2, 2, 25, 255]]);
}
