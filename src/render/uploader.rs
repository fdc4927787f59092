//! Puts decoded content on the GPU. Runs on the loader threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::content::{Batches, Call, Calls, ContentSlots, GpuContent, Roles, StyleTables};
use super::drawables::{self, Drawable, Plan, PlannedPart, Upload, Uploaded};
use super::gpu::Gpu;
use super::memory::{Memory, address};
use super::phases::Compiler;
use crate::geo::Obb;
use crate::scene::{Content, Part, Reservation, Result};

/// What the driver and wgpu keep for each part and each content, beyond its data.
const OVERHEAD: u64 = 2048;

pub struct Uploader {
    gpu: Gpu,
    compiler: Arc<Compiler>,
    drawables: Vec<Box<dyn Drawable>>,
    memory: Memory,
    batches: Batches,
    slots: Arc<ContentSlots>,
    next_id: AtomicU32,
}

impl Uploader {
    pub(super) fn new(
        gpu: &Gpu,
        compiler: Arc<Compiler>,
        compact_photos: bool,
        page_share: f64,
    ) -> Self {
        Self {
            gpu: gpu.clone(),
            compiler,
            drawables: drawables::all(gpu),
            memory: Memory::new(gpu, compact_photos, page_share),
            batches: Batches::default(),
            slots: Arc::default(),
            next_id: AtomicU32::new(1),
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Asks `reserve` for all the memory first, and gives `None` if it refuses.
    pub fn upload(
        &self,
        content: &Content,
        reserve: &mut dyn FnMut(u64) -> Option<Reservation>,
    ) -> Result<Option<GpuContent>> {
        let mut plan = Plan::new(&self.memory, &self.gpu.capabilities);
        let mut parts = Vec::new();
        for part in content.parts.iter().filter(|part| draws_anything(part)) {
            if let Some(drawable) = self.drawables.iter().find(|drawable| drawable.takes(part)) {
                parts.push((part, drawable.plan(part, &mut plan)?));
            }
        }
        let has_outlines = parts.iter().any(|(part, _)| part.material.is_outline);
        let other_bytes = OVERHEAD * (1 + parts.len() as u64)
            + StyleTables::bytes_for(content.feature_count, has_outlines);
        let Some(mut memory) = reserve(plan.bytes() + other_bytes) else { return Ok(None) };

        let corners = parts.iter().flat_map(|(_, planned)| planned.bounds.corners());
        let bounds = parts.first().and_then(|(_, first)| Obb::around(first.bounds.axes, corners));
        let point_spacing =
            parts.iter().map(|(_, it)| it.point_spacing).fold(f32::INFINITY, f32::min);
        let mut upload =
            Upload::start(plan, &self.compiler.pipelines, self.slots.take(), &mut memory);
        let (list, yields_to) = self.calls(parts, &mut upload);
        let mut families: Vec<_> =
            list.iter().map(|call| (Arc::clone(&call.batch.family), call.roles)).collect();
        families.sort_unstable_by_key(|(family, roles)| (address(family), roles.bits()));
        families.dedup_by_key(|(family, roles)| (address(family), *roles));
        families.shrink_to_fit();
        let roles = list.iter().map(|call| call.roles).collect();
        let id = self.next_id.fetch_add(1, Relaxed);
        let calls = Calls { list: list.into(), roles, content: id, slot: upload.slot() };
        let resources = upload.finish();
        // Whoever submits next frees the staging memory, and that should be a loader thread.
        self.gpu.queue.flush();
        Ok(Some(GpuContent {
            id,
            totals: content.totals(),
            feature_count: content.feature_count,
            bounds,
            point_spacing,
            provides: content.provides.clone(),
            calls,
            has_outlines,
            yields_to,
            families,
            memory,
            _resources: resources,
        }))
    }

    fn calls(
        &self,
        parts: Vec<(&Part, PlannedPart)>,
        upload: &mut Upload,
    ) -> (Vec<Call>, Vec<Vec<u64>>) {
        let (mut calls, mut yields_to) =
            (Vec::with_capacity(parts.len()), Vec::with_capacity(parts.len()));
        for (index, (part, planned)) in parts.into_iter().enumerate() {
            (planned.add_calls)(upload);
            // Instanced parts share one rank, so that those of all tiles can share runs.
            let rank = if part.instances.is_some() { u16::MAX } else { index.min(0xfffe) as u16 };
            for Uploaded { batch, command, mut roles } in upload.calls.drain(..) {
                roles.set(Roles::YIELDS, !part.yields_to.is_empty());
                calls.push(Call { batch: self.batches.share(batch), command, roles, rank });
                yields_to.push(part.yields_to.clone());
            }
        }
        (calls, yields_to)
    }
}

fn draws_anything(part: &Part) -> bool {
    part.mesh.primitive_count() > 0
        && part.instances.as_ref().is_none_or(|instances| !instances.is_empty())
        && part.world_from_part.is_finite()
}
