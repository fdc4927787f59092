//! How each feature of a content looks: a small table beside the geometry, so that restyling and
//! highlighting upload nothing else.

use std::sync::Arc;

use super::content::{Batch, GpuPart};
use super::pages::{Demand, Pages, Slot};
use super::pipelines::{Pass, Pipelines};
use super::{Gpu, GpuContent, layouts};
use crate::scene::{FeatureLook, NO_FEATURE, prefetch};

/// Rows wrap at this many texels. Every adapter allows it.
const WIDE: u32 = 2048;
/// For small tables, which share pages and would waste most of a wide row.
const NARROW: u32 = 64;
pub const BYTES_PER_FEATURE: u64 = 8;

// The flags of an entry; its low half is the point size in sixteenths of a pixel.
const HIDDEN: u32 = 1 << 16;
const REPLACES_OUTLINE: u32 = 1 << 17;

/// A colour, and flags.
type Entry = [u32; 2];
type LookPage = (wgpu::Texture, wgpu::BindGroup);

pub struct LookTable {
    rows: Slot<LookPage>,
    pub(super) entries: u32,
    pub(super) mixing: Mixing,
    pub(super) has_opaque: bool,
    pub(super) has_translucent: bool,
    /// No feature is shown.
    hides_all: bool,
    /// For the content's outlines, if it has any.
    outlines: Option<Box<Self>>,
}

impl LookTable {
    pub(super) fn first_row(&self) -> u32 {
        self.rows.range.start
    }

    /// The id of the page that holds it.
    pub(super) fn page(&self) -> u32 {
        self.rows.page.id
    }

    pub(super) fn bind_group(&self) -> &wgpu::BindGroup {
        &self.rows.page.resource.1
    }
}

#[derive(Clone)]
pub struct Paint {
    table: Arc<LookTable>,
    pub(super) highlighted: u32,
}

impl Paint {
    pub fn hides_all(&self) -> bool {
        self.table.hides_all && self.table.outlines.as_ref().is_none_or(|it| it.hides_all)
    }

    /// For most parts, and for outlines.
    #[inline]
    pub(super) fn tables(&self) -> [&LookTable; 2] {
        [&self.table, self.table.outlines.as_deref().unwrap_or(&self.table)]
    }

    #[inline]
    pub(super) fn table_for(&self, batch: &Batch) -> &LookTable {
        self.tables()[usize::from(batch.is_outline)]
    }

    #[inline]
    pub(super) fn prefetch(&self) {
        prefetch(&*self.table);
    }
}

/// How a style's colour meets the content's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mixing {
    /// The style gives no colour.
    None,
    /// It multiplies a surface's colour, and replaces a point's.
    Usual,
    Replace,
}

/// Makes paints, on any thread.
#[derive(Clone)]
pub struct Painter {
    gpu: Gpu,
    pipelines: Arc<Pipelines>,
    /// By their width.
    pages: Arc<Pages<u32, LookPage>>,
}

impl Painter {
    pub(super) fn new(gpu: &Gpu, pipelines: Arc<Pipelines>, page_share: f64) -> Self {
        Self { gpu: gpu.clone(), pipelines, pages: Arc::new(Pages::new(page_share)) }
    }

    /// The last look is for whatever belongs to no feature.
    pub fn table(&self, content: &GpuContent, looks: &[FeatureLook], mixing: Mixing) -> LookTable {
        let has_outlines = content.parts.list.iter().any(|part| part.batch.is_outline);
        let outlines = has_outlines.then(|| self.write(content, looks, outline_entry).into());
        LookTable { mixing, outlines, ..self.write(content, looks, entry) }
    }

    fn write(
        &self,
        content: &GpuContent,
        looks: &[FeatureLook],
        pack: impl Fn(&FeatureLook) -> Entry,
    ) -> LookTable {
        let most = WIDE as usize * self.gpu.largest_side() as usize;
        let looks = &looks[..looks.len().min(most)];
        let entries = looks.len().max(1) as u32;
        let width = if entries > NARROW * NARROW { WIDE } else { NARROW };
        let size = wgpu::Extent3d { width, height: entries.div_ceil(width), ..Default::default() };
        let mut texels: Vec<Entry> = looks.iter().map(pack).collect();
        texels.resize((size.width * size.height) as usize, [u32::MAX, 0]);

        let unit_bytes = u64::from(width) * BYTES_PER_FEATURE;
        let page_units = self.gpu.largest_side();
        let demand = Demand { units: size.height, alignment: 1, unit_bytes, page_units };
        // The content has set the table's own bytes aside.
        let memory = content.memory.empty_sibling();
        let rows = self.pages.place(width, demand, memory, |height, _| self.page(width, height));
        let origin = wgpu::Origin3d { y: rows.range.start, ..wgpu::Origin3d::ZERO };
        self.gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin, ..rows.page.resource.0.as_image_copy() },
            size,
            bytemuck::cast_slice(&texels),
            unit_bytes as u32,
        );
        let shown = || texels[..looks.len()].iter().filter(|[_, flags]| flags & HIDDEN == 0);
        let alphas = || shown().map(|[color, _]| color.to_le_bytes()[3]);
        LookTable {
            rows,
            entries,
            hides_all: texels[..looks.len().min(content.feature_count.max(1) as usize)]
                .iter()
                .all(|[color, flags]| flags & HIDDEN != 0 || color.to_le_bytes()[3] == 0),
            mixing: Mixing::None,
            outlines: None,
            has_opaque: alphas().any(|alpha| alpha == u8::MAX),
            has_translucent: alphas().any(|alpha| alpha < u8::MAX),
        }
    }

    fn page(&self, width: u32, height: u32) -> LookPage {
        let size = wgpu::Extent3d { width, height, ..Default::default() };
        let layouts = &self.pipelines.layouts;
        layouts::table(&self.gpu.device, layouts, size, wgpu::TextureFormat::Rg32Uint)
    }

    /// `None` if there is nothing to change. Compiles what drawing takes, to spare the frame thread.
    pub fn paint(
        &self,
        content: &GpuContent,
        table: Option<Arc<LookTable>>,
        highlighted: Option<u32>,
    ) -> Option<Paint> {
        let plain = || Arc::new(self.table(content, &[FeatureLook::default()], Mixing::None));
        let table = table.or_else(|| highlighted.map(|_| plain()))?;
        let paint = Paint { table, highlighted: highlighted.unwrap_or(NO_FEATURE) };
        for GpuPart { batch, .. } in content.parts.list.iter() {
            let table = paint.table_for(batch);
            if batch.blended || table.has_translucent {
                self.pipelines.prepare(&batch.family, Pass::Blended, true);
            }
            if !batch.blended && table.has_opaque {
                self.pipelines.prepare(&batch.family, Pass::Opaque, true);
            }
        }
        Some(paint)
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
