//! From one geometry's parameters to runs of primitives.

use std::cell::Cell;
use std::ops::Range;

use glam::{DMat3, DMat4, DVec2, DVec3, Vec2, Vec3};
use serde_json::Value;

use super::array::{Array, Buffer, Declared, index};
use super::resources::Look;
use super::{keyword, list, name, rings, whole};
use crate::codec::strips::{lines_from_strip, triangles_from_strip};
use crate::formats::i3s::limits::FEATURE_CORNERS;
use crate::scene::{Mesh, Problem, Result, Topology, limits};

pub const WHITE: [u8; 4] = [u8::MAX; 4];
pub const WHOLE_TEXTURE: [u16; 4] = [0, 0, u16::MAX, u16::MAX];

#[derive(Clone, Copy)]
pub struct Corner {
    pub position: DVec3,
    /// Zero if there is none.
    pub normal: Vec3,
    pub uv: Vec2,
    pub color: [u8; 4],
    pub region: [u16; 4],
}

impl Corner {
    pub fn at(position: DVec3) -> Self {
        Self { position, normal: Vec3::ZERO, uv: Vec2::ZERO, color: WHITE, region: WHOLE_TEXTURE }
    }
}

/// Whole primitives that look alike.
#[derive(Clone)]
pub struct Run {
    pub topology: Topology,
    pub look: Look,
    /// The id of a region of the look's texture.
    pub region: Option<String>,
    pub corners: Vec<Corner>,
}

impl Run {
    pub fn transform(&mut self, matrix: DMat4) {
        if matrix == DMat4::IDENTITY {
            return;
        }
        let linear = DMat3::from_mat4(matrix);
        let (x, y, z, handedness) =
            (linear.x_axis, linear.y_axis, linear.z_axis, linear.determinant().signum());
        let for_normals = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * handedness;
        for corner in &mut self.corners {
            corner.position = matrix.transform_point3(corner.position);
            corner.normal = (for_normals * corner.normal.as_dvec3()).normalize_or_zero().as_vec3();
        }
        if handedness < 0.0 && self.topology == Topology::Triangles {
            self.corners.chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
        }
    }
}

pub fn transformation(geometry: &Value) -> Result<DMat4> {
    let numbers: Vec<_> = list(&geometry["transformation"]).iter().map(Value::as_f64).collect();
    match numbers.into_iter().collect::<Option<Vec<_>>>() {
        Some(numbers) if numbers.is_empty() => Ok(DMat4::IDENTITY),
        Some(numbers) if numbers.len() == 16 => Ok(DMat4::from_cols_slice(&numbers)),
        _ => Err(Problem::malformed("a transformation is not 16 numbers")),
    }
}

/// Counts the corners that one content has made.
#[derive(Default)]
pub struct Budget(Cell<usize>);

impl Budget {
    pub fn spend(&self, corners: usize) -> Result<()> {
        self.0.set(limits::check(
            "vertices",
            self.0.get().saturating_add(corners),
            FEATURE_CORNERS,
        )?);
        Mesh::afford(corners, 0)?;
        Ok(())
    }
}

pub struct ShapeReader<'a> {
    pub buffer: &'a Buffer<'a>,
    /// The store's `defaultGeometrySchema`, or null.
    pub schema: &'a Value,
    pub budget: &'a Budget,
    /// About how many metres a step of one along each stored axis is.
    pub metres: DVec3,
}

