//! How each feature of a content looks: a small table beside the geometry, so that restyling and
//! highlighting upload nothing else. `paint.wgsl` reads it.

use std::sync::Arc;

use glam::UVec2;
use wgpu::{BindingResource, TextureFormat, TextureUsages};

use super::{GpuContent, RoleChange, Roles};
use crate::render::gpu::Gpu;
use crate::render::memory::{Demand, Pages, Slot};
use crate::scene::{Coverage, FeatureLook, NO_FEATURE};

/// Rows wrap at this many texels. Every adapter allows it.
const WIDE: u32 = 2048;
/// For small tables, which share pages and would waste most of a wide row.
const NARROW: u32 = 64;

// The flags of an entry; its low half is the point size in sixteenths of a pixel.
const HIDDEN: u32 = 1 << 16;
const REPLACES_OUTLINE: u32 = 1 << 17;

/// A colour, and flags.
type Entry = [u32; 2];
type StylePage = (wgpu::Texture, wgpu::BindGroup);

/// How a style's colour meets the content's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mixing {
    /// The style gives no colour.
    None,
    /// It multiplies a surface's colour, and replaces a point's.
    Usual,
    Replace,
}

/// An entry for each feature, and one for what belongs to none. If the content has outlines, as
/// many entries follow for those.
pub struct StyleTable {
    rows: Slot<StylePage>,
    summary: Summary,
}

/// What a frame needs to know of a table.
#[derive(Clone, Copy)]
pub struct Summary {
    /// The id of the page that holds it; never 0.
    pub page: u32,
    pub first_row: u32,
    /// The index of the entry for what belongs to no feature.
    pub last_entry: u32,
    pub mixing: Mixing,
    role_change: RoleChange,
    hides_all: bool,
}

/// A content's style table, and its highlighted feature.
#[derive(Clone)]
pub struct Paint {
    table: Arc<StyleTable>,
    /// The table's own. A frame reads thousands, and each pointer followed is a miss in the cache.
    pub(in crate::render) summary: Summary,
    pub(in crate::render) highlighted: u32,
}

impl Paint {
    pub(in crate::render) fn new(table: Arc<StyleTable>, highlighted: Option<u32>) -> Self {
        Self { summary: table.summary, table, highlighted: highlighted.unwrap_or(NO_FEATURE) }
    }

    /// Whether no feature is shown.
    pub fn hides_all(&self) -> bool {
        self.summary.hides_all
    }

    #[inline]
    pub(in crate::render) fn role_change(&self) -> RoleChange {
        self.summary.role_change
    }

    pub(in crate::render) fn bind_group(&self) -> &wgpu::BindGroup {
        &self.table.rows.page.resource.1
    }
}

/// Writes tables into pages, on any thread.
pub struct StyleTables {
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    /// By their width.
    pages: Pages<u32, StylePage>,
}

impl StyleTables {
    pub fn new(gpu: &Gpu, layout: &wgpu::BindGroupLayout, page_share: f64) -> Self {
        Self { gpu: gpu.clone(), layout: layout.clone(), pages: Pages::new(page_share) }
    }

    /// What a content sets aside for its table, so that a style can never take memory past the limit.
    pub fn bytes_for(feature_count: u32, has_outlines: bool) -> u64 {
        u64::from(feature_count) * (1 + u64::from(has_outlines)) * size_of::<Entry>() as u64
    }

    /// The last look is for whatever belongs to no feature.
    pub fn write(&self, content: &GpuContent, looks: &[FeatureLook], mixing: Mixing) -> StyleTable {
        let most = WIDE as usize * self.gpu.capabilities.largest_side as usize;
        let looks = &looks[..looks.len().min(most / (1 + usize::from(content.has_outlines)))];
        let outlines = looks.iter().filter(|_| content.has_outlines).map(outline_entry);
        let entries: Vec<Entry> = looks.iter().map(entry).chain(outlines).collect();

        let alpha_if_shown = |[color, flags]: &Entry| (flags & HIDDEN == 0).then_some(color >> 24);
        let has_opaque =
            entries.iter().filter_map(alpha_if_shown).any(|alpha| alpha >= Coverage::SOLID.into());
        let has_translucent = entries.iter().filter_map(alpha_if_shown).any(|alpha| alpha < 255);
        let of_features = (entries.chunks(looks.len().max(1)))
            .flat_map(|half| half.iter().take(content.feature_count.max(1) as usize));
        let hides_all = of_features.filter_map(alpha_if_shown).all(|alpha| alpha == 0);

        let rows = self.upload(content, entries);
        let summary = Summary {
            page: rows.page.id,
            first_row: rows.range.start,
            last_entry: looks.len().saturating_sub(1) as u32,
            mixing,
            role_change: RoleChange {
                added: if has_translucent { Roles::TRANSLUCENT } else { Roles::empty() },
                removed: if has_opaque { Roles::empty() } else { Roles::OPAQUE },
            },
            hides_all,
        };
        StyleTable { rows, summary }
    }

    fn upload(&self, content: &GpuContent, mut entries: Vec<Entry>) -> Slot<StylePage> {
        let count = entries.len().max(1) as u32;
        let width = if count > NARROW * NARROW { WIDE } else { NARROW };
        let size = wgpu::Extent3d { width, height: count.div_ceil(width), ..Default::default() };
        entries.resize((size.width * size.height) as usize, [u32::MAX, 0]);

        let row_bytes = width * size_of::<Entry>() as u32;
        let demand = Demand {
            units: size.height,
            alignment: 1,
            unit_bytes: row_bytes.into(),
            page_units: self.gpu.capabilities.largest_side,
        };
        // The content has set the table's own bytes aside.
        let memory = content.memory.empty_sibling();
        let rows = self.pages.place(width, demand, memory, |height, _| self.page(width, height));
        let origin = wgpu::Origin3d { y: rows.range.start, ..wgpu::Origin3d::ZERO };
        let place = wgpu::TexelCopyTextureInfo { origin, ..rows.page.resource.0.as_image_copy() };
        self.gpu.queue.write_texture(place, size, bytemuck::cast_slice(&entries), row_bytes);
        rows
    }

    fn page(&self, width: u32, height: u32) -> StylePage {
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let texture =
            self.gpu.texture(UVec2::new(width, height), TextureFormat::Rg32Uint, 1, usage);
        let view = texture.create_view(&Default::default());
        (texture, self.gpu.bind_group(&self.layout, [BindingResource::TextureView(&view)]))
    }
}

fn entry(look: &FeatureLook) -> Entry {
    let size = look.point_size.map_or(0, |pixels| (pixels * 16.0).clamp(1.0, 4096.0) as u32);
    [u32::from_le_bytes(look.color), size | if look.is_shown { 0 } else { HIDDEN }]
}

/// An outline that is given no colour keeps its own, and fades with its feature.
fn outline_entry(look: &FeatureLook) -> Entry {
    let color = look.outline_color.unwrap_or([u8::MAX, u8::MAX, u8::MAX, look.color[3]]);
    let hidden = if look.is_shown && color[3] > 0 { 0 } else { HIDDEN };
    [u32::from_le_bytes(color), hidden | look.outline_color.map_or(0, |_| REPLACES_OUTLINE)]
}
