//! The items that a program may need. They go at the end of its function, so two programs never clash.

use super::style::{Spelling, Style};
use super::tokens;
use crate::trace::{HashKind, ValueKind};

/// What the helpers define, and so what is not taken from the adapter's file.
pub(super) const NAMES: [&str; 10] = [
    "Tracked",
    "IS_ALIVE",
    "USES_AFTER_DROP",
    "Labelled",
    "Source",
    "TestHash",
    "panic_at",
    "may_panic",
    "fail_allocations",
    "BLOCKS",
];

const TRACKED: &str = r#"
// A number that notices when it is used or dropped after its drop.
ALIGNMENT struct Tracked(i64, usize PADDING);
thread_local!(static IS_ALIVE: std::cell::RefCell<Vec<bool>> = Default::default());
thread_local!(static USES_AFTER_DROP: std::cell::Cell<u32> = Default::default());
impl Tracked {
    fn new(number: i64) -> Self {
        IS_ALIVE.with_borrow_mut(|all| { all.push(true); Self(number, all.len() - 1 FILLING) })
    }
    fn number(&self) -> i64 {
        let is_alive = IS_ALIVE.with_borrow(|all| all.get(self.1) == Some(&true));
        USES_AFTER_DROP.set(USES_AFTER_DROP.get() + u32::from(!is_alive));
        self.0
    }
}
impl Drop for Tracked {
    fn drop(&mut self) {
        self.number();
        IS_ALIVE.with_borrow_mut(|all| all.get_mut(self.1).map(std::mem::take));
        may_panic("drop");
    }
}"#;

const COUNTED: &str = r#"
// A number in SIZE bytes, which can only count its drops.
struct Tracked([u8; SIZE]);
thread_local!(static IS_ALIVE: std::cell::RefCell<Vec<bool>> = Default::default());
thread_local!(static USES_AFTER_DROP: std::cell::Cell<u32> = Default::default());
impl Tracked {
    fn new(number: i64) -> Self {
        IS_ALIVE.with_borrow_mut(|all| all.push(true));
        Self(std::array::from_fn(|at| (i128::from(number) >> (8 * at)) as u8))
    }
    fn number(&self) -> i64 { self.0.iter().rfold(0, |number, &byte| number << 8 | i64::from(byte)) }
}
impl Drop for Tracked {
    fn drop(&mut self) {
        USES_AFTER_DROP.set(USES_AFTER_DROP.get() + u32::from(IS_ALIVE.with_borrow_mut(Vec::pop).is_none()));
        may_panic("drop");
    }
}"#;

const TRACKED_TRAITS: &str = r#"
impl Clone for Tracked { fn clone(&self) -> Self { may_panic("clone"); Self::new(self.number()) } }
impl Default for Tracked { fn default() -> Self { may_panic("closure"); Self::new(0) } }"#;

const COUNTED_ADDITION: &str = r#"
impl std::ops::AddAssign<i64> for Tracked { fn add_assign(&mut self, more: i64) { let sum = i128::from(self.number().wrapping_add(more)); self.0 = std::array::from_fn(|at| (sum >> (8 * at)) as u8) } }"#;

const ADDITION: &str = r#"
impl std::ops::AddAssign<i64> for Tracked { fn add_assign(&mut self, more: i64) { self.0 = self.number().wrapping_add(more) } }"#;

const LABELLED: &str = r#"
// A key, and a label that tells it from an equal one.
#[derive(Clone)]
struct Labelled(i64, &'static str);
impl Labelled { fn number(&self) -> i64 { self.0 } }"#;

const VALUE_TRAITS: &str = r#"
impl std::fmt::Debug for TYPE { fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result { write!(f, "{}", self.number()) } }
impl PartialEq for TYPE { fn eq(&self, other: &Self) -> bool { may_panic("eq"); self.number() == other.number() } }
impl Eq for TYPE {}"#;

const KEY_TRAITS: &str = r#"
impl Ord for TYPE { fn cmp(&self, other: &Self) -> std::cmp::Ordering { may_panic("ord"); self.number().cmp(&other.number()) } }
impl PartialOrd for TYPE { fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> { Some(self.cmp(other)) } }
impl std::hash::Hash for TYPE { fn hash<H: std::hash::Hasher>(&self, state: &mut H) { may_panic("hash"); state.write_i64(self.number()) } }"#;

const SOURCE: &str = r#"
// Items, how many are left, and the `size_hint` for that many.
struct Source<I>(I, usize, fn(usize) -> (usize, Option<usize>));
impl<I: Iterator> Iterator for Source<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> { may_panic("source"); self.1 = self.1.saturating_sub(1); self.0.next() }
    fn size_hint(&self) -> (usize, Option<usize>) { self.2(self.1) }
}"#;

