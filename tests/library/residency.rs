//! What the kernel says of a table's pages.

use std::collections::HashMap;
use std::process::Command;

use longmap::LongMap;

/// Memory belongs to the process, so each test runs again in one of its own.
fn alone(name: &str, test: fn()) {
    const FLAG: &str = "LONGMAP_TEST_IS_ALONE";

    if std::env::var_os(FLAG).is_some() {
        return test();
    }
    let mut program = Command::new(std::env::current_exe().unwrap());
    let output = program.env(FLAG, "1").args(["--exact", &format!("residency::{name}")]).output();
    let report = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(report.contains("1 passed"), "{report}");
}

fn resident_pages() -> usize {
    let counts = std::fs::read_to_string("/proc/self/statm").unwrap();
    counts.split(' ').nth(1).unwrap().parse().unwrap()
}

fn pages_for<T>(make: impl FnOnce() -> T) -> usize {
    let before = resident_pages();
    let _held = std::hint::black_box(make());
    resident_pages().saturating_sub(before)
}

fn advised_ranges() -> usize {
    ranges_flagged(" hg")
}

fn ranges_flagged(flag: &str) -> usize {
    let ranges = std::fs::read_to_string("/proc/self/smaps").unwrap();
    ranges.lines().filter(|line| line.starts_with("VmFlags") && line.contains(flag)).count()
}

fn huge_pages_are(mode: &str) -> bool {
    let modes = std::fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled");
    modes.is_ok_and(|modes| modes.contains(&format!("[{mode}]")))
}

#[test]
fn unused_room_is_not_resident() {
    macro_rules! pages {
        ($map:expr, $reserve:expr) => {
            pages_for(|| {
                let mut map = $map;
                map.reserve($reserve);
                (1..=1000).for_each(|key: i64| _ = map.insert(key, key));
                map
            })
        };
    }

    alone("unused_room_is_not_resident", || {
        const ROOM: usize = 10_000_000;
        let ours = [pages!(LongMap::with_capacity(ROOM), 0), pages!(LongMap::new(), ROOM)];
        let std = pages!(HashMap::with_capacity(ROOM), 0);
        // In that mode the kernel fills 2 MiB at each first touch, and std's table is smaller.
        let factor = if huge_pages_are("always") { 4 } else { 3 };
        assert!(ours.iter().all(|&pages| pages <= factor * std), "{ours:?} pages, and std {std}");
    });
}

#[test]
fn only_a_large_dense_table_is_advised_and_only_while_it_lives() {
    alone("only_a_large_dense_table_is_advised_and_only_while_it_lives", || {
        let filled = |count| (1..=count).map(|key| (key, key)).collect::<LongMap<i64>>();
        let is_asked = cfg!(feature = "huge-pages") && huge_pages_are("madvise");
        for _ in 0..3 {
            let _others = (filled(200_000), LongMap::<i64>::with_capacity(10_000_000));
            assert_eq!(advised_ranges(), 0);
        }
        let dense = filled(600_000);
        assert_eq!(advised_ranges(), usize::from(is_asked));
        drop(dense);
        assert_eq!(advised_ranges(), 0);
    });
}

#[test]
fn an_allocators_own_advice_outlives_the_map() {
    alone("an_allocators_own_advice_outlives_the_map", || {
        if huge_pages_are("madvise") {
            crate::allocator::use_an_arena_of_huge_pages();
            let before = (advised_ranges(), ranges_flagged(" nh"));
            drop((1..=600_000).map(|key| (key, key)).collect::<LongMap<i64>>());
            assert_eq!((advised_ranges(), ranges_flagged(" nh")), before);
        }
    });
}
