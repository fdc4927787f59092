//! The types of number in binary buffers. Each format maps its own names or codes to these.

use bytemuck::{Pod, pod_read_unaligned};
use serde_json::Value;

use super::Reader;
use crate::scene::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    /// From OpenGL's code for the type, which several formats use.
    pub fn from_gl(code: u64) -> Option<Self> {
        Some(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5124 => Self::I32,
            5125 => Self::U32,
            5126 => Self::F32,
            5130 => Self::F64,
            _ => return None,
        })
    }

    /// In bytes.
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The integer that stands for 1 when normalized.
    pub fn greatest(self) -> Option<f64> {
        Some(match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::I32 => i32::MAX.into(),
            Self::U32 => u32::MAX.into(),
            Self::I64 => i64::MAX as f64,
            Self::U64 => u64::MAX as f64,
            Self::F32 | Self::F64 => return None,
        })
    }

    /// The number at the start of `bytes`, or 0 if they are too few.
    pub fn float(self, bytes: &[u8]) -> f64 {
        fn first<N: Pod>(bytes: &[u8]) -> N {
            bytes.get(..size_of::<N>()).map_or_else(N::zeroed, pod_read_unaligned)
        }
        match self {
            Self::I8 => first::<i8>(bytes).into(),
            Self::U8 => first::<u8>(bytes).into(),
            Self::I16 => first::<i16>(bytes).into(),
            Self::U16 => first::<u16>(bytes).into(),
            Self::I32 => first::<i32>(bytes).into(),
            Self::U32 => first::<u32>(bytes).into(),
            Self::I64 => first::<i64>(bytes) as f64,
            Self::U64 => first::<u64>(bytes) as f64,
            Self::F32 => first::<f32>(bytes).into(),
            Self::F64 => first::<f64>(bytes),
        }
    }

    /// The first `count` numbers in `bytes`.
    pub fn floats(self, bytes: &[u8], count: usize) -> Result<Vec<f64>> {
        match self {
            Self::I8 => read(bytes, count, |n: i8| n.into()),
            Self::U8 => read(bytes, count, |n: u8| n.into()),
            Self::I16 => read(bytes, count, |n: i16| n.into()),
            Self::U16 => read(bytes, count, |n: u16| n.into()),
            Self::I32 => read(bytes, count, |n: i32| n.into()),
            Self::U32 => read(bytes, count, |n: u32| n.into()),
            Self::I64 => read(bytes, count, |n: i64| n as f64),
            Self::U64 => read(bytes, count, |n: u64| n as f64),
            Self::F32 => read(bytes, count, |n: f32| n.into()),
            Self::F64 => read(bytes, count, |n: f64| n),
        }
    }

    /// The same numbers with every digit kept, if a float could lose some.
    pub fn long_integers(self, bytes: &[u8], count: usize) -> Result<Option<Vec<Value>>> {
        match self {
            Self::I64 => read(bytes, count, |n: i64| n.into()).map(Some),
            Self::U64 => read(bytes, count, |n: u64| n.into()).map(Some),
            _ => Ok(None),
        }
    }
}

fn read<N: Pod, T>(bytes: &[u8], count: usize, convert: impl Fn(N) -> T) -> Result<Vec<T>> {
    let bytes = Reader::new(bytes).take(count.saturating_mul(size_of::<N>()))?;
    Ok(bytes.chunks_exact(size_of::<N>()).map(|it| convert(pod_read_unaligned(it))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_type_reads_its_own_width_and_sign() {
        let ones = [0xff; 8];
        for (scalar, bytes, expected) in [
            (Scalar::I8, &ones[..1], -1.0),
            (Scalar::U8, &ones[..1], 255.0),
            (Scalar::I16, &ones[..2], -1.0),
            (Scalar::U16, &ones[..2], 65_535.0),
            (Scalar::I32, &ones[..4], -1.0),
            (Scalar::U32, &ones[..4], 4_294_967_295.0),
            (Scalar::I64, &ones[..], -1.0),
            (Scalar::U64, &ones[..], 2f64.powi(64)),
            (Scalar::F32, &1.5f32.to_le_bytes()[..], 1.5),
            (Scalar::F64, &0.1f64.to_le_bytes()[..], 0.1),
        ] {
            assert_eq!((scalar.size(), scalar.float(bytes)), (bytes.len(), expected), "{scalar:?}");
            assert_eq!(scalar.floats(&bytes.repeat(3), 2).unwrap(), [expected; 2]);
            assert_eq!(scalar.float(&bytes[1..]), 0.0);
            assert!(scalar.floats(bytes, 2).is_err() && scalar.floats(bytes, usize::MAX).is_err());
        }
    }
}
