//! Gives contents their paints. Runs on the loader threads.

use std::sync::Arc;

use super::content::{GpuContent, Mixing, Paint, StyleTable, StyleTables};
use super::gpu::Gpu;
use super::phases::Compiler;
use crate::scene::FeatureLook;

#[derive(Clone)]
pub struct Painter {
    tables: Arc<StyleTables>,
    compiler: Arc<Compiler>,
}

impl Painter {
    pub(super) fn new(gpu: &Gpu, compiler: Arc<Compiler>, page_share: f64) -> Self {
        let tables = StyleTables::new(gpu, &compiler.pipelines.style_layout, page_share);
        Self { tables: Arc::new(tables), compiler }
    }

    /// The last look is for whatever belongs to no feature.
    pub fn table(&self, content: &GpuContent, looks: &[FeatureLook], mixing: Mixing) -> StyleTable {
        self.tables.write(content, looks, mixing)
    }

    /// `None` if there is nothing to change. Either way, compiles what it takes to draw the content so.
    pub fn paint(
        &self,
        content: &GpuContent,
        table: Option<Arc<StyleTable>>,
        highlighted: Option<u32>,
    ) -> Option<Paint> {
        let plain = || Arc::new(self.table(content, &[FeatureLook::default()], Mixing::None));
        let table = table.or_else(|| highlighted.map(|_| plain()));
        let paint = table.map(|table| Paint::new(table, highlighted));
        self.compiler.compile_for(content, paint.as_ref());
        paint
    }
}
