//! The flags that the window, `render` and `bench` share.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use glam::{DVec3, UVec2};

use super::source_arguments::SourceArguments;
use crate::codec::text;
use crate::render::{Background, Gpu, GpuError, Look};
use crate::scene::DEFAULT_MAX_ERROR;
use crate::style::Style;
use crate::viewer::{Loading, Options, Pose, Viewer};

#[derive(Args)]
#[command(next_help_heading = "View")]
pub struct ViewArguments {
    /// The size of the picture or the window, in pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// Where the camera is, in the world frame; without it the data is framed
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, requires = "target")]
    eye: Option<DVec3>,
    /// What the camera looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, requires = "eye")]
    target: Option<DVec3>,
    /// The direction of the top of the picture [default: away from the ground]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true, requires = "eye")]
    up: Option<DVec3>,
    /// The vertical field of view
    #[arg(long, value_name = "DEG", default_value_t = Viewer::DEFAULT_FOV_DEGREES, value_parser = within(0.01..=179.0))]
    pub fov: f64,
    /// The screen-space error to allow; less gives more detail
    #[arg(long, value_name = "PX", default_value_t = DEFAULT_MAX_ERROR, value_parser = within(0.001..=1e6))]
    max_error: f64,
    /// A 3D Tiles style, for every layer
    #[arg(long, value_name = "FILE")]
    style: Option<PathBuf>,
    /// The size of points [default: large enough to close the gaps]
    #[arg(long, value_name = "PX", value_parser = within(0.1..=256.0))]
    point_size: Option<f64>,
    /// The most memory that loaded tiles may take
    #[arg(long, value_name = "MIB", default_value_t = (Options::default().memory >> 20) as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
    /// Keep photographs at full colour, in eight times the memory
    #[arg(long)]
    exact_textures: bool,
    /// What is behind the scene: transparent or #rrggbb [default: the sky]
    #[arg(long, value_name = "COLOUR", value_parser = background)]
    background: Option<Background>,
    #[command(flatten)]
    pub opening: SourceArguments,
}

impl ViewArguments {
    pub fn options(&self) -> Options {
        let look = Look {
            background: self.background.unwrap_or_default(),
            point_size: self.point_size.map(|size| size as f32),
            ..Look::default()
        };
        Options {
            max_error: self.max_error,
            look,
            memory: u64::from(self.memory) << 20,
            compact_photos: !self.exact_textures,
            ..Options::default()
        }
    }

    /// The text of the style, and the style.
    pub fn style(&self) -> Result<Option<(String, Arc<Style>)>, String> {
        let Some(path) = &self.style else { return Ok(None) };
        let blame = |why: &dyn std::fmt::Display| format!("{}: {why}", path.display());
        let text = text::decode(&std::fs::read(path).map_err(|why| blame(&why))?).into_owned();
        let style = Style::parse(&text).map_err(|why| blame(&why))?;
        Ok(Some((text, Arc::new(style))))
    }

    /// A viewer with no window, and no layers yet.
    pub fn viewer(&self, gpu: &Gpu, loading: Loading) -> Result<Viewer, GpuError> {
        let mut viewer = Viewer::new(gpu, self.options(), loading, Arc::new(|| {}));
        viewer.camera.size = self.size.unwrap_or(viewer.camera.size);
        viewer.camera.fov_y = self.fov.to_radians();
        crate::render::check_picture_size(viewer.camera.size).map(|()| viewer)
    }

    pub fn pose(&self) -> Option<Pose> {
        Some(Pose { eye: self.eye?, target: self.target?, up: self.up })
    }
}

/// Exactly `N` values between separators.
fn list<T: std::str::FromStr, const N: usize>(text: &str, separators: &[char]) -> Option<[T; N]> {
    let values: Option<Vec<T>> =
        text.split(separators).map(|value| value.trim().parse().ok()).collect();
    values?.try_into().ok()
}

fn size(text: &str) -> Result<UVec2, &'static str> {
    let size = list(text, &['x', 'X', '×']).map(UVec2::from);
    size.filter(|size| size.min_element() > 0)
        .ok_or("expected a width and a height, such as 1280x720")
}

pub fn pixel(text: &str) -> Result<UVec2, &'static str> {
    list(text, &[',']).map(UVec2::from).ok_or("expected two whole numbers, such as 640,360")
}

fn vector(text: &str) -> Result<DVec3, &'static str> {
    list(text, &[','])
        .map(DVec3::from)
        .filter(|v| v.is_finite())
        .ok_or("expected three numbers, such as 10,-20,5.5")
}

fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

fn background(text: &str) -> Result<Background, &'static str> {
    if text == "transparent" {
        return Ok(Background::Transparent);
    }
    let digits =
        text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let [_, red, green, blue] = value.ok_or("expected transparent or #rrggbb")?.to_be_bytes();
    Ok(Background::Color([red, green, blue]))
}
