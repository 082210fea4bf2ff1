//! The trait `Subject`, which earlier programs implement.

use std::collections::HashMap;

use longmap_harness::{Optional, Setup, Subject, Summary, Target, Trace};

/// It has `reserve` but no `capacity`, and its `retain` keeps too much if `IS_FLAWED`.
struct Partial<const IS_FLAWED: bool>(HashMap<i64, i64>);

impl<const IS_FLAWED: bool> Subject for Partial<IS_FLAWED> {
    type Value = i64;

    fn create(_: Setup) -> Self {
        Self(HashMap::new())
    }

    fn insert(&mut self, key: i64, value: i64) -> Option<i64> {
        self.0.insert(key, value)
    }

    fn get(&self, key: i64) -> Option<&i64> {
        self.0.get(&key)
    }

    fn remove(&mut self, key: i64) -> Option<i64> {
        self.0.remove(&key)
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn iter(&self) -> impl Iterator<Item = (i64, &i64)> {
        self.0.iter().map(|(&key, value)| (key, value))
    }

    fn entry_or_insert(&mut self, key: i64, value: i64) -> Optional<&i64> {
        Ok(self.0.entry(key).or_insert(value))
    }

    fn entry_remove(&mut self, key: i64) -> Optional<Option<i64>> {
        Ok(self.0.remove(&key))
    }

    fn retain(&mut self, mut keep: impl FnMut(i64, &i64) -> bool) -> Optional<()> {
        self.0.retain(|&key, value| keep(key, value) || IS_FLAWED);
        Ok(())
    }

    fn duplicate(&self) -> Optional<Self> {
        Ok(Self(self.0.clone()))
    }

    fn reserve(&mut self, additional: usize) -> Optional<()> {
        self.0.reserve(additional);
        Ok(())
    }
}

const SOUND: Target = Target::of::<Partial<false>>();

#[test]
fn a_search_draws_only_the_methods_that_are_implemented() {
    let summary = SOUND.search(1, 300).unwrap();
    assert_eq!(summary.ops_skipped, 0);
    assert!(summary.lacking().contains(&"clear") && !summary.lacking().contains(&"retain"));
    let finding = Target::of::<Partial<true>>().search(1, 300).unwrap_err();
    assert!(finding.failure.op.starts_with("retain"), "{finding}");
}

#[test]
fn a_method_that_declines_skips_its_op_and_changes_nothing() {
    let trace = Trace::read(b"insert 1 2\nclear\ntwin cloned same 1\nreserve 9\nlen").unwrap();
    let summary = SOUND.run(&trace).unwrap();
    assert_eq!((summary.ops_checked, summary.skipped()), (3, vec!["clear", "twin"]));
}

#[test]
fn a_summary_with_an_opcode_past_63_is_read_back_whole() {
    let summary = SOUND.run(&Trace::read(b"clear\nset-relate subset").unwrap()).unwrap();
    let stored = serde_json::to_string(&summary).unwrap();
    assert_eq!(
        serde_json::from_str::<Summary>(&stored).unwrap().skipped(),
        ["clear", "set-relate"]
    );
}

#[test]
fn a_stored_summary_reads_and_writes_as_it_did() {
    let stored = concat!(
        r#"{"traces":1,"ops_checked":2,"ops_skipped":1,"repacks":0,"injected":0,"#,
        r#""largest_table":0,"longest_probe":0,"skipped_codes":32,"lacking":549755813952}"#
    );
    let summary: Summary = serde_json::from_str(stored).unwrap();
    assert_eq!((summary.skipped(), summary.lacking()), (vec!["clear"], vec!["clear"]));
    assert_eq!(serde_json::to_string(&summary).unwrap(), stored);
}