const PANIC_AT: &str = r#"
// Makes the nth call at one site panic during `call`, and catches that panic alone.
fn panic_at(site: &'static str, nth: u64, call: impl FnOnce()) {
    COUNTDOWN.set((site, nth));
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call));
    COUNTDOWN.take();
    result.unwrap_or_else(|panic| assert!(panic.is::<()>(), "another panic"));
}
thread_local!(static COUNTDOWN: std::cell::Cell<(&'static str, u64)> = Default::default());
fn may_panic(site: &'static str) {
    match COUNTDOWN.get() {
        (armed, _) if armed != site || std::thread::panicking() => {}
        (_, 1) => { COUNTDOWN.take(); std::panic::resume_unwind(Box::new(())) }
        (_, left) => COUNTDOWN.set((site, left - 1)),
    }
}"#;

const ALLOCATOR: &str = r#"
// Counts blocks, and refuses the allocations in a range. A test program has room for one allocator.
#[global_allocator]
static ALLOCATOR: TestAllocator = TestAllocator;
struct TestAllocator;
thread_local!(static BLOCKS: std::cell::Cell<isize> = const { std::cell::Cell::new(0) });
thread_local!(static REFUSED: std::cell::Cell<(u64, u64)> = const { std::cell::Cell::new((0, 0)) });
fn fail_allocations(range: std::ops::RangeInclusive<u64>, call: impl FnOnce()) {
    REFUSED.set(range.into_inner());
    call();
    REFUSED.take();
}
unsafe impl std::alloc::GlobalAlloc for TestAllocator {
    unsafe fn alloc(&self, layout: std::alloc::Layout) -> *mut u8 {
        let (first, last) = REFUSED.get();
        REFUSED.set((first.saturating_sub(1), last.saturating_sub(1)));
        if first <= 1 && last >= 1 { return std::ptr::null_mut(); }
        BLOCKS.set(BLOCKS.get() + 1);
        unsafe { std::alloc::System.alloc(layout) }
    }
    unsafe fn dealloc(&self, block: *mut u8, layout: std::alloc::Layout) {
        BLOCKS.set(BLOCKS.get() - 1);
        unsafe { std::alloc::System.dealloc(block, layout) }
    }
}"#;

const HASHER: &str = r#"
// SUMMARY
#[derive(Clone, Copy, Default)]
struct TestHash { salt: u64, key: u64 }
impl std::hash::BuildHasher for TestHash { type Hasher = Self; fn build_hasher(&self) -> Self { *self } }
impl std::hash::Hasher for TestHash {
    fn write(&mut self, bytes: &[u8]) { self.key = bytes.iter().rfold(self.key, |key, &byte| key.rotate_left(8) ^ u64::from(byte)) }
    fn write_u64(&mut self, word: u64) { self.key ^= word }
    fn finish(&self) -> u64 { may_panic("hash"); HASH }
}"#;

/// It gives the hashes of `TraceHash`, which a test checks.
fn hasher(kind: HashKind) -> String {
    const SCALA: &str = "let a = (self.key ^ self.key >> 32) as u32; let b = (a ^ a >> 16).wrapping_mul(0x85EB_CA6B); ";

    let (summary, steps, hash) = match kind {
        HashKind::Constant(hash) => {
            ("Gives each key the same hash.", String::new(), format!("{}_u64", hash as u64))
        }
        HashKind::Identity => {
            ("Gives a key as its own hash.", String::new(), "self.key".to_owned())
        }
        HashKind::Scala => (
            "The hash of Scala's `LongMap`.",
            SCALA.to_owned(),
            "u64::from(b ^ b >> 13)".to_owned(),
        ),
        HashKind::Narrow(mask) => (
            "Gives only a few hashes.",
            SCALA.to_owned(),
            format!("(u64::from(b ^ b >> 13) | {:#x})", !mask as u64),
        ),
        HashKind::Default(seed) => (
            "A hash with a fixed seed.",
            format!(
                "let wide = u128::from(self.key ^ self.key >> 3 ^ {}) * 0xA45B_AA58_0860_E02F; ",
                seed as u64
            ),
            "(wide as u64 ^ (wide >> 64) as u64).swap_bytes()".to_owned(),
        ),
    };
    let code = HASHER
        .replace("SUMMARY", summary)
        .replace("HASH }", &format!("{steps}{hash}.wrapping_add(self.salt) }}"));
    if !matches!(kind, HashKind::Constant(_)) {
        return code;
    }
    let (start, end) =
        (code.find("    fn write(").unwrap_or(0), code.find("    fn finish").unwrap_or(0));
    format!("{}    fn write(&mut self, _: &[u8]) {{}}\n{}", &code[..start], &code[end..])
}

/// The size of a value that has no room for a serial number.
fn counted_size(style: &Style) -> Option<&'static str> {
    match style.header.values {
        _ if style.keys == Spelling::Tracked || style.values != Spelling::Tracked => None,
        ValueKind::ZeroSized => Some("0"),
        ValueKind::OddSized => Some("9"),
        _ => None,
    }
}

fn tracked(program: &str, style: &Style) -> String {
    let is_huge = style.header.values == ValueKind::Huge;
    let is_aligned = style.header.values == ValueKind::Aligned;
    let code = TRACKED
        .replace("ALIGNMENT ", if is_aligned { "#[repr(align(128))]\n" } else { "" })
        .replace(" PADDING", if is_huge { ", [u8; 4080]" } else { "" })
        .replace(" FILLING", if is_huge { ", [0; 4080]" } else { "" });
    let code = counted_size(style).map_or(code, |size| COUNTED.replace("SIZE", size));
    let compares_items =
        [".min()", ".max()", ".is_sorted()"].iter().any(|call| program.contains(call));
    let may_be_compared =
        compares_items || style.keys == Spelling::Tracked || style.descriptor.is_machine();
    let key_traits = if may_be_compared { KEY_TRAITS } else { "" };
    [&code, TRACKED_TRAITS, VALUE_TRAITS, key_traits].concat().replace("TYPE", "Tracked")
}

/// The helpers that `code` names. They call only the failpoints that it arms.
pub(super) fn needed_by(code: &str, style: &Style) -> String {
    const SITES: [&str; 7] = ["hash", "clone", "drop", "closure", "source", "eq", "ord"];

    let tokens = tokens::without_comments(code);
    let names = |name: &str| tokens.iter().any(|token| token.text == name);
    let candidates = [
        (names("Tracked") || names("IS_ALIVE") || names("USES_AFTER_DROP"), tracked(code, style)),
        (
            names("Tracked") && code.contains("+= 1"),
            counted_size(style).map_or(ADDITION, |_| COUNTED_ADDITION).to_owned(),
        ),
        (
            names("Labelled"),
            [LABELLED, VALUE_TRAITS, KEY_TRAITS].concat().replace("TYPE", "Labelled"),
        ),
        (names("TestHash"), hasher(style.header.hash)),
        (names("Source"), SOURCE.to_owned()),
        (names("panic_at") || names("may_panic"), PANIC_AT.to_owned()),
        (names("fail_allocations") || names("BLOCKS"), ALLOCATOR.to_owned()),
    ];
    let mut helpers: String = candidates
        .into_iter()
        .filter(|candidate| candidate.0)
        .map(|candidate| candidate.1)
        .collect();
    for site in SITES.into_iter().filter(|site| !code.contains(&format!("panic_at({site:?}"))) {
        let call = format!("may_panic({site:?});");
        helpers =
            helpers.replace(&format!("\n        {call}"), "").replace(&format!("{call} "), "");
    }
    helpers
}
