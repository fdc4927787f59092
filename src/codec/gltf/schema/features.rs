//! Feature ids and property tables, in the current extensions and in `EXT_feature_metadata`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Index, TextureInfo};
use crate::codec::json::{Deferred, Whole, nullable};
use crate::codec::metadata::{PropertyTable, Schema};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Metadata {
    pub schema: Option<Deferred<Schema>>,
    pub schema_uri: Option<String>,
    #[serde(deserialize_with = "nullable")]
    pub property_tables: Vec<PropertyTable>,
    /// The draft's tables.
    #[serde(deserialize_with = "nullable")]
    pub feature_tables: BTreeMap<String, PropertyTable>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct IdSets {
    pub feature_ids: Vec<IdSet>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct IdSet {
    pub feature_count: Index,
    pub null_feature_id: Index,
    pub attribute: Index,
    pub texture: Option<IdTexture>,
    pub property_table: Index,
}

#[derive(Deserialize)]
pub struct IdTexture {
    #[serde(flatten)]
    pub info: TextureInfo,
    pub channels: Option<Vec<Whole>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct DraftIdSets {
    pub feature_id_attributes: Vec<DraftIdSet>,
    pub feature_id_textures: Vec<DraftIdSet>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct DraftIdSet {
    pub feature_table: String,
    pub feature_ids: DraftIds,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct DraftIds {
    pub attribute: Option<String>,
    pub constant: u32,
    pub divisor: u32,
    pub texture: Option<TextureInfo>,
    /// Letters of "rgba".
    pub channels: String,
}
