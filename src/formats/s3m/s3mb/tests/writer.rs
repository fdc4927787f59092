//! Small files, built field by field.

use std::io::Read;

use bytemuck::Pod;

#[derive(Clone, Default)]
pub struct Bytes(pub Vec<u8>);

pub fn bytes() -> Bytes {
    Bytes::default()
}

impl Bytes {
    pub fn put<T: Pod>(self, value: T) -> Self {
        self.raw(bytemuck::bytes_of(&value))
    }

    pub fn raw(mut self, more: &[u8]) -> Self {
        self.0.extend(more);
        self
    }

    pub fn sized(self, more: impl AsRef<[u8]>) -> Self {
        self.put(more.as_ref().len() as u32).raw(more.as_ref())
    }

    pub fn pad(mut self) -> Self {
        self.0.resize(self.0.len().next_multiple_of(4), 0xcc);
        self
    }

    pub fn floats<const N: usize>(self, vertices: &[[f32; N]]) -> Self {
        self.put(vertices.len() as u32).put([N as u16, 0]).raw(bytemuck::cast_slice(vertices))
    }

    pub fn colors(self, colors: [[u8; 4]; 3]) -> Self {
        self.put([3, 4]).put(colors)
    }

    pub fn material_twice(self) -> Self {
        self.pad().put(2).sized("paint").sized("paint").pad()
    }

    /// A package of 16-bit indices.
    pub fn triangle(self) -> Self {
        self.put(3).raw(&[0, 1, 4, 0]).put([2u16, 0, 1]).material_twice()
    }

    pub fn skeleton(self, name: impl AsRef<[u8]>, tag: u32) -> Self {
        self.sized(name).pad().put(tag)
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// A file of one patch, whose geode uses the skeletons "a" and "城".
#[derive(Default)]
pub struct File {
    pub version: f32,
    /// The content of the skeletons' block.
    pub skeletons: Bytes,
    pub materials: &'static str,
    /// The words that follow the name in the id block's entry for "a".
    pub ids: &'static [u32],
}

impl File {
    /// `skeleton` continues the list, or from 3.0 starts a block.
    pub fn of(version: f32, skeleton: impl Fn(Bytes) -> Bytes) -> Self {
        let skeletons = match version < 3.0 {
            true => skeleton(bytes().put(1)),
            false => bytes().put(1).sized(skeleton(bytes()).put([0f64; 12])),
        };
        Self { version, skeletons, ..Default::default() }
    }

    fn since(&self, version: f32, field: Bytes) -> Vec<u8> {
        if self.version >= version { field.0 } else { Vec::new() }
    }

    pub fn body(&self) -> Vec<u8> {
        let obb = bytes().put([1f64, 2., 3., 6., 0., 0., 0., 5., 0., 0., 0., 4.]);
        let matrix = glam::DMat4::from_translation([7.0, 8.0, 9.0].into()).to_cols_array();
        let patch = bytes().put(1).put(64f32).put(1u16).put([1f64, 2.0, 3.0, 10.0]);
        let patch = patch.raw(&self.since(3.0, obb)).sized("finer.s3mb");
        let patch = patch.put(1).put(matrix).put(2).sized("a").sized("城");
        let patch = patch.raw(&self.since(3.0, bytes().sized("{}"))).pad();
        let texture =
            |list: Bytes, name| list.sized(name).pad().put([1, 2, 1, 0, 6, 11]).sized(name);
        let textures = texture(texture(bytes().put(2), "t1"), "t2");

        let body = bytes().put(u32::from(!self.ids.is_empty())).sized(patch).sized(&self.skeletons);
        let body = if self.version < 3.0 { body.sized("copy") } else { body };
        let mut body = body.sized(textures).sized(self.materials);
        if !self.ids.is_empty() {
            let ids = bytes().put(1).sized("a").raw(bytemuck::cast_slice(self.ids));
            body = body.raw(&self.since(3.0, bytes().put(1))).sized(ids);
        }
        body.0
    }

    pub fn wrap(&self, body: &[u8], method: u32) -> Vec<u8> {
        let mut packed = Vec::new();
        let level = flate2::Compression::fast();
        match method {
            0 => { body }.read_to_end(&mut packed),
            1 => flate2::read::ZlibEncoder::new(body, level).read_to_end(&mut packed),
            _ => flate2::read::GzEncoder::new(body, level).read_to_end(&mut packed),
        }
        .unwrap();
        let header = bytes().put(self.version).raw(&self.since(3.0, bytes().put(method)));
        header.raw(&self.since(2.0, bytes().put(body.len() as u32))).sized(packed).0
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.wrap(&self.body(), 1)
    }
}
