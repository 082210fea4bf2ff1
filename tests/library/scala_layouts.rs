//! With `ScalaHash`, a fixed map matches recordings of Scala's map slot for slot.

use longmap::{FixedLongMap, ScalaHash, Slot};

#[test]
fn every_recorded_layout_matches() {
    let recording = include_str!("../data/scala-layouts.txt");
    let new_map = |slots| FixedLongMap::with_slots_and_hasher(slots, ScalaHash);
    let (mut map, mut layouts) = (new_map(8), 0);
    for (number, line) in (1..).zip(recording.lines()) {
        match *line.split_whitespace().collect::<Vec<_>>() {
            [] | ["#", ..] => {}
            ["slots", slots] => map = new_map(slots.parse().unwrap()),
            ["insert", key] => _ = map.insert(key.parse().unwrap(), ()).unwrap(),
            ["remove", key] => _ = map.remove(&key.parse().unwrap()),
            ["layout", ref recorded @ ..] => {
                let cells = map.slots().enumerate().filter_map(|(index, slot)| match slot {
                    Slot::Empty => None,
                    Slot::Tombstone => Some(format!("{index}:x")),
                    Slot::Key(key) => Some(format!("{index}:{key}")),
                });
                assert_eq!(cells.collect::<Vec<_>>(), recorded, "line {number}");
                layouts += 1;
            }
            _ => panic!("line {number} means nothing: {line}"),
        }
    }
    assert!(layouts > 0);
}
