//! The vocabulary that every format is translated into. Nothing here names a format.

pub mod allowance;
pub mod color;
mod content;
mod coverage;
mod dataset;
mod detail;
mod features;
pub mod limits;
mod material;
mod memory;
mod mesh;
mod points;
mod prefetch;
mod problem;
mod texture;
mod tile;
pub mod work;

pub use content::{Content, Instance, Part, Totals};
pub use coverage::Coverage;
pub use dataset::{Dataset, Description, Field, OpenOptions, Sublayer};
pub use detail::{DEFAULT_MAX_ERROR, Detail};
pub use features::{Column, FeatureLook, Features, Table, Values, json_number};
pub use material::{Alpha, Material, Overlay, TextureUse, Wrap};
pub use memory::{Ledger, Reservation};
pub use mesh::{FeatureIds, Mesh, NO_FEATURE, Topology};
pub use prefetch::prefetch;
pub use problem::{
    Code, Problem, Result, Severity, Within, guarded, optional, quieten_guarded_panics,
};
pub use texture::{Texels, Texture};
pub use tile::{ChildSource, Children, ContentSource, Load, Refine, Tile};
