//! The items that a printed test may need. They go inside it, so two tests never clash.

use super::expressions::literal;
use crate::trace::{HashKind, Header, ValueKind};

const CHECKED: &str = "\
/// The entries by key, once the invariant, `len` and every lookup have been checked.
fn checked(map: &Map) -> Vec<(i64, i64)> {
    assert_eq!(map.check(), Ok(()));
    assert!(map.iter().all(|(key, value)| map.get(key) == Some(value)));
    let mut entries: Vec<_> = map.iter().map(|(&key, value)| (key, number(value))).collect();
    entries.sort();
    assert_eq!(map.len(), entries.len());
    entries
}";

/// Each with the text that shows a need for it.
const ON_DEMAND: [(&str, &str); 8] = [
    (
        "list(&",
        "\
fn list(runs: &[(i64, i64)]) -> Vec<i64> {
    runs.iter().flat_map(|&(start, more)| (0..=more).map(move |n| start.wrapping_add(n))).collect()
}",
    ),
    (
        "Hinted(",
        "\
/// A source whose `size_hint` is worked out from how many items it has left.
struct Hinted<I>(I, fn(usize) -> (usize, Option<usize>));
impl<I: Iterator> Iterator for Hinted<I> {
    type Item = I::Item;
    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.1(self.0.size_hint().0)
    }
}",
    ),
    (
        "digest(",
        "\
fn digest(entries: Vec<(i64, i64)>) -> (usize, i64) {
    let mix = |sum: i64, &(key, value): &(i64, i64)| sum.wrapping_mul(31) ^ key ^ (value << 16);
    (entries.len(), entries.iter().fold(0, mix))
}",
    ),
    (
        "keys(",
        "\
fn keys(start: i64, count: i64, step: i64) -> impl Iterator<Item = i64> + Clone {
    (0..count).map(move |position| start.wrapping_add(step.wrapping_mul(position)))
}",
    ),
    (
        "bump",
        "\
fn bump(stored: &mut Value) -> i64 {
    number(&std::mem::replace(stored, value(number(stored).wrapping_add(1))))
}",
    ),
    (
        "panic_of(",
        "\
fn panic_of(op: impl FnOnce()) -> String {
    let payload = std::panic::catch_unwind(std::panic::AssertUnwindSafe(op)).unwrap_err();
    let text = payload.downcast_ref::<&str>().map(|text| text.to_string());
    text.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default()
}",
    ),
    (
        "inject(",
        "\
thread_local!(static FUSE: std::cell::Cell<(&'static str, u64)> = const { std::cell::Cell::new((\"\", 0)) });

fn is_due(site: &'static str) -> bool {
    let (armed, left) = FUSE.get();
    let counts = armed == site && left > 0 && !std::thread::panicking();
    FUSE.set((armed, left - u64::from(counts)));
    counts && left == 1
}

fn trip(site: &'static str) {
    if is_due(site) {
        std::panic::resume_unwind(Box::new(()));
    }
}

/// Fails the nth call at a site, and returns whether that ended the op.
fn inject(site: &'static str, nth: u64, op: impl FnOnce()) -> bool {
    FUSE.set((site, nth));
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(op));
    let has_fired = FUSE.replace((\"\", 0)).1 == 0;
    assert!(outcome.is_ok() || has_fired);
    outcome.is_err()
}

thread_local!(static IS_FALLIBLE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

fn fallibly<T>(method: impl FnOnce() -> T) -> T {
    struct Reset;
    impl Drop for Reset {
        fn drop(&mut self) {
            IS_FALLIBLE.set(false);
        }
    }
    let _reset = Reset;
    IS_FALLIBLE.set(true);
    method()
}",
    ),
    (
        "inject(\"Alloc",
        "\
// A test program has room for only one of these.
#[global_allocator]
static ALLOCATOR: Failing = Failing;
struct Failing;
unsafe impl std::alloc::GlobalAlloc for Failing {
    unsafe fn alloc(&self, layout: std::alloc::Layout) -> *mut u8 {
        let is_out = FUSE.get() == (\"Alloc\", 0);
        let fails = IS_FALLIBLE.get() && (is_out || is_due(\"Alloc\") || is_due(\"AllocOnce\"));
        if fails { std::ptr::null_mut() } else { unsafe { std::alloc::System.alloc(layout) } }
    }
    unsafe fn dealloc(&self, block: *mut u8, layout: std::alloc::Layout) {
        unsafe { std::alloc::System.dealloc(block, layout) }
    }
}",
    ),
];

const NO_INJECTION: [(&str, &str); 2] = [
    ("trip(", "fn trip(_site: &str) {}"),
    ("fallibly(", "fn fallibly<T>(method: impl FnOnce() -> T) -> T {\n    method()\n}"),
];

const LIE: &str = "\
// A key, and what is added to its hash.
thread_local!(static LIE: std::cell::Cell<(i64, i64)> = const { std::cell::Cell::new((0, 0)) });";

fn hasher(kind: HashKind, trip: &str, skew: &str) -> String {
    let scala = "longmap::ScalaHash.hash_one(self.key)";
    let hash = match kind {
        HashKind::Default(seed) => {
            format!("longmap::DefaultHashBuilder::with_seed({}).hash_one(self.key)", seed as u64)
        }
        HashKind::Scala => scala.to_owned(),
        HashKind::Identity => "self.key".to_owned(),
        HashKind::Constant(hash) => (hash as u64).to_string(),
        HashKind::Narrow(mask) => format!("{scala} | !({}_u64)", mask as u64),
    };
    format!(
        "use std::hash::{{BuildHasher, Hasher}};

#[derive(Clone, Copy, Default)]
struct Hash {{
    salt: u64,
    key: u64,
}}
impl BuildHasher for Hash {{
    type Hasher = Self;
    fn build_hasher(&self) -> Self {{
        *self
    }}
}}
impl Hasher for Hash {{
    fn write(&mut self, bytes: &[u8]) {{
        self.key = u64::from_ne_bytes(bytes.try_into().unwrap());
    }}
    fn finish(&self) -> u64 {{
        {trip}u64::wrapping_add({hash}, self.salt){skew}
    }}
}}"
    )
}

fn values(kind: ValueKind) -> String {
    let (attribute, field, stored, read) = match kind {
        ValueKind::Int => {
            return "type Value = i64;

fn value(number: i64) -> Value {
    number
}
fn number(value: &Value) -> i64 {
    *value
}"
            .to_owned();
        }
        ValueKind::Heap => ("", "i64", "number", "value.0".to_owned()),
        ValueKind::ZeroSized | ValueKind::Unit => ("", "()", "()", literal(0)),
        ValueKind::Huge => ("", "[i64; 512]", "[number; 512]", "value.0[511]".to_owned()),
        ValueKind::Aligned => ("#[repr(align(128))]\n", "i64", "number", "value.0".to_owned()),
    };
    let drop = "
impl Drop for Value {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
        trip(\"Drop\");
    }
}";
    let drop = if kind.is_counted() { drop } else { "" };
    format!(
        "thread_local!(static ALIVE: std::cell::Cell<isize> = const {{ std::cell::Cell::new(0) }});

#[derive(Debug, PartialEq)]
{attribute}struct Value({field});
fn value(number: i64) -> Value {{
    ALIVE.set(ALIVE.get() + 1);
    Value({stored})
}}
fn number(value: &Value) -> i64 {{
    {read}
}}
impl Default for Value {{
    fn default() -> Self {{
        value(0)
    }}
}}
impl Clone for Value {{
    fn clone(&self) -> Self {{
        trip(\"Clone\");
        value(number(self))
    }}
}}{drop}"
    )
}

pub(super) fn needed_by(header: Header, body: &str) -> Vec<String> {
    let injects = body.contains("inject(");
    let trip = if injects { "trip(\"Hash\");\n        " } else { "" };
    let lies = body.contains("LIE.");
    let skew = if lies {
        "\n            .wrapping_add(if self.key as i64 == LIE.get().0 { LIE.get().1 as u64 } else { 0 })"
    } else {
        ""
    };
    let mut items =
        vec![hasher(header.hash, trip, skew), values(header.values), CHECKED.to_owned()];
    items.extend(lies.then(|| LIE.to_owned()));
    let code = items.concat() + body;
    let candidates = ON_DEMAND.iter().chain(NO_INJECTION.iter().filter(|_| !injects));
    items.extend(candidates.filter(|item| code.contains(item.0)).map(|item| item.1.to_owned()));
    items
}
