//! The description file. Versions differ in spelling, and every spelling is taken in any of them.

use glam::DVec3;
use serde_json::{Map, Value};

use crate::codec::{json, text, xml};
use crate::geo::{Aabb, Geodetic, Obb, Sphere, Volume};
use crate::scene::{Code, Load, Problem, Refine, Result};

pub struct Scp {
    pub version: String,
    pub origin: Option<DVec3>,
    /// The origin's unit is degrees, or is not stated and could be.
    pub in_degrees: bool,
    pub crs: String,
    pub refine: Refine,
    /// The attribute that holds the feature id, or empty.
    pub id_field: String,
    pub roots: Vec<Root>,
    /// Roughly where all of it is, in the dataset's frame.
    pub extent: Option<Volume>,
    data_type: String,
    file_type: String,
}

pub struct Root {
    pub url: String,
    /// In the dataset's frame. It may miss the content.
    pub hint: Option<Volume>,
}

pub fn recognises(bytes: &[u8]) -> bool {
    const HEAD: usize = 1024;
    let head = text::decode(bytes.get(..HEAD).unwrap_or(bytes));
    match head.trim_start().chars().next() {
        Some('<') => head.contains("SuperMapCache") || text::decode(bytes).contains("OSGFiles"),
        _ if json::is_object(bytes) => {
            let text = text::decode(bytes);
            let any = |keys: &[&str]| keys.iter().any(|key| text.contains(key));
            any(&["\"tiles\"", "\"rootTiles\""])
                && any(&["\"position\"", "\"lodType\"", "\"geoBounds\"", ".s3m"])
        }
        _ => false,
    }
}

impl Scp {
    pub fn parse(bytes: &[u8], load: &mut Load) -> Result<Self> {
        let text = text::decode(bytes);
        let is_xml = text.trim_start().starts_with('<');
        let document =
            if is_xml { from_xml(&xml::parse(bytes)?) } else { json::read(bytes, load)? };
        let position = member(&document, &["position"]);
        let unit = position.map(|it| words(it, &["units", "unit"])).unwrap_or_default();
        let extensions = member(&document, &["extensions"]).unwrap_or(&document);
        let adds = words(&document, &["lodType"]).eq_ignore_ascii_case("add");
        let mut scp = Self {
            version: words(&document, &["version"]),
            origin: position.and_then(|it| point(member(it, &["point3D"]).unwrap_or(it))),
            in_degrees: unit.is_empty() || unit.to_lowercase().starts_with("degree"),
            crs: words(&document, &["crs"]),
            refine: if adds { Refine::Add } else { Refine::Replace },
            roots: roots(&document, load),
            id_field: words(&document, &["idFieldName"]),
            extent: None,
            data_type: words(&document, &["dataType"]),
            file_type: words(extensions, &["s3m:FileType", "FileType"]),
        };
        if position.is_some() && scp.origin.is_none() {
            let message = "its position is not a point, so the layer is shown as a local scene";
            load.report(Problem::warning(Code::Placement, message));
        }
        if scp.version.contains('.') {
            scp.version = scp.version.parse().map_or(scp.version, |it: f64| format!("{it:?}"));
        }
        scp.extent = member(&document, &["geoBounds", "Bounds"]).and_then(|it| scp.reach(it));
        Ok(scp)
    }

    /// A sphere about the origin that reaches the corners of the stated bounds.
    fn reach(&self, bounds: &Value) -> Option<Volume> {
        let origin = self.origin?;
        let [left, right, bottom, top] =
            ["left", "right", "bottom", "top"].map(|side| number(bounds, side));
        let in_degrees = self.in_degrees && origin.x.abs() <= 180.0 && origin.y.abs() <= 90.0;
        let place = |x, y| match in_degrees {
            true => Geodetic::from_degrees(x, y, 0.0).to_ecef(),
            false => DVec3::new(x, y, 0.0),
        };
        let corners = [(left?, bottom?), (left?, top?), (right?, bottom?), (right?, top?)];
        let distances = corners.map(|(x, y)| place(x, y).distance(place(origin.x, origin.y)));
        let radius = distances.into_iter().fold(0.0, f64::max);
        sized(Volume::Sphere(Sphere { center: DVec3::ZERO, radius }))
    }

