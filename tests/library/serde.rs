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

/// The slots of a map that is read from an input with this length hint and no entry.
fn slots_for_hint<V: for<'a> Deserialize<'a>>(hint: usize) -> usize {
    struct Liar(usize);

    impl Iterator for Liar {
        type Item = (i64, u8);

        fn next(&mut self) -> Option<(i64, u8)> {
            None
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.0, Some(self.0))
        }
    }

    LongMap::<V>::deserialize(MapDeserializer::<_, Error>::new(Liar(hint))).unwrap().slots().len()
}

#[test]
fn a_modest_length_reserves_room() {
    for hint in 0..=256 {
        assert_eq!(slots_for_hint::<i64>(hint), LongMap::<i64>::with_capacity(hint).slots().len());
    }
}

#[test]
fn a_lying_length_cannot_force_a_huge_allocation() {
    fn bytes<V: for<'a> Deserialize<'a>>(hint: usize) -> usize {
        bytes_allocated_by(|| _ = slots_for_hint::<V>(hint))
    }

    for hint in [1 << 30, usize::MAX] {
        assert!(bytes::<u8>(hint) <= 1 << 20 && slots_for_hint::<i64>(hint) <= 1 << 15);
        assert!(bytes::<()>(hint) <= 2 << 20 && bytes::<[[u64; 32]; 16]>(hint) <= 2 << 20);
    }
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

#[test]
fn entries_with_no_bytes_are_read() {
    let set: IntSet<()> = serde_json::from_str("[null, null]").unwrap();
    assert_eq!(Vec::from_iter(set), [()]);
    let input = MapDeserializer::<_, Error>::new([((), ()); 3].into_iter());
    assert_eq!(Vec::from_iter(IntMap::<(), ()>::deserialize(input).unwrap()), [((), ())]);
}