impl ShapeReader<'_> {
    /// An embedded or viewed geometry, transformed.
    pub fn runs(&self, geometry: &Value) -> Result<Vec<Run>> {
        let params = &geometry["params"];
        let vertices = self.vertices(params)?;
        let count = vertices.position.count();
        self.budget.spend(count)?;
        let corners = (0..count).map(|at| vertices.corner(at)).collect::<Result<Vec<_>>>()?;
        let kind = keyword(params.get("type").unwrap_or(&self.schema["geometryType"]));
        let matrix = transformation(geometry)?;
        let mut runs = Vec::new();
        for (component, range) in components(params, &kind, count)? {
            let corners = &corners[range];
            for (topology, order, outline) in self.primitives(&kind, params, corners)? {
                self.budget.spend(order.len().saturating_sub(corners.len()))?;
                let corners = order.iter().map(|&at| corners[at as usize]).collect();
                let stated = |keys: [&str; 2]| {
                    let find = |holder: &Value| keys.iter().find_map(|key| name(&holder[key]));
                    find(component).or_else(|| find(params))
                };
                let material = stated(["material", "materialID"]);
                let texture = stated(["texture", "textureID"]).filter(|_| !outline);
                let texture = texture.filter(|_| vertices.uv.is_some());
                let look = Look { material, texture, outline };
                let mut run =
                    Run { topology, look, region: stated(["region", "regionID"]), corners };
                if vertices.normal.as_ref().is_some_and(|normal| normal.values.width == 2) {
                    complete_normals(&mut run);
                }
                run.transform(matrix);
                runs.push(run);
            }
        }
        Ok(runs)
    }

    /// Lists of corners, each with whether it is the outline of a polygon.
    fn primitives(
        &self,
        kind: &str,
        params: &Value,
        corners: &[Corner],
    ) -> Result<Vec<(Topology, Vec<u32>, bool)>> {
        let first = |count: usize| (0..count as u32).collect::<Vec<_>>();
        let count = corners.len();
        let (topology, order) = match kind {
            "" | "triangles" | "triangle" => (Topology::Triangles, first(count - count % 3)),
            "trianglestrip" => (Topology::Triangles, triangles_from_strip(&first(count))),
            "lines" => (Topology::Lines, first(count - count % 2)),
            "line" | "linestrip" | "polyline" => (Topology::Lines, lines_from_strip(&first(count))),
            "points" | "point" => (Topology::Points, first(count)),
            "polygon" | "polygons" => {
                let points: Vec<_> = corners.iter().map(|it| it.position * self.metres).collect();
                let polygon = rings::tessellate(&params["rings"], &points)?;
                return Ok(vec![
                    (Topology::Triangles, polygon.triangles, false),
                    (Topology::Lines, polygon.outline, true),
                ]);
            }
            _ => return Err(Problem::unsupported(format!("geometry of type {kind} is not read"))),
        };
        Ok(vec![(topology, order, false)])
    }

    fn vertices<'a>(&'a self, params: &'a Value) -> Result<Vertices<'a>> {
        let topology = keyword(params.get("topology").unwrap_or(&self.schema["topology"]));
        let mut declared = Vec::new();
        let mut record = 0;
        for (name, declaration) in params["vertexAttributes"].as_object().into_iter().flatten() {
            let array = Declared::new(name, declaration, &self.schema["vertexAttributes"][name])?;
            let within_record = record;
            record += array.element_bytes();
            declared.push((name.as_str(), array, within_record));
        }
        let stride = (topology == "interleavedarray").then_some(record);
        let start = whole(&params["vertexAttributes"]["position"]["byteOffset"]).unwrap_or(0);
        let faces = |name: &str| {
            let declaration = params["faces"].get(name)?;
            let declared = Declared::new("faces", declaration, &self.schema["faces"][name]);
            Some(declared.and_then(|it| it.open(self.buffer, 0, None)).map(Array::flattened))
        };
        let attribute = |wanted: &str| -> Result<Option<Attribute<'a>>> {
            let Some((_, array, within)) = declared.iter().find(|(name, ..)| *name == wanted)
            else {
                return Ok(None);
            };
            let offset = if stride.is_some() { start.saturating_add(*within) } else { 0 };
            let values = array.open(self.buffer, offset, stride)?;
            let indices = faces(wanted).or_else(|| faces("position")).transpose()?;
            Ok(Some(Attribute { values, indices }))
        };
        let optional = |name| Ok::<_, Problem>(attribute(name)?.filter(|it| it.values.count > 0));
        Ok(Vertices {
            position: attribute("position")?
                .ok_or_else(|| Problem::malformed("a geometry has no positions"))?,
            normal: optional("normal")?,
            uv: optional("uv0")?,
            color: optional("color")?,
            region: optional("region")?,
            class: optional("classification")?,
        })
    }
}

