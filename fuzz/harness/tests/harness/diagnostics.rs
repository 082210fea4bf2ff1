//! What `forward!` takes, and what the compiler says when a method does not fit.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use longmap_harness::{Adapter, forward};

use crate::adapters::assert_passes;
use crate::cli::Folder;

/// Its signatures are not std's.
#[derive(Default)]
struct Pairs(BTreeMap<Vec<u8>, (Vec<u8>, i64)>);

impl Pairs {
    fn insert(&mut self, key: impl AsRef<[u8]>, value: i64) -> Option<i64> {
        let key = key.as_ref().to_vec();
        self.0.insert(key.clone(), (key, value)).map(|old| old.1)
    }

    fn get(&self, key: impl AsRef<[u8]>) -> Option<&(Vec<u8>, i64)> {
        self.0.get(key.as_ref())
    }

    fn remove(&mut self, key: &[u8]) -> Option<i64> {
        self.0.remove(key).map(|old| old.1)
    }

    fn len(&self) -> u64 {
        self.0.len() as u64
    }

    fn iter(&self) -> impl Iterator<Item = (Vec<u8>, &i64)> {
        self.0.values().map(|(key, value)| (key.clone(), value))
    }

    fn keys(&self) -> impl Iterator<Item = Vec<u8>> {
        self.0.keys().cloned()
    }
}

#[test]
fn pairs_owned_keys_and_generic_arguments_forward() {
    let pairs = Adapter::<Pairs, Vec<u8>, i64>::new(|_| Pairs::default());
    assert_passes(forward!(pairs => basic, keys, get_key_value = get).target());

    // Its `replace` returns the old key.
    let set = Adapter::<_, u8, ()>::new(|_| std::collections::BTreeSet::new());
    assert_passes(forward!(set => basic_set, set_insert = replace, set_remove = take).target());
}

#[test]
fn a_key_that_is_generic_forwards() {
    #[derive(Default)]
    struct Set(std::collections::BTreeSet<u32>);

    impl Set {
        fn contains<R: std::borrow::Borrow<u32>>(&self, key: R) -> bool {
            self.0.contains(key.borrow())
        }

        fn remove(&mut self, key: u32) -> bool {
            self.0.remove(&key)
        }
    }

    let set = Adapter::<Set, u32, ()>::new(|_| Set::default())
        .insert(|set, key, ()| set.0.insert(key))
        .len(|set| set.0.len())
        .iter(|set| longmap_harness::items!(set.0.iter()));
    assert_passes(forward!(set => contains, set_remove).target());
}

#[test]
fn an_error_names_the_method_and_what_it_should_return() {
    let folder = Folder::with(&[(
        "wrong.rs",
        "use longmap_harness::{Adapter, forward};
        struct Map;
        impl Map {
            fn insert(&mut self, _: u8, _: i64) -> usize { 0 }
            fn get(&self, _: &u8) -> Result<i64, ()> { Err(()) }
            fn get_mut(&mut self, _: &u8) -> Option<&i64> { None }
            fn remove(&mut self, _: &u8) -> Option<(u8, i64)> { None }
            fn len(&self) -> Option<usize> { None }
            fn iter(&self) -> Vec<(u8, i64)> { Vec::new() }
            fn keys(&self) -> std::iter::Empty<char> { std::iter::empty() }
            fn pop_first(&mut self) -> Option<i64> { None }
            fn is_empty(&self) -> u8 { 0 }
        }
        fn main() {
            forward!(Adapter::<Map, u8, i64>::new(|_| Map) => basic, get_mut, keys, pop_first, is_empty);
            forward!(Adapter::<Map, u8, i64>::new(|_| Map) => basic; except len);
        }",
    )]);
    let built = std::env::current_exe().unwrap().parent().unwrap().to_owned();
    let is_harness = |entry: &fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        name.starts_with("liblongmap_harness-") && name.ends_with(".rlib")
    };
    let libraries = fs::read_dir(&built).unwrap().map(Result::unwrap).filter(is_harness);
    let newest =
        libraries.max_by_key(|entry| entry.metadata().unwrap().modified().unwrap()).unwrap();
    let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["wrong.rs", "--edition=2021", "--emit=metadata", "--error-format=short"])
        .arg(format!("--extern=longmap_harness={}", newest.path().display()))
        .arg(format!("-Ldependency={}", built.display()))
        .current_dir(&folder.0)
        .output();
    let errors = String::from_utf8(output.unwrap().stderr).unwrap();
    for expected in [
        "insert` should return the old value as `Option<i64>`",
        "get` should return an `Option` with a reference to a `i64`",
        "get_mut` should return an `Option` with a `&mut i64`",
        "remove` should return the old value",
        "len` should return a `usize`",
        "iter` should return an iterator",
        "keys` should yield",
        "pop_first` should return an `Option` with a `u8` and its `i64`",
        "is_empty` should return `bool`",
        "`except` cannot leave out `insert`, `len` or `iter`",
    ] {
        assert!(errors.contains(expected), "{expected}:\n{errors}");
    }
}
