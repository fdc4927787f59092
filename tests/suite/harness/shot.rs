//! One run of `tilescope render`: the picture and the report.

use image::RgbaImage;
use serde_json::{Value, json};

use super::{Scene, View, screenshot};
use crate::build::images::Color;

pub struct Shot {
    pub picture: RgbaImage,
    pub report: Value,
    view: View,
}

impl Scene {
    /// Renders a source that should have no problems at all.
    #[track_caller]
    pub fn render(&self, source: &str, view: View) -> Shot {
        self.render_with(source, view, &[])
    }

    #[track_caller]
    pub fn render_with(&self, source: &str, view: View, flags: &[String]) -> Shot {
        let options = [&view.arguments(), flags].concat();
        let mut arguments = vec!["render", source, "-o", "shot.png", "--json"];
        arguments.extend(options.iter().map(String::as_str));
        let report = self.run(&arguments).exits_with(0).json();
        assert_eq!(report["problems"], json!([]));
        Shot { picture: self.picture("shot.png"), report, view }
    }

    #[track_caller]
    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }
}

impl Shot {
    /// The contents that were drawn, sorted.
    pub fn tiles(&self) -> Vec<&str> {
        let tiles = self.report["tiles"].as_array().unwrap();
        let mut names: Vec<_> = tiles.iter().map(|name| name.as_str().unwrap()).collect();
        names.sort_unstable();
        names
    }

    /// The colour of the pixel in which a point of the scene falls.
    pub fn color_at(&self, point: [f64; 3]) -> Color {
        let pixel = self.view.pixel_of(point.into());
        let [red, green, blue, _] = self.picture.get_pixel(pixel.x, pixel.y).0;
        [red, green, blue]
    }

    /// Compares with `tests/screenshots/NAME.png`.
    #[track_caller]
    pub fn assert_matches(&self, name: &str) {
        screenshot::assert_matches_reference(name, &self.picture);
    }

    /// `name` is for the pictures that a failure leaves.
    #[track_caller]
    pub fn assert_looks_like(&self, expected: &Self, name: &str) {
        screenshot::assert_alike(name, &self.picture, &expected.picture);
    }
}