    pub fn is_photographed(&self) -> bool {
        self.file_type == "OSGBFile"
            || matches!(&*self.data_type, "ObliquePhotogrammetry" | "RealityMesh")
    }

    pub fn is_text(&self) -> bool {
        self.file_type == "TextCache"
    }

    pub fn kind(&self) -> &'static str {
        match &*self.data_type {
            _ if self.is_text() => "labels",
            "PointCloud" => "point cloud",
            _ if self.file_type == "PointCloud" => "point cloud",
            _ if self.is_photographed() => "photogrammetry",
            "BIM" => "building model",
            "Network" => "network",
            "Vector" => "vector data",
            _ => "models",
        }
    }
}

/// The same document as JSON, in which elements that repeat are an array.
fn from_xml(element: &xml::Element) -> Value {
    if element.elements().is_empty() {
        return element.text().into();
    }
    let mut members = Map::new();
    for child in element.elements() {
        match members.get_mut(child.name()) {
            Some(Value::Array(items)) => items.push(from_xml(child)),
            Some(first) => *first = vec![first.take(), from_xml(child)].into(),
            None => drop(members.insert(child.name().to_owned(), from_xml(child))),
        }
    }
    members.into()
}

fn roots(document: &Value, load: &mut Load) -> Vec<Root> {
    let lists = ["rootTiles", "tiles"].into_iter().filter_map(|key| member(document, &[key]));
    let files = member(document, &["OSGFiles"]).into_iter();
    let files = files.flat_map(|files| ["Files", "FileName"].map(|key| member(files, &[key])));
    let mut roots = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for root in lists.chain(files.flatten()).flat_map(items) {
        let url = root.as_str().map_or_else(|| words(root, &["url", "FileName"]), str::to_owned);
        if url.is_empty() {
            load.report(Problem::malformed("a root tile has no path"));
        } else if seen.insert(url.clone()) {
            roots.push(Root { url, hint: hint(root).and_then(sized) });
        }
    }
    roots
}

fn hint(root: &Value) -> Option<Volume> {
    if let Some(sphere) = member(root, &["BoundingSphere"]) {
        let [x, y, z, radius] =
            ["CenterX", "CenterY", "CenterZ", "Radius"].map(|key| number(sphere, key));
        return Some(Volume::Sphere(Sphere { center: DVec3::new(x?, y?, z?), radius: radius? }));
    }
    let bounds = member(root, &["boundingBox"])?;
    let at = |key| point(member(bounds, &[key])?);
    Some(Volume::Box(match at("center") {
        Some(center) => {
            Obb::from_half_axes(center, [at("xExtent")?, at("yExtent")?, at("zExtent")?])
        }
        None => Aabb::of([at("min")?, at("max")?]).to_obb(),
    }))
}

fn sized(volume: Volume) -> Option<Volume> {
    const FAR: f64 = 1e8;
    (volume.radius() > 0.0 && volume.radius() + volume.center().length() < FAR).then_some(volume)
}

/// The first of these members that is there, in any case of letters.
pub fn member<'a>(object: &'a Value, keys: &[&str]) -> Option<&'a Value> {
    let object = object.as_object()?;
    let find = |key: &&str| object.iter().find(|(name, _)| name.eq_ignore_ascii_case(key));
    keys.iter().filter_map(find).map(|(_, value)| value).find(|value| !value.is_null())
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn words(object: &Value, keys: &[&str]) -> String {
    match member(object, keys) {
        Some(Value::String(text)) => text.trim().to_owned(),
        Some(Value::Number(number)) => number.to_string(),
        _ => String::new(),
    }
}

fn number(object: &Value, key: &str) -> Option<f64> {
    json::number(member(object, &[key])?)
}

fn point(object: &Value) -> Option<DVec3> {
    Some(DVec3::new(number(object, "x")?, number(object, "y")?, number(object, "z").unwrap_or(0.0)))
}
