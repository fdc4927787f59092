//! meshoptimizer's codecs. The only module that knows the decoder crate.

use meshoptimizer_rs::{Workspace, codec};

use crate::scene::{Problem, Result, allowance, guarded, limits};

/// What was done to vertices before they were compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    Octahedral,
    Quaternion,
    Exponential,
    Color,
}

/// No stream can hold more output than this for each of its bytes.
const GREATEST_RATIO: usize = 1024;

pub fn vertices(bytes: &[u8], count: usize, stride: usize) -> Result<Vec<u8>> {
    check_size(bytes, count, stride)?;
    run(|workspace| codec::decode_vertex_buffer(count, stride, bytes, workspace))
}

/// `count` is of indices.
pub fn triangles(bytes: &[u8], count: usize) -> Result<Vec<u32>> {
    check_size(bytes, count, 4)?;
    run(|workspace| codec::decode_index_buffer(count, 4, bytes, workspace)).map(words)
}

pub fn sequence(bytes: &[u8], count: usize) -> Result<Vec<u32>> {
    check_size(bytes, count, 4)?;
    run(|workspace| codec::decode_index_sequence(count, 4, bytes, workspace)).map(words)
}

pub fn unfilter(filter: Filter, data: &mut [u8], stride: usize) -> Result<()> {
    let count = data.len().checked_div(stride).unwrap_or(0);
    run(|workspace| match filter {
        Filter::Octahedral => codec::decode_filter_oct(data, count, stride, workspace),
        Filter::Quaternion => codec::decode_filter_quat(data, count, stride, workspace),
        Filter::Exponential => codec::decode_filter_exp(data, count, stride, workspace),
        Filter::Color => codec::decode_filter_color(data, count, stride, workspace),
    })
}

fn check_size(bytes: &[u8], count: usize, stride: usize) -> Result<()> {
    let size =
        limits::check("decompressed bytes", count.saturating_mul(stride), limits::RESOURCE_BYTES)?;
    if size / GREATEST_RATIO > bytes.len() {
        return Err(Problem::malformed(format!(
            "{} bytes of meshopt data cannot hold {count} elements",
            bytes.len()
        )));
    }
    allowance::spend("meshopt elements", size, 1)
}

fn run<T>(
    decode: impl FnOnce(&mut Workspace) -> std::result::Result<T, meshoptimizer_rs::Error>,
) -> Result<T> {
    guarded(|| {
        decode(&mut Workspace::default())
            .map_err(|why| Problem::malformed(format!("the meshopt data cannot be decoded: {why}")))
    })
}

fn words(bytes: Vec<u8>) -> Vec<u32> {
    bytemuck::pod_collect_to_vec(&bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decodes_vertices_and_triangles_and_refuses_lying_counts() {
        let workspace = &mut Workspace::default();
        let plain: Vec<u8> = (0..48).collect();
        let packed =
            codec::encode_vertex_buffer(&plain, 6, 8, Default::default(), workspace).unwrap();
        assert_eq!(vertices(&packed, 6, 8).unwrap(), plain);
        assert!(vertices(&packed, 1 << 24, 8).unwrap_err().message.contains("cannot hold"));
        assert!(vertices(&packed[..packed.len() - 3], 6, 8).is_err());

        let packed =
            codec::encode_index_buffer(&[0, 1, 2, 2, 1, 3], Default::default(), workspace).unwrap();
        assert_eq!(triangles(&packed, 6).unwrap(), [0, 1, 2, 2, 1, 3]);
    }

    #[test]
    fn the_exponential_filter_gives_floats() {
        // A mantissa of 3 and an exponent of -1.
        let mut data = [3, 0, 0, 0xff];
        unfilter(Filter::Exponential, &mut data, 4).unwrap();
        assert_eq!(f32::from_le_bytes(data), 1.5);
    }
}
