//! The XML at the head of an `.s3m`.

use std::collections::HashMap;

use glam::{DMat4, DVec3};

use crate::codec::xml::Element;
use crate::formats::s3m::model::{Geode, Patch, RangeMode, StoredMaterial};
use crate::formats::s3m::plain::{affine, material, numbers};
use crate::geo::Sphere;
use crate::scene::{Load, Problem, Result};

pub fn patches(group: &Element, load: &mut Load) -> Vec<Patch> {
    let mut patches = Vec::new();
    for holder in group.find_all("PageLods") {
        patches.extend(holder.children("PagedLOD").map(|element| patch(element, load)));
        // Geodes outside any patch make a leaf of their own.
        if holder.child("Geode").is_some() {
            patches.push(patch(holder, load));
        }
    }
    patches
}

pub fn materials(group: &Element) -> HashMap<String, StoredMaterial> {
    let named = |element: &Element| Some((element.text_at("name")?.into(), material(element)));
    group.find_all("material").into_iter().filter_map(named).collect()
}

fn patch(element: &Element, load: &mut Load) -> Patch {
    let child = element.text_at("RangeDataList").unwrap_or_default();
    let mode = element.text_at("RangeMode").unwrap_or_default();
    Patch {
        range: element.number("RangeList").unwrap_or(0.0),
        mode: match mode.eq_ignore_ascii_case("DISTANCE_FROM_EYE_POINT") {
            true => RangeMode::Distance,
            false => RangeMode::PixelSize,
        },
        sphere: element.child("BoundingSphere").and_then(sphere),
        obb: None,
        child: child.strip_suffix(".osgb").map_or(child.into(), |stem| format!("{stem}.s3m")),
        geodes: element.children("Geode").filter_map(|each| load.salvage(geode(each))).collect(),
    }
}

fn sphere(element: &Element) -> Option<Sphere> {
    let center = DVec3::new(element.number("x")?, element.number("y")?, element.number("z")?);
    Some(Sphere { center, radius: element.number("radius").filter(|radius| *radius > 0.0)? })
}

fn geode(element: &Element) -> Result<Geode> {
    let dataset_from_geode = match element.text_at("GeoDeModMatrix") {
        None | Some("") => DMat4::IDENTITY,
        Some(text) => numbers(text)
            .and_then(|values| Some(affine(&values.try_into().ok()?)))
            .ok_or_else(|| Problem::malformed("the matrix of a geode is not 16 numbers"))?,
    };
    let skeletons = element.children("GeoName").map(|name| name.text().into()).collect();
    Ok(Geode { dataset_from_geode, skeletons })
}
