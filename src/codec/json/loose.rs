//! Fits a parsed document to a type that some of its values do not have.

use std::cell::Cell;

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error as _, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};
use serde_json::{Error, Map, Result, Value};

type Member<'de> = (&'de str, &'de Value);

/// One or more tries at a document.
#[derive(Default)]
pub struct Fitting<'de> {
    /// Taken as absent, wherever they are.
    pub left_out: Vec<Member<'de>>,
    /// The innermost member that could not be read.
    pub blamed: Cell<Option<Member<'de>>>,
    /// Some value was taken for one of another type.
    pub converted: Cell<bool>,
}

impl<'de> Fitting<'de> {
    pub fn fit<T: Deserialize<'de>>(&self, value: &'de Value) -> Result<T> {
        self.blamed.set(None);
        T::deserialize(Loose { value, fitting: self }).map_err(|why| match self.blamed.get() {
            Some((key, _)) => Error::custom(format!("{key:?}: {why}")),
            None => why,
        })
    }
}

#[derive(Clone, Copy)]
struct Loose<'de, 'f> {
    value: &'de Value,
    fitting: &'f Fitting<'de>,
}

impl<'de> Loose<'de, '_> {
    fn converted<T>(self, value: T) -> T {
        self.fitting.converted.set(true);
        value
    }

    fn number<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        const EXACT: f64 = (1u64 << 53) as f64;
        let number = match (self.value, super::number(self.value)) {
            (Value::String(_), Some(number)) => self.converted(number),
            (value, Some(number)) if value.is_f64() => number,
            (value, _) => return value.deserialize_any(visitor),
        };
        match number.fract() == 0.0 && number.abs() < EXACT {
            true => visitor.visit_i64(number as i64),
            false => visitor.visit_f64(number),
        }
    }
}

macro_rules! forward {
    ($to:ident: $($method:ident($($unused:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value> {
            self.$to(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Loose<'de, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.value.deserialize_any(visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (self.value.as_str(), super::whole(self.value)) {
            (Some("true" | "True"), _) | (_, Some(1)) => visitor.visit_bool(self.converted(true)),
            (Some("false" | "False"), _) | (_, Some(0)) => {
                visitor.visit_bool(self.converted(false))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value {
            Value::Number(number) => visitor.visit_string(self.converted(number.to_string())),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Value::Array(elements) = self.value else { return self.deserialize_any(visitor) };
        let elements = elements.iter().map(|value| Self { value, ..self });
        SeqDeserializer::<_, Error>::new(elements).deserialize_any(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let rest = match self.value {
            // A gap in a list must not cost the whole list.
            Value::Null => self.converted(None),
            Value::Object(members) => Some(Map::iter(members)),
            _ => return self.deserialize_any(visitor),
        };
        visitor.visit_map(Members { rest, current: None, fitting: self.fitting })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.value.deserialize_enum(name, variants, visitor)
    }

    forward!(number: deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64());
    forward!(number: deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64());
    forward!(number: deserialize_f32() deserialize_f64());
    forward!(deserialize_seq: deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize));
    forward!(deserialize_map: deserialize_struct(&'static str, &'static [&'static str]));
    forward_to_deserialize_any!(char str bytes byte_buf unit unit_struct identifier ignored_any);
}

impl<'de> IntoDeserializer<'de, Error> for Loose<'de, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

struct Members<'de, 'f> {
    rest: Option<serde_json::map::Iter<'de>>,
    current: Option<Member<'de>>,
    fitting: &'f Fitting<'de>,
}

impl<'de> MapAccess<'de> for Members<'de, '_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let mut members = self.rest.iter_mut().flatten().map(|(key, value)| (key.as_str(), value));
        self.current = members.find(|member| !self.fitting.left_out.contains(member));
        self.current.map(|(key, _)| seed.deserialize(BorrowedStrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let (_, value) = self.current.ok_or_else(|| Error::custom("a value has no key"))?;
        let fitting = self.fitting;
        let read = seed.deserialize(Loose { value, fitting });
        read.inspect_err(|_| fitting.blamed.set(fitting.blamed.get().or(self.current)))
    }
}
