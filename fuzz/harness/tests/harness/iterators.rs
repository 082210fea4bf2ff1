//! Each method that an iterator may override is called on it, in mid-iteration too.

use std::cmp::Ordering;
use std::iter::{Product, Sum};

use longmap_harness::trace::{IterCall, Steps};
use longmap_harness::{Adapter, Target, Trace, forward, items, ops, sequence};

use crate::programs::run;

/// The method that `flaw` names starts again from the first item, and ends at the last.
#[derive(Clone)]
struct Restarting<T> {
    all: std::vec::IntoIter<T>,
    left: std::vec::IntoIter<T>,
    flaw: &'static str,
}

fn restarting<T: Clone>(items: impl Iterator<Item = T>, flaw: &'static str) -> Restarting<T> {
    let all = Vec::from_iter(items).into_iter();
    Restarting { left: all.clone(), all, flaw }
}

impl<T: Clone> Restarting<T> {
    fn items_for(&mut self, method: &str) -> &mut std::vec::IntoIter<T> {
        if self.flaw.split(' ').any(|flaw| flaw == method) {
            self.left = self.all.clone();
        }
        &mut self.left
    }
}

/// Each row is a method's name, its generics, its receiver and parameters, and its result.
macro_rules! overrides {
    ($($name:ident [$($generics:tt)*] ($($receiver:tt)*) ($($parameter:ident: $type:ty),*) $(-> $result:ty)? $(where [$($bound:tt)*])?;)*) => {$(
        overrides!(@one $name [$($generics)*] ($($receiver)*) ($($parameter: $type),*) ($($result)?) ($($($bound)*)?));
    )*};
    (@one $name:ident [$($generics:tt)*] ($($receiver:tt)*) ($($parameter:ident: $type:ty),*) ($($result:ty)?) ($($bound:tt)*)) => {
        fn $name<$($generics)*>($($receiver)* self, $($parameter: $type),*) $(-> $result)? where $($bound)* {
            self.items_for(stringify!($name)).$name($($parameter),*)
        }
    };
}

impl<T: Clone> Iterator for Restarting<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.left.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }

    fn rposition<P>(&mut self, mut f: P) -> Option<usize>
    where
        P: FnMut(Self::Item) -> bool,
        Self: ExactSizeIterator + DoubleEndedIterator,
    {
        let len = self.items_for("rposition").len();
        (0..len).rev().find(|_| self.next_back().is_some_and(&mut f))
    }

    overrides! {
        nth [] (&mut) (n: usize) -> Option<T>;
        find [P: FnMut(&T) -> bool] (&mut) (f: P) -> Option<T>;
        find_map [B, F: FnMut(T) -> Option<B>] (&mut) (f: F) -> Option<B>;
        position [P: FnMut(T) -> bool] (&mut) (f: P) -> Option<usize>;

        any [F: FnMut(T) -> bool] (&mut) (f: F) -> bool;
        all [F: FnMut(T) -> bool] (&mut) (f: F) -> bool;
        count [] (mut) () -> usize;
        last [] (mut) () -> Option<T>;
        fold [B, F: FnMut(B, T) -> B] (mut) (start: B, f: F) -> B;
        for_each [F: FnMut(T)] (mut) (f: F);
        reduce [F: FnMut(T, T) -> T] (mut) (f: F) -> Option<T>;
        collect [B: FromIterator<T>] (mut) () -> B;
        partition [B: Default + Extend<T>, F: FnMut(&T) -> bool] (mut) (f: F) -> (B, B);
        sum [S: Sum<T>] (mut) () -> S;
        product [P: Product<T>] (mut) () -> P;
        min [] (mut) () -> Option<T> where [T: Ord];
        max [] (mut) () -> Option<T> where [T: Ord];
        min_by [F: FnMut(&T, &T) -> Ordering] (mut) (f: F) -> Option<T>;
        max_by [F: FnMut(&T, &T) -> Ordering] (mut) (f: F) -> Option<T>;
        min_by_key [B: Ord, F: FnMut(&T) -> B] (mut) (f: F) -> Option<T>;
        max_by_key [B: Ord, F: FnMut(&T) -> B] (mut) (f: F) -> Option<T>;
        is_sorted [] (mut) () -> bool where [T: PartialOrd];
        is_sorted_by [F: FnMut(&T, &T) -> bool] (mut) (f: F) -> bool;
        is_sorted_by_key [F: FnMut(T) -> K, K: PartialOrd] (mut) (f: F) -> bool;
    }
}

