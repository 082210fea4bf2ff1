//! Keys that are not integers: strings, byte strings and `HeapKey`.

use std::collections::{BTreeMap, HashMap, btree_map};
use std::sync::Mutex;

use longmap_harness::adapter::{Key, pair, read};
use longmap_harness::{
    Adapter, Behavior, Check, FailureKind, HeapKey, HeapValue, Target, Trace, TraceHash, forward,
};

use crate::adapters::{Tree, assert_passes};

fn strings() -> Adapter<Tree<String>, String, HeapValue> {
    use btree_map::Entry;
    forward!(Adapter::<Tree<String>, String, HeapValue>::new(|_| Tree::new()) => btree_map, entry = Entry)
}

fn tracked() -> Adapter<Tree<HeapKey>, HeapKey, HeapValue> {
    use btree_map::Entry;
    forward!(Adapter::<Tree<HeapKey>, HeapKey, HeapValue>::new(|_| Tree::new()) => btree_map, entry_api = Entry)
}

#[test]
fn the_maps_of_std_pass_with_each_kind_of_key() {
    let bytes = Adapter::<HashMap<Vec<u8>, i64, TraceHash>, Vec<u8>, i64>::new(|setup| {
        HashMap::with_hasher(setup.hasher)
    });
    assert_passes(strings().target());
    assert_passes(forward!(bytes => hash_map).target());
    assert_passes(tracked().target());
}

/// Saved traces rest on these.
#[test]
fn each_number_stands_for_its_pinned_string() {
    static SEEN: Mutex<(String, Vec<u8>)> = Mutex::new((String::new(), Vec::new()));
    let text = strings()
        .contains_key(|_, key| {
            SEEN.lock().unwrap().0 = key;
            false
        })
        .target();
    let bytes =
        forward!(Adapter::<Tree<Vec<u8>>, Vec<u8>, HeapValue>::new(|_| Tree::new()) => basic);
    let bytes = bytes
        .contains_key(|_, key| {
            SEEN.lock().unwrap().1 = key;
            false
        })
        .target();
    let long = format!("a\0{}", "{".repeat(9));
    let cases: [(i64, &str, &[u8]); 7] = [
        (0, "", b""),
        (1, "\0", b"\0"),
        (6, "\0\0\0\0\u{1}", b"\0\0\0\0\x01"),
        (418_245_599_586, "a", b"a"),
        (420_317_289_695, &long, long.as_bytes()),
        (129_985_001_955_253_728, "abcè", b"abc\x88"),
        (129_987_239_784_802_022, "\u{10FFFF}\u{10FFFF}\u{10FFFF}\u{10FFFF}\u{10FFFF}", &[0xFF; 5]),
    ];
    for (number, string, byte_string) in cases {
        let trace = Trace::read(format!("contains {number}").as_bytes()).unwrap();
        assert_eq!([text, bytes].map(|target| target.run(&trace).unwrap().ops_checked), [1, 1]);
        assert_eq!(*SEEN.lock().unwrap(), (string.to_owned(), byte_string.to_vec()));
    }
}

#[test]
fn the_keys_that_break_tries_are_all_drawn() {
    type IsLost = fn(&Tree<String>, &str) -> bool;
    fn has_extension(map: &Tree<String>, key: &str) -> bool {
        map.keys().any(|other| other.len() > key.len() && other.starts_with(key))
    }
    let flaws: [(&str, IsLost); 9] = [
        ("empty", |_, key| key.is_empty()),
        ("a prefix", |map, key| !key.is_empty() && has_extension(map, key)),
        ("a long prefix", |map, key| key.len() > 200 && has_extension(map, key)),
        ("a zero at the end", |map, key| {
            key.strip_suffix('\0').is_some_and(|rest| map.contains_key(rest))
        }),
        ("255 bytes", |_, key| key.len() == 255),
        ("256 bytes", |_, key| key.len() == 256),
        ("over 65,535 bytes", |_, key| key.len() > 65_535),
        ("a character across byte 255", |_, key| key.len() > 255 && !key.is_char_boundary(255)),
        ("256 children", |map, key| {
            let parent = key.trim_end_matches('\u{1}');
            key.ends_with('\u{1}')
                && map.len() > 256
                && map.keys().filter(|other| other.starts_with(parent)).count() > 256
        }),
    ];
    for (name, is_lost) in flaws {
        let target =
            strings().get(move |map, key| map.get(&key).filter(|_| !is_lost(map, &key)).map(read));
        let target = target.target();
        assert!(target.traces(1).take(3000).any(|trace| target.run(&trace).is_err()), "{name}");
    }
}

#[test]
fn a_report_shows_short_keys_as_their_type_prints_them() {
    let loses_accents =
        strings().get(|map, key| map.get(&key).filter(|_| !key.contains('è')).map(read));
    let report = loses_accents.target().search(1, 500).unwrap_err().to_string();
    assert!(
        report.contains("key \"è\": expected")
            && report.contains("map.insert(String::from(\"è\"), "),
        "{report}"
    );

    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct UserId(u64);

    impl Key for UserId {
        const LOWEST: Self = Self(0);
        const HIGHEST: Self = Self(u64::MAX);

        fn from_trace(number: i64) -> Self {
            Self(number as u64)
        }

        fn to_trace(&self) -> i64 {
            self.0 as i64
        }
    }

    let adapter = forward!(Adapter::<_, UserId, i64>::new(|_| BTreeMap::new()) => basic);
    let failure =
        adapter.get(|_, _| None).target().run(&Trace::read(b"insert -1 1").unwrap()).unwrap_err();
    assert!(failure.detail.contains("key UserId(18446744073709551615)"), "{failure}");
}

#[test]
fn a_filter_keeps_keys_away_from_the_map() {
    let adapter = strings().keys_where(|key| !key.is_empty() && !key.contains('\0'));
    let adapter = adapter.get(|map, key| {
        assert!(!key.is_empty() && !key.contains('\0'));
        map.get(&key).map(read)
    });
    assert_passes(adapter.target());
}

#[track_caller]
fn failure_of(target: Target) -> (FailureKind, Option<Check>) {
    let failure = target.search(1, 1000).unwrap_err().failure;
    (failure.kind, failure.check())
}

#[test]
fn a_leaked_key_and_the_wrong_one_of_two_equal_keys_are_caught() {
    const WRONG_KEY: (FailureKind, Option<Check>) =
        (FailureKind::Divergence, Some(Check::KeyIdentity));

    let leaks = tracked().remove(|map, key| {
        map.remove_entry(&key).map(|(key, value)| {
            std::mem::forget(key);
            value
        })
    });
    assert_eq!(failure_of(leaks.target()), (FailureKind::Leak, Some(Check::Leak)));
    let returns_its_argument =
        tracked().get_key_value(|map, key| Some(pair((&key, map.get(&key)?))));
    assert_eq!(failure_of(returns_its_argument.target()), WRONG_KEY);
    assert_eq!(failure_of(tracked().entry_key(|_, key, see| see(&key)).target()), WRONG_KEY);

    let replacing =
        || tracked().insert(|map, key, value| (map.remove(&key), map.insert(key, value)).0);
    assert_eq!(failure_of(replacing().target()), WRONG_KEY);
    assert_passes(replacing().declare(Behavior::InsertReplacesKey).target());
    assert_eq!(failure_of(tracked().declare(Behavior::InsertReplacesKey).target()), WRONG_KEY);
}
