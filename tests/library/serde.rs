//! On the wire a map is a plain map.

use std::collections::HashMap;

use longmap::{IntMap, IntSet, LongMap};
use serde_core::Deserialize;
use serde_core::de::value::{Error, MapDeserializer};

use crate::allocator::bytes_allocated_by;

#[test]
fn it_round_trips_with_std() {
    let entries = [(0, "a"), (i64::MIN, "b"), (i64::MAX, "c"), (-1, "d")];
    let (ours, theirs) = (LongMap::from(entries), HashMap::from(entries));
    let texts = [serde_json::to_string(&ours).unwrap(), serde_json::to_string(&theirs).unwrap()];
    for text in &texts {
        assert_eq!(serde_json::from_str::<LongMap<&str>>(text).unwrap(), ours);
        assert_eq!(serde_json::from_str::<HashMap<i64, &str>>(text).unwrap(), theirs);
    }
}

#[test]
fn stored_text_keeps_its_meaning() {
    let map: LongMap<u8> =
        serde_json::from_str(r#"{"7":1,"-9223372036854775808":2,"7":3}"#).unwrap();
    assert_eq!(map.to_list().as_slice(), [(i64::MIN, 2), (7, 3)]);
    assert_eq!(serde_json::to_string(&LongMap::from([(-7, 1)])).unwrap(), r#"{"-7":1}"#);
}

#[test]
fn bad_input_names_its_cause() {
    let error = serde_json::from_str::<LongMap<u8>>("[1]").unwrap_err().to_string();
    assert!(error.contains("expected a map with i64 keys"), "{error}");
}

#[test]
fn other_keys_and_sets_are_written_as_std_writes_them() {
    let (map, set) = (IntMap::from([(u64::MAX, 1)]), IntSet::from([128_u8]));
    let text = serde_json::to_string(&(&map, &set)).unwrap();
    assert_eq!(text, r#"[{"18446744073709551615":1},[128]]"#);
    assert_eq!(serde_json::from_str::<(_, _)>(&text).ok(), Some((map, set)));
    let error = |text| serde_json::from_str::<IntSet<u8>>(text).unwrap_err().to_string();
    assert!(error("{}").contains("expected a sequence of u8 keys"), "{}", error("{}"));
    assert!(error("[256]").contains("`256`, expected u8"), "{}", error("[256]"));
}

#[test]
fn a_lying_length_cannot_force_a_huge_allocation() {
    struct Liar(Option<(i64, u8)>);

    impl Iterator for Liar {
        type Item = (i64, u8);

        fn next(&mut self) -> Option<(i64, u8)> {
            self.0.take()
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (1 << 30, Some(1 << 30))
        }
    }

    let input = MapDeserializer::<_, Error>::new(Liar(Some((1, 2))));
    let bytes =
        bytes_allocated_by(|| assert_eq!(LongMap::<u8>::deserialize(input).unwrap()[&1], 2));
    assert!(bytes <= 1 << 20, "{bytes}");
}

#[test]
fn no_table_leaks_if_dropping_the_input_panics() {
    use serde_core::de::value::{Error, MapAccessDeserializer, MapDeserializer};
    use serde_core::de::value::{SeqAccessDeserializer, SeqDeserializer};

    use crate::misbehaviour::assert_no_leak_if_the_argument_panics_in_drop;

    assert_no_leak_if_the_argument_panics_in_drop(|held| {
        let entries = (1..9_i64).map(move |key| (key, size_of_val(&held)));
        let input = MapAccessDeserializer::new(MapDeserializer::<_, Error>::new(entries));
        drop(<LongMap<usize> as serde_core::Deserialize>::deserialize(input));
    });
    assert_no_leak_if_the_argument_panics_in_drop(|held| {
        let keys = (1..9).map(move |key| key + size_of_val(&held));
        let input = SeqAccessDeserializer::new(SeqDeserializer::<_, Error>::new(keys));
        drop(<longmap::IntSet<usize> as serde_core::Deserialize>::deserialize(input));
    });
}