impl<T: Clone> DoubleEndedIterator for Restarting<T> {
    fn next_back(&mut self) -> Option<T> {
        self.left.next_back()
    }

    overrides! {
        nth_back [] (&mut) (n: usize) -> Option<T>;
        rfind [P: FnMut(&T) -> bool] (&mut) (f: P) -> Option<T>;
        rfold [B, F: FnMut(B, T) -> B] (mut) (start: B, f: F) -> B;
    }
}

impl<T: Clone> ExactSizeIterator for Restarting<T> {}

const METHODS: &str = "nth find find_map position rposition any all count last fold for_each reduce collect \
    partition sum product min max min_by max_by min_by_key max_by_key is_sorted is_sorted_by \
    is_sorted_by_key nth_back rfind rfold";

fn map_with(flaw: &'static str) -> Target {
    let adapter = Adapter::<_, u8, i64>::new(|_| std::collections::BTreeMap::new()).sorted();
    forward!(adapter => basic).values(move |map| items!(restarting(map.values(), flaw))).target()
}

fn machine_with(flaw: &'static str) -> Target {
    let machine = sequence!(Vec<i64>, i64; new(): Vec::new(); basic, push).max_len(64);
    ops!(machine => vec, model; values() -> iterator: restarting(vec.iter(), flaw) => model.iter())
        .target()
}

#[test]
fn a_flaw_in_any_method_is_found_and_named() {
    for target_with in [map_with, machine_with] {
        target_with("").search(1, 1000).unwrap();
        for method in METHODS.split(' ') {
            let Err(finding) = target_with(method).search(1, 50_000) else {
                panic!("`{method}` passes")
            };
            let calls_it = [format!(".{method}("), format!(".{method}::<")]
                .iter()
                .any(|call| finding.program().contains(call));
            assert!(
                calls_it && !finding.program().contains("fill in: an assertion"),
                "{method}: {finding}"
            );
        }
    }
}

#[test]
fn flaws_in_one_iterator_are_distinct_findings() {
    let report = map_with("last min any").search_all(1, 5000);
    for method in ["last", "min", "any"] {
        assert!(
            report.findings.iter().any(|finding| finding.failure.op.ends_with(method)),
            "{report}"
        );
    }
    assert!(report.findings.len() <= 5, "{report}");
}

#[test]
fn a_min_that_is_wrong_is_found_in_any_order() {
    /// Its least item is its next, as it would be if it were sorted.
    struct Hasty<I>(I);

    impl<I: Iterator> Iterator for Hasty<I> {
        type Item = I::Item;

        fn next(&mut self) -> Option<I::Item> {
            self.0.next()
        }

        fn min(mut self) -> Option<I::Item> {
            self.next()
        }
    }

    let adapter = Adapter::<_, String, i64>::new(|_| std::collections::BTreeMap::new());
    let target = forward!(adapter => basic).keys(|map| items!(Hasty(map.keys().rev()))).target();
    assert_eq!(&*target.search(1, 20_000).unwrap_err().failure.cause, "min");
}

/// Each program is compiled, with the source of the flawed iterator before it.
#[test]
fn the_program_for_each_method_fails_only_with_the_flaw() {
    let source = include_str!("iterators.rs");
    let definitions =
        &source[source.find("/// The method that").unwrap()..source.find("const METHODS").unwrap()];
    let programs = String::from_iter(METHODS.split(' ').map(|method| {
        let finding = map_with(method).search(1, 50_000).unwrap_err();
        let body = finding.program().split_once("() {\n").unwrap().1;
        // The printer cannot copy a closure that captures a variable.
        let body = body.replace("iter = map.values()", "iter = restarting(map.values(), flaw)");
        format!(
            "fn with_{method}(flaw: &'static str) {{\n{body}\
            #[test] fn {method}() {{ with_{method}(\"\"); \
            assert!(std::panic::catch_unwind(|| with_{method}({method:?})).is_err()); }}\n"
        )
    }));
    let imports = "#![allow(unused)] use std::cmp::Ordering; use std::iter::{Product, Sum}; ";
    assert_eq!(run(&format!("{imports}\n{definitions}\n{programs}")), Ok(()), "{programs}");
}

#[test]
fn a_later_call_takes_the_room_of_two() {
    assert!(Steps::new(&[IterCall::Min; 6]).is_some() && Steps::new(&[IterCall::Min; 7]).is_none());
    let error =
        Trace::read(format!("iterate iter {}next", "min,".repeat(6)).as_bytes()).unwrap_err();
    assert!(error.cause.contains("count twice"), "{error}");
}
