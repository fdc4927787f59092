//! The text of one layer's style. The layer takes it whenever it holds no mistake.

use std::sync::Arc;

use crate::style::compose::{Coloring, Document};
use crate::style::{Filter, Style, StyleError};
use crate::viewer::Viewer;

pub struct Draft {
    pub layer: usize,
    pub text: String,
    /// The text to save with a scene. `None` while the layer has its source's own style.
    pub saved_text: Option<String>,
    pub mistake: Option<StyleError>,
    /// The text of the filter box.
    pub filter: String,
    pub filter_mistake: Option<StyleError>,
}

impl Draft {
    /// Gives the layer the style that its source asks for.
    pub fn of_source(viewer: &mut Viewer, layer: usize) -> Self {
        viewer.reset_style(layer);
        let style = viewer.layers()[layer].description.style.as_ref();
        let document = style.and_then(|style| Document::read(&style.to_string()));
        Self::new(layer, document.map(|it| it.to_string()).unwrap_or_default())
    }

    /// Leaves the viewer alone: if the style is valid, the layer has it already.
    pub fn from_text(layer: usize, text: String) -> Self {
        let mistake = Style::parse(&text).err();
        Self { saved_text: Some(text.clone()), mistake, ..Self::new(layer, text) }
    }

    fn new(layer: usize, text: String) -> Self {
        let mut draft = Self {
            layer,
            text,
            saved_text: None,
            mistake: None,
            filter: String::new(),
            filter_mistake: None,
        };
        draft.read_filter();
        draft
    }

    /// The text, or for a blank one the style that changes nothing.
    pub fn source(&self) -> &str {
        if self.text.trim().is_empty() { "{}\n" } else { &self.text }
    }

    /// After the text has changed.
    pub fn apply_text(&mut self, viewer: &mut Viewer) {
        self.compile(viewer);
        self.read_filter();
    }

    /// After the filter has changed.
    pub fn apply_filter(&mut self, viewer: &mut Viewer) {
        let is_blank = self.filter.trim().is_empty();
        self.filter_mistake = if is_blank { None } else { Filter::parse(&self.filter).err() };
        if let (None, Some(mut document)) = (&self.filter_mistake, Document::read(&self.text)) {
            document.set_filter(&self.filter);
            self.filter_mistake = self.apply_document(viewer, &document).err();
        }
    }

    pub fn color(&mut self, viewer: &mut Viewer, coloring: Coloring) -> Result<(), String> {
        let mut document = Document::read(&self.text).ok_or("The style is not plain JSON")?;
        document.set_coloring(coloring);
        self.apply_document(viewer, &document)
            .map_err(|why| format!("Cannot colour so: {}", why.message))
    }

    /// Leaves the text alone unless the document is a good style.
    fn apply_document(
        &mut self,
        viewer: &mut Viewer,
        document: &Document,
    ) -> Result<(), StyleError> {
        let text = document.to_string();
        viewer.set_style(self.layer, Some(Arc::new(Style::parse(&text)?)));
        (self.saved_text, self.text, self.mistake) = (Some(text.clone()), text, None);
        Ok(())
    }

    fn compile(&mut self, viewer: &mut Viewer) {
        let parsed = Style::parse(self.source());
        self.mistake =
            parsed.map(|style| viewer.set_style(self.layer, Some(Arc::new(style)))).err();
        if self.mistake.is_none() {
            self.saved_text = Some(self.source().to_owned());
        }
    }

    fn read_filter(&mut self) {
        if let Some(document) = Document::read(&self.text) {
            self.filter = document.filter().unwrap_or_default().to_owned();
            self.filter_mistake = None;
        }
    }
}
