//! The flags that the window, `render` and `bench` share.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use glam::{DVec3, UVec2};

use super::Failure;
use super::source_arguments::SourceArguments;
use crate::codec::json;
use crate::geo::SunTime;
use crate::request::{Overrides, Request};
use crate::saved::{self, SavedBackground, SavedProjection, SceneFile};
use crate::source::Source;
use crate::style::Style;
use crate::viewer::Pose;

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
    /// The vertical field of view [default: 45]
    #[arg(long, value_name = "DEG", value_parser = within(saved::FOV_DEGREES))]
    fov: Option<f64>,
    /// An orthographic view has, at every depth, the scale of the target [default: perspective]
    #[arg(long)]
    projection: Option<SavedProjection>,
    /// The screen-space error to allow; less gives more detail [default: 16]
    #[arg(long, value_name = "PX", value_parser = within(saved::MAX_ERROR))]
    max_error: Option<f64>,
    /// A 3D Tiles style, for every layer
    #[arg(long, value_name = "FILE")]
    style: Option<PathBuf>,
    /// The size of points [default: large enough to close the gaps]
    #[arg(long, value_name = "PX", value_parser = within(saved::POINT_SIZE))]
    point_size: Option<f64>,
    /// The most memory that loaded tiles may take [default: 1536]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    memory: Option<u32>,
    /// Keep photographs at full colour, in eight times the memory
    #[arg(long)]
    exact_textures: bool,
    /// What is behind the scene: sky, transparent or #rrggbb [default: sky]
    #[arg(long, value_name = "COLOUR", value_parser = saved::parse_background)]
    background: Option<SavedBackground>,
    /// Light the scene from the sun's place, with shadows, at a time such as 2026-06-21T15:30:00+02:00
    #[arg(long, value_name = "TIME")]
    sun: Option<SunTime>,
    /// Darken the corners of untextured surfaces [default: on, but off in a window with no GPU]
    #[arg(long, value_name = "on|off", value_parser = on_or_off)]
    ambient_occlusion: Option<bool>,
    /// Draw thin edges on untextured surfaces [default: on]
    #[arg(long, value_name = "on|off", value_parser = on_or_off)]
    edges: Option<bool>,
    /// The text of a scene file, in place of a SOURCE or before it
    #[arg(long, value_name = "JSON")]
    scene: Option<String>,
    #[command(flatten)]
    pub opening: SourceArguments,
}

impl ViewArguments {
    pub fn request(&self, sources: Vec<Source>) -> Result<Request, Failure> {
        let request = self.opening.request(sources);
        let overrides = Overrides {
            pose: self.eye.zip(self.target).map(|(eye, target)| Pose { eye, target, up: self.up }),
            fov_degrees: self.fov,
            projection: self.projection,
            max_error: self.max_error,
            point_size: self.point_size,
            background: self.background,
            sun: self.sun,
            ambient_occlusion: self.ambient_occlusion,
            edges: self.edges,
            style: self.style()?,
            memory_mib: self.memory,
            exact_textures: self.exact_textures,
            ..request.overrides
        };
        let inline = self.scene.as_deref().map(SceneFile::inline).transpose()?;
        Ok(Request { inline, overrides, ..request })
    }

    /// The text of the style, if it is a good one.
    fn style(&self) -> Result<Option<String>, String> {
        let Some(path) = &self.style else { return Ok(None) };
        let blame = |why: &dyn std::fmt::Display| format!("{}: {why}", path.display());
        let text =
            json::hand_written(&std::fs::read(path).map_err(|why| blame(&why))?).into_owned();
        Style::parse(&text).map_err(|why| blame(&why))?;
        Ok(Some(text))
    }
}

/// Exactly `N` values between separators.
fn list<T: std::str::FromStr, const N: usize>(text: &str, separators: &[char]) -> Option<[T; N]> {
    let values: Option<Vec<T>> =
        text.split(separators).map(|value| value.trim().parse().ok()).collect();
    values?.try_into().ok()
}

fn on_or_off(text: &str) -> Result<bool, &'static str> {
    match text {
        "on" => Ok(true),
        "off" => Ok(false),
        _ => Err("expected on or off"),
    }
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

pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}
