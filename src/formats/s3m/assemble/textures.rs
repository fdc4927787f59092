//! Finds and decodes the textures of a patch.

use std::collections::HashMap;
use std::sync::Arc;

use crate::codec::{Reader, image};
use crate::formats::s3m::model::{StoredTexture, TextureUnit, TileFile};
use crate::formats::s3m::tree::Branch;
use crate::scene::{Code, Coverage, Load, Problem, Result, Texels, Texture, Within};

#[derive(Clone)]
pub struct Image {
    pub texture: Arc<Texture>,
    pub coverage: Coverage,
}

impl Image {
    fn new(texture: Texture) -> Self {
        Self { coverage: Coverage::of(&texture), texture: Arc::new(texture) }
    }
}

pub struct Textures<'a> {
    branch: &'a Branch,
    file: &'a dyn TileFile,
    /// By name and URL.
    found: HashMap<(String, String), Option<Image>>,
}

impl<'a> Textures<'a> {
    pub fn new(branch: &'a Branch, file: &'a dyn TileFile) -> Self {
        Self { branch, file, found: HashMap::new() }
    }

    pub fn get(&mut self, unit: &TextureUnit, load: &mut Load) -> Option<Image> {
        let key = (unit.name.clone(), unit.url.clone());
        if let Some(known) = self.found.get(&key) {
            return known.clone();
        }
        let image = self.find(unit, load);
        let image = load.salvage(image).flatten();
        self.found.insert(key, image.clone());
        image
    }

    fn find(&self, unit: &TextureUnit, load: &mut Load) -> Result<Option<Image>> {
        let compress = load.block_compression;
        let is_filled = |it: &StoredTexture| !it.bytes.is_empty();
        if let Some(stored) = self.file.texture(&unit.name).filter(is_filled) {
            // With one patch, nothing else could use it.
            return if self.file.patches().len() == 1 {
                decode(&stored, compress).map(Some)
            } else {
                self.shared((self.branch.resource().name(), unit.name.clone(), compress), || {
                    decode(&stored, compress)
                })
            };
        }
        if !unit.url.is_empty() {
            let outside = self.branch.resource().join(&unit.url);
            let read = || image::decode(&outside.read()?, compress).map(Image::new);
            return self
                .shared((outside.name(), String::new(), compress), read)
                .within(&outside.name());
        }
        // Exporters write an empty texture for a material that has none.
        if unit.name.is_empty() || self.file.texture(&unit.name).is_some() {
            return Ok(None);
        }
        // Names hold throughout a tree, so a coarser file may have it.
        for above in self.branch.ancestors() {
            if let Some(stored) = above.file(load)?.tile.texture(&unit.name).filter(is_filled) {
                return self.shared((above.resource().name(), unit.name.clone(), compress), || {
                    decode(&stored, compress)
                });
            }
        }
        Err(Problem::warning(
            Code::Missing,
            format!("the texture {} is not in the file", unit.name),
        ))
    }

    fn shared(
        &self,
        key: (String, String, bool),
        make: impl FnOnce() -> Result<Image>,
    ) -> Result<Option<Image>> {
        let sized = || make().map(|image| (image.clone(), image.texture.byte_count()));
        Ok(Some(Image::clone(&*self.branch.layer().images.get(&key, sized)?)))
    }
}

fn decode(stored: &StoredTexture, block_compression: bool) -> Result<Image> {
    let &StoredTexture { width, height, codec, pixel_format, bytes } = stored;
    let blocks = |texels| Texture::from_packed_levels(width, height, texels, bytes);
    let unsupported =
        |name| Err(Problem::unsupported(format!("{name} textures are not supported")));
    let texture = match (codec, pixel_format) {
        // Without an alpha channel, BC1's transparent texel is plain black.
        (14, 10 | 11) | (33776, _) => {
            return Ok(Image {
                texture: Arc::new(blocks(Texels::Bc1)?),
                coverage: Coverage::default(),
            });
        }
        (14, 17) | (33777, _) => blocks(Texels::Bc1),
        (33778, _) => blocks(Texels::Bc2),
        (14, _) => blocks(Texels::Bc3).or_else(|_| blocks(Texels::Bc1)),
        (33779, _) => blocks(Texels::Bc3),
        (0, _) => raw(stored),
        (25 | 38000, _) => webp(stored),
        (26 | 27 | 31 | 38001 | 38002 | 50000, _) => {
            image::decode(unframed(bytes)?, block_compression)
        }
        (22 | 30 | 36196 | 37496, _) => unsupported("ETC"),
        (24 | 35843, _) => unsupported("PVRTC"),
        _ => Err(Problem::unsupported(format!("texture codec {codec} is unknown"))),
    };
    texture.map(Image::new)
}

fn raw(
    &StoredTexture { width, height, pixel_format, bytes, .. }: &StoredTexture,
) -> Result<Texture> {
    const BGRA: u32 = 12;
    if !matches!(pixel_format, 10 | 11 | 32849) {
        let mut texture = Texture::from_packed_levels(width, height, Texels::Rgba8, bytes)?;
        if pixel_format == BGRA {
            swap_red_and_blue(&mut texture);
        }
        return Ok(texture);
    }
    Texture::check_size(width, height)?;
    let rgb = Reader::new(bytes).take(width as usize * height as usize * 3)?;
    Texture::afford(width, height, Texels::Rgba8)?;
    let rgba = rgb.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]);
    Ok(Texture::rgba(width, height, rgba.collect()))
}

/// Only the largest level is decoded: halving it is quicker than decoding the others.
fn webp(stored: &StoredTexture) -> Result<Texture> {
    let mut texture = image::decode(unframed(stored.bytes)?, false)?;
    if stored.pixel_format == 13 && texture.texels == Texels::Rgba8 {
        swap_red_and_blue(&mut texture);
    }
    Ok(texture)
}

/// The first image file, which may follow its length.
fn unframed(bytes: &[u8]) -> Result<&[u8]> {
    let is_image =
        |bytes: &[u8]| [&b"RIFF"[..], b"Hx", b"\xabKTX"].iter().any(|it| bytes.starts_with(it));
    if !bytes.get(4..).is_some_and(is_image) {
        return Ok(bytes);
    }
    let mut reader = Reader::new(bytes);
    let length = reader.count()?;
    reader.take(length)
}

fn swap_red_and_blue(texture: &mut Texture) {
    let texels = texture.levels.iter_mut().flat_map(|level| level.as_chunks_mut::<4>().0);
    texels.for_each(|texel| texel.swap(0, 2));
}
