//! One run of `tilescope render`: the picture and the report.

use image::RgbaImage;
use serde_json::{Value, json};

use super::{Scene, View, screenshot};
use crate::build::Tile;
use crate::build::images::Color;

pub struct Shot {
    pub picture: RgbaImage,
    /// The same from the GL back end.
    on_gl: Option<RgbaImage>,
    pub report: Value,
    view: View,
}

impl Scene {
    /// A model of at most 50 m each way, placed where the view is.
    pub fn of_model(glb: &[u8], view: View) -> Self {
        let root = Tile::cube([0.0; 3], 50.0).content("model.glb").transform(view.world_from_local);
        Self::new().with("tileset.json", root.tileset()).with("model.glb", glb)
    }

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
        // Only on Linux is there sure to be a driver for it.
        let on_gl = cfg!(target_os = "linux").then(|| {
            self.run_with(("WGPU_BACKEND", "gl"), &arguments).exits_with(0);
            self.picture("shot.png")
        });
        let report = self.run(&arguments).exits_with(0).json();
        assert_eq!(report["problems"], json!([]));
        Shot { picture: self.picture("shot.png"), on_gl, report, view }
    }

    /// With the multisampling and the effects that a real GPU gets.
    #[track_caller]
    pub fn render_smoothly(&self, source: &str, view: View, flags: &[&str]) -> RgbaImage {
        let options = view.arguments();
        let mut arguments = [&["render", source, "-o", "smooth.png"], flags].concat();
        arguments.extend(options.iter().map(String::as_str));
        self.run_with(("TILESCOPE_QUALITY", "smooth"), &arguments).exits_with(0);
        self.picture("smooth.png")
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

    /// Compares with `tests/screenshots/NAME.png`, on both back ends.
    #[track_caller]
    pub fn assert_matches(&self, name: &str) {
        screenshot::assert_matches_reference(name, &self.picture);
        if let Some(on_gl) = &self.on_gl {
            screenshot::assert_matches_reference_on_gl(name, on_gl);
        }
    }

    /// `name` is for the pictures that a failure leaves.
    #[track_caller]
    pub fn assert_looks_like(&self, expected: &Self, name: &str) {
        screenshot::assert_alike(name, &self.picture, &expected.picture);
    }
}

#[track_caller]
pub fn render_model(glb: &[u8], view: View, flags: &[&str]) -> Shot {
    let flags = Vec::from_iter(flags.iter().map(|flag| flag.to_string()));
    Scene::of_model(glb, view).render_with("tileset.json", view, &flags)
}
