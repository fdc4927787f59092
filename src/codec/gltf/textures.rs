//! Images and their samplers.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Gltf, item, located};
use crate::codec::image;
use crate::scene::{Load, Problem, Result, Texture, TextureUse, Wrap, guarded};

const NEAREST: usize = 9728;
const LINEAR: usize = 9729;
const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;

/// Decodes each image of a document once, when it is first used.
pub struct Textures<'a> {
    gltf: &'a Gltf<'a>,
    block_compression: bool,
    images: HashMap<usize, Result<Arc<Texture>>>,
}

impl<'a> Textures<'a> {
    pub fn new(gltf: &'a Gltf<'a>, block_compression: bool) -> Self {
        Self { gltf, block_compression, images: HashMap::new() }
    }

    pub fn get(&mut self, index: usize, load: &mut Load) -> Result<TextureUse> {
        let document = &self.gltf.document;
        let texture = item(&document.textures, index, "texture")?;
        let others = &texture.extensions;
        let sources = [others.basis.source, others.dds.source, others.webp.source, texture.source];
        let mut sources = sources.into_iter().filter_map(|source| source.0);
        let no_image = || Problem::malformed(format!("texture {index} has no image"));
        let mut image = self.image(sources.next().ok_or_else(no_image)?);
        for fallback in sources {
            let Err(problem) = image else { break };
            load.report(problem.forgiven());
            image = self.image(fallback);
        }
        let mut usage = TextureUse::new(image?, [Wrap::Repeat; 2]);
        if let Some(sampler) = texture.sampler.0.and_then(|at| document.samplers.get(at)) {
            usage.wrap = [wrap(sampler.wrap_s.0), wrap(sampler.wrap_t.0)];
            usage.nearest = sampler.mag_filter.0 == NEAREST;
            usage.mip_mapped = ![NEAREST, LINEAR].contains(&sampler.min_filter.0);
        }
        Ok(usage)
    }

    fn image(&mut self, index: usize) -> Result<Arc<Texture>> {
        let decode = || {
            guarded(|| decode_image(self.gltf, index, self.block_compression))
                .map_err(|problem| located(problem, format_args!("image {index}")))
        };
        self.images.entry(index).or_insert_with(decode).clone()
    }
}

fn decode_image(gltf: &Gltf<'_>, index: usize, block_compression: bool) -> Result<Arc<Texture>> {
    let source = item(&gltf.document.images, index, "image")?;
    match (source.buffer_view.0, &source.uri) {
        (Some(view), _) => image::decode(gltf.view(view)?, block_compression).map(Arc::new),
        (None, Some(uri)) => gltf.externals.texture(uri, block_compression),
        (None, None) => Err(Problem::malformed("it has neither a URI nor a buffer view")),
    }
}

fn wrap(code: usize) -> Wrap {
    match code {
        CLAMP_TO_EDGE => Wrap::Clamp,
        MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}
