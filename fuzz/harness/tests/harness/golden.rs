//! Pins format version 1: saved traces must keep their meaning.

use longmap_harness::{HashKind, Header, KeyType, MapKind, Order, Target, Trace, ValueKind};

pub const TEXTS: [&str; 7] = [
    include_str!("../data/growing.ops"),
    include_str!("../data/fixed.ops"),
    include_str!("../data/programs.ops"),
    include_str!("../data/sorted.ops"),
    include_str!("../data/sets.ops"),
    include_str!("../data/calls.ops"),
    include_str!("../data/provided.ops"),
];
const BINARIES: [&[u8]; 7] = [
    include_bytes!("../data/growing.bin"),
    include_bytes!("../data/fixed.bin"),
    include_bytes!("../data/programs.bin"),
    include_bytes!("../data/sorted.bin"),
    include_bytes!("../data/sets.bin"),
    include_bytes!("../data/calls.bin"),
    include_bytes!("../data/provided.bin"),
];

#[test]
fn each_op_gives_its_pinned_result() {
    for text in TEXTS {
        let trace = Trace::read(text.as_bytes()).unwrap();
        assert_eq!(Target::OPS.run(&trace).err(), None);
    }
}

#[test]
fn the_growing_map_runs_each_op_that_is_pinned_for_it() {
    for text in [TEXTS[0], TEXTS[2]] {
        let summary = Target::OPS.run(&Trace::read(text.as_bytes()).unwrap()).unwrap();
        assert_eq!(summary.skipped(), [""; 0]);
    }
}

#[test]
fn each_opcode_means_its_pinned_text() {
    for (text, binary) in TEXTS.into_iter().zip(BINARIES) {
        let lines = text.lines().map(|line| line.split('#').next().unwrap().trim());
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
        assert_eq!(Trace::read(binary).unwrap().to_string().lines().collect::<Vec<_>>(), lines);
        assert_eq!(Trace::read(text.as_bytes()).unwrap().to_binary(), binary);
    }
}

#[test]
fn every_opcode_is_pinned() {
    let header = Trace::default().to_binary();
    let pinned = BINARIES.map(|binary| Trace::read(binary).unwrap());
    let code_of = |op| Trace::new(Header::default(), vec![op]).unwrap().to_binary()[header.len()];
    let codes: Vec<u8> = pinned.iter().flat_map(Trace::ops).copied().map(code_of).collect();
    for code in (0..=u8::MAX).filter(|code| !codes.contains(code)) {
        let error = Trace::read(&[&header[..], &[code]].concat()).unwrap_err();
        assert!(error.cause.contains(&format!("opcode {code} is unknown")), "{error}");
    }
}

#[test]
fn each_header_tag_is_pinned() {
    use {HashKind::*, MapKind::*, ValueKind::*};
    let ordered = |mut header: Header, order| {
        header.order = order;
        header
    };
    let cases: [(&[u8], _); 8] = [
        (&[1, 0x12, 8, 2, 0, 4], ordered(Header::new(Bounded(4), Identity, Huge), Order::Unsigned)),
        (
            &[1, 0x20, 0, 2, 0, 4],
            ordered(Header::new(Growing(0), Identity, Huge), Order::Insertion),
        ),
        (
            &[1, 0x30, 0, 2, 0, 5],
            ordered(Header::new(Growing(0), Identity, Unit), Order::InsertionSwap),
        ),
        (&[1, 0, 0, 0, 2, 0], Header::new(Growing(0), Default(1), Int)),
        (&[1, 0, 0x80, 1, 1, 0, 1], Header::new(Growing(64), Scala, Heap)),
        (&[1, 1, 16, 2, 0, 2], Header::new(Fixed(8), Identity, ZeroSized)),
        (&[1, 0, 0, 3, 1, 3], Header::new(Growing(0), Constant(-1), Aligned)),
        (&[1, 0, 0, 4, 6, 0], Header::new(Growing(0), Narrow(3), Int)),
    ];
    for (bytes, header) in cases {
        assert_eq!(Trace::read(bytes).unwrap().header(), header);
    }
}

#[test]
fn each_type_of_key_is_pinned() {
    use KeyType::*;
    let names = ["u8", "i16", "u64", "id", "char", "pair", "array", "enum", "struct", "packed"];
    let types = [U8, I16, U64, Id, Char, Pair, Array, Enum, Struct, Packed];
    for (tag, (name, keys)) in (1..).zip(names.into_iter().zip(types)) {
        let trace = Trace::read(format!("values unit\nkeys {name}").as_bytes()).unwrap();
        assert_eq!(trace.header().keys, keys);
        assert_eq!(trace.to_binary(), [1, 0, 0, 0, 0, tag << 4 | 5]);
    }
    let error = Trace::read(&[1, 0, 0, 0, 0, 0xB0]).unwrap_err();
    assert!(error.cause.contains("key type 11 is unknown"), "{error}");
}

#[test]
fn the_numbers_of_each_type_of_key_are_pinned() {
    let ranges: [(&str, i64, i64); 4] = [
        ("char", 0, 0x10_F7FF),
        ("array", 0, (1 << 24) - 1),
        ("enum", -6, 5),
        ("struct", 0, (1 << 41) - 1),
    ];
    for (name, low, high) in ranges {
        let is_run = |key: i64| {
            let trace = Trace::read(format!("keys {name}\ninsert {key} 1").as_bytes()).unwrap();
            Target::KEYS.run(&trace).unwrap().skipped().is_empty()
        };
        assert_eq!(
            [low - 1, low, high, high + 1].map(is_run),
            [false, true, true, false],
            "{name}"
        );
    }
}
