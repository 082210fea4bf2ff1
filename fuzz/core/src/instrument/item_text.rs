//! Items of any type, as the pairs of numbers that the checks on iterators compare.
//!
//! An item stands for its `Debug` text, so a `&T` equals a model's `T`. Its pair is the length and a
//! 64-bit hash of that text. The text itself is kept for a report.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::{Debug, Write};

#[derive(Default)]
struct Texts {
    joined: String,
    /// The pair of each text in `joined`.
    pairs: Vec<(i64, i64)>,
}

thread_local! {
    static TEXTS: RefCell<Texts> = RefCell::default();
}

/// FNV-1a.
fn hash(text: &str) -> i64 {
    let add = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    text.bytes().fold(0xCBF2_9CE4_8422_2325, add) as i64
}

/// Forgets the texts.
pub(crate) fn clear() {
    TEXTS.with_borrow_mut(|texts| {
        texts.joined.clear();
        texts.pairs.clear();
    });
}

pub(crate) fn pair_of(item: &dyn Debug) -> (i64, i64) {
    TEXTS.with_borrow_mut(|Texts { joined, pairs }| {
        let start = joined.len();
        write!(joined, "{item:?}").expect("`Debug` fails only if its output does");
        let pair = ((joined.len() - start) as i64, hash(&joined[start..]));
        pairs.push(pair);
        pair
    })
}

/// `pair` has come from `pair_of`, since the last `clear` or panic.
pub(crate) fn text_of(pair: (i64, i64)) -> String {
    TEXTS.with_borrow(|Texts { joined, pairs }| {
        let before = pairs.iter().take_while(|&&known| known != pair);
        let start: usize = before.map(|known| known.0 as usize).sum();
        joined.get(start..start + pair.0 as usize).unwrap_or_default().to_owned()
    })
}

/// What `read` makes of each text, by its pair.
pub(crate) fn read_each<T>(read: impl Fn(&str) -> T) -> BTreeMap<(i64, i64), T> {
    TEXTS.with_borrow(|Texts { joined, pairs }| {
        let mut all = BTreeMap::new();
        let mut rest = &joined[..];
        for &pair in pairs {
            let Some((text, after)) = rest.split_at_checked(pair.0 as usize) else { break };
            all.entry(pair).or_insert_with(|| read(text));
            rest = after;
        }
        all
    })
}
