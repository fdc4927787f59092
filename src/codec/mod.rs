//! Encodings that several formats share. Nothing here knows a tile format.

mod bytes;
pub mod creases;
pub mod draco;
pub mod gltf;
pub mod image;
pub mod json;
mod limits;
pub mod meshopt;
pub mod metadata;
pub mod octahedral;
mod scalar;
pub mod strips;
pub mod text;
pub mod xml;

pub use bytes::Reader;
pub use scalar::Scalar;
