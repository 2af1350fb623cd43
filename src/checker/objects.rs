//! JSON objects, read strictly. `serde` alone would take an array for one, and the last of two equal keys.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};

/// A structure that the file must have as an object.
pub struct Object<T>(pub T);

struct Fields<T>(PhantomData<T>);

struct Entries<T>(PhantomData<T>);

impl<'a, T: Deserialize<'a>> Visitor<'a> for Fields<T> {
    type Value = T;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map))
    }
}

impl<'a, T: Deserialize<'a>> Visitor<'a> for Entries<T> {
    type Value = BTreeMap<String, T>;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries = BTreeMap::new();
        while let Some((key, value)) = map.next_entry()? {
            if entries.insert(key, value).is_some() {
                return Err(Error::custom("a key is repeated"));
            }
        }
        Ok(entries)
    }
}

impl<'a, T: Deserialize<'a>> Deserialize<'a> for Object<T> {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(Fields(PhantomData)).map(Object)
    }
}

fn unwrapped<T>(objects: Vec<Object<T>>) -> Vec<T> {
    objects.into_iter().map(|Object(value)| value).collect()
}

/// An array of objects.
pub fn list<'a, D: Deserializer<'a>, T: Deserialize<'a>>(input: D) -> Result<Vec<T>, D::Error> {
    Vec::deserialize(input).map(unwrapped)
}

/// An array of such arrays.
pub fn lists<'a, D: Deserializer<'a>, T: Deserialize<'a>>(
    input: D,
) -> Result<Vec<Vec<T>>, D::Error> {
    Ok(Vec::deserialize(input)?
        .into_iter()
        .map(unwrapped)
        .collect())
}

/// An object with any keys, none of them twice.
pub fn map<'a, D: Deserializer<'a>, T: Deserialize<'a>>(
    input: D,
) -> Result<BTreeMap<String, T>, D::Error> {
    input.deserialize_map(Entries(PhantomData))
}