/// Each component with its corners. A geometry without components is its own only one.
fn components<'a>(
    params: &'a Value,
    kind: &str,
    count: usize,
) -> Result<Vec<(&'a Value, Range<usize>)>> {
    let components = list(&params["components"]);
    if components.len() < 2 || kind.starts_with("polygon") {
        return Ok(vec![(components.first().unwrap_or(params), 0..count)]);
    }
    let faces = &params["faces"];
    let holders = [faces, &faces["position"], &params["vertexAttributes"]["position"], params];
    let stated = holders.iter().find_map(|holder| holder.get("componentIndices"));
    let numbers: Vec<_> = stated.map_or(&[][..], list).iter().filter_map(whole).collect();
    let sums = numbers.iter().scan(0, |sum: &mut usize, &length| {
        *sum = sum.saturating_add(length);
        Some(*sum)
    });
    // The text has lengths, its examples have ends, and starts are as natural as either.
    let starts = numbers.iter().skip(1).copied().chain([count]);
    let by_face = sums.clone().map(|sum| sum.saturating_mul(3));
    let readings: [Vec<usize>; 4] = [
        sums.collect(),
        numbers.clone(),
        starts.filter(|_| numbers.first() == Some(&0)).collect(),
        by_face.collect(),
    ];
    let fits = |ends: &Vec<usize>| {
        ends.len() == components.len() && ends.is_sorted() && ends.last() == Some(&count)
    };
    let ends = readings.into_iter().find(fits).ok_or_else(|| {
        Problem::malformed(format!("componentIndices do not divide a geometry's {count} elements"))
    })?;
    let starts = [0].into_iter().chain(ends.iter().copied());
    Ok(components.iter().zip(starts.zip(&ends).map(|(start, &end)| start..end)).collect())
}

/// Normals of two values leave out z, whose sign is that of the triangle's own normal.
fn complete_normals(run: &mut Run) {
    for triangle in run.corners.chunks_exact_mut(3) {
        let [a, b, c] = [0, 1, 2].map(|at| triangle[at].position.truncate());
        let sign = (b - a).perp_dot(c - a).signum() as f32;
        for Corner { normal, .. } in triangle {
            normal.z = sign * (1.0 - normal.truncate().length_squared()).max(0.0).sqrt();
        }
    }
}

struct Attribute<'a> {
    values: Array<'a>,
    indices: Option<Array<'a>>,
}

impl Attribute<'_> {
    fn count(&self) -> usize {
        self.indices.unwrap_or(self.values).count
    }

    fn stored<const N: usize>(&self, corner: usize, absent: f64) -> Result<[f64; N]> {
        let at = match &self.indices {
            Some(indices) => index(indices.element::<1>(corner, 0.0)?[0]),
            None => corner,
        };
        self.values.element(at, absent)
    }

    /// Integers are fractions of their greatest value; untyped numbers, of `usual_unit`.
    fn fractions<const N: usize>(
        &self,
        at: usize,
        absent: f64,
        usual_unit: f64,
    ) -> Result<[f64; N]> {
        let unit = self.values.unit().unwrap_or(usual_unit);
        Ok(self.stored(at, absent * unit)?.map(|value| value / unit))
    }
}

struct Vertices<'a> {
    position: Attribute<'a>,
    normal: Option<Attribute<'a>>,
    uv: Option<Attribute<'a>>,
    color: Option<Attribute<'a>>,
    region: Option<Attribute<'a>>,
    class: Option<Attribute<'a>>,
}

impl Vertices<'_> {
    fn corner(&self, at: usize) -> Result<Corner> {
        let mut corner = Corner::at(self.position.stored(at, 0.0)?.into());
        if !corner.position.is_finite() {
            return Err(Problem::malformed("a position is not finite"));
        }
        if let Some(normal) = &self.normal {
            corner.normal = DVec3::from(normal.fractions(at, 0.0, 1.0)?).as_vec3();
        }
        if let Some(uv) = &self.uv {
            corner.uv = DVec2::from(uv.fractions(at, 0.0, 1.0)?).as_vec2();
        }
        if let Some(region) = &self.region {
            let most = f64::from(u16::MAX);
            corner.region = region.fractions(at, 1.0, most)?.map(|it| (it * most).round() as u16);
        }
        if let Some(color) = &self.color {
            let channels = color.fractions(at, 1.0, 255.0)?.map(|it| (it * 255.0).round() as u8);
            let [grey, _, _, _] = channels;
            let is_grey = color.values.width < 3;
            corner.color = if is_grey { [grey, grey, grey, u8::MAX] } else { channels };
        } else if let Some(class) = &self.class {
            corner.color = class_color(class.stored::<1>(at, 0.0)?[0] as u8);
        }
        Ok(corner)
    }
}

/// For the classes of laser scans: ground, vegetation, buildings and water.
fn class_color(class: u8) -> [u8; 4] {
    match class {
        2 => [166, 128, 82, 255],
        3..=5 => [74, 150, 66, 255],
        6 => [214, 96, 70, 255],
        9 => [60, 120, 208, 255],
        _ => [190, 190, 190, 255],
    }
}
