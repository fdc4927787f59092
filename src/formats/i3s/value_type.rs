//! The names that I3S gives to types of number.

use crate::codec::Scalar;

/// In any letter case.
pub fn scalar_named(name: &str) -> Option<Scalar> {
    Some(match name.to_ascii_lowercase().as_str() {
        "int8" => Scalar::I8,
        "uint8" => Scalar::U8,
        "int16" => Scalar::I16,
        "uint16" => Scalar::U16,
        "int32" => Scalar::I32,
        "uint32" => Scalar::U32,
        "int64" => Scalar::I64,
        "uint64" => Scalar::U64,
        "float32" => Scalar::F32,
        "float64" => Scalar::F64,
        _ => return None,
    })
}
