//! The compiler's error for a type that cannot be a key of the library names the cause.

use std::fs;
use std::process::Command;

use crate::cli::Folder;
use crate::rust_test::rustc;

const NAMES_THE_MACRO: &str = "becomes a key through `longmap::int_key!`";
const TOO_WIDE: &str = "this key is too wide";
const PADDING: &str = "this key has padding, or a field that `int_key!` was not given";

/// The definition of a type that is `Copy`, some statements, and part of their error.
const CASES: [(&str, &str, &str); 22] = [
    ("struct K(u32);", "IntMap::new().insert(K(1), 2);", NAMES_THE_MACRO),
    ("struct K(u32);", "IntMap::<K, u8>::new().insert(K(1), 2);", NAMES_THE_MACRO),
    ("struct K(u32);", "IntMap::<K, u8>::new().entry(K(1));", NAMES_THE_MACRO),
    ("struct K(u32);", "IntMap::<(K, u8), u8>::new().get(&(K(1), 2));", NAMES_THE_MACRO),
    ("struct K(u32);", "IntSet::<K>::new().contains(&K(1));", NAMES_THE_MACRO),
    ("struct K(u32);", "IntSet::<K>::from_iter([K(1)]);", NAMES_THE_MACRO),
    ("struct K(f32);", "int_key!(K(f32));", "`f32` is not an integer key"),
    ("struct K;", "IntSet::new().insert(1_u128);", "fit in 64 bits"),
    ("struct K;", "IntSet::new().insert((1_u64, true));", TOO_WIDE),
    ("struct K;", "IntSet::new().insert([0_u8; 9]);", TOO_WIDE),
    ("struct K;", "IntSet::new().insert(Some(1_u64));", TOO_WIDE),
    ("struct K;", "IntKey::to_int((1_u64, 2_u64));", TOO_WIDE),
    ("struct K { a: u64, b: u8 }", "int_key!(K { a: u64, b: u8 });", TOO_WIDE),
    ("#[repr(align(8))] struct K(u32);", "int_key!(K(u32));", PADDING),
    ("struct K(u32, u8);", "int_key!(K(u32));", PADDING),
    ("struct K(u32, u8, u8);", "int_key!(K(u32, u8, ..));", PADDING),
    ("struct K<T>(u32, T);", "int_key!(K<T>(u32)); IntSet::new().insert(K(1, 2_u8));", PADDING),
    ("struct K { a: u32, b: u8, c: u8 }", "int_key!(K { a: u32, b: u8 });", "missing field `c`"),
    ("struct K(u32, u32);", "int_key!(K(u32, u8));", "expected `u8`, found `u32`"),
    ("union K { a: u32, b: () }", "int_key!(K { a: u32 });", "union"),
    ("enum K { A(u8), B }", "int_key!(enum K);", "unit-only or field-less"),
    ("enum K { A, B }", "int_key!(K);", "such as `enum Suit`"),
];

/// The compiler's errors for each program, which has its statements on line 3.
fn errors_of<const N: usize>(programs: [(&str, &str); N]) -> [String; N] {
    let folder = Folder::with(&[]);
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/../../src/lib.rs");
    rustc(&folder, &[library, "--edition=2024", "--crate-type=lib", "--crate-name=longmap"]);
    programs.map(|(definition, statements)| {
        let source = format!(
            "use longmap::*;\n#[derive(Clone, Copy)] {definition}\nfn main() {{ {statements} }}"
        );
        fs::write(folder.0.path().join("wrong.rs"), &source).unwrap();
        let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
            .args(["wrong.rs", "--edition=2021", "-Awarnings", "--extern=longmap=liblongmap.rlib"])
            .current_dir(&folder.0)
            .output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    })
}

#[test]
fn each_error_names_its_cause() {
    let errors = errors_of(CASES.map(|(definition, statements, _)| (definition, statements)));
    for ((_, statements, cause), errors) in CASES.into_iter().zip(errors) {
        assert!(errors.contains(cause) && !errors.contains("NonZero"), "{statements}\n{errors}");
    }
}

#[test]
fn the_error_for_a_wide_tuple_points_to_the_insert() {
    let inserts = [
        "IntMap::new().insert((1_u64, 2_u64), 3);",
        "IntMap::new().entry((1_u64, 2_u64)).or_insert(3);",
        "FixedIntMap::with_slots(8).insert((1_u64, 2_u64), 3);",
        "IntSet::new().insert((1_u64, 2_u64));",
    ];
    for errors in errors_of(inserts.map(|insert| ("struct K;", insert))) {
        assert!(errors.contains(TOO_WIDE) && errors.contains("wrong.rs:3"), "{errors}");
    }
}
