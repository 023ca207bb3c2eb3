use std::{fmt, hash::Hash, marker::PhantomData};

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::ArithmeDict;

/// Serialises as a plain map, in order.
impl<K: Serialize, V: Serialize> Serialize for ArithmeDict<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}

/// Reads a plain map, in order. A repeated key is an error, since one value would be lost.
impl<'de, K, V> Deserialize<'de> for ArithmeDict<K, V>
where
    K: Deserialize<'de> + Hash + Eq,
    V: Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(PhantomData))
    }
}

struct Entries<K, V>(PhantomData<(K, V)>);

impl<'de, K, V> Visitor<'de> for Entries<K, V>
where
    K: Deserialize<'de> + Hash + Eq,
    V: Deserialize<'de>,
{
    type Value = ArithmeDict<K, V>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut dict = ArithmeDict::new();
        while let Some((key, value)) = map.next_entry()? {
            if let Some(first) = dict.position(&key) {
                let message = format!("entry {} repeats the key of entry {first}", dict.len());
                return Err(de::Error::custom(message));
            }
            dict.push(key, value);
        }
        Ok(dict)
    }
}
