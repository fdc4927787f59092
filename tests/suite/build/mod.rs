//! Writers of small scenes. They share no code with the readers that they test.

pub mod bombs;
mod glb;
pub mod images;
pub mod lepcc;
mod mesh;
mod place;
mod slpk;
pub mod tile_file;
mod tileset;

pub use glb::{Glb, Surface, b3dm, linear};
pub use mesh::Mesh;
pub use place::Place;
pub use slpk::{Node, Slpk, TextureFile};
pub use tileset::Tile;
